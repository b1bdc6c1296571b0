"""The centre lines of the racks that stand already, and the ways from one to another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise, permutations
from typing import TYPE_CHECKING

import shapely

from graph_model.geometry import (
    TOLERANCE,
    Bounds,
    Line,
    Outline,
    Point,
    Segment,
    axis_of,
    foot,
    is_along_an_axis,
    line_length,
    nearest_on,
    rectilinear,
)
from graph_model.services import widened
from graph_model.shapes import shape

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Stretch:
    """A straight part of a drawn rack."""

    centre_line: Segment
    width: float


@dataclass(frozen=True)
class RackNetwork:
    stretches: tuple[Stretch, ...]
    groups: tuple[tuple[int, ...], ...]
    """The numbers of the stretches that hang together. A ride stays within one group."""
    passages: Mapping[tuple[int, int], tuple[Line, ...]]
    """For two stretches of a group, the shortest way from each junction of one to each of the other."""


def is_square_to_axes(outline: Outline) -> bool:
    """Pipes run along the axes, so they can ride no other rack."""
    return all(is_along_an_axis(*side) for side in pairwise((*outline, outline[0])))


@lru_cache(maxsize=8)
def rack_network(outlines: tuple[Outline, ...]) -> RackNetwork:
    if not outlines:
        return RackNetwork((), (), {})
    import networkx as nx

    boxes = [box for each in outlines if is_square_to_axes(each) for box in _largest_rectangles(each)]
    stretches = _end_to_end(list(map(_stretch, boxes)))
    areas = [shape(widened(each.centre_line, each.width)) for each in stretches]
    graph: nx.Graph[Point] = nx.Graph()
    meeting: nx.Graph[int] = nx.empty_graph(len(stretches))
    junctions: list[set[Point]] = [set() for _ in stretches]
    for one, other in combinations(range(len(stretches)), 2):
        if areas[one].distance(areas[other]) <= TOLERANCE:
            joint = _joint(stretches[one].centre_line, stretches[other].centre_line)
            junctions[one].add(joint[0])
            junctions[other].add(joint[-1])
            meeting.add_edge(one, other)
            _join(graph, joint)
    for points in junctions:
        _join(graph, sorted(points))
    ways = dict(nx.all_pairs_dijkstra_path(graph))
    groups = tuple(tuple(sorted(group)) for group in nx.connected_components(meeting))
    passages = {
        (one, other): tuple(
            tuple(ways[start][end]) for start in sorted(junctions[one]) for end in sorted(junctions[other])
        )
        for group in groups
        for one, other in permutations(group, 2)
    }
    return RackNetwork(stretches, groups, passages)


def _end_to_end(stretches: list[Stretch]) -> tuple[Stretch, ...]:
    """Those that continue each other become one, as wide as the narrowest, so that a main can run through."""
    for one, other in combinations(stretches, 2):
        first, second = one.centre_line, other.centre_line
        is_in_line = all(rectilinear(end, foot(end, first)) <= TOLERANCE for end in second)
        if is_in_line and line_length(_joint(first, second)) <= TOLERANCE:
            low, *_, high = sorted(foot(end, first) for end in (*first, *second))
            rest = [each for each in stretches if each is not one and each is not other]
            return _end_to_end([Stretch((low, high), min(one.width, other.width)), *rest])
    return tuple(stretches)


def _join(graph: "nx.Graph[Point]", points: Sequence[Point]) -> None:
    graph.add_nodes_from(points)
    graph.add_weighted_edges_from((*step, rectilinear(*step)) for step in pairwise(points))


def _joint(one: Segment, other: Segment) -> Line:
    """From a point of one centre line to a point of the other, along the axes."""
    start = nearest_on(one, nearest_on(other, one[0]))
    end = nearest_on(other, start)
    return start, foot(end, one), end


def _stretch(box: Bounds) -> Stretch:
    left, bottom, right, top = box
    x, y = (left + right) / 2, (bottom + top) / 2
    line = ((left, y), (right, y)) if right - left >= top - bottom else ((x, bottom), (x, top))
    return Stretch(line, right - left if axis_of(line) else top - bottom)


def _largest_rectangles(outline: Outline) -> Iterator[Bounds]:
    """Those inside the outline that no larger one holds: two for an L or a T, and three for a U."""
    area = shape(outline).buffer(TOLERANCE, join_style="mitre")
    xs, ys = (sorted({round(point[axis], 7) for point in outline}) for axis in (0, 1))
    found: list[Bounds] = []
    for left, right in combinations(xs, 2):
        bottom = None
        for low, high in pairwise((*ys, ys[-1] + 1)):
            if area.covers(shapely.box(left, low, right, high)):
                bottom = low if bottom is None else bottom
            elif bottom is not None:
                found.append((left, bottom, right, low))
                bottom = None
    for box in found:
        if not any(other != box and shapely.box(*other).covers(shapely.box(*box)) for other in found):
            yield box
