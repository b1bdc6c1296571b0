"""Finds a route for each leg, as tidily as the allowance pays for."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from graph_model.geometry import TOLERANCE, Line, axis_of, nearest_on, rectilinear
from optimizer.kernels.compiled import Floats, Integers, Records
from optimizer.routing.corridor import Gaps
from optimizer.routing.graph import PROBE, Graph, empty_graph
from optimizer.routing.heap import ENTRY
from optimizer.routing.laying import Style, Workspace, build_graph, lay_pipes
from optimizer.routing.ports import Leg, encode_ports
from optimizer.routing.probes import site_probes, slanted_sides
from optimizer.routing.regions import Area, Boundary, Regions, encode_regions, trace_boundary
from optimizer.routing.runs import RACK, RUN, SOLID
from optimizer.routing.search import Prices
from optimizer.routing.settings import CLOSE, RouteSettings
from optimizer.routing.tolls import CROSSING, crowding_tiers

_BEND = 0.5
_JOG = 2.5
_ASKEW = 5.0
"""More than a stub and the three bends that it may bring."""
_ROUGH_ASKEW = 0.8
"""A rough route that leaves along the face only needs a stub added."""
_ROUNDS = 6
_LEAST_TIDINESS = 1e-4
_FREE_STANDOFFS = 2
"""Any plant may have this many full stand-offs, even where they cost more than its allowance."""
_FINENESSES = 1, 5, 25
_CORRIDOR_ROOM = 1 << 16


class _Routes(NamedTuple):
    corners: Floats
    ends: Integers
    """Route `r` has the corners from `ends[r]` up to `ends[r + 1]`, target first; none if unrouted."""

    def lengths(self) -> Floats:
        steps = np.abs(np.diff(self.corners, axis=0)).sum(axis=1)
        reached = np.concatenate([[0.0], np.cumsum(steps), [0.0]])
        first, end = self.ends[:-1], self.ends[1:]
        return np.where(end > first, reached[end - 1] - reached[first], 0.0)


class _Router:
    """The site's graph, on which the same pipes can be laid again and again."""

    def __init__(
        self,
        regions: Regions,
        boundary: Boundary,
        ports: Records,
        laid: Sequence[Line],
        settings: RouteSettings,
        fineness: int,
    ) -> None:
        self.regions, self.ports, self.settings = regions, ports, settings
        self.laid = _runs(laid)
        self.lowest_rate = float(settings.rack_factor) if RACK in regions.records["kind"] else 1.0
        self.events = np.empty(len(regions.sides), dtype=ENTRY)
        self.site = self._build_site(*site_probes(regions.faces, boundary, ports, fineness))
        self.corridor = empty_graph(
            np.empty(_CORRIDOR_ROOM, dtype=PROBE), len(regions.records), _CORRIDOR_ROOM
        )

    def _build_site(self, probes: Records, growth: float) -> Graph:
        region_count, room = len(self.regions.records), 32 * len(probes)
        contact = crowding_tiers(1.0, 0.0, 1.0)[:1]
        while True:
            site = empty_graph(probes, region_count, room)
            site.counts["probes"], site.counts["regions"] = len(probes), region_count
            if build_graph(site, self.regions, self.events, growth, contact, self.lowest_rate):
                return site
            room *= 3

    def lay(self, tidiness: float) -> _Routes:
        """Every preference counts for this share of its price. At 0, the routes are the shortest."""
        standoff, pitch = float(self.settings.standoff), float(self.settings.pitch)
        weight = max(tidiness, _LEAST_TIDINESS)
        prices = Prices(
            bend=_BEND * weight,
            askew=_ROUGH_ASKEW * weight,
            jog=0.0,
            shortest_leg=standoff * tidiness,
            crossing=CROSSING * weight,
            nuisance=weight,
            lowest_rate=self.lowest_rate,
        )
        style = Style(
            rough=prices,
            # In a corridor, crossings are among the tolls.
            tidy=prices._replace(askew=_ASKEW * weight, jog=_JOG * weight, crossing=0.0),
            gaps=Gaps(standoff, pitch, tidiness),
            tiers=crowding_tiers(standoff, pitch, tidiness),
        )
        rough, tidy = (np.empty((4 * len(graph.nodes), 2)) for graph in (self.site, self.corridor))
        ends, room = np.zeros(len(self.ports) + 1, dtype=np.int64), 64 * len(self.ports)
        while True:
            laid, shared = np.empty(len(self.laid) + room, RUN), np.empty(2 * room, RUN)
            laid[: len(self.laid)] = self.laid
            scratch = Workspace(self.corridor, self.events, rough, tidy, laid, shared)
            corners = np.empty((room, 2))
            if lay_pipes(self.site, self.regions, self.ports, style, scratch, len(self.laid), corners, ends):
                return _Routes(corners[: ends[-1]], ends)
            room *= 4


