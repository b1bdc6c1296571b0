"""A price on each facility that its vehicle cannot reach.

Any move may wall in a facility far away, so the whole site is flooded. Each facility remembers a *stop*,
where the vehicle lay against it, and looks for another only when that one is lost.
"""

from typing import Any, NamedTuple

import numpy as np

from graph_model.problem import Problem
from optimizer.kernels.compiled import Floats, Integers, Records, inlined, subroutine
from optimizer.search import tuning
from optimizer.search.encoding.access import FAR, blocking_boxes, borders, encode_roads, encode_targets
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance, X, Y, stair_step
from optimizer.search.state.kinks import slides
from optimizer.search.state.state import SearchState, group_size
from optimizer.search.terms.free_space import FreeSpace, flood, is_reached, new_free_space
from optimizer.search.terms.interface import term
from optimizer.search.terms.spans import Span, around, gap, keep_gap, span

STOP = np.dtype([("offset", "f8", 2), ("is_reached", "?")], align=True)
"""From the facility's centre."""
LEEWAY = 2 * SLACK
"""Blocks are this much smaller, so that a gap of exactly the vehicle's width lets it through."""


@term
class Access(NamedTuple):
    widths: Floats
    targets: Records
    first_target: Integers
    """By vehicle."""
    block_of: Integers
    """By facility; NOBODY for one that has none, or never moves."""
    boxes: Integers
    """Those that are blocks. The site's borders follow them."""
    borders: Floats
    roads: Floats
    space: FreeSpace
    nearby: Integers
    stops: Records
    trial_stops: Records
    """Those of the pending move."""
    walled_in: Floats
    """How many there are, and would be after the pending move."""
    length: float
    """The metres of breach that each counts for."""

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Access | None":
        if not instance.is_plot_plan:
            return None
        step = stair_step(instance.bodies)
        widths, targets = encode_targets(problem, step)
        boxes, edges = blocking_boxes(problem, instance), np.array(borders(problem), dtype=np.float64)
        roads, stops = encode_roads(problem, widths, step), np.zeros(len(targets), dtype=STOP)
        space = new_free_space(len(widths), len(boxes) + len(edges) + roads.shape[1])
        nearby = np.zeros(len(boxes) + len(edges), dtype=np.int64)
        length = tuning.WALLED_IN_LENGTH * float(instance.bodies["size"].mean())
        first_target = np.searchsorted(targets["vehicle"], np.arange(len(widths) + 1)).astype(np.int64)
        block_of = np.full(len(instance.bodies) + 1, NOBODY, dtype=np.int64)
        block_of[instance.boxes["owner"][boxes]] = np.arange(len(boxes))
        return cls(
            widths,
            targets,
            first_target,
            block_of,
            boxes,
            edges,
            roads,
            space,
            nearby,
            stops,
            stops.copy(),
            np.zeros(2),
            length,
        )

    def slow_total(self, instance: Instance, state: SearchState) -> float:
        _survey(self, instance, state, False, NOBODY)
        _accept(self)
        return _price(self, state, self.walled_in[0])

    def breach(self, instance: Instance, state: SearchState) -> float:
        return float(self.walled_in[0])

    def breach_at(self, instance: Instance, state: SearchState, facility: int) -> float:
        count = 0.0
        for number in range(len(self.targets)):
            count += (self.targets[number].facility == facility) & ~self.stops[number].is_reached
        return count

    def most_relief(self, instance: Instance, state: SearchState) -> float:
        return _price(self, state, min(self.walled_in[0], tuning.MOST_FREED))

    def slow_change(self, instance: Instance, state: SearchState) -> float:
        _survey(self, instance, state, True, NOBODY)
        return _price(self, state, self.walled_in[1] - self.walled_in[0])

    def accept_move(self, instance: Instance, state: SearchState) -> None:
        _accept(self)

    def add_layout_kinks(self, instance: Instance, state: SearchState, axis: int) -> None:
        _survey(self, instance, state, False, axis)


@inlined
def _price(access: Access, state: SearchState, count: float) -> float:
    return float(state.pending[0].strictness * access.length * count)


@inlined
def _accept(access: Access) -> None:
    access.walled_in[0] = access.walled_in[1]
    for number in range(len(access.stops)):
        access.stops[number] = access.trial_stops[number]


