from dataclasses import replace

import pytest

from graph_model.junctions import tee_points
from graph_model.layout import HeaderTree, Pipe, Routing
from graph_model.pipe_rules import find_pipe_faults, without_faulty_pipes
from tests.optimizer.routing.plants import plant, unit
from tests.optimizer.routing.racked_plants import served

PROBLEM, LAYOUT = served(
    plant([unit("A", 5, 22), unit("B", 20, 22), unit("C", 35, 22)], ["A.N C.N"]),
    ["A.S B.S C.S"],
    ((0, 15), (40, 15)),
    limit=12,
)
RIDE = (5, 24), (5, 25), (8, 25), (8, 16), (32, 16), (32, 25), (35, 25), (35, 24)


def routing_of(y=15, main=None, middle=None, ride=RIDE):
    points = [((5, y), (5, 20)), middle or ((20, y), (20, 20)), ((35, y), (35, 20))]
    branches = tuple(map(Pipe, PROBLEM.branches, points))
    tree = HeaderTree(PROBLEM.headers["H0"], main or ((5, y), (35, y)), branches)
    return Routing((Pipe(PROBLEM.connections[0], ride),), (), (tree,))


@pytest.mark.parametrize(
    ("routing", "fault"),
    [
        (routing_of(y=18), "the main of H0 is not on its rack"),
        (routing_of(main=((5, 15), (20, 15), (35, 15))), "the main of H0 has a point that is not a bend"),
        (routing_of(main=((5, 15), (38, 15))), "header H0 has a main that runs on past its last branch"),
        (routing_of(middle=((20, 16), (20, 20))), "header H0 has a branch that does not reach its main"),
        (routing_of(middle=((10, 15), (20, 15), (20, 20))), "header H0 has a stretch of pipe twice"),
        (routing_of(middle=((20, 15), (20, 19))), "H0 to B.S does not run from its port"),
        (routing_of(middle=((19, 15), (20, 20))), "H0 to B.S is not orthogonal"),
        (routing_of(middle=((19, 15), (19, 21), (20, 21), (20, 20))), "H0 to B.S runs through B"),
    ],
)
def test_each_fault_of_a_tree_is_named_and_the_tree_is_dropped(routing, fault):
    assert find_pipe_faults(PROBLEM, LAYOUT, routing) == [fault]
    assert without_faulty_pipes(PROBLEM, LAYOUT, routing) == Routing(routing.pipes, PROBLEM.branches)


@pytest.mark.parametrize(
    "ride",
    [
        ((5, 24), (5, 25), (35, 25), (35, 24)),
        ((5, 24), (5, 25), (8, 25), (8, 16), (9, 16), (9, 18), (38, 18), (38, 25), (35, 25), (35, 24)),
    ],
)
def test_a_rider_must_ride_and_a_sound_tree_is_kept(ride):
    routing = routing_of(ride=ride)
    assert find_pipe_faults(PROBLEM, LAYOUT, routing) == ["A.N to C.N does not ride its rack"]
    assert without_faulty_pipes(PROBLEM, LAYOUT, routing) == Routing((), PROBLEM.connections, routing.headers)


def test_a_branch_may_end_on_another():
    routing = routing_of(middle=((5, 18), (20, 18), (20, 20)))
    assert find_pipe_faults(PROBLEM, LAYOUT, routing) == []
    assert tee_points(routing) == [(5, 18)]


def test_the_branches_of_a_built_header_are_accounted_for():
    faults = find_pipe_faults(PROBLEM, LAYOUT, replace(routing_of(), headers=()))
    assert faults == [f"H0 to {tag}.S is neither drawn nor named as unrouted" for tag in "ABC"]