def find_routes(
    areas: Sequence[Area], legs: Sequence[Leg], settings: RouteSettings, laid: Sequence[Line] = ()
) -> list[Line]:
    """The points of each leg; none where it has no route. They keep their distance from those `laid`."""
    if not legs:
        return []
    boundary = trace_boundary(area.rings for area in areas)
    regions = encode_regions(areas, boundary)
    # Short pipes go first: they have the least choice, and the longer ones then nest round them.
    order = np.argsort([rectilinear(leg.source.at, leg.target.at) for leg in legs], kind="stable")
    ports = encode_ports([legs[number] for number in order])
    for fineness in _FINENESSES:  # a narrow slanted passage needs a finer staircase
        router = _Router(regions, boundary, ports, laid, settings, fineness)
        routes = router.lay(1.0 if router.lowest_rate < 1 and settings.allowance > 0 else 0.0)
        if np.diff(routes.ends).all() or not len(slanted_sides(boundary)):
            break
    if router.lowest_rate == 1 and settings.allowance > 0:
        routes = _within_allowance(router, routes, np.array([leg.cost for leg in legs])[order])
    corners, ends = routes.corners.round(9).tolist(), routes.ends.tolist()
    return [
        _between_ports(corners[ends[rank] : ends[rank + 1]][::-1], leg)
        for rank, leg in zip(np.argsort(order).tolist(), legs, strict=True)
    ]


def _within_allowance(router: _Router, shortest: _Routes, costs: Floats) -> _Routes:
    """Lay the pipes close: at full distance if that is cheap, and closer if the allowance demands it."""
    settings, least = router.settings, float(costs @ shortest.lengths())
    free = _FREE_STANDOFFS * 2 * settings.standoff * float(costs.mean())
    allowed, cheap = max(settings.allowance * least, free), max(settings.allowance * least / 2, free)
    routes = router.lay(CLOSE)
    if costs @ routes.lengths() - least > CLOSE * cheap + TOLERANCE:
        return _shrunk(router, shortest, routes, costs, allowed)
    roomy = router.lay(1.0)
    return roomy if costs @ roomy.lengths() - least <= allowed + TOLERANCE else routes


def _shrunk(router: _Router, shortest: _Routes, close: _Routes, costs: Floats, allowed: float) -> _Routes:
    """The close routes or, if they add more than is allowed, about the tidiest that do not."""
    least = float(costs @ shortest.lengths())
    best, affordable, too_dear, tidiness = shortest, 0.0, CLOSE, CLOSE
    for attempt in range(_ROUNDS):
        routes = router.lay(tidiness) if attempt else close
        extra = float(costs @ routes.lengths()) - least
        if extra > allowed + TOLERANCE:
            too_dear = tidiness
        elif extra > 0.8 * allowed or tidiness > 0.8 * too_dear:
            return routes
        else:
            best, affordable = routes, tidiness
        # The extra is roughly proportional to the tidiness.
        tidiness *= 0.94 * allowed / max(extra, TOLERANCE)
        is_stalled = attempt > 1 and not affordable  # on a detour that does not shrink with the tidiness
        if is_stalled or not affordable < tidiness < too_dear:
            tidiness = (affordable + too_dear) / 2
    return best


def _runs(lines: Sequence[Line]) -> Records:
    runs = [(axis_of(run), *run) for line in lines for run in pairwise(line)]
    rows = [(axis, one[1 - axis], *sorted((one[axis], other[axis])), 0.0, SOLID) for axis, one, other in runs]
    return np.array(rows, dtype=RUN)


def _between_ports(corners: list[list[float]], leg: Leg) -> Line:
    """A route's corners, moved by the rounding that parts its end runs from the true ports."""
    source, target = leg.source.at, leg.target.at
    if leg.target.line and corners:
        target = nearest_on(leg.target.line, (corners[-1][0], corners[-1][1]) if len(corners) > 2 else source)
    if len(corners) == 1 or rectilinear(source, target) <= TOLERANCE:
        return (source,)
    if not corners:
        return ()
    for end, beside, port in (0, 1, source), (-1, -2, target):
        across = int(corners[end][1] == corners[beside][1])
        if len(corners) > 2:
            corners[beside][across] = port[across]
    return source, *((x, y) for x, y in corners[1:-1]), target
