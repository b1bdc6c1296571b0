from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
import shapely

from benchmarks.crossings import crossings_and_overlap
from graph_model.costs import layout_cost, routed_cost
from graph_model.geometry import line_length, rectangle
from graph_model.junctions import tee_points
from graph_model.rack_loads import rack_loads
from graph_model.specs.load import load_problem
from graph_model.standing import standing_layout
from tests.optimizer.routing.plants import checked_routing, plant, tie_in, unit
from tests.optimizer.routing.racked_plants import ELL, racked_plant, served

RACK = (0, 15), (40, 15)
UNITS = Path(__file__).parents[2] / "cases" / "units"


def row(count, y=22, name="A"):
    return [unit(f"{name}{number}", 2 + 3 * number, y, 2, 2) for number in range(count)]


def lane(pipe):
    """The y of its longest run along x."""
    return max(pairwise(pipe.points), key=lambda run: abs(run[1][0] - run[0][0]))[0][1]


def test_nested_riders_do_not_cross():
    lines = ["A1.S A6.S", "A3.S A4.S", "A0.S A7.S", "A2.S A5.S"]
    routing = checked_routing(*served(plant(row(8), lines), rack=RACK, limit=0))
    assert [lane(pipe) for pipe in routing.pipes] == pytest.approx([16.0, 16.4, 15.8, 16.2])
    assert {pipe.bends for pipe in routing.pipes} == {2}


def test_a_lane_is_used_again_further_on():
    routing = checked_routing(*served(plant(row(4), ["A0.S A1.S", "A2.S A3.S"]), rack=RACK, limit=0))
    assert [lane(pipe) for pipe in routing.pipes] == pytest.approx([16.4, 16.4])


@pytest.mark.parametrize(("width", "fits"), [(1.2, True), (0.6, False)])
def test_lanes_are_squeezed_only_if_they_do_not_fit(width, fits):
    laid = served(plant(row(12), [f"A{n}.S A{n + 6}.S" for n in range(6)]), rack=RACK, width=width, limit=0)
    lanes = sorted(map(lane, checked_routing(*laid).pipes))
    assert 15 - width / 2 < lanes[0] < lanes[-1] < 15 + width / 2
    assert [high - low for low, high in pairwise(lanes)] == pytest.approx([width / 6] * 5)
    (load,) = rack_loads(*laid, 0.2)
    assert (load.lines, load.busiest, load.fits) == (6, (18.5, 15), fits)


def test_a_header_runs_straight_from_its_tie_in_and_is_costed_once():
    laid = served(plant([*row(3), tie_in("T", 0, 14.25)], []), ["T A0.S A1.S A2.S"], RACK)
    routing = checked_routing(*laid)
    (tree,) = routing.headers
    assert sorted(tree.main) == [(0, 14.25), (8, 14.25)]
    assert [each.points for each in tree.branches[1:]] == [((x, 14.25), (x, 21)) for x in (2, 5, 8)]
    assert tee_points(routing) == [(2, 14.25), (5, 14.25)]
    assert routed_cost(*laid, routing).connections == pytest.approx(4 * 8 + (2 + 3 + 1) * 6.75)


def test_a_branch_goes_round_what_is_in_the_way_and_enters_square():
    facilities = [unit("A", 10, 26), unit("B", 10.5, 20, 6, 2), tie_in("T", 40, 15)]
    (tree,) = checked_routing(*served(plant(facilities, []), ["A.S T"], RACK)).headers
    tap, bend, *_ = tree.branches[0].points
    assert tap[0] == bend[0] > 13.5
    assert (tap[1], bend[1] > 21) == (15, True)


def test_branches_that_go_the_same_way_join():
    facilities = [unit("A", 10, 26, 2, 2), unit("B", 10, 22, 2, 2), tie_in("T", 0, 15)]
    routing = checked_routing(*served(plant(facilities, []), ["A.E B.E T"], RACK))
    assert [y for _, y in tee_points(routing)] == [22]
    assert sum(each.length for each in routing.all_pipes) < 12


def test_a_direct_pipe_crosses_a_placed_rack_square():
    laid = served(plant([unit("A", 5, 19), unit("B", 30, 11)], ["A.S B.N"]), rack=RACK)
    (pipe,) = checked_routing(*laid).pipes
    lanes = shapely.box(0, 13.61, 40, 16.39)
    assert shapely.LineString(pipe.points).intersection(lanes).length == pytest.approx(2.78)


def test_riders_turn_the_corner_of_a_drawn_rack_without_crossing():
    facilities = [*row(3, y=8), *(unit(f"B{n}", 37, 20 + 3 * n, 2, 2) for n in range(3))]
    laid = served(plant(facilities, ["A1.N B1.W", "A0.N B2.W", "A2.N B0.W"], racks=(ELL,)), limit=0)
    routing = checked_routing(*laid)
    assert crossings_and_overlap(routing) == (0, 0)
    assert all(shapely.Polygon(ELL).covers(shapely.LineString(pipe.points[1:-1])) for pipe in routing.pipes)
    assert [load.lines for load in rack_loads(*laid, 0.2)] == [3, 3]