@subroutine
def _survey(access: Access, instance: Instance, state: SearchState, is_move: bool, kink_axis: int) -> None:
    """Find the trial stops. Only after a move are the old ones of use. With an axis, add kinks along it."""
    vehicle, walled_in, is_unchanged = NOBODY, 0, False
    for number in range(len(access.targets)):
        target, stop = access.targets[number], access.trial_stops[number]
        if target.vehicle != vehicle:
            vehicle = target.vehicle
            _set_sides(access, state, vehicle)
            is_unchanged = is_move and _is_harmless(access, instance, state, vehicle)
            if not is_unchanged:
                flood(access.space, vehicle, len(access.nearby))
            if kink_axis != NOBODY:
                _keep_gates(access, instance, state, vehicle, kink_axis)
        access.trial_stops[number] = access.stops[number]
        spot = state.spots[target.facility]
        if is_unchanged or not spot.placed:
            continue
        if not (is_move and _still_serves(access, instance, state, target, stop)):
            _find_stop(access, spot, target, stop, kink_axis != NOBODY)
        walled_in += not stop.is_reached
        if kink_axis != NOBODY and stop.is_reached:
            _keep_stop(access, instance, state, target, stop, kink_axis)
    access.walled_in[1] = walled_in


@inlined
def _set_sides(access: Access, state: SearchState, vehicle: int) -> None:
    sides, growth = access.space.sides, access.widths[vehicle] / 2 - LEEWAY
    for axis in range(2):
        for block in range(len(access.boxes)):
            box = state.extents[access.boxes[block]]
            is_present = box.owner == NOBODY or state.spots[box.owner].placed
            middle, half = box.centre[axis] if is_present else FAR / 2, box.half[axis] + growth
            sides[axis, 2 * block], sides[axis, 2 * block + 1] = middle - half, middle + half
        for border in range(len(access.borders)):
            side = 2 * (len(access.boxes) + border)
            sides[axis, side] = access.borders[border, axis] - growth
            sides[axis, side + 1] = access.borders[border, axis + 2] + growth
        for road in range(access.roads.shape[1]):
            side = 2 * (len(access.nearby) + road)
            sides[axis, side] = access.roads[vehicle, road, axis + 2] + LEEWAY / 4
            sides[axis, side + 1] = access.roads[vehicle, road, axis] - LEEWAY / 4


@inlined
def _is_harmless(access: Access, instance: Instance, state: SearchState, vehicle: int) -> bool:
    """Whether all was reached, and the move is a short slide that covers no stop and closes no gate."""
    first = state.group[0]
    step_x, step_y = (
        state.spots[first].x - state.before[first].x,
        state.spots[first].y - state.before[first].y,
    )
    if (step_x != 0 and step_y != 0) or abs(step_x + step_y) >= access.widths[vehicle]:
        return False
    for member in range(group_size(state)):
        now, before = state.spots[state.group[member]], state.before[state.group[member]]
        is_apart = abs(now.x - before.x - step_x) + abs(now.y - before.y - step_y) > SLACK
        if is_apart or now.turn != before.turn or now.placed != before.placed:
            return False
    for member in range(group_size(state)):
        block = access.block_of[state.group[member]]
        if block != NOBODY and not _slides_freely(access, state, vehicle, block, step_x, step_y):
            return False
    return True


@inlined
def _slides_freely(
    access: Access, state: SearchState, vehicle: int, block: int, step_x: float, step_y: float
) -> bool:
    """Two blocks that newly meet close no gate if a third already overlaps them both."""
    sides, count = access.space.sides, 0
    for other in range(len(access.nearby)):
        access.nearby[count] = other
        count += _meets(sides, block, other, 0.0, 0.0)
    for found in range(count):
        other = access.nearby[found]
        if _meets(sides, block, other, step_x, step_y):
            continue
        is_bridged = False
        for third in range(count if _block(access, state, other, X).low_owner != NOBODY else 0):
            bridge = access.nearby[third]
            owner = _block(access, state, bridge, X).low_owner
            if owner != NOBODY and not state.in_group[owner] and _meets(sides, block, bridge, step_x, step_y):
                is_bridged |= _meets(sides, bridge, other, 0.0, 0.0)
        if not is_bridged:
            return False
    mover, is_lost = _block(access, state, block, X).low_owner, False
    for number in range(access.first_target[vehicle], access.first_target[vehicle + 1]):
        facility, stop = access.targets[number].facility, access.stops[number]
        spot = state.spots[facility]
        x, y = spot.x + stop.offset[X], spot.y + stop.offset[Y]
        is_lost |= spot.placed & (~stop.is_reached | _covers(sides, block, x, y))
        for found in range(count if facility == mover else 0):
            is_lost |= _covers(sides, access.nearby[found], x, y)
    return not is_lost


@inlined
def _meets(sides: Floats, block: int, other: int, back_x: float, back_y: float) -> bool:
    """Whether two blocks overlap, with the first taken back by a step."""
    one, two = 2 * block, 2 * other
    along_x = (sides[X, one] - back_x < sides[X, two + 1]) & (sides[X, two] < sides[X, one + 1] - back_x)
    return bool(
        along_x & (sides[Y, one] - back_y < sides[Y, two + 1]) & (sides[Y, two] < sides[Y, one + 1] - back_y)
    )


@inlined
def _covers(sides: Floats, block: int, x: float, y: float) -> bool:
    low = 2 * block
    return bool((sides[X, low] < x) & (x < sides[X, low + 1]) & (sides[Y, low] < y) & (y < sides[Y, low + 1]))


