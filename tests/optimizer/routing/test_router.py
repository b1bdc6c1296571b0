import math
from dataclasses import replace

import pytest

from graph_model.errors import InputError
from graph_model.geometry import rectangle
from graph_model.layout import Layout, Routing
from optimizer.routing.settings import RouteSettings
from tests.optimizer.routing.plants import checked_routing, plant, tie_in, unit

PAIR = unit("A", 10, 10), unit("B", 30, 10)


def points(facilities, lines, settings=None, **site):
    routing = checked_routing(*plant(facilities, lines, **site), **(settings or {}))
    assert not routing.unrouted
    return [pipe.points for pipe in routing.pipes]


def test_facing_ports_get_a_straight_pipe():
    assert points(PAIR, ["A.E B.W"]) == [((12, 10), (28, 10))]


def test_a_pipe_leaves_square_to_the_face_and_stands_off():
    assert points(PAIR, ["A.N B.N"]) == [((10, 12), (10, 12.3), (30, 12.3), (30, 12))]
    assert points(PAIR, ["A.N B.N"], {"standoff": 0.5})[0][1] == (10, 12.5)


def test_parallel_pipes_nest_at_the_pitch():
    facilities = unit("A", 10, 10, outer=(-1, 2)), unit("B", 30, 10, outer=(1, 2))
    outer, inner = points(facilities, ["A.outer B.outer", "A.N B.N"], {"allowance": 0.1})
    assert (inner[1], outer[1]) == ((10, 12.3), (9, 12.5))


def test_stand_offs_shrink_to_fit_the_allowance():
    facilities = [unit(f"U{number}", 3 + 3 * number, 10, 2, 2) for number in range(10)]
    pipes = points(facilities, [f"U{number}.N U{number + 1}.N" for number in range(0, 10, 2)])
    assert all(len(pipe) == 4 and 11.05 < pipe[1][1] <= 11.12 for pipe in pipes)


@pytest.mark.parametrize(("length", "standoff"), [(30, 0.3), (15, 0.15), (8, 0.15)])
def test_pipes_keep_half_the_stand_off_unless_the_whole_is_cheap(length, standoff):
    rows = range(5)
    facilities = [
        unit(f"{end}{row}", 2 + length * (end == "B"), 2 + 4 * row, 2, 2) for row in rows for end in "AB"
    ]
    pipes = points(facilities, [f"A{row}.N B{row}.N" for row in rows], outline=rectangle(0, 0, 40, 30))
    assert [pipe[1][1] - pipe[0][1] for pipe in pipes] == pytest.approx([standoff] * 5)


def test_jogs_shrink_with_the_stand_offs():
    """Each target port is in line with its source, on a face that the pipe has to step out from."""
    facilities = [unit(f"A{number}", 4 + 9 * number, 5) for number in range(4)]
    facilities += [unit(f"B{number}", 6 + 9 * number, 12) for number in range(4)]
    pipes = points(facilities, [f"A{number}.N B{number}.W" for number in range(4)])
    assert [pipe[0][0] - pipe[-2][0] for pipe in pipes] == pytest.approx([0.15] * 4)


def test_a_detour_just_past_the_allowance_does_not_take_the_stand_off_with_it():
    owner = unit("C", 20, 10, zones=(rectangle(-4, 2, 4, 2.65),))
    (pipe,) = points([*PAIR, owner], ["A.N B.N"])
    assert 12.1 < max(y for _, y in pipe) <= 12.6


def test_a_pipe_keeps_to_the_middle_of_a_narrow_passage():
    facilities = unit("A", 10, 10), unit("B", 14.4, 11)
    (pipe,) = points(facilities, ["A.E B.W"])
    assert pipe == ((12, 10), (12.2, 10), (12.2, 11), (12.4, 11))


def test_covered_ports_share_the_seam():
    facilities = unit("A", 10, 10), unit("B", 14, 11)
    assert points(facilities, ["A.E B.W"] * 2) == [((12, 10), (12, 11))] * 2


def test_the_edge_of_a_full_site_is_a_way():
    (pipe,) = points([unit("A", 2, 2)], ["A.W A.N"], outline=rectangle(0, 0, 4, 4))
    assert pipe == ((0, 2), (0, 4), (2, 4))


def test_coinciding_ports_give_a_single_point():
    assert points([unit("A", 10, 10), unit("B", 14 + 1e-7, 10)], ["A.E B.W", "A A"]) == [
        ((12, 10),),
        ((10, 10),),
    ]


def test_a_centre_opens_only_its_own_facility():
    through, round_about = points([*PAIR, unit("C", 20, 10)], ["A C", "A B"])
    assert through == ((10, 10), (20, 10))
    assert max(abs(y - 10) for _, y in round_about) >= 2.3 - 1e-9


def test_a_tie_in_inside_a_fixed_unit_is_reached_through_it():
    assert points([*PAIR, tie_in("T", 29, 10)], ["A.E T"]) == [((12, 10), (29, 10))]


