"""What pipes pay, on top of their own detours, for other things that stand squarely between their ports."""

from typing import Any, NamedTuple

import numpy as np

from graph_model.problem import Problem
from optimizer.kernels.compiled import Integers, Records, inlined, subroutine
from optimizer.kernels.network import link_ends
from optimizer.search.encoding.instance import SLACK, Instance, X, Y
from optimizer.search.state.kinks import add_kink, position, slides
from optimizer.search.state.state import SearchState, find_nearby, group_size
from optimizer.search.terms.detours import detoured_length
from optimizer.search.terms.interface import term

SPAN = np.dtype(
    [("pipe", "u4"), ("link", "u4"), ("centre", "f8", 2), ("half", "f8", 2), ("cost", "f8")], align=True
)
"""The rectangle between a pipe's ports, and what it pays for the obstacles across that."""


@term
class Obstructions(NamedTuple):
    standoff: float
    spans: Records
    trial_spans: Records
    """Those that the pending move changes."""
    trial_count: Integers

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Obstructions | None":
        if standoff is None:
            return None
        piped = np.flatnonzero(instance.network.links["owner"] < instance.network.links["other"])
        spans = np.zeros(len(piped), dtype=SPAN)
        spans["pipe"], spans["link"] = np.arange(len(piped)), piped
        return cls(standoff, spans, spans.copy(), np.zeros(1, dtype=np.int64))

    def slow_total(self, instance: Instance, state: SearchState) -> float:
        return _measure_all(self, instance, state)

    def most_relief(self, instance: Instance, state: SearchState) -> float:
        relief = 0.0
        for pipe in range(len(self.spans)):
            span = self.spans[pipe]
            if span.cost > 0 and _is_touched(instance, state, span, self.standoff):
                relief += span.cost
        return relief

    def slow_change(self, instance: Instance, state: SearchState) -> float:
        change, count = 0.0, 0
        for pipe in range(len(self.spans)):
            if _is_touched(instance, state, self.spans[pipe], self.standoff):
                self.trial_spans[count] = self.spans[pipe]
                _measure(instance, state, self.trial_spans[count], self.standoff)
                change += self.trial_spans[count].cost - self.spans[pipe].cost
                count += 1
        self.trial_count[0] = count
        return change

    def accept_move(self, instance: Instance, state: SearchState) -> None:
        for trial in range(self.trial_count[0]):
            self.spans[self.trial_spans[trial].pipe] = self.trial_spans[trial]

    def add_layout_kinks(self, instance: Instance, state: SearchState, axis: int) -> None:
        """Keep compaction from sliding a facility into the way of any pipe, even one that stands still."""
        for pipe in range(len(self.spans)):
            link = instance.network.links[self.spans[pipe].link]
            is_placed = state.spots[link.owner].placed and state.spots[link.other].placed
            if state.chosen[link.structure] and is_placed:
                _add_obstacle_kinks(instance, state, link, axis, self.standoff)


@subroutine
def _measure_all(obstructions: Obstructions, instance: Instance, state: SearchState) -> float:
    cost = 0.0
    for pipe in range(len(obstructions.spans)):
        _measure(instance, state, obstructions.spans[pipe], obstructions.standoff)
        cost += obstructions.spans[pipe].cost
    return cost


@inlined
def _is_touched(instance: Instance, state: SearchState, span: Any, standoff: float) -> bool:
    """Whether the move may change a span's cost: by its structure, its ends, or an obstacle."""
    link, pending = instance.network.links[span.link], state.pending[0]
    is_touched = state.in_group[link.owner] | state.in_group[link.other]
    for member in range(group_size(state)):
        facility = state.group[member]
        each = instance.network.facilities[facility]
        for spot in state.before[facility], state.spots[facility]:
            off_x, off_y = abs(spot.x - span.centre[X]), abs(spot.y - span.centre[Y])
            beyond_x = each.half_width[spot.turn] + standoff - span.half[X]
            beyond_y = each.half_depth[spot.turn] + standoff - span.half[Y]
            is_touched |= _obstructs(off_x, off_y, beyond_x, beyond_y)
            is_touched |= _obstructs(off_y, off_x, beyond_y, beyond_x)
    is_switched = (link.structure == pending.old_structure) | (link.structure == pending.new_structure)
    is_switched &= pending.old_structure != pending.new_structure
    return bool(is_switched | (is_touched & (state.chosen[link.structure] == 1)))


