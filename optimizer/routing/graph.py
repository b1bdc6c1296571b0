"""An orthogonal visibility graph: probes grow into tracks until they meet a solid, and cross at nodes."""

from typing import NamedTuple

import numpy as np

from graph_model.geometry import TOLERANCE
from optimizer.kernels.compiled import Floats, Integers, Records, inlined, subroutine
from optimizer.kernels.references import by_reference
from optimizer.routing.heap import ENTRY, pop, push
from optimizer.routing.regions import NONE, SLACK, Regions, cut
from optimizer.routing.runs import SOLID

PROBE = np.dtype([("axis", "i8"), ("at", "f8"), ("low", "f8"), ("high", "f8"), ("host", "i8")], align=True)
"""A stretch of line that pipes may want to use. It passes through the region `host`."""
TRACK = np.dtype(
    [("axis", "i8"), ("at", "f8"), ("low", "f8"), ("high", "f8"), ("first_node", "i4"), ("last_node", "i4")],
    align=True,
)
NODE = np.dtype(
    [
        ("at", "f8", 2),
        ("neighbour", "i4", 4),  # by heading
        ("price", "f8", 4),  # of the best way found to arrive with each heading
        ("leg", "f4", 4),  # metres since the last bend, on that way
        ("previous", "i4", 4),  # the state before, on that way
        ("search", "i4"),  # the search that those three belong to
        ("is_passed", "u1", 2),  # by an earlier pipe, along each axis
    ],
    align=True,
)
EDGE = np.dtype(
    [
        ("toll", "f4", 4),
        ("host", "i4"),
        ("shared_in", "i4"),  # the search whose pipe can share it with an earlier one
    ],
    align=True,
)
"""Edge `2 * node + axis` leads from a node to its higher neighbour along the axis."""
SAVING, NUISANCE, WALL_BELOW, WALL_ABOVE = range(4)
"""An edge's tolls: metres saved on racks; metres' worth of untidiness; the same for a wall on each hand."""
COUNTS = np.dtype(
    [(name, "i8") for name in ("probes", "regions", "tracks", "level_tracks", "nodes", "searches")],
    align=True,
)


@by_reference
class Graph(NamedTuple):
    counts: Records
    """One record: how much of each array is in use."""
    probes: Records
    regions: Integers
    """The regions near enough to matter."""
    tracks: Records
    """Those along x, then those along y, each in order of place."""
    nodes: Records
    """In order of y."""
    edges: Records
    heap: Records
    line: Integers
    """Scratch: the probes on one line."""


def empty_graph(probes: Records, region_count: int, node_room: int) -> Graph:
    """Arrays are left uninitialised, so room that is never used costs no memory."""
    return Graph(
        np.zeros(1, dtype=COUNTS),
        probes,
        np.arange(region_count),
        np.empty(node_room, dtype=TRACK),
        np.empty(node_room, dtype=NODE),
        np.empty(2 * node_room, dtype=EDGE),
        np.empty(12 * node_room + len(probes), dtype=ENTRY),  # each of 4 states has 3 successors
        np.empty(len(probes), dtype=np.int64),
    )


@subroutine
def grow_tracks(graph: Graph, regions: Regions, gaps: Records, growth: float) -> None:
    """Turn the probes into tracks, each longer by up to `growth` at either end. `gaps` is a scratch heap."""
    counts = graph.counts[0]
    counts.tracks = 0
    for axis in range(2):
        counts.level_tracks = counts.tracks
        waiting = 0
        for index in range(counts.probes):
            if graph.probes[index].axis == axis:
                waiting = push(graph.heap, waiting, graph.probes[index].at, index)
        while waiting:
            at, on_line = graph.heap[0].key, 0
            while waiting and graph.heap[0].key <= at + TOLERANCE:
                graph.line[on_line], waiting = pop(graph.heap, waiting)
                on_line += 1
            # Sweep along the line, counting the solids that it is in.
            events = _queue_solids(graph, regions, gaps, axis, at, on_line)
            depth, free_from = 0, -np.inf
            while events:
                place = gaps[0].key
                change, events = pop(gaps, events)
                if depth == 0:
                    _add_track(graph, axis, at, free_from, place, on_line, growth)
                depth += change
                free_from = place