@inlined
def _still_serves(access: Access, instance: Instance, state: SearchState, target: Any, stop: Any) -> bool:
    spot, growth = state.spots[target.facility], access.widths[target.vehicle] / 2 - LEEWAY
    x, y = spot.x + stop.offset[X], spot.y + stop.offset[Y]
    is_lost = state.in_group[target.facility] | ~stop.is_reached
    for member in range(group_size(state)):
        box = state.extents[instance.bodies[state.group[member]].first_box]
        is_lost |= (abs(x - box.centre[X]) < box.half[X] + growth) & (
            abs(y - box.centre[Y]) < box.half[Y] + growth
        )
    return not is_lost and is_reached(access.space, x, y)


@inlined
def _find_stop(access: Access, spot: Any, target: Any, stop: Any, takes_longest: bool) -> None:
    """In the middle of a free stretch in front of a side."""
    fronts, sides = target.fronts[spot.turn], access.space.sides
    left, bottom, right, top = FAR, FAR, -FAR, -FAR
    for side in range(4):
        left, bottom = min(left, spot.x + fronts[side, 0]), min(bottom, spot.y + fronts[side, 1])
        right, top = max(right, spot.x + fronts[side, 2]), max(top, spot.y + fronts[side, 3])
    count = 0
    for block in range(len(access.nearby)):
        access.nearby[count] = 2 * block
        is_level = (sides[Y, 2 * block] < top) & (sides[Y, 2 * block + 1] > bottom)
        count += is_level & (sides[X, 2 * block] < right) & (sides[X, 2 * block + 1] > left)
    stop.is_reached, longest = False, -1.0
    for side in range(4):
        axis = Y if fronts[side, 3] > fronts[side, 1] else X
        along, across = (spot.y, spot.x) if axis else (spot.x, spot.y)
        start, last, line = (
            along + fronts[side, axis],
            along + fronts[side, axis + 2],
            across + fronts[side, 1 - axis],
        )
        while start <= last:
            end, resumes = _next_block(access, count, axis, line, start)
            middle, length = (start + min(end, last)) / 2, min(end, last) - start
            x, y = (line, middle) if axis else (middle, line)
            if end >= start and length > longest and is_reached(access.space, x, y):
                stop.offset[X], stop.offset[Y], stop.is_reached, longest = (
                    x - spot.x,
                    y - spot.y,
                    True,
                    length,
                )
                if not takes_longest:
                    return
            start = resumes


@inlined
def _next_block(access: Access, count: int, axis: int, line: float, start: float) -> tuple[float, float]:
    """Both sides of the first nearby block across a line along an axis that ends beyond `start`."""
    sides, low, high = access.space.sides, 2 * FAR, 2 * FAR
    for found in range(count):
        side = access.nearby[found]
        is_across = (sides[1 - axis, side] < line) & (line < sides[1 - axis, side + 1])
        if is_across & (sides[axis, side + 1] > start) & (sides[axis, side] < low):
            low, high = sides[axis, side], sides[axis, side + 1]
    return low, high


@inlined
def _block(access: Access, state: SearchState, block: int, axis: int) -> Span:
    owner = state.extents[access.boxes[block]].owner if block < len(access.boxes) else NOBODY
    return span(access.space.sides[axis, 2 * block], access.space.sides[axis, 2 * block + 1], owner, owner)


@subroutine
def _keep_gates(access: Access, instance: Instance, state: SearchState, vehicle: int, axis: int) -> None:
    """While no gap that the vehicle fits through closes, it reaches all that it did."""
    for block in range(len(access.boxes)):
        one = _block(access, state, block, axis)
        for second in range(len(access.nearby) if slides(state, one.low_owner) else 0):
            other = _block(access, state, second, axis)
            is_own = second > block or not slides(state, other.low_owner)
            across = gap(_block(access, state, block, 1 - axis), _block(access, state, second, 1 - axis))
            if is_own and across < 0 <= gap(one, other) < tuning.GATE_REACH * access.widths[vehicle]:
                keep_gap(instance, state, one, other, axis, 2 * LEEWAY)


@subroutine
def _keep_stop(
    access: Access, instance: Instance, state: SearchState, target: Any, stop: Any, axis: int
) -> None:
    spot = state.spots[target.facility]
    x, y = spot.x + stop.offset[X], spot.y + stop.offset[Y]
    place, line = around(y if axis else x, 0.0, target.facility), x if axis else y
    for block in range(len(access.nearby)):
        other, across = _block(access, state, block, axis), _block(access, state, block, 1 - axis)
        if (
            across.low < line < across.high
            and gap(place, other) < tuning.GATE_REACH * access.widths[target.vehicle]
        ):
            keep_gap(instance, state, place, other, axis, LEEWAY)
