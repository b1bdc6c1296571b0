"""The paper's equation 1: each active connection, at its cost per metre. Headers count here too."""

import math

from graph_model.costs.term import CostTerm
from graph_model.geometry import line_length, rectilinear
from graph_model.layout import Layout, Routing, connection_ends
from graph_model.mains import built_mains
from graph_model.problem import Connection, Problem
from graph_model.rides import ride_of


def connection_length(problem: Problem, layout: Layout, connection: Connection) -> float:
    """From port to port, by way of a rack if it rides one."""
    ride = ride_of(problem, layout, connection)
    return ride.length if ride else rectilinear(*connection_ends(problem, layout, connection))


def routed_value(problem: Problem, layout: Layout, routing: Routing) -> float:
    """With the drawn length of each pipe. One with no route counts at its rectilinear length."""
    mains = built_mains(problem, layout)
    drawn = {tree.header.name: line_length(tree.main) for tree in routing.headers}
    branches = {id(each.connection): each.length for main in mains for each in main.branches}

    def undrawn(line: Connection) -> float:
        return branches[id(line)] if id(line) in branches else connection_length(problem, layout, line)

    return (
        math.fsum(pipe.connection.cost * pipe.length for pipe in routing.all_pipes)
        + math.fsum(each.cost * undrawn(each) for each in routing.unrouted)
        + math.fsum(main.header.cost * drawn.get(main.header.name, main.length) for main in mains)
    )


def _value(problem: Problem, layout: Layout) -> float:
    active = problem.active_connections(layout.structures)
    lines = math.fsum(each.cost * connection_length(problem, layout, each) for each in active)
    return lines + math.fsum(main.cost for main in built_mains(problem, layout))


COST = CostTerm(
    name="connection costs",
    subjects=lambda problem: [each.label for each in problem.lines],
    key="connections",
    heading="Connections, rectilinear",
    value=_value,
)
