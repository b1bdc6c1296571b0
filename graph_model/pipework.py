"""The mains and tees of a layout, as drawings and take-offs show them."""

from collections import Counter

from graph_model.geometry import TOLERANCE, Line, Point, rectilinear
from graph_model.junctions import tee_points
from graph_model.layout import HeaderTree, Layout, Pipe, Routing
from graph_model.problem import Connection, Problem
from graph_model.services import Header


def main_connection(header: Header) -> Connection:
    """So that a main can be labelled and listed like any line."""
    return Connection(header.name, header.name, header.cost, name=header.name, attributes=header.attributes)


def drawn_pipes(routing: Routing | None) -> list[Pipe]:
    """The pipes, mains and branches that have a length."""
    pipes = (*routing.all_pipes, *map(main_pipe, routing.headers)) if routing else ()
    return [pipe for pipe in pipes if len(pipe.points) > 1]


def main_pipe(tree: HeaderTree) -> Pipe:
    """In the direction of flow, if it has one."""
    return Pipe(main_connection(tree.header), downstream(tree) or tree.main)


def downstream(tree: HeaderTree) -> Line | None:
    """The main in the direction of flow: known if it is fed at one end only, or drained at one end only."""
    name = tree.header.name
    inlets = [each.points[-1] for each in tree.branches if each.connection.target == name]
    outlets = [each.points[0] for each in tree.branches if each.connection.source == name]
    for main in tree.main, tree.main[::-1]:
        for taps, end in (inlets, main[0]), (outlets, main[-1]):
            if taps and all(rectilinear(tap, end) <= TOLERANCE for tap in taps):
                return main
    return None


def all_tees(problem: Problem, layout: Layout, routing: Routing | None) -> list[Point]:
    """Those that the search placed, and those where pipes part. Four ways take two."""
    ways = Counter(
        tag for each in problem.active_lines(layout.structures) for tag in (each.source, each.target)
    )
    placed = [
        (at.x, at.y)
        for tag, at in layout.placements.items()
        if problem.facilities[tag].is_tee
        for _ in range(ways[tag] - 2)
    ]
    return placed + (tee_points(routing) if routing else [])
