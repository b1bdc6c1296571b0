"""What a connection that rides a rack costs on top of its direct length."""

import math
from typing import Any, NamedTuple

import numpy as np

from graph_model.drawn_racks import rack_network
from graph_model.geometry import TOLERANCE, line_length
from graph_model.problem import Connection, Problem
from graph_model.services import ANY_RACK
from optimizer.kernels.compiled import Floats, Records, inlined, subroutine
from optimizer.kernels.network import LINK, link_ends, one_way_links
from optimizer.search import tuning
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance, X, Y
from optimizer.search.state.state import SearchState
from optimizer.search.terms.centre_lines import (
    centre_line,
    encode_racks,
    keep_taps_on,
    rack_choices,
    rack_ends,
)
from optimizer.search.terms.itemised import Lookup, itemised, lookup_of
from optimizer.search.terms.spans import Span, add_slopes, add_wall, between, charge_gap, gap, overhang

RIDER = np.dtype(
    [
        ("limit", "f8"),  # of its direct length; below 0 if it always rides
        ("first_rack", "i8"),  # of the placed ones that it may ride
        ("end_rack", "i8"),
        ("may_ride_drawn", "?"),
        ("is_mendable", "?"),  # not so between fixed ends, with no rack to move
    ],
    align=True,
)
PASSAGE = np.dtype([("racks", "i8", 2), ("entry", "f8", 2), ("exit", "f8", 2), ("length", "f8")], align=True)
"""A way from a junction of one drawn stretch to a junction of another."""
DIRECT = -1
"""Ways are numbered: this one, the racks, and then the passages."""


@itemised
class Rides(NamedTuple):
    lookup: Lookup
    links: Records
    riders: Records
    racks: Records
    passages: Records
    nearest: Floats
    """Scratch: by end of a connection and drawn network, the distance between them."""

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Rides | None":
        if not instance.is_plot_plan:
            return None
        racks, network, placed = encode_racks(problem), rack_network(problem.site.racks), len(problem.racks)
        ways = [
            ((placed + one, placed + other), way[0], way[-1], line_length(way))
            for (one, other), choices in network.passages.items()
            for way in choices
        ]
        lines = [each for each in problem.connections if each.via_rack or problem.direct_limit is not None]
        links = np.array(one_way_links(problem, lines), dtype=LINK)
        riders = [_rider(problem, each) for each in lines]
        items = [
            ((link["owner"], link["other"], *rack_ends(racks, range(*rider[1:3]))), (link["structure"],))
            for link, rider in zip(links, riders, strict=True)
        ]
        passages, nearest = np.array(ways, dtype=PASSAGE), np.zeros((2, len(network.groups)))
        return cls(lookup_of(instance, items), links, np.array(riders, dtype=RIDER), racks, passages, nearest)

    def item(self, instance: Instance, state: SearchState, number: int) -> tuple[float, float]:
        if not _is_active(state, self.links[number]):
            return 0.0, 0.0
        _, cost, shortfall = _best_way(self, state, number)
        return cost, tuning.REACH_WEIGHT * shortfall

    def item_kinks(self, instance: Instance, state: SearchState, number: int, axis: int) -> None:
        link = self.links[number]
        if not _is_active(state, link):
            return
        way, (source, target) = _best_way(self, state, number)[0], link_ends(link, state.spots, axis)
        if way == DIRECT:
            across = _ports(state, link, 1 - axis)
            room = max(0.0, self.riders[number].limit - across.high + across.low)
            add_wall(instance, state, link.owner, link.other, axis, room + source - target)
            add_wall(instance, state, link.other, link.owner, axis, room + target - source)
        elif way < len(self.racks):
            line, ports = centre_line(state, self.racks[way]), _ports(state, link, axis)
            if axis == line.axis:
                keep_taps_on(instance, state, ports, line, 2 * link.cost)
            else:
                charge_gap(state, ports, line.across, axis, 0.0, 2 * link.cost)
        else:
            passage = self.passages[way - len(self.racks)]
            add_slopes(state, link.owner, NOBODY, axis, source - passage.entry[axis], link.cost, link.cost)
            add_slopes(state, link.other, NOBODY, axis, target - passage.exit[axis], link.cost, link.cost)


