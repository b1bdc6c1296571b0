"""Rides, mains and racks, priced on paper."""

from dataclasses import replace

import pytest

from graph_model.costs import layout_cost
from graph_model.drawn_racks import rack_network
from graph_model.geometry import rectangle
from graph_model.layout import Layout
from graph_model.mains import built_mains
from graph_model.problem import Connection
from graph_model.rides import ride_of
from graph_model.services import ANY_RACK, Header, Rack
from graph_model.standing import standing_layout, valid_start, without_idle_racks
from tests.small_problems import fixed, problem_of, site

ALONG_X = (0, 10), (20, 10)
BOTTOM, RIGHT, LEFT = rectangle(0, -1, 21, 1), rectangle(19, 1, 21, 20), rectangle(-2, -1, 0, 20)
L_SHAPE = (0, -1), (21, -1), (21, 20), (19, 20), (19, 1), (0, 1)
U_SHAPE = (-2, -1), (21, -1), (21, 20), (19, 20), (19, 1), (0, 1), (0, 20), (-2, 20)


def points(*places, drawn=(), **settings):
    """Tie-ins A, B and so on."""
    ends = (fixed(tag, 0, *at) for tag, at in zip("ABCD", places, strict=False))
    return problem_of(*ends, on=site(40, 40, racks=drawn), **settings)


def piped(source, target, via_rack=None, **settings):
    return points(source, target, connections=(Connection("A", "B", 2, via_rack=via_rack),), **settings)


def served(*places, costs=(1, 1, 1, 1), via_rack=None, **settings):
    branches = tuple(Connection("H", tag, cost) for tag, cost, _ in zip("ABCD", costs, places, strict=False))
    return points(*places, headers={"H": Header("H", 10, via_rack)}, branches=branches, **settings)


def racks(**lines):
    return {name: Rack(name, 2, 5, line) for name, line in lines.items()}


def cost(problem):
    return layout_cost(problem, standing_layout(problem))


@pytest.mark.parametrize(("limit", "length"), [(None, 13), (13, 13), (12.9, 6 + 12 + 7)])
def test_a_line_rides_only_if_it_is_over_the_direct_limit(limit, length):
    found = cost(piped((2, 4), (14, 3), direct_limit=limit, racks=racks(R=ALONG_X)))
    assert (found.connections, found.racks, found.total) == (2 * length, 100, 2 * length + 100)


@pytest.mark.parametrize(("via_rack", "length"), [("R", 6 + 2 + 7), ("S", 4 + 1 + 2), (ANY_RACK, 7)])
def test_a_short_line_rides_the_rack_that_it_names(via_rack, length):
    problem = piped((2, 4), (4, 3), via_rack, racks=racks(R=ALONG_X, S=((6, 20), (6, 0))))
    assert cost(problem).connections == 2 * length


def test_a_rack_that_reaches_the_taps_is_taken_before_a_nearer_one_that_does_not():
    problem = piped((2, 4), (14, 3), ANY_RACK, racks=racks(R=ALONG_X, S=((5, 5), (20, 5))))
    assert ride_of(problem, standing_layout(problem), problem.connections[0]).rack == "R"


@pytest.mark.parametrize(
    ("drawn", "source", "target", "length"),
    [
        pytest.param((BOTTOM,), (2, 3), (12, 4), 3 + 10 + 4, id="straight"),
        pytest.param((BOTTOM,), (-4, 3), (12, 4), 7 + 12 + 4, id="beyond its end"),
        pytest.param((L_SHAPE,), (2, 3), (17, 18), 3 + 18 + 18 + 3, id="L"),
        pytest.param((BOTTOM, RIGHT), (2, 3), (17, 18), 3 + 18 + 18 + 3, id="L of two"),
        pytest.param((BOTTOM, rectangle(9, 1, 11, 20)), (19, 2), (13, 15), 2 + 9 + 15 + 3, id="T"),
        pytest.param((U_SHAPE,), (2, 18), (17, 16), 3 + 18 + 21 + 16 + 3, id="U"),
        pytest.param((LEFT, RIGHT, BOTTOM), (2, 18), (17, 16), 3 + 18 + 21 + 16 + 3, id="U of three"),
        pytest.param((BOTTOM, rectangle(21, -1, 40, 1)), (2, 3), (35, 4), 3 + 33 + 4, id="end to end"),
        pytest.param((BOTTOM, rectangle(21, 0, 40, 2)), (2, 3), (35, 4), 3 + 33 + 1 + 3, id="with a step"),
        pytest.param((LEFT, RIGHT), (2, 18), (18, 16), 18 + 2 + 2, id="apart"),
    ],
)
def test_drawn_racks_that_meet_are_one_network_and_are_free(drawn, source, target, length):
    for ends in (source, target), (target, source):
        assert cost(piped(*ends, drawn=drawn, direct_limit=5)).total == pytest.approx(2 * length)


def test_a_rack_at_a_slant_cannot_be_ridden():
    assert rack_network((((0, 0), (10, 10), (9, 11), (-1, 1)),)).stretches == ()


def test_a_free_main_takes_the_cheaper_axis_through_the_weighted_median():
    places = (0, 0), (10, 4), (20, 6)
    assert cost(served(*places, costs=(20, 20, 20))).connections == 10 * 20 + 20 * (4 + 2)
    assert cost(served(*places, costs=(50, 20, 20))).connections == 10 * 20 + 20 * (4 + 6)
    assert cost(served(*places)).connections == 10 * 6 + 10 + 10


def test_a_main_on_a_rack_spans_its_branches_only():
    problem = served((2, 4), (14, 13), (5, 10), costs=(1, 2, 3), via_rack="R", racks=racks(R=ALONG_X))
    assert cost(problem).connections == 10 * 12 + 6 + 2 * 3


def test_a_main_runs_through_drawn_racks_that_stand_end_to_end():
    problem = served((2, 3), (35, 4), via_rack=ANY_RACK, drawn=(rectangle(21, -2, 40, 2), BOTTOM))
    [main] = built_mains(problem, standing_layout(problem))
    assert (main.line, main.cost) == (((2, 0), (35, 0)), 330 + 3 + 4)


def test_a_header_left_with_one_branch_is_not_built():
    problem = served((2, 4), (14, 4), clusters={"c": {"water": 0, "air": 7}})
    first, second = problem.branches
    problem = replace(problem, branches=(first, replace(second, cluster="c", structure="water")))
    places = standing_layout(problem).placements
    assert layout_cost(problem, Layout(places, {"c": "air"})).total == 7
    assert layout_cost(problem, Layout(places, {"c": "water"})).total == 12


def test_a_start_drops_the_racks_that_nothing_needs_but_not_a_fixed_one():
    three = racks(USED=ALONG_X, IDLE=((0, 30), (20, 30)), OLD=((0, 35), (20, 35)))
    three["OLD"] = replace(three["OLD"], fixed=True)
    assert list(valid_start(piped((2, 4), (14, 3), direct_limit=5, racks=three)).racks) == ["USED", "OLD"]
    assert list(valid_start(served((2, 4), (14, 3), via_rack="USED", racks=three)).racks) == ["USED", "OLD"]
    assert list(valid_start(piped((2, 4), (14, 3), racks=three)).racks) == ["OLD"]


def test_of_two_racks_that_a_facility_could_stand_by_the_cheaper_stays():
    problem = problem_of(fixed("P", 2, 5, 7, rack_distance=1), racks=racks(R=ALONG_X, S=((4, 4), (6, 4))))
    assert list(without_idle_racks(problem, standing_layout(problem)).racks) == ["S"]
