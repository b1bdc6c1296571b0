"""What a connection that rides a rack costs on top of its direct length."""

import math
from typing import Any, NamedTuple

import numpy as np

from graph_model.drawn_racks import rack_network
from graph_model.geometry import line_length
from graph_model.problem import Connection, Problem
from graph_model.services import ANY_RACK
from optimizer.kernels.compiled import Records, inlined
from optimizer.kernels.network import LINK, link_ends, one_way_links
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance, X, Y
from optimizer.search.state.state import SearchState
from optimizer.search.terms.centre_lines import (
    centre_line,
    encode_racks,
    keep_taps_on,
    rack_choices,
    rack_ends,
)
from optimizer.search.terms.itemised import Lookup, lookup_of, itemised
from optimizer.search.terms.spans import Span, add_slopes, add_wall, between, charge_gap, gap, overhang

RIDER = np.dtype(
    [
        ("limit", "f8"),  # of its direct length; below 0 if it always rides
        ("first_rack", "i8"),
        ("end_rack", "i8"),
        ("passages", "i8"),  # how many it may take: all or none
        ("is_mendable", "?"),  # not so between fixed ends, with no rack to move
    ],
    align=True,
)
PASSAGE = np.dtype([("entry", "f8", 2), ("exit", "f8", 2), ("length", "f8")], align=True)
"""A way through the drawn racks, from one junction to another."""
DIRECT = -1
"""Ways are numbered: this one, the racks, and then the passages."""


@itemised
class Rides(NamedTuple):
    lookup: Lookup
    links: Records
    riders: Records
    racks: Records
    passages: Records

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Rides | None":
        if not instance.is_plot_plan:
            return None
        racks, ways = encode_racks(problem), rack_network(problem.site.racks).passages
        lines = [each for each in problem.connections if each.via_rack or problem.direct_limit is not None]
        links = np.array(one_way_links(problem, lines), dtype=LINK)
        riders = [_rider(problem, each, racks, len(ways)) for each in lines]
        items = [
            ((link["owner"], link["other"], *rack_ends(racks, range(*rider[1:3]))), (link["structure"],))
            for link, rider in zip(links, riders, strict=True)
        ]
        passages = np.array([(way[0], way[-1], line_length(way)) for way in ways], dtype=PASSAGE)
        return cls(lookup_of(instance, items), links, np.array(riders, dtype=RIDER), racks, passages)

    def item(self, instance: Instance, state: SearchState, number: int) -> tuple[float, float]:
        if not _is_active(state, self.links[number]):
            return 0.0, 0.0
        _, cost, shortfall = _best_way(self, state, number)
        return cost, shortfall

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


def _rider(problem: Problem, line: Connection, racks: Records, passages: int) -> tuple[Any, ...]:
    choices = rack_choices(problem, racks, line.via_rack)
    is_fixed = problem.facilities[line.source].fixed and problem.facilities[line.target].fixed
    return (
        -1.0 if line.via_rack else problem.direct_limit,
        choices.start,
        choices.stop,
        passages if line.via_rack in (None, ANY_RACK) else 0,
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
    link, rider, strictness = rides.links[number], rides.riders[number], state.pending[0].strictness
    (source_x, target_x), (source_y, target_y) = (
        link_ends(link, state.spots, X),
        link_ends(link, state.spots, Y),
    )
    direct = abs(source_x - target_x) + abs(source_y - target_y)
    if direct <= rider.limit + SLACK:
        return DIRECT, 0.0, 0.0
    best, cost, shortfall = DIRECT, 0.0, direct - rider.limit
    least = strictness * shortfall if rider.limit >= 0 and rider.is_mendable else math.inf
    for way in range(rider.first_rack, rider.end_rack):
        rack = rides.racks[way]
        line = centre_line(state, rack)
        taps, aside = (
            _ports(state, link, line.axis),
            max(0.0, gap(_ports(state, link, 1 - line.axis), line.across)),
        )
        if rack.start == NOBODY:
            extra, short = 2 * link.cost * (aside + max(0.0, gap(taps, line.along))), 0.0
        else:
            short = overhang(taps, line.along)
            extra = 2 * link.cost * aside + rack.cost * short * rider.is_mendable
        if extra + strictness * short < least:
            best, cost, shortfall, least = way, extra, short, extra + strictness * short
    for way in range(rider.passages):
        passage = rides.passages[way]
        length = abs(source_x - passage.entry[X]) + abs(source_y - passage.entry[Y]) + passage.length
        extra = link.cost * (
            length + abs(target_x - passage.exit[X]) + abs(target_y - passage.exit[Y]) - direct
        )
        if extra < least:
            best, cost, shortfall, least = len(rides.racks) + way, extra, 0.0, extra
    return best, cost, shortfall * rider.is_mendable
