"""Questions about outlines, answered with Shapely."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE, Outline, Point, rectangle


def shape(outline: Outline) -> BaseGeometry:
    """The area inside an outline, even one that touches or crosses itself."""
    polygon = shapely.Polygon(np.array(outline))  # many times faster than from tuples
    return polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure")


def hull(points: Outline) -> BaseGeometry:
    """For a footprint, which may have no area."""
    return shapely.MultiPoint(points).convex_hull


def depth_of(overlap: BaseGeometry) -> float:
    left, bottom, right, top = overlap.bounds
    return float(min(right - left, top - bottom))


def grown(convex: Outline, along_x: float, along_y: float) -> BaseGeometry:
    """A convex outline, widened by these distances along the two axes."""
    corners = rectangle(-along_x, -along_y, along_x, along_y)
    return shapely.MultiPoint([(x + dx, y + dy) for x, y in convex for dx, dy in corners]).convex_hull


def intrudes(body: BaseGeometry, area: BaseGeometry) -> bool:
    """Whether `body` enters `area`. Touching its edge is not entering."""
    return bool(body.intersects(area) and body.intersects(area.buffer(-TOLERANCE, join_style="mitre")))


def middle(geometry: BaseGeometry) -> Point:
    centre = geometry.centroid
    return centre.x, centre.y


def axis_distance(first: Outline, second: Outline, gap_x: float, gap_y: float) -> tuple[float, float]:
    """The clear distances along x and along y between two convex outlines; negative where they overlap.

    Each is measured where the outlines come within the other axis's gap of each other, which matters only
    for an outline that stands at an angle.
    """
    offsets = shapely.MultiPoint([(ax - bx, ay - by) for ax, ay in first for bx, by in second]).convex_hull
    far = 1.0 + max(map(abs, offsets.bounds))
    across_x = offsets.intersection(shapely.box(-far, -gap_y - TOLERANCE, far, gap_y + TOLERANCE))
    across_y = offsets.intersection(shapely.box(-gap_x - TOLERANCE, -far, gap_x + TOLERANCE, far))
    left, _, right, _ = (offsets if across_x.is_empty else across_x).bounds
    _, bottom, _, top = (offsets if across_y.is_empty else across_y).bounds
    return max(left, -right), max(bottom, -top)
