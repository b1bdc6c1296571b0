"""Rows, rigid groups and the two ends of each rack: facilities that only ever move together.

No move of one facility keeps such a rule, so the others follow it. The price is for what that cannot mend.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from graph_model.geometry import Placement
from graph_model.problem import Facility, Problem
from optimizer.kernels.compiled import Integers, Records, inlined, subroutine
from optimizer.kernels.network import centre, facility_numbers
from optimizer.kernels.rng import uniform
from optimizer.search import tuning
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance, X, Y
from optimizer.search.encoding.plot_plan import end_tags
from optimizer.search.state.state import SearchState, group_size, join_group, put
from optimizer.search.terms.itemised import Lookup, itemised, lookup_of
from optimizer.search.terms.spans import add_slopes, excess

TIE = np.dtype([("first_member", "i8"), ("end_member", "i8"), ("is_rigid", "?")], align=True)
MEMBER = np.dtype(
    [
        ("facility", "u4"),
        ("fixed_turn", "i8"),  # a fixed facility's spot has turn 0, whatever its angle
        ("drawn_turn", "i8"),  # the rest is for a rigid group, as the input has it
        ("drawn", "f8", 2),
    ],
    align=True,
)


@itemised
class Ties(NamedTuple):
    lookup: Lookup
    ties: Records
    """The rows come first."""
    members: Records
    leaders: Integers
    """By facility: the one that it follows in the pending move, itself, or NOBODY."""

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Ties | None":
        if not instance.is_plot_plan:
            return None
        number, ties, items = facility_numbers(problem), [], []
        members: list[tuple[Any, ...]] = []
        for is_rigid, facilities in _ties(problem):
            ties.append((len(members), len(members) + len(facilities), is_rigid))
            members += [_member(number[each.tag], each, is_rigid) for each in facilities]
            items.append(([number[each.tag] for each in facilities], ()))
        leaders = np.full(len(number), NOBODY, dtype=np.int64)
        return cls(lookup_of(instance, items), np.array(ties, TIE), np.array(members, MEMBER), leaders)

    def item(self, instance: Instance, state: SearchState, number: int) -> tuple[float, float]:
        tie, shortfall = self.ties[number], 0.0
        reference, axis = self.members[_first_placed(self, state, tie)], _axis(self, state, tie)
        for each in range(tie.first_member, tie.end_member):
            member = self.members[each]
            spot = state.spots[member.facility]
            if spot.placed:
                x, y, turn = _due(state, tie, member, reference, axis)
                is_askew = turn != (spot.turn + member.fixed_turn) % 4
                shortfall += excess(abs(x - spot.x) + abs(y - spot.y))
                shortfall += is_askew * instance.bodies[member.facility].size
        return instance.breach_price * shortfall, shortfall

    def item_kinks(self, instance: Instance, state: SearchState, number: int, axis: int) -> None:
        tie, price = self.ties[number], instance.breach_price
        reference, along = self.members[_first_placed(self, state, tie)], _axis(self, state, tie)
        for each in range(tie.first_member, tie.end_member if tie.is_rigid or axis != along else 0):
            member = self.members[each]
            if state.spots[member.facility].placed:
                x, y, _ = _due(state, tie, member, reference, along)
                lead = centre(state.spots[member.facility], axis) - (y if axis else x)
                add_slopes(state, member.facility, reference.facility, axis, lead, price, price)

    def companion_count(self, instance: Instance, state: SearchState, facility: int) -> float:
        return float(self.lookup.first[facility + 1] - self.lookup.first[facility])

    def join_companions(self, instance: Instance, state: SearchState, axis: int) -> None:
        if len(self.ties):
            _join_companions(self, state, axis)

    def bring_companions(self, instance: Instance, state: SearchState) -> None:
        if len(self.ties):
            _follow(self, instance, state)
            _fall_in(self, instance, state)


def _ties(problem: Problem) -> Iterator[tuple[bool, list[Facility]]]:
    """Fixed members come first, since the others take their lead from the first. None is all fixed."""
    groups = {
        (False, end_tags(name)[0]): [problem.facilities[tag] for tag in end_tags(name)]
        for name in problem.racks
    }
    for each in problem.facilities.values():
        for is_rigid, name in (False, each.row), (True, each.rigid_group):
            if name is not None:
                groups.setdefault((is_rigid, name), []).append(each)
    for (is_rigid, _), members in sorted(groups.items()):
        if len(members) > 1 and not all(each.fixed for each in members):
            yield is_rigid, sorted(members, key=lambda each: not each.fixed)


def _member(number: int, facility: Facility, is_rigid: bool) -> tuple[Any, ...]:
    start = facility.start or Placement(0.0, 0.0)
    turn = round(start.rotation / 90) % 4
    return number, turn * facility.fixed, turn * is_rigid, (start.x, start.y)


@inlined
def _first_placed(ties: Ties, state: SearchState, tie: Any) -> int:
    number = int(tie.first_member)
    while number + 1 < tie.end_member and not state.spots[ties.members[number].facility].placed:
        number += 1
    return number


@inlined
def _axis(ties: Ties, state: SearchState, tie: Any) -> int:
    """That along which a row is longer."""
    left, right, bottom, top = math.inf, -math.inf, math.inf, -math.inf
    for number in range(tie.first_member, tie.end_member):
        spot = state.spots[ties.members[number].facility]
        if spot.placed:
            left, right, bottom, top = (
                min(left, spot.x),
                max(right, spot.x),
                min(bottom, spot.y),
                max(top, spot.y),
            )
    return Y if top - bottom > right - left + SLACK else X


@inlined
def _due(state: SearchState, tie: Any, member: Any, reference: Any, axis: int) -> tuple[float, float, int]:
    """The x, y and turn that a member should have, as another member stands."""
    own, other = state.spots[member.facility], state.spots[reference.facility]
    quarters = (other.turn + reference.fixed_turn - reference.drawn_turn) % 4
    if not tie.is_rigid:
        return other.x if axis else own.x, own.y if axis else other.y, quarters
    x, y = _turned(member.drawn[X] - reference.drawn[X], member.drawn[Y] - reference.drawn[Y], quarters)
    return other.x + x, other.y + y, (member.drawn_turn + quarters) % 4


@inlined
def _turned(x: float, y: float, quarters: int) -> tuple[float, float]:
    sign = -1.0 if quarters & 2 else 1.0
    return (-sign * y, sign * x) if quarters & 1 else (sign * x, sign * y)


@subroutine
def _join_companions(ties: Ties, state: SearchState, axis: int) -> None:
    """A member may slide along its row alone. Now and then it leaves alone too, and falls in elsewhere."""
    is_alone, place = axis == NOBODY and uniform(state.rng) < tuning.LEAVING_SHARE, 0
    while place < group_size(state):
        facility, place = state.group[place], place + 1
        if ties.leaders[facility] == NOBODY:
            ties.leaders[facility] = facility
        for entry in range(ties.lookup.first[facility], ties.lookup.first[facility + 1]):
            tie = ties.ties[ties.lookup.items[entry]]
            if not tie.is_rigid and (is_alone or axis == _axis(ties, state, tie)):
                continue
            for number in range(tie.first_member, tie.end_member):
                mate = ties.members[number].facility
                if ties.leaders[mate] == NOBODY and state.spots[mate].placed and state.is_free[mate]:
                    ties.leaders[mate] = ties.leaders[facility]
                    join_group(state, mate)


@subroutine
def _follow(ties: Ties, instance: Instance, state: SearchState) -> None:
    """Each companion shifts and turns with its leader: round the leader, or else on its own spot."""
    for place in range(group_size(state)):
        facility = state.group[place]
        leader, ties.leaders[facility] = ties.leaders[facility], NOBODY
        own, old, new = state.before[facility], state.before[leader], state.spots[leader]
        if leader != facility and state.spots[facility].placed and old.placed and new.placed:
            quarters = (4 + new.turn - old.turn) % 4
            swing = quarters if quarters and uniform(state.rng) < tuning.SWINGING_SHARE else 0
            x, y = _turned(own.x - old.x, own.y - old.y, swing)
            _put(instance, state, facility, new.x + x, new.y + y, (own.turn + quarters) % 4)


@subroutine
def _fall_in(ties: Ties, instance: Instance, state: SearchState) -> None:
    """Those that moved take their due places: by a member that stood still, or else by one of themselves."""
    for place in range(group_size(state)):
        facility = state.group[place]
        for entry in range(ties.lookup.first[facility], ties.lookup.first[facility + 1]):
            tie, reference = ties.ties[ties.lookup.items[entry]], NOBODY
            for number in range(tie.first_member, tie.end_member):
                mate = ties.members[number].facility
                is_better = not state.in_group[mate] or (reference == NOBODY and mate == facility)
                reference = number if is_better and state.spots[mate].placed else reference
            axis = _axis(ties, state, tie)
            for number in range(tie.first_member, tie.end_member if reference != NOBODY else 0):
                member = ties.members[number]
                if state.in_group[member.facility] and state.spots[member.facility].placed:
                    x, y, turn = _due(state, tie, member, ties.members[reference], axis)
                    _put(instance, state, member.facility, x, y, turn)


@inlined
def _put(instance: Instance, state: SearchState, facility: int, x: float, y: float, turn: int) -> None:
    can_turn = instance.bodies[facility].can_turn[turn]
    put(instance, state, facility, x, y, turn if can_turn else state.spots[facility].turn)
