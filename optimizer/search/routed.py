"""The routed objective's judge. The kernels steer by an estimate; the router has the last word."""

from dataclasses import replace

from graph_model.cost import routed_cost
from graph_model.problem import Problem
from optimizer.network import decode_layout
from optimizer.routing.router import route_pipes
from optimizer.routing.settings import RouteSettings
from optimizer.search.pace import Pace
from optimizer.search.workbench import Snapshot

ROUTING_MOVES_EACH = 600
"""Routing a pipe takes about as long as this many annealing moves."""


def judge_by_routing(problem: Problem, settings: RouteSettings, pace: Pace, snapshot: Snapshot) -> Snapshot:
    """The layout at the cost of its routes. Each pipe with no route adds that cost again."""
    layout = decode_layout(problem, snapshot.spots, snapshot.chosen)
    routing = route_pipes(problem, layout, settings)
    pace.moves += ROUTING_MOVES_EACH * len(routing.pipes)
    return replace(snapshot, cost=routed_cost(problem, layout, routing).total * (1 + len(routing.unrouted)))