def test_lanes_pass_a_column_in_a_drawn_rack():
    areas = {"racks": (rectangle(0, 13, 40, 17),), "obstacles": (rectangle(6, 16, 7, 17),)}
    (pipe,) = checked_routing(*served(plant(row(4), ["A0.S A3.S"], **areas), limit=0)).pipes
    assert (pipe.bends, lane(pipe)) == (2, pytest.approx(15.4))


def test_a_free_main_goes_round_what_is_in_the_way():
    ends = [tie_in("S", 0, 15), tie_in("T", 40, 15), unit("A", 8, 20), unit("B", 32, 10)]
    walls = rectangle(14, 0, 16, 17), rectangle(24, 13, 26, 30)
    problem, layout = served(plant(ends, [], keep_outs=walls), ["S A.S B.N T"])
    cheap = {"H0": replace(problem.headers["H0"], cost=0.1)}
    (tree,) = checked_routing(replace(problem, headers=cheap), layout).headers
    assert len(tree.branches) == 4
    assert 40 < line_length(tree.main) < 50


def test_a_header_with_one_branch_is_not_built():
    routing = checked_routing(*served(plant(row(1), []), ["A0.S"], RACK))
    assert (routing.headers, routing.unrouted) == ((), ())


@pytest.mark.parametrize("racks", [{}, {"RACK": ((4, 15), (6, 15))}, {"RACK": ((0, 22), (40, 22))}])
def test_a_rack_that_is_missing_short_or_built_on_stops_no_pipe(racks):
    problem, layout = served(plant(row(4), ["A0.N A3.N"]), ["A0.S A1.S A3.S"], RACK, width=1, limit=0)
    routing = checked_routing(problem, replace(layout, racks=racks))
    assert (len(routing.all_pipes), routing.unrouted) == (4, ())


def test_only_the_lines_of_a_missing_facility_are_unrouted():
    problem, layout = served(plant(row(4), ["A0.N A3.N"]), ["A0.S A1.S A3.S"], RACK, limit=0)
    placements = {tag: at for tag, at in layout.placements.items() if tag != "A3"}
    routing = checked_routing(problem, replace(layout, placements=placements))
    assert [each.label for each in routing.unrouted] == ["A0.N to A3.N", "H0 to A3.S"]
    assert len(routing.headers[0].branches) == 2


@pytest.mark.parametrize("lines", [["A.E B.S", "A.E C.W"], ["B.S A.E", "C.W A.E"]])
def test_lines_from_one_port_share_their_pipe_until_they_part(lines):
    routing = checked_routing(*plant([unit("A", 5, 10), unit("B", 20, 16), unit("C", 34, 10)], lines))
    assert tee_points(routing) == [(20, 10)]
    assert [pipe.length for pipe in routing.pipes] == [17, 25]


def test_lines_that_name_no_port_have_no_tee_but_at_a_tie_in():
    others = [unit("B", 20, 16), unit("C", 34, 10)]
    assert tee_points(checked_routing(*plant([unit("A", 5, 10), *others], ["A B.S", "A C.W"]))) == []
    assert tee_points(checked_routing(*plant([tie_in("A", 0, 10), *others], ["A B.S", "A C.W"]))) == [
        (20, 10)
    ]


def test_riders_from_one_port_share_their_lane():
    laid = served(plant(row(5), ["A0.S A2.S", "A0.S A4.S"]), rack=RACK, limit=0)
    assert tee_points(checked_routing(*laid)) == [(8, pytest.approx(16.4))]
    assert rack_loads(*laid, 0.2)[0].lines == 1


@pytest.mark.parametrize("size", [12, 31, 60])
def test_a_process_unit_is_routed_near_its_cost_with_nothing_overlaid_on_the_rack(size):
    problem = load_problem(UNITS / f"unit-{size}.laid.json")
    layout = standing_layout(problem)
    routing = checked_routing(problem, layout)
    lanes = shapely.Polygon(problem.racks["RACK"].footprint(layout.racks["RACK"])).buffer(-0.61)
    assert not routing.unrouted
    assert crossings_and_overlap(routing, lanes)[1] == 0
    assert routed_cost(problem, layout, routing).total < 1.06 * layout_cost(problem, layout).total


@pytest.mark.parametrize("seed", range(30))
def test_every_line_of_a_random_plant_is_routed(seed):
    settings = [{}, {"allowance": 0}, {}, {"standoff": 0, "pitch": 0}, {}, {}, {"standoff": 3, "pitch": 2}]
    assert not checked_routing(*racked_plant(seed), **settings[seed % 7]).unrouted


@pytest.mark.parametrize("seed", range(15))
def test_an_invalid_layout_gets_only_sound_pipes_and_always_the_same(seed):
    routing = checked_routing(*racked_plant(seed, is_valid=False))
    assert routing.pipes
    assert routing == checked_routing(*racked_plant(seed, is_valid=False))
