"""Where a square vehicle can go, worked out for its centre: everything else grows by half its side."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE, Line, Outline, Placement, Segment, rectangle
from graph_model.problem import Problem, Site
from graph_model.shapes import shape


class Reach:
    """The places that a square of this side can slide to from a road."""

    def __init__(self, problem: Problem, placements: Mapping[str, Placement], width: float) -> None:
        self.width = width
        self._footprints = {
            tag: facility.footprint(at)
            for tag, at in placements.items()
            if not (facility := problem.facilities[tag]).is_tie_in
        }
        site, half = problem.site, width / 2 - TOLERANCE  # a gap of exactly its width lets it through
        closed = (*site.solids, *self._footprints.values())
        lines = (*(_ring(outline) for outline in (site.outline, *closed)), *site.walls)
        blocked = shapely.union_all([*map(shape, closed), *_swept(lines, half)])
        self.roads = roads(site, width)
        """Where its centre may start."""
        parts = shapely.get_parts(shape(site.outline).difference(blocked))
        self.area = shapely.MultiPolygon([part for part in parts if part.intersects(self.roads)])
        """Where its centre can get to."""
        shapely.prepare(self.area)

    def reaches(self, tag: str) -> bool:
        return bool(self.area.intersects(self._fronts(tag)))

    def stops(self, tag: str) -> BaseGeometry:
        """Where its centre can be while it lies against a side of this facility."""
        return self.area.intersection(self._fronts(tag))

    def _fronts(self, tag: str) -> BaseGeometry:
        return shapely.MultiLineString(list(fronts(self._footprints[tag], self.width)))


def roads(site: Site, width: float) -> BaseGeometry:
    """The aisles or, with none, wherever the square touches the site's edge from inside.

    It also comes in over the edge from an aisle that lies outside, or is too narrow there to hold its centre.
    """
    if not site.aisles:
        return shapely.union_all(_swept((_ring(site.outline),), width / 2))
    aisles, ground = [shape(outline) for outline in site.aisles], shape(site.outline)
    inland = ground.difference(shapely.union_all(_swept((_ring(site.outline),), width / 2)))
    outer = [each.buffer(TOLERANCE, join_style="mitre") for each in aisles if not each.intersects(inland)]
    edges = shapely.get_parts(shapely.intersection(outer, ground.boundary))
    gates = tuple(tuple(each.coords) for each in edges if each.length)
    return shapely.union_all([*aisles, *(_swept(gates, width / 2) if gates else ())])


def fronts(footprint: Outline, width: float) -> Iterator[Segment]:
    """For each side of an anticlockwise outline, the centres of the squares that lie against it."""
    for (x0, y0), (x1, y1) in pairwise(_ring(footprint)):
        if square := (x1 - x0) ** 2 + (y1 - y0) ** 2:
            scale = width / 2 * (abs(x1 - x0) + abs(y1 - y0)) / square
            out_x, out_y = (y1 - y0) * scale, (x0 - x1) * scale
            yield (x0 + out_x, y0 + out_y), (x1 + out_x, y1 + out_y)


def _ring(outline: Outline) -> Line:
    return *outline, outline[0]


def _swept(lines: tuple[Line, ...], half: float) -> list[BaseGeometry]:
    """What a square covers as its centre runs along each segment."""
    segments = np.array([segment for line in lines for segment in pairwise(line)], dtype=np.float64)
    corners = segments[:, :, np.newaxis] + np.array(rectangle(-half, -half, half, half))
    return list(shapely.convex_hull(shapely.multipoints(corners.reshape(-1, 8, 2))))