def _rider(problem: Problem, line: Connection) -> tuple[Any, ...]:
    choices = rack_choices(problem, len(problem.racks), line.via_rack)
    is_fixed = problem.facilities[line.source].fixed and problem.facilities[line.target].fixed
    return (
        -1.0 if line.via_rack else problem.direct_limit,
        choices.start,
        choices.stop,
        bool(problem.site.racks) and line.via_rack in (None, ANY_RACK),
        problem.has_movable_rack or line.cluster is not None or not is_fixed,
    )


@inlined
def _is_active(state: SearchState, link: Any) -> bool:
    is_placed = state.spots[link.owner].placed & state.spots[link.other].placed
    return bool(is_placed & (state.chosen[link.structure] == 1))


@inlined
def _ports(state: SearchState, link: Any, axis: int) -> Span:
    source, target = link_ends(link, state.spots, axis)
    return between(source, target, link.owner, link.other)


@inlined
def _best_way(rides: Rides, state: SearchState, number: int) -> tuple[int, float, float]:
    """The way, its extra cost and its shortfall. Going direct over the limit is a way with a shortfall."""
    link, rider = rides.links[number], rides.riders[number]
    strictness = tuning.REACH_WEIGHT * state.pending[0].strictness
    xs, ys = link_ends(link, state.spots, X), link_ends(link, state.spots, Y)
    direct = abs(xs[0] - xs[1]) + abs(ys[0] - ys[1])
    if direct <= rider.limit + SLACK:
        return DIRECT, 0.0, 0.0
    best, cost, shortfall = DIRECT, 0.0, direct - rider.limit
    least = strictness * shortfall if rider.limit >= 0 and rider.is_mendable else math.inf
    for way in range(rider.first_rack, rider.end_rack):
        line = centre_line(state, rides.racks[way])
        short = overhang(_ports(state, link, line.axis), line.along)
        extra = 2 * link.cost * max(0.0, gap(_ports(state, link, 1 - line.axis), line.across))
        extra += rides.racks[way].cost * short * rider.is_mendable
        if extra + strictness * short < least:
            best, cost, shortfall, least = way, extra, short, extra + strictness * short
    if rider.may_ride_drawn:
        way, length = _best_drawn_way(rides, xs, ys)
        if link.cost * (length - direct) < least:
            return way, link.cost * (length - direct), 0.0
    return best, cost, shortfall * rider.is_mendable


@subroutine
def _best_drawn_way(rides: Rides, xs: tuple[float, float], ys: tuple[float, float]) -> tuple[int, float]:
    """And its length. Each port is tapped at the nearest point of a network."""
    for network in range(rides.nearest.shape[1]):
        rides.nearest[0, network] = rides.nearest[1, network] = math.inf
    for way in range(len(rides.racks)):
        rack = rides.racks[way]
        for end in range(2 if rack.start == NOBODY else 0):
            known = rides.nearest[end, rack.network]
            rides.nearest[end, rack.network] = min(known, _to_tap(rack, xs[end], ys[end])[0])
    best, shortest = DIRECT, math.inf
    for way in range(len(rides.racks) + len(rides.passages)):
        if way >= len(rides.racks):
            passage = rides.passages[way - len(rides.racks)]
            first, last = rides.racks[passage.racks[0]], rides.racks[passage.racks[1]]
            length = abs(xs[0] - passage.entry[X]) + abs(ys[0] - passage.entry[Y]) + passage.length
            length += abs(xs[1] - passage.exit[X]) + abs(ys[1] - passage.exit[Y])
        elif rides.racks[way].start == NOBODY:
            first = last = rides.racks[way]
            (one, tap), (other, other_tap) = _to_tap(first, xs[0], ys[0]), _to_tap(last, xs[1], ys[1])
            length = one + abs(tap - other_tap) + other
        else:
            continue
        is_tapped = _to_tap(first, xs[0], ys[0])[0] <= rides.nearest[0, first.network] + TOLERANCE
        is_tapped &= _to_tap(last, xs[1], ys[1])[0] <= rides.nearest[1, last.network] + TOLERANCE
        if is_tapped and length < shortest:
            best, shortest = way, length
    return best, shortest


@inlined
def _to_tap(drawn: Any, x: float, y: float) -> tuple[float, float]:
    """A port's distance from a stretch, and the place of its tap along it."""
    along, across = (y, x) if drawn.axis else (x, y)
    tap = min(max(along, drawn.low), drawn.high)
    return abs(across - drawn.across) + abs(along - tap), tap
