"""Where drawn pipes meet: the branches of a header, and lines from one port."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import combinations, pairwise

from graph_model.geometry import TOLERANCE, Line, Point, nearest_on, rectilinear
from graph_model.layout import HeaderTree, Routing
from graph_model.problem import Connection, Problem

Nozzle = tuple[str, str | None]
"""A facility's tag and its port."""

_NEAR = 5 * TOLERANCE


def nozzles(connection: Connection, tie_ins: Container[str]) -> tuple[Nozzle | None, Nozzle | None]:
    """Of its source and its target. Lines that name no port of a facility are not known to share one."""
    ends = (connection.source, connection.source_port), (connection.target, connection.target_port)
    source, target = (end if end[1] is not None or end[0] in tie_ins else None for end in ends)
    return source, target


def tie_in_tags(problem: Problem) -> frozenset[str]:
    return frozenset(tag for tag, each in problem.facilities.items() if each.is_tie_in and not each.is_tee)


def tee_points(routing: Routing) -> list[Point]:
    """Where a branch leaves a main or another branch, and where lines from one port part.

    A point where four ways meet is listed twice, since it takes two tees.
    """
    tees = [point for tree in routing.headers for point in _tees_of_tree(tree)]
    from_nozzle: defaultdict[Nozzle, list[Line]] = defaultdict(list)
    for pipe in routing.all_pipes:
        for nozzle, line in zip(
            nozzles(pipe.connection, routing.tie_ins), (pipe.points, pipe.points[::-1]), strict=True
        ):
            if nozzle and len(line) > 1:
                from_nozzle[nozzle].append(line)
    return tees + [point for lines in from_nozzle.values() for point in _partings(lines)]


def parting(one: Line, other: Line) -> Point:
    """The last point of the way that two lines go together from their common start."""
    point = one[0]
    for first, second in zip(one[1:], other[1:], strict=False):
        if rectilinear(first, second) > _NEAR:
            return nearest_on((point, first), second)
        point = first
    return point


def lies_on(point: Point, line: Line) -> bool:
    runs = pairwise(line) if len(line) > 1 else ((each, each) for each in line)
    return any(rectilinear(point, nearest_on(run, point)) <= _NEAR for run in runs)


def _partings(lines: list[Line]) -> Iterator[Point]:
    """Each line but the first leaves the one that it follows furthest, unless they never part."""
    for number, line in enumerate(lines[1:], 1):
        point, other = max(
            ((parting(line, other), other) for other in lines[:number]),
            key=lambda each: _distance_along(line, each[0]),
        )
        if max(rectilinear(point, line[-1]), rectilinear(point, other[-1])) > _NEAR:
            yield point


def _distance_along(line: Line, point: Point) -> float:
    reached = 0.0
    for run in pairwise(line):
        if lies_on(point, run):
            return reached + rectilinear(run[0], point)
        reached += rectilinear(*run)
    return reached


def _tees_of_tree(tree: HeaderTree) -> Iterator[Point]:
    """A port counts as a way, and a branch that only carries the main on is no tee."""
    name = tree.header.name
    branches = [each.points[:: 1 if each.connection.source == name else -1] for each in tree.branches]
    lines = [line for line in (tree.main, *branches) if len(line) > 1]
    for point in _distinct(line[0] for line in branches):
        ways = sum(rectilinear(point, line[-1]) <= _NEAR for line in branches)
        for line in lines:
            is_end = min(rectilinear(point, line[0]), rectilinear(point, line[-1])) <= _NEAR
            ways += 1 if is_end else 2 * lies_on(point, line)
        yield from [point] * (ways - 2)


def _distinct(points: Iterable[Point]) -> list[Point]:
    every = list(points)
    pairs = combinations(enumerate(every), 2)
    repeats = {number for (_, one), (number, other) in pairs if rectilinear(one, other) <= _NEAR}
    return [point for number, point in enumerate(every) if number not in repeats]
