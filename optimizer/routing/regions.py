"""The areas of a laid-out site that matter to a pipe, as arrays.

Axis 0 is x and axis 1 is y. A line "along" an axis stands "at" a value of the other coordinate.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE, Bounds, Outline, bounds, rectangle
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.shapes import shape
from optimizer.kernels.compiled import Floats, Integers, Records, subroutine
from optimizer.kernels.references import by_reference
from optimizer.routing.runs import AVOIDED, RACK, RUN, SOLID

SLACK = 3 * TOLERANCE
"""Regions are shrunk by this much, so that a line on an edge is outside whatever the rounding."""

NONE = -1

_STANCHION_ROOMS = 0.4, 0.2
"""Metres along the edge of a rack that carry no pipe: the most that leaves half of the rack."""

REGION = np.dtype(
    [
        ("low", "f8", 2),
        ("high", "f8", 2),
        ("kind", "i8"),
        ("first_side", "i8"),
        ("end_side", "i8"),
    ],
    align=True,
)
SIDE = np.dtype([("start", "f8", 2), ("end", "f8", 2)], align=True)
"""The region lies on its left."""


@by_reference
class Regions(NamedTuple):
    records: Records
    sides: Records
    faces: Records
    """The sides that run along an axis, where they truly stand, in no lasting order."""
    cuts: Floats
    """Workspace for `cut`."""


class Area(NamedTuple):
    """A region before it is encoded."""

    kind: int
    rings: Sequence[Outline]
    shrunk_rings: Sequence[Outline]
    tag: str | None = None


class Boundary(NamedTuple):
    """The sides of some areas, a row each."""

    start: Floats
    end: Floats
    following: Integers
    """The next side of the same ring."""
    area: Integers


def find_areas(problem: Problem, layout: Layout) -> list[Area]:
    """All but the racks."""
    site = problem.site
    areas = list(_outside(site.outline))
    zones = list(site.aisles)
    for tag, placement in layout.placements.items():
        facility = problem.facilities[tag]
        zones += map(placement.outline_to_outer, facility.access_zones)
        x, y = facility.width / 2 - SLACK, facility.depth / 2 - SLACK
        if min(x, y) > 0:
            shrunk = placement.outline_to_outer(rectangle(-x, -y, x, y))
            areas.append(Area(SOLID, [facility.footprint(placement)], [shrunk], tag))
    return [*areas, *_united(SOLID, site.solids), *_united(AVOIDED, tuple(zones))]


def box_areas(kind: int, box: Bounds) -> list[Area]:
    """One, or none if the box has no area."""
    left, bottom, right, top = box
    if min(right - left, top - bottom) <= 2 * SLACK:
        return []
    shrunk = rectangle(left + SLACK, bottom + SLACK, right - SLACK, top - SLACK)
    return [Area(kind, [rectangle(*box)], [shrunk])]


@lru_cache(maxsize=1)
def _outside(outline: Outline) -> tuple[Area, ...]:
    left, bottom, right, top = bounds(outline)
    return tuple(
        _areas(SOLID, shapely.box(left - 1, bottom - 1, right + 1, top + 1).difference(shape(outline)))
    )


@lru_cache(maxsize=4)
def _united(kind: int, outlines: tuple[Outline, ...]) -> tuple[Area, ...]:
    """So that no pipe slips between two keep-outs, and no rate counts twice."""
    return tuple(_areas(kind, shapely.union_all([shape(outline) for outline in outlines])))


@lru_cache(maxsize=1)
def rack_areas(racks: tuple[Outline, ...]) -> tuple[Area, ...]:
    """The part of each rack that carries pipes: between its stanchions, unless it is too narrow for that."""
    decks: list[Area] = []
    for rack in shapely.get_parts(shapely.union_all([shape(outline) for outline in racks])):
        insets = (rack.buffer(-width, join_style="mitre") for width in _STANCHION_ROOMS)
        decks += _areas(RACK, next((each for each in insets if each.area > rack.area / 2), rack))
    return tuple(decks)


def _areas(kind: int, geometry: BaseGeometry) -> list[Area]:
    parts = [(part, part.buffer(-SLACK, join_style="mitre")) for part in shapely.get_parts(geometry)]
    return [Area(kind, _rings(part), _rings(shrunk)) for part, shrunk in parts if not shrunk.is_empty]


def _rings(geometry: BaseGeometry) -> list[Outline]:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(geometry)))
    return [tuple(shapely.get_coordinates(ring)[:-1].tolist()) for ring in rings]


def trace_boundary(rings_by_area: Iterable[Sequence[Outline]]) -> Boundary:
    numbered = [(area, ring) for area, rings in enumerate(rings_by_area) for ring in rings]
    sizes = np.array([len(ring) for _, ring in numbered])
    start = np.array([corner for _, ring in numbered for corner in ring], dtype=np.float64)
    following = np.arange(1, len(start) + 1)
    following[np.cumsum(sizes) - 1] -= sizes
    return Boundary(start, start[following], following, np.repeat([area for area, _ in numbered], sizes))


def encode_regions(areas: Sequence[Area], boundary: Boundary) -> Regions:
    shrunk = trace_boundary(area.shrunk_rings for area in areas)
    sides = np.empty(len(shrunk.start), dtype=SIDE)
    sides["start"], sides["end"] = shrunk.start, shrunk.end
    first_side = np.searchsorted(shrunk.area, np.arange(len(areas) + 1))
    records = np.empty(len(areas), dtype=REGION)
    records["kind"] = [area.kind for area in areas]
    records["first_side"], records["end_side"] = first_side[:-1], first_side[1:]
    records["low"] = np.minimum.reduceat(shrunk.start, first_side[:-1])
    records["high"] = np.maximum.reduceat(shrunk.start, first_side[:-1])
    return Regions(records, sides, _faces(boundary, records["kind"]), np.empty(len(sides)))


def _faces(boundary: Boundary, kinds: Integers) -> Records:
    is_level = np.abs(boundary.end - boundary.start) <= TOLERANCE
    side, axis = np.nonzero(is_level[:, ::-1] & ~is_level)
    start, end = boundary.start[side, axis], boundary.end[side, axis]
    faces = np.empty(len(side), dtype=RUN)
    faces["axis"], faces["at"] = axis, boundary.start[side, 1 - axis]
    faces["low"], faces["high"] = np.minimum(start, end), np.maximum(start, end)
    faces["outward"] = np.sign(end - start) * (2 * axis - 1)
    faces["kind"] = kinds[boundary.area[side]]
    return faces


@subroutine
def cut(regions: Regions, index: int, axis: int, at: float) -> int:
    """How often a line crosses a region's boundary. `regions.cuts` says where: in, out, in, out."""
    region, cuts, count = regions.records[index], regions.cuts, 0
    if not region.low[1 - axis] < at <= region.high[1 - axis]:
        return 0
    for number in range(region.first_side, region.end_side):
        side = regions.sides[number]
        before, after = side.start[1 - axis] - at, side.end[1 - axis] - at
        if (before < 0) != (after < 0):
            place = side.start[axis] + (side.end[axis] - side.start[axis]) * before / (before - after)
            slot = count
            while slot > 0 and cuts[slot - 1] > place:
                cuts[slot] = cuts[slot - 1]
                slot -= 1
            cuts[slot] = place
            count += 1
    return count
