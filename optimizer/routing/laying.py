"""Lays pipes one after another: a rough route on the site's graph, then a tidy one in its corridor."""

from typing import NamedTuple

from graph_model.geometry import TOLERANCE
from optimizer.kernels.compiled import Floats, Integers, Records, inlined, kernel
from optimizer.kernels.references import by_reference
from optimizer.routing.corridor import Gaps, probe_corridor
from optimizer.routing.graph import Graph, cross_tracks, grow_tracks
from optimizer.routing.regions import Regions
from optimizer.routing.runs import record_runs
from optimizer.routing.search import Prices, find_route
from optimizer.routing.tolls import charge_pipes, charge_regions, mark_shared


class Style(NamedTuple):
    rough: Prices
    tidy: Prices
    gaps: Gaps
    tiers: Records


@by_reference
class Workspace(NamedTuple):
    corridor: Graph
    events: Records
    rough: Floats
    tidy: Floats
    laid: Records
    shared: Records


@kernel
def build_graph(
    graph: Graph, regions: Regions, events: Records, growth: float, tiers: Records, rack_factor: float
) -> bool:
    """Build a graph from its probes. False if it has too little room."""
    grow_tracks(graph, regions, events, growth)
    if not cross_tracks(graph):
        return False
    charge_regions(graph, regions, tiers, rack_factor)
    return True


@kernel
def lay_pipes(
    site: Graph,
    regions: Regions,
    ports: Records,
    style: Style,
    scratch: Workspace,
    laid_count: int,
    corners: Floats,
    ends: Integers,
) -> bool:
    """Pipe `p` gets `corners[ends[p] : ends[p + 1]]`, target first. False if they do not fit.

    So many runs of `scratch.laid` are there before them.
    """
    corridor = scratch.corridor
    for index in range(site.counts[0].nodes):
        site.nodes[index].is_passed[0] = site.nodes[index].is_passed[1] = False
    for pipe in range(len(ports)):
        shared = scratch.shared[: _runs_to_share(ports, pipe, corners, ends, scratch.shared)]
        # Those were tidied, and so lie beside the site's tracks.
        mark_shared(site, shared, style.gaps.share * (style.gaps.standoff + style.gaps.pitch) + 2 * TOLERANCE)
        route = scratch.rough[: find_route(site, ports[pipe], style.rough, scratch.rough)]
        if len(route) > 1 and style.gaps.share > 0:
            laid = scratch.laid[:laid_count]
            near_count = probe_corridor(corridor, regions, laid, shared, route, ports[pipe], style.gaps)
            if build_graph(corridor, regions, scratch.events, 0.0, style.tiers, style.tidy.lowest_rate):
                charge_pipes(corridor, laid[:near_count], style.tiers)
                mark_shared(corridor, shared, 2 * TOLERANCE)
                count = find_route(corridor, ports[pipe], style.tidy, scratch.tidy)
                if count:
                    route = scratch.tidy[:count]
        first = ends[pipe]
        ends[pipe + 1] = first + len(route)
        if ends[pipe + 1] > len(corners):
            return False
        for index in range(len(route)):
            corners[first + index, 0], corners[first + index, 1] = route[index, 0], route[index, 1]
        if style.gaps.share > 0:
            laid_count = record_runs(scratch.laid, laid_count, route)
    return True


@inlined
def _runs_to_share(ports: Records, pipe: int, corners: Floats, ends: Integers, shared: Records) -> int:
    """List the runs of the earlier pipes in the groups of this one's ports, and return their number."""
    count = 0
    for side in range(2):
        if ports[pipe, side].discount > 0:
            group = ports[pipe, side].group
            for other in range(pipe):
                if ports[other, 0].group == group or ports[other, 1].group == group:
                    count = record_runs(shared, count, corners[ends[other] : ends[other + 1]])
    return count