def test_a_tie_in_on_the_boundary_is_reached_square():
    (pipe,) = points([*PAIR, tie_in("T", 0, 11)], ["A.N T"])
    assert pipe[-2][1] == 11
    assert pipe[-2][0] >= 0.3


def test_a_port_on_a_slanted_face_leaves_by_the_nearest_axis():
    (pipe,) = points([unit("A", 10, 10, rotation=20), tie_in("T", 30, 20)], ["A.E T"])
    assert pipe[1] == (30, pipe[0][1])


def test_a_narrow_slanted_passage_is_climbed_in_steps():
    outline = ((0, 0), (3, 0), (23, 20), (23, 23), (20, 23), (20, 20), (21.5, 20), (3, 1.5), (3, 3), (0, 3))
    (pipe,) = points([tie_in("A", 1, 1), tie_in("B", 22, 22)], ["A B"], outline=outline)
    assert len(pipe) > 20


@pytest.mark.parametrize(("rack_factor", "height"), [(0.5, 15.6), (0.9, 12.3)])
def test_a_rack_draws_a_pipe_if_it_is_cheap_enough(rack_factor, height):
    (pipe,) = points(PAIR, ["A.N B.N"], {"rack_factor": rack_factor}, racks=(rectangle(0, 15, 40, 18),))
    assert pipe[1:3] == ((10, height), (30, height))


@pytest.mark.parametrize(("width", "inset"), [(2, 0.6), (1, 0.4), (0.5, 0.2)])
def test_the_first_lane_is_clear_of_the_stanchions_if_the_rack_is_wide_enough(width, inset):
    (pipe,) = points(PAIR, ["A.N B.N"], racks=(rectangle(0, 14, 40, 14 + width),))
    assert pipe[1][1] == pytest.approx(14 + inset)


def test_pipes_fill_a_rack_lane_by_lane():
    nozzles = {f"P{number}": (number / 4 - 1.5, 2) for number in range(12)}
    facilities = unit("A", 3, 10, **nozzles), unit("B", 37, 10, **nozzles)
    lines = [f"A.P{number} B.P{11 - number}" for number in range(12)]
    pipes = points(facilities, lines, racks=(rectangle(0, 13, 40, 17),))
    assert sorted(pipe[1][1] for pipe in pipes) == pytest.approx([13.6 + 0.2 * lane for lane in range(12)])


@pytest.mark.parametrize(("side", "corner"), [(1, (5, 25)), (-1, (25, 5))])
def test_of_two_equal_routes_the_one_without_a_crossing_is_taken(side, corner):
    other = [("C", 15, 3), ("D", 15, 7)] if side > 0 else [("C", 3, 15), ("D", 7, 15)]
    facilities = [tie_in(*each) for each in (("A", 5, 5), ("B", 25, 25), *other)]
    assert points(facilities, ["A B", "C D"])[0][1] == corner


@pytest.mark.parametrize(("reach", "height"), [(0.6, 12.6), (12, 12.3)])
def test_an_access_zone_is_avoided_if_that_is_cheap(reach, height):
    owner = unit("C", 20, 10, zones=(rectangle(-4, 2, 4, 2 + reach),))
    (pipe,) = points([*PAIR, owner], ["A.N B.N"], {"allowance": 0.1})
    assert height <= max(y for _, y in pipe) <= height + 0.3 + 1e-9
    assert len(pipe) == 4


@pytest.mark.parametrize(
    ("facilities", "keep_outs"),
    [
        (PAIR, (rectangle(19, -1, 21, 15), rectangle(19, 15, 21, 31))),
        (PAIR, (rectangle(27, 9, 29, 11),)),
        ((PAIR[0], unit("B", 50, 10)), ()),
        ((*PAIR, unit("C", 27, 10)), ()),
    ],
    ids=["walled off", "port in a keep-out", "outside the site", "port in a neighbour"],
)
def test_a_pipe_with_no_route_is_named_and_the_rest_drawn(facilities, keep_outs):
    problem, layout = plant(facilities, ["A.E B.W", "A.N A.W"], keep_outs=keep_outs)
    routing = checked_routing(problem, layout)
    assert routing.unrouted == problem.connections[:1]
    assert [pipe.connection for pipe in routing.pipes] == [problem.connections[1]]


def test_a_facility_without_a_place_leaves_its_pipes_unrouted():
    problem, _ = plant(PAIR, ["A.E B.W"])
    assert checked_routing(problem, Layout({"A": PAIR[0].start})) == Routing((), problem.connections)


def test_a_plant_without_connections_has_no_pipes():
    assert checked_routing(*plant(PAIR, [])) == Routing(())


@pytest.mark.parametrize(
    "change",
    [{"standoff": -1}, {"pitch": math.nan}, {"allowance": math.inf}, {"rack_factor": 0}, {"rack_factor": 2}],
)
def test_senseless_settings_are_refused(change):
    with pytest.raises(InputError, match=next(iter(change)).replace("_", " ")):
        replace(RouteSettings(), **change)
