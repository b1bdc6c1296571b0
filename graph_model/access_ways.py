"""A way in to each facility that has an access width. For drawings: the rule is judged without them."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from graph_model.access import Reach
from graph_model.geometry import TOLERANCE, Line, Point, axis_of, is_along_an_axis, rectilinear
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.shapes import middle

_BEND = 1.5
"""The detour that is worth making to save one, in widths."""
_OFF_CENTRE = 0.5
"""The detour that is worth making to stop a metre nearer to the middle of a side."""
_NEAR = 2 * TOLERANCE

_Node = tuple[int, int]


@dataclass(frozen=True)
class AccessWay:
    tag: str
    width: float
    points: Line
    """Of the square's centre: from a road or an earlier way, by each bend, to where it meets the facility."""

    def swept(self, width: float) -> BaseGeometry:
        """What a square of this side covers along it."""
        steps = np.array(list(pairwise((self.points[0], *self.points))))
        return shapely.union_all(
            shapely.box(*(steps.min(axis=1) - width / 2).T, *(steps.max(axis=1) + width / 2).T)
        )


def access_ways(problem: Problem, layout: Layout) -> list[AccessWay]:
    """The widest and the farthest first, so that the others branch off them.

    Ways run along the axes. A facility that no such way reaches has none.
    """
    placed = [problem.facilities[tag] for tag in layout.placements]
    widths = {each.tag: each.access_width for each in placed if each.access_width and not each.is_tie_in}
    ways: list[AccessWay] = []
    for width in sorted(set(widths.values()), reverse=True):
        reach = Reach(problem, layout.placements, width)
        stops = {tag: reach.stops(tag) for tag in widths if widths[tag] == width and reach.reaches(tag)}
        if not stops:
            continue
        wider = [way.swept(way.width - width) for way in ways]
        grid = _Grid(reach, [reach.roads, *wider], list(stops.values()))
        for tag in sorted(stops, key=lambda tag: -stops[tag].distance(reach.roads)):
            if points := grid.join(stops[tag]):
                ways.append(AccessWay(tag, width, points))
    return ways


class _Grid:
    """Lines along the edges of the area in reach, and through the middle of each place to stop."""

    def __init__(self, reach: Reach, starts: Sequence[BaseGeometry], stops: Sequence[BaseGeometry]) -> None:
        self._bend = _BEND * reach.width
        marks = list(_edge_marks(reach.area, reach.width, TOLERANCE))  # by which it is too large
        marks += [mark for area in starts for mark in _edge_marks(area, reach.width, 0.0)]
        marks += [
            mark for each in stops for part in shapely.get_parts(each) for mark in enumerate(middle(part))
        ]
        self._xs, self._ys = (sorted({round(at, 7) for axis, at in marks if axis == each}) for each in (0, 1))
        self._places = np.stack(np.meshgrid(self._xs, self._ys, indexing="ij"), axis=-1)
        self._is_free = shapely.intersects_xy(reach.area, self._places[..., 0], self._places[..., 1])
        self._steps = [self._open_steps(reach.area, axis) for axis in (0, 1)]
        self._served = {node for start in starts for node in self._nodes_on(start)}

    def join(self, stops: BaseGeometry) -> Line:
        """The cheapest way to one of the stops from what is served, which it then belongs to."""
        middles = [middle(part) for part in shapely.get_parts(stops)]
        queue: list[tuple[float, _Node, int, _Node, int]] = []
        for node in self._nodes_on(stops):
            cost = _OFF_CENTRE * min(rectilinear(self._point(node), each) for each in middles)
            queue += [(cost, node, axis, node, axis) for axis in (0, 1)]
        heapq.heapify(queue)
        onward: dict[tuple[_Node, int], tuple[_Node, int]] = {}
        while queue:
            cost, node, axis, *previous = heapq.heappop(queue)
            if (node, axis) in onward:
                continue
            onward[node, axis] = tuple(previous)  # type: ignore[assignment]
            if node in self._served:
                return self._lay((node, axis), onward)
            heapq.heappush(queue, (cost + self._bend, node, 1 - axis, node, axis))
            for other, length in self._neighbours(node, axis):
                if (other, axis) not in onward:
                    heapq.heappush(queue, (cost + length, other, axis, node, axis))
        return ()

    def _lay(self, state: tuple[_Node, int], onward: dict[tuple[_Node, int], tuple[_Node, int]]) -> Line:
        corners = [state[0]]
        while (following := onward[state]) != state:
            if following[0] == state[0]:
                corners.append(state[0])
            state = following
            self._served.add(state[0])
        return tuple(map(self._point, dict.fromkeys([*corners, state[0]])))

    def _neighbours(self, node: _Node, axis: int) -> Iterator[tuple[_Node, float]]:
        (column, row), places = node, self._ys if axis else self._xs
        for sign in 1, -1:
            other = (column, row + sign) if axis else (column + sign, row)
            if min(node, other) in self._steps[axis]:
                yield other, abs(places[other[axis]] - places[node[axis]])

    def _open_steps(self, area: BaseGeometry, axis: int) -> set[_Node]:
        """The nodes from which the next one along this axis can be reached."""
        low, high = (np.s_[:, :-1], np.s_[:, 1:]) if axis else (np.s_[:-1], np.s_[1:])
        both = self._is_free[low] & self._is_free[high]
        steps = shapely.linestrings(np.stack((self._places[low][both], self._places[high][both]), axis=1))
        return _nodes(np.argwhere(both)[shapely.covers(area, steps)])

    def _nodes_on(self, area: BaseGeometry) -> set[_Node]:
        near = area.buffer(_NEAR, cap_style="square", join_style="mitre")
        left, bottom, right, top = near.bounds
        corner, end = (
            (np.searchsorted(self._xs, x), np.searchsorted(self._ys, y))
            for x, y in ((left, bottom), (right, top))
        )
        nodes = corner + np.argwhere(self._is_free[corner[0] : end[0], corner[1] : end[1]])
        return _nodes(nodes[shapely.intersects_xy(near, self._places[nodes[:, 0], nodes[:, 1]])])

    def _point(self, node: _Node) -> Point:
        return self._xs[node[0]], self._ys[node[1]]


def _nodes(indices: NDArray[np.intp]) -> set[_Node]:
    return {(column, row) for column, row in indices.tolist()}


def _edge_marks(area: BaseGeometry, width: float, inset: float) -> Iterator[tuple[int, float]]:
    """Axis and coordinate of a line along each edge, and of two through the middle of a long slant."""
    for start, end in (edge for ring in closed_rings(area) for edge in pairwise(ring)):
        if length := rectilinear(start, end):
            dx, dy = ((end[axis] - start[axis]) * inset / length for axis in (0, 1))
            inside = (start[0] + end[0]) / 2 - dy, (start[1] + end[1]) / 2 + dx
            if is_along_an_axis(start, end):
                across = 1 - axis_of((start, end))
                yield across, inside[across]
            elif length > width:
                yield from enumerate(inside)


def closed_rings(area: BaseGeometry) -> list[list[Point]]:
    """With the area on their left."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    return [list(ring.coords) for ring in rings if not ring.is_empty]
