import json

import numpy as np
import pytest

from dxf_bridge.survey import survey
from graph_model.errors import Diagnostics
from graph_model.geometry import Placement, rectangle
from graph_model.services import Rack
from plotplan.cli.survey_text import survey_lines
from plotplan.inputs import read_inputs
from tests.dxf_bridge.builders import SITE, on, outline, place, pump, saved, sheet, text

LINE, FOOTPRINT = ((0, 20), (30, 20)), rectangle(0, 18, 30, 22)


def surveyed(document, folder):
    found = survey(saved(document, folder))
    return found, "\n".join(found.faults + found.warnings)


def draw_rack(space, name="R", footprint=FOOTPRINT, line=LINE, at=(15, 21)):
    if footprint:
        outline(space, footprint, "PP_NEW_RACK")
    if line:
        space.add_line(*line, dxfattribs=on("PP_NEW_RACK"))
    if name:
        text(space, name, at, "PP_NEW_RACK")


def racks_of(document, folder):
    found, said = surveyed(document, folder)
    return {each.name: each.centre_line for each in found.placed_racks}, said


def drawn_regions(*regions):
    document = sheet()
    for name, corners, at in regions:
        if corners:
            outline(document.modelspace(), corners, "PP_REGION")
        if name:
            text(document.modelspace(), name, at, "PP_REGION")
    return document


def test_regions_may_lie_in_each_other(tmp_path):
    regions = [("farm", rectangle(5, 5, 15, 15), (10, 10)), ("upwind", rectangle(0, 0, 40, 20), (16, 10))]
    found, said = surveyed(drawn_regions(*regions), tmp_path)
    assert {name: each.corners for name, each in found.regions.items()} == {
        name: at for name, at, _ in regions
    }
    assert not said


@pytest.mark.parametrize(
    ("regions", "remark"),
    [
        ([("", rectangle(0, 0, 9, 9), None)], "has no text on that layer to name it"),
        ([("a", None, (1, 1))], "is in no outline, and is ignored: 'a'"),
        (
            [("a", rectangle(0, 0, 9, 9), (1, 1)), ("A", rectangle(20, 0, 29, 9), (21, 1))],
            "two outlines are named",
        ),
        (
            [("a", rectangle(0, 0, 9, 9), (3, 8)), ("b", rectangle(1, 1, 20, 12), (2, 2))],
            "where regions overlap",
        ),
        ([("a", ((0, 0), (9, 9), (9, 0), (0, 5)), (8, 4))], "crosses itself"),
    ],
)
def test_a_doubtful_region_is_named(tmp_path, regions, remark):
    assert remark in surveyed(drawn_regions(*regions), tmp_path)[1]


@pytest.mark.parametrize("lacking", [{}, {"line": None}, {"footprint": None, "at": (15, 20.4)}])
def test_a_rack_is_its_centre_line_or_its_long_axis(tmp_path, lacking):
    document = sheet()
    draw_rack(document.modelspace(), **lacking)
    assert racks_of(document, tmp_path) == ({"R": LINE}, "")


def test_an_exploded_outline_is_still_one_rack(tmp_path):
    document = sheet()
    draw_rack(document.modelspace(), footprint=None)
    outline(document.modelspace(), FOOTPRINT, "PP_NEW_RACK").explode()
    assert racks_of(document, tmp_path) == ({"R": LINE}, "")


def test_racks_may_cross_and_be_shorter_than_wide(tmp_path):
    document, across, stub = sheet(), ((10, 17), (10, 23)), ((25, 19), (25, 21))
    draw_rack(document.modelspace(), "across", rectangle(8, 17, 12, 23), across, (11.5, 20))
    draw_rack(document.modelspace(), "stub", rectangle(22, 19, 28, 21), stub, (27, 20))
    draw_rack(document.modelspace())
    assert racks_of(document, tmp_path) == ({"across": across, "stub": stub, "R": LINE}, "")


def test_a_ring_of_racks_encloses_no_rack(tmp_path):
    document, lines = (
        sheet(),
        {"S": ((0, 2), (30, 2)), "W": ((2, 0), (2, 22)), "E": ((28, 0), (28, 22)), "R": LINE},
    )
    for name, line in lines.items():
        draw_rack(document.modelspace(), name, Rack(name, 4, 0).footprint(line), line, np.mean(line, axis=0))
    assert racks_of(document, tmp_path) == (lines, "")


