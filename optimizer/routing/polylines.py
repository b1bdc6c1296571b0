"""Cutting and joining lines whose runs lie along the axes."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from graph_model.geometry import TOLERANCE, Line, Point, Segment, axis_of, nearest_on, rectilinear

_NEAR = 2 * TOLERANCE


def point_at(axis: int, along: float, across: float) -> Point:
    return (across, along) if axis else (along, across)


def straightened(points: Iterable[Point], keep_reversals: bool = False) -> Line:
    """Only its ends and bends. A run that doubles back cancels, unless reversals are kept."""
    line: list[Point] = []
    for point in points:
        if line and rectilinear(line[-1], point) <= _NEAR:
            continue
        if len(line) > 1 and axis_of((line[-2], line[-1])) == axis_of((line[-1], point)):
            goes_on = rectilinear(line[-1], nearest_on((line[-2], point), line[-1])) <= _NEAR
            if goes_on or not keep_reversals:
                line.pop()
        if not line or rectilinear(line[-1], point) > _NEAR:
            line.append(point)
    return tuple(line)


def runs_of(line: Line) -> list[Segment]:
    """A line of one point has one run of no length."""
    return list(pairwise(line)) or [(line[0], line[0])]


def until_touching(line: Line, others: Sequence[Segment]) -> tuple[Line, int | None]:
    """As far as its first point on any of the others, and the number of that one."""
    for number, (start, end) in enumerate(runs_of(line)):
        (left, right), (bottom, top) = sorted((start[0], end[0])), sorted((start[1], end[1]))
        touches = [
            (nearest_on((start, end), nearest_on(((x0, y0), (x1, y1)), start)), index)
            for index, ((x0, y0), (x1, y1)) in enumerate(others)
            if (x0 <= right + _NEAR or x1 <= right + _NEAR)
            and (x0 >= left - _NEAR or x1 >= left - _NEAR)
            and (y0 <= top + _NEAR or y1 <= top + _NEAR)
            and (y0 >= bottom - _NEAR or y1 >= bottom - _NEAR)
        ]
        if touches:
            point, index = min(touches, key=lambda each: round(rectilinear(start, each[0]), 5))
            return straightened((*line[: number + 1], point)), index
    return line, None


def between(line: Line, points: Sequence[Point]) -> Line:
    """The part from the first to the last of some points that lie on it."""
    stops = [(each, each) for each in points]
    for _ in range(2):
        passed, stop = until_touching(line, stops)
        assert stop is not None
        line = straightened((passed[-1], *line[max(len(passed) - 1, 1) :]))[::-1]
    return line
