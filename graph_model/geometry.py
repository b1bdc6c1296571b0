"""Points, outlines and placements. Lengths are metres; angles are degrees, anticlockwise."""

import math
from dataclasses import dataclass
from itertools import pairwise

Point = tuple[float, float]
Outline = tuple[Point, ...]
"""The corners of a closed shape; the first is not repeated at the end."""
Line = tuple[Point, ...]
"""The points of an open line."""
Segment = tuple[Point, Point]
Bounds = tuple[float, float, float, float]
"""Left, bottom, right and top."""

TOLERANCE = 1e-6
"""Lengths that differ by less than this are the same."""
ANGLE_TOLERANCE = 1e-6
QUARTER_TURNS = (0, 90, 180, 270)


def turn(point: Point, degrees: float) -> Point:
    """Rotate about the origin; exact for quarter turns."""
    x, y = point
    quarters, remainder = divmod(degrees, 90)
    if remainder == 0:
        return ((x, y), (-y, x), (-x, -y), (y, -x))[int(quarters) % 4]
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return x * cos - y * sin, x * sin + y * cos


def normal_angle(degrees: float) -> float:
    """The same angle in [0, 360), snapped to a quarter turn that it all but equals."""
    nearest = round(degrees / 90) * 90
    return float(nearest if abs(degrees - nearest) < ANGLE_TOLERANCE else degrees) % 360


def rectilinear(first: Point, second: Point) -> float:
    return abs(first[0] - second[0]) + abs(first[1] - second[1])


def is_along_an_axis(start: Point, end: Point) -> bool:
    return min(abs(end[0] - start[0]), abs(end[1] - start[1])) <= TOLERANCE / 4


def axis_of(segment: Segment) -> int:
    """0 if it runs more along x than along y, or has no length; otherwise 1."""
    (x0, y0), (x1, y1) = segment
    return int(abs(y1 - y0) > abs(x1 - x0))


def foot(point: Point, segment: Segment) -> Point:
    """On the endless line through a segment that runs along an axis."""
    return (segment[0][0], point[1]) if axis_of(segment) else (point[0], segment[0][1])


def nearest_on(segment: Segment, point: Point) -> Point:
    """For a segment that runs along an axis."""
    left, bottom, right, top = bounds(segment)
    return min(max(point[0], left), right), min(max(point[1], bottom), top)


def line_length(line: Line) -> float:
    return sum(rectilinear(start, end) for start, end in pairwise(line))


def rectangle(left: float, bottom: float, right: float, top: float) -> Outline:
    return (left, bottom), (right, bottom), (right, top), (left, top)


def bounds(points: Outline) -> Bounds:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


@dataclass(frozen=True)
class Placement:
    """Where something's own axes stand in the axes around it: for a facility, its centre and rotation."""

    x: float
    y: float
    rotation: float = 0.0

    def to_outer(self, point: Point) -> Point:
        dx, dy = turn(point, self.rotation)
        return self.x + dx, self.y + dy

    def to_inner(self, point: Point) -> Point:
        return turn((point[0] - self.x, point[1] - self.y), -self.rotation)

    def outline_to_outer(self, outline: Outline) -> Outline:
        return tuple(map(self.to_outer, outline))

    def outline_to_inner(self, outline: Outline) -> Outline:
        return tuple(map(self.to_inner, outline))

    def placement_to_outer(self, inner: "Placement") -> "Placement":
        return Placement(*self.to_outer((inner.x, inner.y)), normal_angle(inner.rotation + self.rotation))

    def placement_to_inner(self, outer: "Placement") -> "Placement":
        return Placement(*self.to_inner((outer.x, outer.y)), normal_angle(outer.rotation - self.rotation))

    def coincides(self, other: "Placement") -> bool:
        return (
            abs(self.x - other.x) <= TOLERANCE
            and abs(self.y - other.y) <= TOLERANCE
            and normal_angle(self.rotation - other.rotation) == 0
        )