@subroutine
def _queue_solids(graph: Graph, regions: Regions, gaps: Records, axis: int, at: float, on_line: int) -> int:
    """Queue the places where a line enters (+1) and leaves (-1) the solids that stop it."""
    events = 0
    for number in range(graph.counts[0].regions):
        index = graph.regions[number]
        region = regions.records[index]
        stops = region.kind == SOLID and region.low[1 - axis] < at < region.high[1 - axis]
        if stops:
            for probe in range(on_line):
                stops &= graph.probes[graph.line[probe]].host != index
        if stops:
            for crossing in range(cut(regions, index, axis, at)):
                events = push(gaps, events, regions.cuts[crossing], 1 - 2 * (crossing & 1))
    return events


@subroutine
def _add_track(
    graph: Graph, axis: int, at: float, free_from: float, free_to: float, on_line: int, growth: float
) -> None:
    """Add the part of a free stretch that the line's probes ask for."""
    low, high, counts = np.inf, -np.inf, graph.counts[0]
    for number in range(on_line):
        probe = graph.probes[graph.line[number]]
        if probe.low <= free_to and probe.high >= free_from:
            low, high = min(low, probe.low), max(high, probe.high)
    # The first stretch lies beyond the frame round the site.
    if low <= high and free_from > -np.inf and counts.tracks < len(graph.tracks):
        track = graph.tracks[counts.tracks]
        track.axis, track.at, track.first_node, track.last_node = axis, at, NONE, NONE
        track.low, track.high = max(free_from, low - growth - SLACK), min(free_to, high + growth + SLACK)
        counts.tracks += 1


@subroutine
def cross_tracks(graph: Graph) -> bool:
    """Put a node wherever two tracks meet. False if the graph has too little room."""
    counts, tracks = graph.counts[0], graph.tracks
    counts.nodes = 0
    for level in range(counts.level_tracks):
        track = tracks[level]
        first, end = counts.level_tracks, counts.tracks
        while first < end:
            middle = (first + end) >> 1
            first, end = (middle + 1, end) if tracks[middle].at < track.low else (first, middle)
        for upright in range(first, counts.tracks):
            other = tracks[upright]
            if other.at > track.high:
                break
            if other.low <= track.at <= other.high:
                if counts.nodes == len(graph.nodes):
                    return False
                _add_node(graph, level, upright)
    return bool(counts.tracks < len(tracks))


@inlined
def _add_node(graph: Graph, level: int, upright: int) -> None:
    index = graph.counts[0].nodes
    graph.counts[0].nodes += 1
    node = graph.nodes[index]
    node.search = NONE
    for axis in range(2):
        track, edge = graph.tracks[upright if axis else level], graph.edges[2 * index + axis]
        node.at[1 - axis], node.is_passed[axis] = track.at, False
        node.neighbour[axis], node.neighbour[axis + 2] = NONE, track.last_node
        if track.last_node == NONE:
            track.first_node = index
        else:
            graph.nodes[track.last_node].neighbour[axis] = index
        track.last_node, edge.host, edge.shared_in = index, NONE, NONE
        for toll in range(4):
            edge.toll[toll] = 0


@subroutine
def node_at(graph: Graph, point: Floats) -> int:
    """The node at a point, or NONE."""
    nodes, count = graph.nodes, graph.counts[0].nodes
    first, end = 0, count
    while first < end:
        middle = (first + end) >> 1
        first, end = (middle + 1, end) if nodes[middle].at[1] < point[1] - TOLERANCE else (first, middle)
    for index in range(first, count):
        if nodes[index].at[1] > point[1] + TOLERANCE:
            break
        if abs(nodes[index].at[0] - point[0]) <= TOLERANCE:
            return index
    return NONE
