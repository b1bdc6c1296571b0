"""Stretches along one axis: how far apart they are, and the kinks that keep them apart or together."""

import math
from typing import NamedTuple

from optimizer.kernels.compiled import inlined, subroutine
from optimizer.kernels.network import centre
from optimizer.search.encoding.instance import SLACK, Instance
from optimizer.search.state.kinks import add_kink, position
from optimizer.search.state.state import SearchState


class Span(NamedTuple):
    low: float
    high: float
    low_owner: int
    """The facility that this end moves with, or NOBODY."""
    high_owner: int


@inlined
def span(low: float, high: float, low_owner: int, high_owner: int) -> Span:
    """Compiled code must make every span here, so that all have the same types."""
    return Span(low, high, low_owner, high_owner)


@inlined
def around(middle: float, half: float, owner: int) -> Span:
    return Span(middle - half, middle + half, owner, owner)


@inlined
def between(one: float, other: float, owner: int, other_owner: int) -> Span:
    return Span(one, other, owner, other_owner) if one <= other else Span(other, one, other_owner, owner)


@inlined
def footprint(instance: Instance, state: SearchState, facility: int, axis: int) -> Span:
    spot, each = state.spots[facility], instance.network.facilities[facility]
    half = each.half_depth[spot.turn] if axis else each.half_width[spot.turn]
    return around(centre(spot, axis), half, facility)


@inlined
def gap(one: Span, other: Span) -> float:
    """Negative where they overlap."""
    return max(one.low - other.high, other.low - one.high)


@inlined
def distance(gap_x: float, gap_y: float) -> float:
    """Edge to edge."""
    return math.sqrt(max(gap_x, 0.0) ** 2 + max(gap_y, 0.0) ** 2)


@inlined
def excess(metres: float) -> float:
    """What is too little to be more than rounding does not count."""
    return max(0.0, metres - SLACK)


@inlined
def overhang(inner: Span, outer: Span) -> float:
    return excess(outer.low - inner.low) + excess(inner.high - outer.high)


@subroutine
def add_slopes(
    state: SearchState, ahead: int, behind: int, axis: int, lead: float, below: float, above: float
) -> None:
    """A kink at the place that `ahead` would have with this much less of a lead on `behind`."""
    if ahead != behind:
        apart = position(state, ahead, axis) - position(state, behind, axis)
        add_kink(state, ahead, behind, apart - lead, below, above)


@inlined
def add_wall(instance: Instance, state: SearchState, ahead: int, behind: int, axis: int, room: float) -> None:
    """`ahead` may fall back by this much against `behind`, and no more."""
    add_slopes(state, ahead, behind, axis, room, instance.breach_price, 0.0)


@subroutine
def keep_gap(instance: Instance, state: SearchState, one: Span, other: Span, axis: int, least: float) -> None:
    """In the order that they have now."""
    first, last = (one, other) if one.low + one.high < other.low + other.high else (other, one)
    add_wall(instance, state, last.low_owner, first.high_owner, axis, last.low - first.high - least)


@inlined
def keep_clear(
    instance: Instance, state: SearchState, one: Span, other: Span, axis: int, across: float
) -> None:
    """For two boxes with the gap `across` on the other axis. An overlap is undone where it is shallower."""
    if across < -SLACK and gap(one, other) >= across:
        keep_gap(instance, state, one, other, axis, 0.0)


@subroutine
def charge_gap(state: SearchState, one: Span, other: Span, axis: int, free: float, price: float) -> None:
    """Each metre of gap beyond `free` costs this price, whichever of the two is ahead."""
    add_slopes(state, one.low_owner, other.high_owner, axis, one.low - other.high - free, 0.0, price)
    add_slopes(state, other.low_owner, one.high_owner, axis, other.low - one.high - free, 0.0, price)


@inlined
def keep_within(
    instance: Instance, state: SearchState, one: Span, other: Span, axis: int, across: float, greatest: float
) -> None:
    """Edge to edge. Too great a distance is made up along the axis on which the gap is larger."""
    free, along = other_leg(greatest, across), gap(one, other)
    charge_gap(state, one, other, axis, max(free, along) if along < across else free, instance.breach_price)


@inlined
def keep_inside(instance: Instance, state: SearchState, inner: Span, outer: Span, axis: int) -> None:
    add_wall(instance, state, inner.low_owner, outer.low_owner, axis, inner.low - outer.low)
    add_wall(instance, state, outer.high_owner, inner.high_owner, axis, outer.high - inner.high)


@inlined
def other_leg(hypotenuse: float, leg: float) -> float:
    return math.sqrt(max(0.0, hypotenuse**2 - max(leg, 0.0) ** 2))
