"""The main of a header that is on no rack: on the clearest line near the model's, round what is left."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE, Line, Point, axis_of, bounds, nearest_on, rectilinear
from graph_model.mains import Main
from optimizer.kernels.compiled import Floats
from optimizer.routing.decks import Deck
from optimizer.routing.legs import find_routes
from optimizer.routing.polylines import point_at, runs_of
from optimizer.routing.ports import Leg, Port
from optimizer.routing.regions import Area
from optimizer.routing.terrain import Terrain

_DODGE = 2.0
"""Metres of main that the four bends round an obstacle count for."""


def route_mains(
    terrain: Terrain, areas: Sequence[Area], mains: Sequence[Main], decks: Sequence[Deck]
) -> list[Line]:
    """Each is a little longer than its branches need; none if it has no route."""
    if not mains:
        return []
    settings = terrain.settings
    standoff = settings.standoff if settings.allowance else 0.0
    boxes = shapely.bounds(terrain.solids[1:]).reshape(-1, 4) + standoff * np.array([-1, -1, 1, 1])
    taken = [(deck.axis, *deck.along, *deck.across) for deck in decks]
    grounds = _open_grounds(terrain, standoff / 2)
    legs = []
    for main in mains:
        ports = np.array([each.port for each in main.branches])
        axis = _axis(main)
        # A branch from a port that faces away must have room to turn.
        low, high = ports[:, axis].min() - 2 * standoff, ports[:, axis].max() + 2 * standoff
        at = _clearest_line(terrain, main, axis, boxes, np.array(taken).reshape(-1, 5), standoff)
        taken.append((axis, low, high, at - settings.pitch, at + settings.pitch))
        ground = min(grounds, key=lambda each: shapely.distance(each, shapely.points(ports)).sum())
        start, end = (Port(_nearest(ground, point_at(axis, each, at))) for each in (low, high))
        legs.append(Leg(start, end, main.header.cost))
    return find_routes(areas, legs, settings)


def branch_leg(port: Port, cost: float, main: Line, header: str) -> Leg:
    """To the nearest run of the main."""
    run = min(runs_of(main), key=lambda each: rectilinear(port.at, nearest_on(each, port.at)))
    left, bottom, right, top = bounds(run)
    target = Port(nearest_on(run, port.at), group=(header,), line=((left, bottom), (right, top)))
    return Leg(port, target, cost)


def _axis(main: Main) -> int:
    """A main of no length lies square to its branches."""
    if main.length > TOLERANCE:
        return axis_of(main.line)
    longest = max(main.branches, key=lambda each: each.length)
    return 1 - axis_of((longest.port, longest.tap))


def _clearest_line(
    terrain: Terrain, main: Main, axis: int, boxes: Floats, taken: Floats, standoff: float
) -> float:
    """The place across the axis where the branches and the main's detours cost least."""
    along, across = np.array([each.port for each in main.branches]).T[[axis, 1 - axis]]
    low, high = along.min(), along.max()
    boxes = boxes[
        (boxes[:, axis] + standoff < high + TOLERANCE) & (boxes[:, axis + 2] - standoff > low - TOLERANCE)
    ]
    below, above = boxes[:, 1 - axis], boxes[:, 3 - axis]
    taken = taken[taken[:, 0] == axis]
    site = bounds(terrain.problem.site.outline)
    places = np.concatenate([across, below, above, taken[:, 3], taken[:, 4]]).clip(
        site[1 - axis], site[3 - axis]
    )
    depths = np.minimum(places[:, None] - below, above - places[:, None])
    detours = np.where(depths > TOLERANCE, 2 * depths + _DODGE, 0.0).sum(axis=1)
    is_taken = (taken[:, 3] + TOLERANCE < places[:, None]) & (places[:, None] < taken[:, 4] - TOLERANCE)
    detours += is_taken @ (_DODGE + np.minimum(taken[:, 2], high) - np.maximum(taken[:, 1], low)).clip(0)
    branches = np.abs(places[:, None] - across) @ [each.connection.cost for each in main.branches]
    return float(places[np.argmin(branches + main.header.cost * detours + TOLERANCE * detours)])


def _open_grounds(terrain: Terrain, gap: float) -> list[BaseGeometry]:
    """The connected parts of the site that keep a gap from every solid. On a full site, the seams."""
    site = shapely.Polygon(terrain.solids[0].interiors[0])
    for each in gap, -TOLERANCE / 4:
        ground = site.difference(
            shapely.union_all(shapely.buffer(terrain.solids[1:], each, join_style="mitre"))
        )
        if not ground.is_empty:
            return list(shapely.get_parts(ground))
    return [site]


def _nearest(ground: BaseGeometry, point: Point) -> Point:
    x, y = shapely.shortest_line(ground, shapely.Point(point)).coords[0]
    return x, y
