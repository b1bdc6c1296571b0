"""Pairs that keep a least or a greatest distance, edge to edge."""

import math
from typing import Any, NamedTuple

import numpy as np

from graph_model.problem import Facility, Problem
from optimizer.kernels.compiled import Records, inlined
from optimizer.kernels.network import ALWAYS, facility_numbers, structure_numbers
from optimizer.search.encoding.instance import SLACK, Instance, X, Y
from optimizer.search.encoding.plot_plan import rounded_spacings
from optimizer.search.state.state import SearchState
from optimizer.search.terms.itemised import Lookup, itemised, lookup_of
from optimizer.search.terms.spans import distance, excess, footprint, gap, keep_gap, keep_within, other_leg

PAIR = np.dtype(
    [("one", "u4"), ("other", "u4"), ("structure", "u4"), ("least", "f8"), ("greatest", "f8")], align=True
)


@itemised
class Distances(NamedTuple):
    lookup: Lookup
    pairs: Records

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Distances | None":
        if not instance.is_plot_plan:
            return None
        number, structure = facility_numbers(problem), structure_numbers(problem)
        pairs = [
            (number[one], number[other], ALWAYS, least, math.inf)
            for one, other, least in rounded_spacings(problem)
        ]
        for near in problem.nears:
            one, other = problem.facilities[near.first], problem.facilities[near.second]
            if near.cluster is not None or not (one.fixed and other.fixed):
                greatest = near.distance - empty_corner(one) - empty_corner(other)
                pairs.append(
                    (
                        number[one.tag],
                        number[other.tag],
                        structure[near.cluster, near.structure],
                        0.0,
                        greatest,
                    )
                )
        return cls(
            lookup_of(instance, [(pair[:2], pair[2:3]) for pair in pairs]), np.array(pairs, dtype=PAIR)
        )

    def item(self, instance: Instance, state: SearchState, number: int) -> tuple[float, float]:
        pair = self.pairs[number]
        if not _applies(state, pair):
            return 0.0, 0.0
        gap_x, gap_y = _gap(instance, state, pair, X), _gap(instance, state, pair, Y)
        if max(gap_x, gap_y) >= pair.least and pair.greatest == math.inf:
            return 0.0, 0.0
        apart = distance(gap_x, gap_y) + min(0.0, max(gap_x, gap_y))  # less the depth of an overlap
        too_near = excess(pair.least - apart) if pair.least > 0 else 0.0
        return 0.0, too_near + excess(apart - pair.greatest)

    def item_kinks(self, instance: Instance, state: SearchState, number: int, axis: int) -> None:
        pair = self.pairs[number]
        if not _applies(state, pair):
            return
        one, other = footprint(instance, state, pair.one, axis), footprint(instance, state, pair.other, axis)
        along, across = gap(one, other), _gap(instance, state, pair, 1 - axis)
        if pair.greatest < math.inf:
            keep_within(instance, state, one, other, axis, across, pair.greatest)
        elif across < pair.least - SLACK and along >= min(across, 0.0):
            least = other_leg(pair.least, across)  # a shortfall is made up where the gap is larger
            keep_gap(instance, state, one, other, axis, min(least, along) if along < across else least)


def empty_corner(facility: Facility) -> float:
    """How far from its footprint a corner of its bounding box can be: 0 unless it is fixed at a slant."""
    angle = facility.start.rotation % 90 if facility.fixed and facility.start else 0.0
    return max(facility.width, facility.depth) * math.sin(math.radians(2 * angle)) / 2


@inlined
def _applies(state: SearchState, pair: Any) -> bool:
    is_placed = state.spots[pair.one].placed & state.spots[pair.other].placed
    return bool(is_placed & (state.chosen[pair.structure] == 1))


@inlined
def _gap(instance: Instance, state: SearchState, pair: Any, axis: int) -> float:
    return gap(footprint(instance, state, pair.one, axis), footprint(instance, state, pair.other, axis))