@inlined
def _obstructs(off_along: float, off_across: float, beyond_along: float, beyond_across: float) -> bool:
    """Whether a box lies between two ports along one axis, and reaches past both on the other."""
    return (abs(off_along) < SLACK - beyond_along) & (abs(off_across) < beyond_across)


@inlined
def _measure(instance: Instance, state: SearchState, span: Any, standoff: float) -> None:
    link = instance.network.links[span.link]
    span.cost = 0.0
    if not state.chosen[link.structure]:
        return
    for axis in range(2):
        start, end = link_ends(link, state.spots, axis)
        span.centre[axis], span.half[axis] = (start + end) / 2, abs(end - start) / 2
    aside = _distance_aside(
        instance, state, span.centre[X], span.centre[Y], span.half[X], span.half[Y], standoff
    )
    if aside > 0:
        length = 2 * (span.half[X] + span.half[Y] + aside)
        span.cost = link.cost * max(0.0, length - detoured_length(instance, state, span.link, standoff))


@inlined
def _distance_aside(
    instance: Instance, state: SearchState, x: float, y: float, half_x: float, half_y: float, standoff: float
) -> float:
    """How far a pipe must leave the rectangle between its ports, to pass the obstacles across it."""
    north = south = east = west = 0.0
    for found in range(find_nearby(state, x, y, half_x + standoff, half_y + standoff)):
        box = state.extents[state.nearby[found]]
        if not instance.is_solid[box.kind]:
            continue
        off_x, off_y = box.centre[X] - x, box.centre[Y] - y
        beyond_x, beyond_y = box.half[X] + standoff - half_x, box.half[Y] + standoff - half_y
        if _obstructs(off_x, off_y, beyond_x, beyond_y):
            north, south = max(north, beyond_y + off_y), max(south, beyond_y - off_y)
        elif _obstructs(off_y, off_x, beyond_y, beyond_x):
            east, west = max(east, beyond_x + off_x), max(west, beyond_x - off_x)
    return min(north, south) + min(east, west)


@inlined
def _add_obstacle_kinks(
    instance: Instance, state: SearchState, link: Any, axis: int, standoff: float
) -> None:
    """What stands between a link's ports costs two metres of pipe for each that it reaches past them both."""
    across, ends = 1 - axis, (link_ends(link, state.spots, X), link_ends(link, state.spots, Y))
    middle = (ends[X][0] + ends[X][1]) / 2, (ends[Y][0] + ends[Y][1]) / 2
    half = abs(ends[X][0] - ends[X][1]) / 2, abs(ends[Y][0] - ends[Y][1]) / 2
    start, end = ends[axis]
    reach = instance.bodies[link.owner].size  # an obstacle this near may slide into the way
    for found in range(
        find_nearby(state, middle[X], middle[Y], half[X] + reach * across, half[Y] + reach * axis)
    ):
        box = state.extents[state.nearby[found]]
        is_between = abs(box.centre[across] - middle[across]) + box.half[across] < half[across] + SLACK
        if (
            not is_between
            or box.owner == link.owner
            or box.owner == link.other
            or not instance.is_solid[box.kind]
        ):
            continue
        side = 1 if box.centre[axis] < middle[axis] else -1  # on which the pipe passes the obstacle
        facility, port = (link.owner, start) if side * (start - end) > 0 else (link.other, end)
        if not (slides(state, facility) or slides(state, box.owner)):
            continue
        edge = box.centre[axis] + side * (box.half[axis] + standoff) - position(state, box.owner, axis)
        offset = port - position(state, facility, axis) - edge
        if side > 0:
            add_kink(state, box.owner, facility, offset, 0.0, 2 * link.cost)
        else:
            add_kink(state, facility, box.owner, -offset, 0.0, 2 * link.cost)