def test_a_rack_in_a_block_is_named_as_unread(tmp_path):
    document = sheet()
    draw_rack(document.blocks.new("RACK"))
    place(document, "RACK", layer="0")
    racks, said = racks_of(document, tmp_path)
    assert not racks
    assert "on layer PP_NEW_RACK is ignored: block 'RACK'" in said


@pytest.mark.parametrize("footprint", [rectangle(0, 18, 36, 22), rectangle(0, 19, 30, 23)])
def test_the_centre_line_holds_over_a_changed_outline(tmp_path, footprint):
    document = sheet()
    draw_rack(document.modelspace(), footprint=footprint)
    racks, said = racks_of(document, tmp_path)
    assert racks == {"R": LINE}
    assert "m off its centre line, which holds" in said


@pytest.mark.parametrize(
    ("other", "remark"),
    [
        ({"name": "r", "line": ((0, 5), (9, 5)), "footprint": None}, "two racks are named 'r'"),
        ({"name": "", "line": ((0, 5), (9, 5)), "footprint": None}, "has no text on that layer to name it"),
        ({"name": "S", "line": None, "footprint": ((0, 0), (9, 0), (9, 9))}, "is no rectangle"),
        ({"name": "S", "line": None, "footprint": None}, "names no rack, and is ignored: 'S'"),
    ],
)
def test_a_doubtful_rack_is_named(tmp_path, other, remark):
    document = sheet()
    draw_rack(document.modelspace())
    draw_rack(document.modelspace(), at=(5, 5), **other)
    assert remark in racks_of(document, tmp_path)[1]


def read_with_spec(document, folder, **rack):
    nodes = [
        {"id": "Main", "kind": "rack", "width": 4, "cost": 1, "points": [[0, 1], [9, 1]], **rack},
        {"id": "P-1", "in_region": "FARM", "rack_distance": 9},
    ]
    (folder / "spec.json").write_text(
        json.dumps({"nodes": nodes, "edges": [{"source": "P-1", "target": "P-2"}]})
    )
    inputs = read_inputs(saved(document, folder), folder / "spec.json", Diagnostics())
    return inputs.problem, "\n".join(inputs.warnings)


def turned_plant(name):
    """In millimetres."""

    def drawn(points):
        return [(1000 * x, 1000 * y) for x, y in Placement(500, 300, 20).outline_to_outer(points)]

    document = sheet(units=4, site=drawn(SITE))
    pump(document, through=lambda point: (1000 * point[0], 1000 * point[1]))
    for tag, at in zip(("P-1", "P-2"), drawn([(5, 5), (15, 5)]), strict=True):
        place(document, at=at, tag=tag)
    draw_rack(document.modelspace(), name, drawn(FOOTPRINT), None, *drawn([(15, 21)]))
    outline(document.modelspace(), drawn(rectangle(0, 0, 10, 10)), "PP_REGION")
    text(document.modelspace(), "Farm", *drawn([(5, 5)]), "PP_REGION")
    return document


@pytest.mark.parametrize("name", ["MAIN", ""])
def test_the_drawing_places_the_specs_rack_and_names_its_region(tmp_path, name):
    problem, warnings = read_with_spec(turned_plant(name), tmp_path)
    start, end = problem.racks["Main"].start
    assert (*start, *end) == pytest.approx((0, 20, 30, 20))
    assert (problem.facilities["P-1"].region, warnings) == ("Farm", "")


def test_a_rack_that_the_spec_has_otherwise_is_named(tmp_path):
    assert "no rack 'Mian' (the nearest is 'Main')" in read_with_spec(turned_plant("Mian"), tmp_path)[1]
    _, warnings = read_with_spec(turned_plant(""), tmp_path, width=6, fixed=True)
    assert "is drawn 4 m wide; the spec's 6 m holds" in warnings
    assert "the drawn position is used, not the spec's, for Main" in warnings


def test_inspect_shows_both(tmp_path):
    lines = [line.split() for line in survey_lines(surveyed(turned_plant("Main"), tmp_path)[0])]
    assert ["Farm", "10", "x", "10", "100"] in lines
    assert any(line[:1] == ["Main"] and line[-1] == "4" for line in lines)
