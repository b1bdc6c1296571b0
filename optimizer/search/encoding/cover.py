"""Covers any area with axis-parallel rectangles, the only shape that the kernels know."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE, Bounds, Line, Outline, bounds, is_along_an_axis
from graph_model.shapes import shape

MOST_STEPS = 150
"""A staircase with more steps is made coarser, because each is an obstacle to test."""


def cover(area: BaseGeometry, step: float) -> list[Bounds]:
    """Exact along axis-parallel edges; along others, a staircase that stands out by about `step` at most."""
    slanted = sum(
        min(abs(x1 - x0), abs(y1 - y0)) for part in _parts(area) for (x0, y0), (x1, y1) in _edges(part)
    )
    step = max(step, slanted / MOST_STEPS)
    near = area.buffer(step)
    pending, rectangles = list(_parts(area)), []
    while pending:
        part = pending.pop()
        left, bottom, right, top = part.bounds
        cut = _cut_along_an_edge(part)
        if cut is None:
            if near.covers(part.envelope):
                rectangles.append(part.bounds)
                continue
            cut = (0, (left + right) / 2) if right - left > top - bottom else (1, (bottom + top) / 2)
        axis, at = cut
        halves = (
            ((left, bottom, at, top), (at, bottom, right, top)),
            ((left, bottom, right, at), (left, at, right, top)),
        )[axis]
        pending += [piece for half in halves for piece in _parts(part.intersection(shapely.box(*half)))]
    return rectangles


def inner_boxes(outline: Outline, step: float) -> list[Bounds]:
    """Rectangles that lie within an outline, and fill it but for about `step` along its slanted edges."""
    area = shape(outline)
    beyond = [shapely.box(*each) for each in cover(area.envelope.difference(area), step)]
    return cover(area.envelope.difference(shapely.union_all(beyond)), step)


def cover_lines(lines: Iterable[Line], step: float) -> list[Bounds]:
    """A stretch along an axis is a rectangle of no width. The others get a staircase."""
    stretches = [stretch for line in lines for stretch in pairwise(line)]
    slanted = [shapely.LineString(each) for each in stretches if not is_along_an_axis(*each)]
    strips = shapely.union_all(shapely.buffer(slanted, step / 10, cap_style="square"))
    return [bounds(each) for each in stretches if is_along_an_axis(*each)] + cover(strips, step)


def _parts(area: BaseGeometry) -> Iterator[shapely.Polygon]:
    """The polygons of an area, without the slivers that rounding leaves."""
    for part in shapely.get_parts(area):
        if isinstance(part, shapely.Polygon) and part.area > TOLERANCE / 10 * part.length:
            yield part


def _edges(part: shapely.Polygon) -> Iterator[tuple[tuple[float, ...], tuple[float, ...]]]:
    for ring in (part.exterior, *part.interiors):
        yield from pairwise(ring.coords)


def _cut_along_an_edge(part: shapely.Polygon) -> tuple[int, float] | None:
    """The axis and coordinate of the longest axis-parallel edge inside the part's bounds."""
    bounds = part.bounds
    cuts = [
        (abs(end[1 - axis] - start[1 - axis]), axis, start[axis])
        for start, end in _edges(part)
        for axis in (0, 1)
        if abs(end[axis] - start[axis]) < TOLERANCE
        and bounds[axis] + TOLERANCE < start[axis] < bounds[axis + 2] - TOLERANCE
    ]
    return max(cuts)[1:] if cuts else None
