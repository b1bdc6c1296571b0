"""A footprint stands off every placed rack, and within its rack distance of one, placed or drawn."""

import math
from typing import NamedTuple

import numpy as np

from graph_model.problem import Facility, Problem
from optimizer.kernels.compiled import Floats, Records, inlined
from optimizer.search.encoding.cover import inner_boxes
from optimizer.search.encoding.instance import Instance, X, Y, stair_step
from optimizer.search.state.state import SearchState
from optimizer.search.terms.centre_lines import centre_line, encode_racks, rack_ends, rack_footprint
from optimizer.search.terms.distances import empty_corner
from optimizer.search.terms.itemised import Lookup, itemised, lookup_of
from optimizer.search.terms.racks import box_span
from optimizer.search.terms.spans import Span, distance, excess, footprint, gap, keep_clear, keep_within

SITING = np.dtype([("facility", "u4"), ("has_area", "?"), ("greatest", "f8")], align=True)


@itemised
class RackSides(NamedTuple):
    lookup: Lookup
    sitings: Records
    racks: Records
    drawn: Floats
    """Left, bottom, right and top of boxes within the drawn racks."""

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "RackSides | None":
        if not instance.is_plot_plan:
            return None
        racks = encode_racks(problem)[: len(problem.racks)]
        sitings = [
            (number, not each.is_tie_in, _greatest(problem, each))
            for number, each in enumerate(problem.facilities.values())
            if (problem.racks and not each.is_tie_in) or each.rack_distance is not None
        ]
        ends, step = rack_ends(racks, range(len(racks))), stair_step(instance.bodies)
        drawn = [box for outline in problem.site.racks for box in inner_boxes(outline, step)]
        return cls(
            lookup_of(instance, [((each[0], *ends), ()) for each in sitings]),
            np.array(sitings, dtype=SITING),
            racks,
            np.array(drawn, dtype=np.float64).reshape(-1, 4),
        )

    def item(self, instance: Instance, state: SearchState, number: int) -> tuple[float, float]:
        siting = self.sitings[number]
        if not state.spots[siting.facility].placed:
            return 0.0, 0.0
        along_x = footprint(instance, state, siting.facility, X)
        along_y = footprint(instance, state, siting.facility, Y)
        is_fixed, depth, nearest = instance.network.facilities[siting.facility].fixed, 0.0, 1e9
        for rack in range(len(self.racks) + len(self.drawn)):
            rack_x, rack_y = _sides(self, state, rack, X)
            gap_x, gap_y = gap(along_x, rack_x), gap(along_y, rack_y)
            nearest = min(nearest, distance(gap_x, gap_y))
            if siting.has_area and rack < len(self.racks) and not (is_fixed and self.racks[rack].is_fixed):
                depth += excess(-max(gap_x, gap_y))
        return 0.0, depth + excess(nearest - siting.greatest)

    def item_kinks(self, instance: Instance, state: SearchState, number: int, axis: int) -> None:
        siting = self.sitings[number]
        if not state.spots[siting.facility].placed:
            return
        own = footprint(instance, state, siting.facility, axis)
        own_across = footprint(instance, state, siting.facility, 1 - axis)
        least, nearest, nearest_across = math.inf, own, 0.0
        for rack in range(len(self.racks) + len(self.drawn)):
            side, side_across = _sides(self, state, rack, axis)
            across = gap(own_across, side_across)
            if siting.has_area and rack < len(self.racks):
                keep_clear(instance, state, own, side, axis, across)
            apart = distance(gap(own, side), across)
            if apart < least:
                least, nearest, nearest_across = apart, side, across
        if siting.greatest < math.inf:
            keep_within(instance, state, own, nearest, axis, nearest_across, siting.greatest)


def _greatest(problem: Problem, facility: Facility) -> float:
    if facility.rack_distance is None or (facility.fixed and not problem.has_movable_rack):
        return math.inf
    return facility.rack_distance - empty_corner(facility)


@inlined
def _sides(sides: RackSides, state: SearchState, number: int, axis: int) -> tuple[Span, Span]:
    """Of a placed rack or, after those, of a drawn box: along an axis, and across it."""
    if number >= len(sides.racks):
        box = number - len(sides.racks)
        return box_span(sides.drawn, box, axis), box_span(sides.drawn, box, 1 - axis)
    rack = sides.racks[number]
    line = centre_line(state, rack)
    return rack_footprint(rack, line, axis), rack_footprint(rack, line, 1 - axis)
