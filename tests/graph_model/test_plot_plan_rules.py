"""Each plot plan rule, just kept and just broken."""

from dataclasses import replace

import pytest

from graph_model.geometry import Placement, rectangle
from graph_model.problem import Connection, Facility, Near
from graph_model.rules import find_violations, is_acceptable
from graph_model.services import ANY_RACK, Header, Rack
from graph_model.standing import standing_layout
from tests.small_problems import fixed, layout_of, problem_of, site, square

RACKS = {"R": Rack("R", 2, 1)}
ALONG_X = (2, 10), (12, 10)


def faults(problem, rack=None, structures=None, **places):
    layout = replace(layout_of(structures, **places), racks={"R": rack} if rack else {})
    found = find_violations(problem, layout)
    return [(each.rule, each.required, each.found and round(each.found, 4)) for each in found]


def pair(**settings):
    return problem_of(square("A"), square("B"), **settings)


def test_a_greatest_distance_is_measured_straight_from_edge_to_edge():
    problem = pair(nears=(Near("A", "B", 5),))
    assert faults(problem, A=(2, 2), B=(7, 8)) == []
    assert faults(problem, A=(2, 2), B=(10, 12)) == [("near", 5, 10)]


def test_a_greatest_distance_lapses_with_its_structure_or_its_facility():
    problem = pair(nears=(Near("A", "B", 1, "c", "x"),), clusters={"c": {"x": 0, "y": 0}})
    assert faults(problem, None, {"c": "x"}, A=(2, 2), B=(9, 2)) == [("near", 1, 5)]
    assert faults(problem, None, {"c": "y"}, A=(2, 2), B=(9, 2)) == []
    spare = problem_of(square("A"), square("B", optional=True), nears=(Near("A", "B", 1),))
    assert faults(spare, A=(2, 2)) == []


@pytest.mark.parametrize(("at", "beyond"), [((1, 9), 0), ((9, 3), 0), ((9.5, 3), 0.5), ((4, 4), 1)])
def test_a_footprint_lies_wholly_in_its_region(at, beyond):
    bent = (0, 0), (10, 0), (10, 4), (4, 4), (4, 10), (0, 10)
    problem = problem_of(square("A", region="farm"), square("B"), on=site(regions={"farm": bent}))
    assert faults(problem, A=at, B=(15, 15)) == ([("region", 0, -beyond)] if beyond else [])


def test_a_row_has_one_line_and_one_rotation():
    problem = problem_of(*(square(tag, row="pumps") for tag in "ABC"))
    assert faults(problem, A=(2, 2), B=(9, 2), C=(5, 2)) == []
    assert faults(problem, A=(2, 2, 90), B=(2, 9, 90), C=(2, 5, 450)) == []
    assert faults(problem, A=(2, 2), B=(9, 2), C=(5, 2.5)) == [("row", 0, 0.5)]
    assert faults(problem, A=(2, 2), B=(9, 2), C=(2, 5)) == [("row", 0, 3)]
    assert faults(problem, A=(2, 2), B=(9, 2), C=(5, 2, 180)) == [("row", None, None)]


def test_a_rigid_group_moves_and_turns_as_one():
    drawn = {"A": Placement(50, 50), "B": Placement(54, 51, 90)}
    problem = problem_of(*(square(tag, rigid_group="skid", start=at) for tag, at in drawn.items()))
    assert faults(problem, A=(5, 5), B=(9, 6, 90)) == []
    assert faults(problem, A=(5, 5, 90), B=(4, 9, 180)) == []
    assert faults(problem, A=(5, 5), B=(9, 4, 90)) == [("rigid group", 0, 2)]
    assert faults(problem, A=(5, 5), B=(9, 6)) == [("rigid group", None, None)]


def test_equipment_may_touch_a_rack_but_not_stand_on_it():
    problem = problem_of(square("A"), racks=RACKS)
    assert faults(problem, ALONG_X, A=(5, 8)) == faults(problem, ALONG_X, A=(13, 10)) == []
    assert faults(problem, ALONG_X, A=(5, 8.25)) == [("rack", 0, -0.25)]


@pytest.mark.parametrize(
    ("line", "found"),
    [
        pytest.param(((1, 0), (1, 20)), None, id="over an aisle, along the edge"),
        pytest.param(((0.5, 0), (0.5, 20)), -0.5, id="half off the site"),
        pytest.param(((2, 15), (15.25, 15)), -0.25, id="in a keep-out"),
        pytest.param(((8, 6), (8, 12)), -0.5, id="through a column"),
        pytest.param(((2, 12), (12, 12.5)), 0.5, id="askew"),
    ],
)
def test_where_a_rack_may_lie(line, found):
    areas = {"keep_outs": rectangle(15, 12, 20, 20), "obstacles": rectangle(8.5, 8, 10, 9)}
    plot = site(aisles=(rectangle(0, 0, 20, 4),), **{name: (each,) for name, each in areas.items()})
    assert faults(problem_of(on=plot, racks=RACKS), line) == ([("placed rack", 0, found)] if found else [])


def test_a_fixed_rack_stays():
    problem = problem_of(racks={"R": Rack("R", 2, 1, ALONG_X, fixed=True)})
    assert faults(problem, ALONG_X[::-1]) == []
    assert faults(problem, ((2, 10), (13, 10))) == faults(problem) == [("fixed", None, None)]


