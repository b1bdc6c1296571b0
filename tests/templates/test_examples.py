import re
from pathlib import Path

import pytest

import plotplan
from graph_model.pipe_rules import find_pipe_faults
from tests.plotplan.cli.running import result_of, run
from tools.templates.generate import TEMPLATES

SEARCH = {"iterations": 10_000, "workers": 1}


def inputs(name):
    folder = TEMPLATES / name
    table = folder / "spacing.csv"
    return {
        "drawing": folder / "plant.dxf",
        "spec": folder / "process.json",
        "spacing": table if table.exists() else None,
    }


@pytest.mark.parametrize("name", ["workshop", "batch-plant", "process-plant", "retrofit"])
def test_an_example_solves_and_its_output_passes_the_check(name, tmp_path):
    result = plotplan.optimize(**inputs(name), **SEARCH)
    assert result.warnings == []
    assert result.is_valid
    assert find_pipe_faults(result.site_problem, result.layout, result.routing) == []

    result.save(tmp_path / "out.dxf")
    checked = plotplan.check(**inputs(name) | {"drawing": tmp_path / "out.dxf"}, structures=result.structures)
    assert checked.is_valid
    assert checked.cost == pytest.approx(result.cost - result.cost_parts.moves)


@pytest.mark.parametrize(("name", "best"), [("workshop", 1073.5), ("batch-plant", 455)])
def test_the_papers_examples_reach_their_best_known_costs(name, best):
    assert plotplan.optimize(**inputs(name), **SEARCH, route=False).cost == pytest.approx(best)


@pytest.mark.parametrize("name", ["workshop", "batch-plant", "process-plant"])
def test_a_first_draft_is_valid(name):
    assert plotplan.check(**inputs(name)).is_valid


def test_the_process_plant_uses_one_size_of_its_air_cooler():
    result = plotplan.optimize(**inputs("process-plant"), **SEARCH, route=False)
    assert len(result.facilities) + len(result.unused) == 35 + 6
    assert len({"EA-101S", "EA-101L"} & result.facilities.keys()) == 1


def test_the_retrofit_starts_with_only_its_new_units_out_of_place():
    violations = plotplan.check(**inputs("retrofit"), route=False).violations
    assert violations
    assert all(any("-30" in tag for tag in each.tags) for each in violations)


def test_the_retrofit_works_without_its_spacing_table():
    assert plotplan.optimize(**inputs("retrofit") | {"spacing": None}, **SEARCH).is_valid


def test_the_hall_goes_from_a_plain_drawing_and_two_lists_to_a_routed_layout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("example hall .")
    annotate, optimize = re.findall("plotplan (.*)", Path("about.txt").read_text())[-2:]
    run(annotate)
    result = result_of(f"{optimize} --clearance 1 --iterations 2000 --workers 1 --save-job job.toml")
    assert (result["violations"], result["unrouted"], result["covered"]) == ([], [], {})
    assert {"H-1", "W-1", "SY-202@JU-104"} <= result["facilities"].keys()
    assert not {"M-1", "K-9"} & {*result["moved"]}
    assert [each["row"] for each in result["skipped"]] == [13]
    checked = result_of("check layout.dxf --job job.toml")
    assert (checked["cost"], checked["routed_cost"]) == (result["cost"], result["routed_cost"])
