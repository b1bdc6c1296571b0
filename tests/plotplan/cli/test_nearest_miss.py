from pathlib import Path

import pytest

import plotplan
from optimizer.studies import probes
from tests.plotplan.cli.running import WORKSHOP, census, result_of, run, write_pair

QUICK = "--iterations 16 --workers 1 --no-route"

pytestmark = pytest.mark.usefixtures("workshop")


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(probes, "LEAST_ITERATIONS", 8)


def test_the_nearest_miss_is_written_with_the_faults_that_check_finds():
    write_pair(clearance=17)
    said = run(f"optimize pair.json -o out.dxf --json out.json --nearest-miss miss.dxf {QUICK}", 1).stderr
    assert said.count("no layout:") == 1
    assert "lower the clearance from 17 m to about 16 m" in said
    assert "written to miss.dxf, with 1 fault marked" in said
    assert not list(Path().glob("out.*"))
    assert len(result_of("check miss.dxf pair.json --no-route --mark marked.dxf", 1)["violations"]) == 1
    assert census("miss.dxf")["PP_NOTE", "CIRCLE"] == census("marked.dxf")["PP_NOTE", "CIRCLE"] == 1


def test_a_job_and_the_api_write_it_too():
    write_pair(clearance=17)
    job = 'spec = "pair.json"\niterations = 16\nno-route = true\n[optimize]\nnearest-miss = "miss.dxf"\n'
    Path("job.toml").write_text(job, encoding="utf-8")
    with pytest.raises(plotplan.NoLayoutError, match="lower the clearance"):
        plotplan.optimize(job="job.toml", workers=1, nearest_miss="other.dxf")
    run("optimize job.toml -o out.dxf --workers 1", 1)
    assert census("miss.dxf") == census("other.dxf")


def test_none_is_written_if_there_is_a_layout_or_no_miss():
    write_pair()
    run(f"optimize pair.json -o out.dxf --nearest-miss miss.dxf {QUICK}")
    write_pair(a={"width": 2000})
    assert (
        "no nearest miss" in run(f"optimize pair.json -o out.dxf --nearest-miss miss.dxf {QUICK}", 1).stderr
    )
    assert not Path("miss.dxf").exists()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("plant.dxf", "is an input"), ("out.dxf", "two outputs"), ("miss.png", ".dxf or .dwg")],
)
def test_its_name_is_checked_before_the_search(name, cause):
    assert cause in run(f"optimize {WORKSHOP} -o out.dxf --nearest-miss {name}", 2).stderr
    if name != "out.dxf":
        with pytest.raises(plotplan.InputError, match=cause):
            plotplan.optimize("plant.dxf", "process.json", nearest_miss=name)
