"""A gate is a gap that a vehicle fits through. While none closes, it reaches all that it did."""

from optimizer.kernels.compiled import inlined, subroutine
from optimizer.search import tuning
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance, X, Y
from optimizer.search.state.kinks import slides
from optimizer.search.state.state import SearchState, group_size
from optimizer.search.terms.access.survey import (
    LEEWAY,
    Survey,
    block_span,
    covers,
    meets,
)
from optimizer.search.terms.spans import gap, keep_gap


@inlined
def is_harmless(survey: Survey, instance: Instance, state: SearchState, vehicle: int) -> bool:
    """Whether all was reached, and the move is a short slide that covers no stop and closes no gate."""
    first = state.group[0]
    step_x, step_y = (
        state.spots[first].x - state.before[first].x,
        state.spots[first].y - state.before[first].y,
    )
    if (step_x != 0 and step_y != 0) or abs(step_x + step_y) >= survey.widths[vehicle]:
        return False
    for member in range(group_size(state)):
        now, before = state.spots[state.group[member]], state.before[state.group[member]]
        is_apart = abs(now.x - before.x - step_x) + abs(now.y - before.y - step_y) > SLACK
        if is_apart or now.turn != before.turn or now.placed != before.placed:
            return False
    for member in range(group_size(state)):
        block = survey.block_of[state.group[member]]
        if block != NOBODY and not _slides_freely(survey, state, vehicle, block, step_x, step_y):
            return False
    return True


@inlined
def _slides_freely(
    survey: Survey, state: SearchState, vehicle: int, block: int, step_x: float, step_y: float
) -> bool:
    """Two blocks that newly meet close no gate if a third already overlaps them both."""
    sides, count = survey.space.sides, 0
    for other in range(len(survey.nearby)):
        survey.nearby[count] = other
        count += meets(sides, block, other, 0.0, 0.0)
    for found in range(count):
        other = survey.nearby[found]
        if meets(sides, block, other, step_x, step_y):
            continue
        is_bridged = False
        for third in range(count if block_span(survey, state, other, X).low_owner != NOBODY else 0):
            bridge = survey.nearby[third]
            owner = block_span(survey, state, bridge, X).low_owner
            if owner != NOBODY and not state.in_group[owner] and meets(sides, block, bridge, step_x, step_y):
                is_bridged |= meets(sides, bridge, other, 0.0, 0.0)
        if not is_bridged:
            return False
    mover, is_lost = block_span(survey, state, block, X).low_owner, False
    for number in range(survey.first_target[vehicle], survey.first_target[vehicle + 1]):
        facility, stop = survey.targets[number].facility, survey.stops[number]
        spot = state.spots[facility]
        x, y = spot.x + stop.offset[X], spot.y + stop.offset[Y]
        is_lost |= spot.placed & (~stop.is_reached | covers(sides, block, x, y))
        for found in range(count if facility == mover else 0):
            is_lost |= covers(sides, survey.nearby[found], x, y)
    return not is_lost


@subroutine
def keep_gates(survey: Survey, instance: Instance, state: SearchState, vehicle: int, axis: int) -> None:
    for block in range(len(survey.boxes)):
        one = block_span(survey, state, block, axis)
        for second in range(len(survey.nearby) if slides(state, one.low_owner) else 0):
            other = block_span(survey, state, second, axis)
            is_own = second > block or not slides(state, other.low_owner)
            across = gap(
                block_span(survey, state, block, 1 - axis), block_span(survey, state, second, 1 - axis)
            )
            if is_own and across < 0 <= gap(one, other) < tuning.GATE_REACH * survey.widths[vehicle]:
                keep_gap(instance, state, one, other, axis, 2 * LEEWAY)
