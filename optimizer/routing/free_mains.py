"""The main of a header that is on no rack: on the clearest line near the model's, round what is left."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE, Bounds, Line, Point, bounds, nearest_on, rectilinear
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
    boxes = shapely.bounds(terrain.solids[1:])
    taken = list(decks)
    grounds = _open_grounds(terrain, standoff / 2)
    site, legs = bounds(terrain.problem.site.outline), []
    for main in mains:
        _, axis, at = min(_clearest_line(main, each, boxes, taken, site, standoff) for each in (0, 1))
        ports = np.array([each.port for each in main.branches])
        # A branch from a port that faces away must have room to turn.
        low, high = float(ports[:, axis].min()) - 2 * standoff, float(ports[:, axis].max()) + 2 * standoff
        taken.append(Deck(axis, (low, high), (at - settings.pitch, at + settings.pitch)))
        ground = min(grounds, key=lambda each: shapely.distance(each, shapely.points(ports)).sum())
        start, end = (Port(_nearest(ground, point_at(axis, each, at))) for each in (low, high))
        legs.append(Leg(start, end, main.header.cost))
    return find_routes(areas, legs, settings)


def branch_leg(port: Port, cost: float, main: Line, header: str) -> Leg:
    """To the nearest run of the main."""
    run = min(runs_of(main), key=lambda each: rectilinear(port.at, nearest_on(each, port.at)))
    left, bottom, right, top = bounds(run)
    target = Port(nearest_on(run, port.at), group=header, line=((left, bottom), (right, top)))
    return Leg(port, target, cost)


def _clearest_line(
    main: Main, axis: int, boxes: Floats, taken: Sequence[Deck], site: Bounds, standoff: float
) -> tuple[float, int, float]:
    """The cost, axis and place of the line along an axis that is cheapest with its branches and detours."""
    along, across = np.array([each.port for each in main.branches]).T[[axis, 1 - axis]]
    low, high = along.min(), along.max()
    passed = boxes[(boxes[:, axis] <= high + TOLERANCE) & (boxes[:, axis + 2] >= low - TOLERANCE)]
    strips = [passed[:, [1 - axis, 3 - axis]] + (-standoff, standoff)]
    strips += [
        [each.across] for each in taken if each.axis == axis and each.along[0] < high and each.along[1] > low
    ]
    below, above = np.concatenate(strips).T
    places = np.concatenate([across, below, above]).clip(site[1 - axis], site[3 - axis])
    depths = np.minimum(places[:, None] - below, above - places[:, None])
    lengths = high - low + np.where(depths > TOLERANCE, 2 * depths + _DODGE, 0.0).sum(axis=1)
    branches = np.abs(places[:, None] - across) @ [each.connection.cost for each in main.branches]
    costs = branches + (main.header.cost + TOLERANCE) * lengths
    # Two mains on one line would look like one.
    costs[(depths[:, len(passed) :] > TOLERANCE).any(axis=1)] += costs.max()
    return float(costs.min()), axis, float(places[costs.argmin()])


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
