"""A stop is a place where a vehicle lies against a facility. Another is sought only when one is lost."""

from typing import Any

from optimizer.kernels.compiled import inlined, subroutine
from optimizer.search import tuning
from optimizer.search.encoding.access import FAR
from optimizer.search.encoding.instance import Instance, X, Y
from optimizer.search.state.state import SearchState, group_size
from optimizer.search.terms.access.free_space import is_reached
from optimizer.search.terms.access.survey import (
    LEEWAY,
    Survey,
    block_span,
)
from optimizer.search.terms.spans import around, gap, keep_gap


@inlined
def still_serves(survey: Survey, instance: Instance, state: SearchState, target: Any, stop: Any) -> bool:
    spot, growth = state.spots[target.facility], survey.widths[target.vehicle] / 2 - LEEWAY
    x, y = spot.x + stop.offset[X], spot.y + stop.offset[Y]
    is_lost = state.in_group[target.facility] | ~stop.is_reached
    for member in range(group_size(state)):
        box = state.extents[instance.bodies[state.group[member]].first_box]
        is_lost |= (abs(x - box.centre[X]) < box.half[X] + growth) & (
            abs(y - box.centre[Y]) < box.half[Y] + growth
        )
    return not is_lost and is_reached(survey.space, x, y)


@inlined
def find_stop(survey: Survey, spot: Any, target: Any, stop: Any, takes_longest: bool) -> None:
    """In the middle of a free stretch in front of a side."""
    fronts, sides = target.fronts[spot.turn], survey.space.sides
    left, bottom, right, top = FAR, FAR, -FAR, -FAR
    for side in range(4):
        left, bottom = min(left, spot.x + fronts[side, 0]), min(bottom, spot.y + fronts[side, 1])
        right, top = max(right, spot.x + fronts[side, 2]), max(top, spot.y + fronts[side, 3])
    count = 0
    for block in range(len(survey.nearby)):
        survey.nearby[count] = 2 * block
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
            end, resumes = _next_block(survey, count, axis, line, start)
            middle, length = (start + min(end, last)) / 2, min(end, last) - start
            x, y = (line, middle) if axis else (middle, line)
            if end >= start and length > longest and is_reached(survey.space, x, y):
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
def _next_block(survey: Survey, count: int, axis: int, line: float, start: float) -> tuple[float, float]:
    """Both sides of the first nearby block across a line along an axis that ends beyond `start`."""
    sides, low, high = survey.space.sides, 2 * FAR, 2 * FAR
    for found in range(count):
        side = survey.nearby[found]
        is_across = (sides[1 - axis, side] < line) & (line < sides[1 - axis, side + 1])
        if is_across & (sides[axis, side + 1] > start) & (sides[axis, side] < low):
            low, high = sides[axis, side], sides[axis, side + 1]
    return low, high


@subroutine
def keep_stop(
    survey: Survey, instance: Instance, state: SearchState, target: Any, stop: Any, axis: int
) -> None:
    spot = state.spots[target.facility]
    x, y = spot.x + stop.offset[X], spot.y + stop.offset[Y]
    place, line = around(y if axis else x, 0.0, target.facility), x if axis else y
    for block in range(len(survey.nearby)):
        other, across = block_span(survey, state, block, axis), block_span(survey, state, block, 1 - axis)
        if (
            across.low < line < across.high
            and gap(place, other) < tuning.GATE_REACH * survey.widths[target.vehicle]
        ):
            keep_gap(instance, state, place, other, axis, LEEWAY)
