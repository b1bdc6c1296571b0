"""What each edge of a graph costs beyond its length. Rates are metres of detour worth one metre less."""

import numpy as np

from graph_model.geometry import TOLERANCE
from optimizer.kernels.compiled import Records, inlined, subroutine
from optimizer.routing.graph import NUISANCE, SAVING, WALL_ABOVE, WALL_BELOW, Graph
from optimizer.routing.regions import NONE, Regions, cut
from optimizer.routing.runs import AVOIDED, LANES, RACK, SOLID

CROSSING = 0.3
AVOIDED_RATE = 0.3
LANES_RATE = 1.5
TOUCHING = 1e-3

TIER = np.dtype([("standoff", "f8"), ("pitch", "f8"), ("rate", "f8")], align=True)
"""A pipe nearer than this to a wall or to another pipe pays the rate.

The first tier is contact. Its rate for walls is paid only in a seam, which has a wall on either hand.
"""

_OVERLAP = -2
"""The host of an edge that runs through two footprints."""


def crowding_tiers(standoff: float, pitch: float, tidiness: float) -> Records:
    """A gap below the share `tidiness` is dear. The full gap is taken where it costs little length."""
    shares = (TOUCHING, 0.15), (tidiness / 2, 0.45), (tidiness, 0.4), (1.0, 0.02)
    return np.array([(standoff * share, pitch * share, rate) for share, rate in shares], dtype=TIER)


@subroutine
def charge_regions(graph: Graph, regions: Regions, tiers: Records, rack_factor: float) -> None:
    """Charge for running in avoided areas and close beside solids, and credit racks."""
    reach = tiers[-1].standoff
    for number in range(graph.counts[0].tracks):
        track = graph.tracks[number]
        axis, at = track.axis, track.at
        for slot in range(graph.counts[0].regions):
            index = graph.regions[slot]
            region = regions.records[index]
            if not region.low[1 - axis] - reach < at < region.high[1 - axis] + reach:
                continue
            if region.high[axis] < track.low or region.low[axis] > track.high:
                continue
            if region.kind != SOLID:
                toll, rate = SAVING, -LANES_RATE * (region.kind == LANES + axis)
                if region.kind == RACK:
                    rate = 1 - rack_factor
                elif region.kind == AVOIDED:
                    toll, rate = NUISANCE, AVOIDED_RATE
                _charge_inside(graph, regions, number, index, 0.0, toll, rate)
            elif not _mark_host(graph, regions, number, index):
                for hand in range(2):
                    for tier in range(len(tiers)):
                        offset = (2 * hand - 1) * tiers[tier].standoff
                        toll = WALL_BELOW + hand if tier == 0 else NUISANCE
                        _charge_inside(graph, regions, number, index, offset, toll, tiers[tier].rate)
    for index in range(2 * graph.counts[0].nodes):
        toll = graph.edges[index].toll
        toll[NUISANCE] += min(toll[WALL_BELOW], toll[WALL_ABOVE])


@inlined
def _charge_inside(
    graph: Graph, regions: Regions, track: int, region: int, offset: float, toll: int, rate: float
) -> None:
    """Charge a track wherever the line `offset` beside it is in a region, and as far round the corners."""
    line, cuts, margin = graph.tracks[track], regions.cuts, abs(offset)
    for entry in range(0, cut(regions, region, line.axis, line.at + offset), 2):
        _charge(graph, track, cuts[entry] - margin, cuts[entry + 1] + margin, toll, rate)


@inlined
def _charge(graph: Graph, track: int, low: float, high: float, toll: int, rate: float) -> None:
    nodes, axis = graph.nodes, graph.tracks[track].axis
    here = graph.tracks[track].first_node
    while here != graph.tracks[track].last_node and nodes[here].at[axis] < high:
        there = nodes[here].neighbour[axis]
        length = min(high, nodes[there].at[axis]) - max(low, nodes[here].at[axis])
        if length > 0:
            graph.edges[2 * here + axis].toll[toll] += rate * length
        here = there


@inlined
def _mark_host(graph: Graph, regions: Regions, number: int, region: int) -> bool:
    """Reserve the edges that run through a solid for the pipes of its inner ports. False if none does."""
    nodes, track, is_host = graph.nodes, graph.tracks[number], False
    for entry in range(0, cut(regions, region, track.axis, track.at), 2):
        low, high = regions.cuts[entry], regions.cuts[entry + 1]
        here = track.first_node if low < track.high and high > track.low else track.last_node
        while here != track.last_node and nodes[here].at[track.axis] < high:
            there = nodes[here].neighbour[track.axis]
            if nodes[there].at[track.axis] > low:
                edge = graph.edges[2 * here + track.axis]
                edge.host, is_host = region if edge.host == NONE else _OVERLAP, True
            here = there
    return is_host


@subroutine
def charge_pipes(graph: Graph, runs: Records, tiers: Records) -> None:
    """Charge for running close beside the pipes that are already laid, and for crossing them."""
    for number in range(graph.counts[0].tracks):
        track = graph.tracks[number]
        for index in range(len(runs)):
            run = runs[index]
            if run.axis == track.axis:
                rate = _crowding_rate(tiers, abs(run.at - track.at))
                if rate > 0 and run.low < track.high and run.high > track.low:
                    _charge(graph, number, run.low, run.high, NUISANCE, rate)
            elif run.low - TOLERANCE <= track.at <= run.high + TOLERANCE and track.low < run.at < track.high:
                low, high = run.at - TOUCHING, run.at + TOUCHING
                _charge(graph, number, low, high, NUISANCE, CROSSING / (2 * TOUCHING))


@subroutine
def mark_shared(graph: Graph, runs: Records, reach: float) -> None:
    """Offer the next search the edges that follow these runs, at most `reach` beside them."""
    nodes = graph.nodes
    for index in range(len(runs)):
        run = runs[index]
        for number in range(graph.counts[0].tracks):
            track = graph.tracks[number]
            if abs(run.at - track.at) <= reach and run.axis == track.axis:
                here = track.first_node
                while here != track.last_node and nodes[here].at[run.axis] < run.high:
                    there = nodes[here].neighbour[run.axis]
                    if (
                        run.low - reach <= nodes[here].at[run.axis]
                        and nodes[there].at[run.axis] <= run.high + reach
                    ):
                        graph.edges[2 * here + run.axis].shared_in = graph.counts[0].searches + 1
                    here = there


@inlined
def _crowding_rate(tiers: Records, distance: float) -> float:
    rate = 0.0
    if distance < tiers[-1].pitch:
        for tier in range(len(tiers)):
            if distance < tiers[tier].pitch - TOLERANCE:
                rate += tiers[tier].rate
    return rate
