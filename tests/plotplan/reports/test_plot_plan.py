import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
import shapely

import plotplan
from graph_model.geometry import bounds
from plotplan.examples import examples
from plotplan.reports import artwork
from plotplan.reports.plot_sheet import choose_sheet
from plotplan.reports.scene import compose


@pytest.fixture(scope="module")
def plant():
    folder = examples()["process-plant"]
    return plotplan.check(folder / "plant.dxf", folder / "process.json")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("suffix", "start"), [(".pdf", b"%PDF"), (".PNG", b"\x89PNG")])
def test_awkward_text_is_drawn_without_complaint(awkward, tmp_path, suffix, start):
    awkward.save_report(path := tmp_path / f"plan{suffix}")
    assert path.read_bytes().startswith(start)


def test_the_sheet_is_to_its_stated_scale_and_text_stays_text(awkward, tmp_path):
    awkward.save_report(path := tmp_path / "plan.svg")
    root = ElementTree.parse(path).getroot()
    texts = [each.text for each in root.findall(".//{*}text")]
    assert {*list(awkward.facilities)[:2], 'Plot plan: <img src="x"> $x^$'} <= set(texts)
    assert any(text.startswith(r"$\bad$ ЦД") for text in texts)
    [scale] = [float(found[1]) for text in texts if (found := re.fullmatch(r"1:(\d+) on A3", text))]
    boundary = next(each for each in root.findall(".//{*}path") if "stroke" in each.get("style"))
    xs = [float(x) for x in re.findall(r"[ML] ([\d.]+)", boundary.get("d"))]
    assert (max(xs) - min(xs)) * 25.4 / 72 == pytest.approx(40_000 / scale)


@pytest.mark.parametrize(
    ("plan", "expected"),
    [((30, 20, 0.5), (420, 100)), ((20, 30, 0.5), (297, 100)), ((140, 100, 0.5), (841, 200))],
)
def test_the_smallest_legible_sheet_is_chosen(plan, expected):
    sheet = choose_sheet(*plan)
    assert (sheet.width, sheet.scale) == expected


def test_symbols_lie_on_their_footprints_and_no_labels_overlap(plant):
    traced = artwork.trace_artwork(plant.inputs.drawing, plant.site_problem)
    scene = compose(plant.site_problem, plant.layout, plant.routing, traced)
    assert traced.is_complete
    for body in (each for each in scene.bodies if not each.facility.is_tie_in):
        assert bounds(sum(body.symbol.lines, ())) == pytest.approx(bounds(body.outline), abs=0.5)
    boxes = [shapely.Polygon(label.box) for label in (*scene.tags, *scene.line_names)]
    assert not any(first.intersects(second) for first, second in combinations(boxes, 2))


def test_blocks_saved_flat_by_librecad_are_drawn_and_left_as_they_were(workshop):
    inputs = plotplan.check("plant.dxf", "process.json", route=False).inputs
    expected = artwork.trace_artwork(inputs.drawing, inputs.problem)
    inserts = inputs.drawing.file.document.modelspace().query("INSERT")
    for insert in inserts:
        insert.dxf.unprotected_set("zscale", 0.0)
    assert artwork.trace_artwork(inputs.drawing, inputs.problem) == expected
    assert {insert.dxf.zscale for insert in inserts} == {0}


def test_content_beyond_the_limit_is_left_out_and_the_sheet_says_so(plant, tmp_path, monkeypatch):
    monkeypatch.setattr(artwork, "MOST_POINTS", 10)
    plant.save_report(path := tmp_path / "plan.svg")
    assert "is left out" in path.read_text(encoding="utf-8")