def test_the_rack_distance_is_to_the_nearest_edge_of_any_rack():
    problem = problem_of(square("A", rack_distance=1.5), racks=RACKS)
    assert faults(problem, ALONG_X, A=(5, 6.5)) == []
    assert faults(problem, ALONG_X, A=(16, 4)) == [("rack distance", 1.5, 5)]
    assert faults(problem, A=(16, 4)) == [("rack distance", 1.5, None)]
    assert faults(replace(problem, site=site(racks=(rectangle(18, 0, 20, 20),))), ALONG_X, A=(16, 4)) == []


def test_a_line_over_the_direct_limit_needs_a_rack_that_reaches_its_taps():
    problem = pair(connections=(Connection("A", "B"),), direct_limit=8, racks=RACKS)
    assert faults(problem, A=(2, 2), B=(8, 4)) == faults(problem, ALONG_X, A=(2, 2), B=(12, 4)) == []
    assert faults(problem, A=(2, 2), B=(12, 4)) == [("direct limit", 8, 12)]
    assert faults(problem, ALONG_X, A=(2, 2), B=(15, 4)) == [("rack reach", 0, 3)]


@pytest.mark.parametrize("via_rack", ["R", ANY_RACK])
@pytest.mark.parametrize("is_header", [False, True])
def test_via_rack_needs_that_rack_and_its_reach(via_rack, is_header):
    problem = pair(connections=(Connection("A", "B", via_rack=via_rack),), racks=RACKS)
    if is_header:
        branches = Connection("H", "A"), Connection("B", "H")
        problem = pair(headers={"H": Header("H", 1, via_rack)}, branches=branches, racks=RACKS)
    assert faults(problem, ALONG_X, A=(2, 2), B=(5, 2)) == []
    assert faults(problem, ALONG_X, A=(1.5, 2), B=(5, 2)) == [("rack reach", 0, 0.5)]
    assert faults(problem, A=(2, 2), B=(5, 2)) == [("rack reach", None, None)]


def test_a_branch_makes_an_optional_facility_needed():
    branches = Connection("H", "A"), Connection("H", "B", cluster="c", structure="x")
    settings = {"headers": {"H": Header("H", 1)}, "branches": branches, "clusters": {"c": {"x": 0, "y": 0}}}
    problem = problem_of(square("A"), square("B", optional=True), **settings)
    assert faults(problem, None, {"c": "y"}, A=(2, 2)) == []
    assert faults(problem, None, {"c": "x"}, A=(2, 2)) == [("missing", None, None)]


def test_what_only_fixed_facilities_break_is_accepted_unless_a_rack_could_mend_it():
    ends = fixed("A", 2, 2, 2, rack_distance=1), fixed("B", 2, 15, 2)
    problem = problem_of(
        *ends, connections=(Connection("A", "B"),), direct_limit=5, nears=(Near("A", "B", 1),)
    )
    layout = standing_layout(problem)
    assert {each.rule for each in find_violations(problem, layout)} == {
        "near",
        "direct limit",
        "rack distance",
    }
    assert is_acceptable(problem, layout)
    assert not is_acceptable(replace(problem, racks=RACKS), layout)


def behind_a_gap(gap, width=3, **areas):
    """A stands north of a barrier from edge to edge, which has one gap."""
    west, east = Facility("W", 8, 2), Facility("E", 12 - gap, 2)
    areas = {"aisles": (rectangle(0, 0, 20, 4),)} | areas
    problem = problem_of(square("A", access_width=width), west, east, on=site(**areas))
    return faults(problem, A=(3, 16), W=(4, 9), E=(14 + gap / 2, 9))


def test_access_needs_a_gap_as_wide_as_the_square():
    assert behind_a_gap(3) == []
    assert behind_a_gap(2.75) == [("access width", 3, 2.75)]
    assert behind_a_gap(0) == [("access width", 3, 0)]


def test_with_no_aisle_it_comes_in_over_any_edge():
    assert behind_a_gap(0, aisles=()) == []


@pytest.mark.parametrize("road", [rectangle(-5, -6, 25, 0), rectangle(0, 0, 20, 1), rectangle(5, -6, 9, 0.5)])
def test_it_comes_in_from_a_road_that_lies_outside_the_site_or_mostly_so(road):
    assert behind_a_gap(3, aisles=(road,)) == []
    assert behind_a_gap(2, aisles=(road,)) == [("access width", 3, 2)]


def test_it_passes_under_racks_but_not_through_what_is_solid():
    plug = (rectangle(9, 8, 10, 10),)
    assert behind_a_gap(3, racks=plug) == []
    for areas in {"keep_outs": plug}, {"obstacles": plug}, {"walls": (((9, 9), (10, 9)),)}:
        assert behind_a_gap(3, **areas) == [("access width", 3, 1)]


def test_touching_a_corner_is_not_access():
    plot = site(
        6, 6, aisles=(rectangle(4, 4, 6, 6),), keep_outs=(rectangle(0, 3, 2, 6), rectangle(3, 0, 6, 2))
    )
    assert faults(problem_of(square("A", 3, access_width=2), on=plot), A=(1.5, 1.5)) == []
    assert faults(problem_of(square("A", 3, access_width=3), on=plot), A=(1.5, 1.5)) == [
        ("access width", 3, 2)
    ]
