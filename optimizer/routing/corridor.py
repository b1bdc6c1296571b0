"""The lines of one pipe's own graph: stand-offs and lanes in a corridor round its rough route."""

from typing import NamedTuple

import numpy as np

from graph_model.geometry import TOLERANCE
from optimizer.kernels.compiled import Floats, Records, inlined, subroutine
from optimizer.routing.graph import Graph
from optimizer.routing.probes import RACK_MARGIN
from optimizer.routing.regions import NONE, Regions
from optimizer.routing.runs import RACK, SOLID, Window, gather, span, straight_run

_FREE_LANES = 3
_MOST_LANES = 24
_MOST_NEIGHBOURS = 3000
"""A pipe with more laid runs than this about it gets no probes, and so keeps its rough route."""


class Gaps(NamedTuple):
    """The distances wanted, and the share of them that is kept where keeping all would lengthen the pipe."""

    standoff: float
    pitch: float
    share: float


@subroutine
def probe_corridor(
    graph: Graph, regions: Regions, laid: Records, shared: Records, rough: Floats, ends: Records, gaps: Gaps
) -> int:
    """Fill in the graph's probes and regions. Move the laid runs nearby to the front; return their number."""
    bounds = _bounds(rough, 2 * gaps.standoff + _MOST_LANES * gaps.pitch)
    _select_regions(graph, regions, ends, bounds)
    faces, laid = regions.faces[: gather(regions.faces, bounds)], laid[: gather(laid, bounds)]
    graph.counts[0].probes, near, last = 0, 0, len(rough) - 2
    if len(laid) > _MOST_NEIGHBOURS:
        return 0
    before, width = gaps.standoff, _half_width(laid, rough, 0, gaps)
    for index in range(last + 1):
        axis, at, low, high = straight_run(rough, index)
        after = _half_width(laid, rough, index + 1, gaps) if index < last else gaps.standoff
        overrun = max(before, after)  # to meet every lane of the runs before and after
        window = Window(axis, low - overrun, high + overrun, at - width, at + width)
        before, width = width, after
        near += gather(laid[near:], window)
        walls, pipes = faces[: gather(faces, window)], laid[: gather(laid[:near], window)]
        _probe(graph, window, axis, at)
        _probe_faces(graph, window, walls, gaps)
        # Slanted sides have no faces, but the rough route touches those that it goes round.
        _probe_beside(graph, window, (at, low, high), gaps.standoff, walls, pipes, gaps)
        for number in range(len(pipes)):
            run = pipes[number]
            if run.axis == axis:
                stretch = run.at, max(low, run.low), min(high, run.high)
                _probe_beside(graph, window, stretch, gaps.pitch, walls, pipes, gaps)
        for number in range(gather(shared, window)):
            _probe(graph, window, shared[number].axis, shared[number].at)
        for corner in 0, last + 1:
            if index <= corner <= index + 1:  # a port: make room for its stub
                for offset in -gaps.standoff, 0.0, gaps.standoff:
                    _probe(graph, window, 1 - axis, rough[corner, axis] + offset)
    return near


@inlined
def _bounds(corners: Floats, margin: float) -> Window:
    left, bottom, right, top = np.inf, np.inf, -np.inf, -np.inf
    for index in range(len(corners)):
        left, right = min(left, corners[index, 0]), max(right, corners[index, 0])
        bottom, top = min(bottom, corners[index, 1]), max(top, corners[index, 1])
    return Window(0, left - margin, right + margin, bottom - margin, top + margin)


@inlined
def _select_regions(graph: Graph, regions: Regions, ends: Records, bounds: Window) -> None:
    """List the regions within bounds, less those that the pipe's ports lie inside."""
    counts = graph.counts[0]
    counts.regions = 0
    for index in range(len(regions.records)):
        low, high = regions.records[index].low, regions.records[index].high
        is_near = low[0] <= bounds.high and high[0] >= bounds.low
        is_near = is_near and low[1] <= bounds.above and high[1] >= bounds.below
        if is_near and index != ends[0].host and index != ends[1].host:
            graph.regions[counts.regions] = index
            counts.regions += 1


@subroutine
def _half_width(laid: Records, rough: Floats, index: int, gaps: Gaps) -> float:
    """Room for a few free lanes beyond those of the pipes that already go the way of a rough run."""
    axis, at, low, high = straight_run(rough, index)
    width, widest = gaps.standoff + _FREE_LANES * gaps.pitch, gaps.standoff + _MOST_LANES * gaps.pitch
    while width < widest:
        furthest = 0.0
        for number in range(len(laid)):
            run = laid[number]
            if abs(run.at - at) <= width and run.axis == axis and run.low < high and run.high > low:
                furthest = max(furthest, abs(run.at - at))
        if furthest + 2 * gaps.pitch <= width:
            return width
        width += _FREE_LANES * gaps.pitch
    return widest


@subroutine
def _probe_faces(graph: Graph, window: Window, faces: Records, gaps: Gaps) -> None:
    for index in range(len(faces)):
        face = faces[index]
        if face.kind == RACK:
            _probe(graph, window, face.axis, face.at - face.outward * RACK_MARGIN)
            continue
        _probe(graph, window, face.axis, face.at + face.outward * gaps.standoff)
        _probe(graph, window, face.axis, face.at + face.outward * gaps.standoff * gaps.share)
        for number in range(len(faces)):  # the middle of a passage too narrow to stand off in
            other = faces[number]
            is_close = TOLERANCE < other.at - face.at < 2 * gaps.standoff and other.axis == face.axis
            if (
                is_close
                and face.outward > 0 > other.outward
                and other.low < face.high
                and other.high > face.low
            ):
                _probe(graph, window, face.axis, (face.at + other.at) / 2)


@subroutine
def _probe_beside(
    graph: Graph,
    window: Window,
    stretch: tuple[float, float, float],
    gap: float,
    walls: Records,
    pipes: Records,
    gaps: Gaps,
) -> None:
    """Offer the lanes on either hand of a stretch, unless they are crowded.

    A crowded lane would breed others beside it, until a passage is full of lines at no pitch at all.
    """
    at, low, high = stretch
    if low >= high:
        return
    for offset in -gap, -gap * gaps.share, gap * gaps.share, gap:
        lane = Window(window.axis, low, high, at + offset, at + offset)
        is_clear = _is_clear(lane, walls, gaps.standoff * gaps.share)
        if is_clear and _is_clear(lane, pipes, gaps.pitch * gaps.share):
            _probe(graph, window, window.axis, at + offset)


@subroutine
def _is_clear(lane: Window, runs: Records, gap: float) -> bool:
    for index in range(len(runs)):
        run = runs[index]
        is_beside = abs(run.at - lane.below) < gap - TOLERANCE and run.axis == lane.axis
        if is_beside and run.low < lane.high and run.high > lane.low and run.kind == SOLID:
            return False
    return True


@inlined
def _probe(graph: Graph, window: Window, axis: int, at: float) -> None:
    counts = graph.counts[0]
    if counts.probes < len(graph.probes):
        probe = graph.probes[counts.probes]
        probe.axis, probe.at, probe.host = axis, at, NONE
        probe.low, probe.high = span(window, axis)
        counts.probes += 1
