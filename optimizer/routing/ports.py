"""The two ends of each pipe: where they stand, which way they face, and what they lie inside.

A heading counts quarter turns from +x, so `heading & 1` is its axis.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from graph_model.geometry import TOLERANCE, Outline, Placement, Point, Segment, turn
from graph_model.layout import Layout
from graph_model.problem import Problem
from optimizer.kernels.compiled import Records
from optimizer.routing.regions import NONE, SLACK

ANY_HEADING = 0b1111

PORT = np.dtype(
    [
        ("at", "f8", 2),
        ("square", "i8"),
        ("host", "i8"),
        ("low", "f8", 2),  # with `high`, its line
        ("high", "f8", 2),
        ("aim_low", "f8", 2),
        ("aim_high", "f8", 2),
        ("group", "i8"),
        ("discount", "f8"),  # on a metre that is shared with an earlier pipe of its group, if there is one
    ],
    align=True,
)

_NORMALS = (1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)
_NOZZLE_DISCOUNT = 0.1
"""Small, since each line still pays for the run that they share."""
_HEADER_DISCOUNT = 0.4


class Port(NamedTuple):
    at: Point
    square: int = ANY_HEADING
    """A bit for each heading that leaves square to the face."""
    host: int = NONE
    """The region that the port lies inside and its pipe may cross."""
    group: Hashable = None
    """Pipes whose ports have one group share their way to them, as far as they can."""
    line: Segment | None = None
    """For a made-up target, low end first: the pipe may end anywhere on it."""
    aim: Segment | None = None
    """The part of that line that is wanted. Ending elsewhere counts as running on to it."""


class Leg(NamedTuple):
    """A pipe to be found, or the part of one from a port to a rack or a main."""

    source: Port
    target: Port
    cost: float


def encode_ports(legs: Sequence[Leg]) -> Records:
    """A row for each leg, in the order of laying: its source, then its target."""
    groups: dict[Hashable, int] = {}
    rows = []
    for port in (end for leg in legs for end in (leg.source, leg.target)):
        discount = (_HEADER_DISCOUNT if port.line else _NOZZLE_DISCOUNT) if port.group in groups else 0.0
        group = NONE if port.group is None else groups.setdefault(port.group, len(groups))
        line = port.line or (port.at, port.at)
        rows.append((port.at, port.square, port.host, *line, *(port.aim or line), group, discount))
    return np.array(rows, dtype=PORT).reshape(-1, 2)


def square_to(axis: int) -> int:
    """The headings across an axis."""
    return 0b1010 >> axis


def locate_port(
    problem: Problem, layout: Layout, tag: str, name: str | None, region_of: Mapping[str, int]
) -> tuple[Point, int, int]:
    """Its `at`, `square` and `host`."""
    facility = problem.facilities[tag]
    at = layout.placements[tag].to_outer(facility.port_offset(name))
    if facility.is_tee:
        return at, ANY_HEADING, NONE
    if facility.is_tie_in:
        units = (each for each in region_of if problem.facilities[each].fixed)
        tag = next((each for each in units if max(_beyond_faces(problem, layout, each, at)) < SLACK), tag)
    if tag not in region_of:
        return at, _into_site(problem.site.outline, at) or ANY_HEADING, NONE
    beyond = _beyond_faces(problem, layout, tag, at)
    furthest = max(beyond)
    if furthest < -TOLERANCE:
        return at, ANY_HEADING, region_of[tag]
    square = 0
    for distance, normal in zip(beyond, _NORMALS, strict=True):
        if distance > furthest - SLACK:  # two faces at a corner
            square |= _nearest_headings(turn(normal, layout.placements[tag].rotation))
    return at, square, NONE


def _beyond_faces(problem: Problem, layout: Layout, tag: str, point: Point) -> tuple[float, ...]:
    """How far a point lies beyond each face of a footprint, in the order of `_NORMALS`."""
    facility = problem.facilities[tag]
    x, y = layout.placements[tag].to_inner(point)
    half_width, half_depth = facility.width / 2, facility.depth / 2
    return x - half_width, y - half_depth, -x - half_width, -y - half_depth


def _into_site(outline: Outline, point: Point) -> int:
    """The headings square to the site's edge at a point on it; none elsewhere."""
    square = 0
    for (x, y), (next_x, next_y) in pairwise((*outline, outline[0])):
        side = Placement(x, y, math.degrees(math.atan2(next_y - y, next_x - x)))
        along, across = side.to_inner(point)
        if abs(across) < SLACK and -SLACK < along < math.hypot(next_x - x, next_y - y) + SLACK:
            for normal in (0.0, 1.0), (0.0, -1.0):  # the one that points out of the site leads nowhere
                square |= _nearest_headings(turn(normal, side.rotation))
    return square


def _nearest_headings(normal: Point) -> int:
    """One heading, or two for a face at about 45 degrees."""
    return sum(1 << heading for heading, (x, y) in enumerate(_NORMALS) if x * normal[0] + y * normal[1] > 0.7)
