"""A term that is a sum over items, such as pairs or headers, each of which depends on a few facilities.

It has a field `lookup`, and two methods: `item` gives an item's cost and the metres by which it breaks its
rule, and `item_kinks` describes both near the present layout. The interface's methods are derived from those.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from optimizer.kernels.compiled import Integers, inlined, subroutine
from optimizer.kernels.references import by_reference
from optimizer.search.encoding.instance import Instance
from optimizer.search.state.state import SearchState, group_size
from optimizer.search.terms.interface import Class, Method, term


@by_reference
class Lookup(NamedTuple):
    first: Integers
    """Where each list begins in `items`: one for each facility, one for each structure, and one of all."""
    items: Integers
    stamps: Integers
    """By item, the last sum that counted it; and then the number of the present sum."""


def lookup_of(instance: Instance, items: Sequence[tuple[Iterable[int], Iterable[int]]]) -> Lookup:
    """From the facilities and the structures that each item depends on."""
    count = len(instance.bodies)
    lists: list[list[int]] = [[] for _ in range(count + len(instance.network.structure_cost))]
    for number, (facilities, structures) in enumerate(items):
        for key in {*facilities, *(count + each for each in structures)}:
            lists[key].append(number)
    lists.append(list(range(len(items))))
    return Lookup(
        np.cumsum([0, *map(len, lists)], dtype=np.int64),
        np.array([number for each in lists for number in each], dtype=np.int64),
        np.zeros(len(items) + 1, dtype=np.int64),
    )


def itemised(cls: Class) -> Class:
    """In place of `@term`."""
    item, item_kinks = inlined(vars(cls)["item"]), subroutine(vars(cls)["item_kinks"])
    for name, method in (_costs(item) | _kinks(item_kinks)).items():
        setattr(cls, name, method)
    return term(cls)


def _costs(item: Method) -> dict[str, Method]:
    @subroutine
    def listed(self: Any, instance: Instance, state: SearchState, key: int, is_breach: bool) -> float:
        """The items of one list that the present sum has not counted."""
        lookup, cost, shortfall = self.lookup, 0.0, 0.0
        stamp = lookup.stamps[len(lookup.stamps) - 1]
        for place in range(lookup.first[key], lookup.first[key + 1]):
            number = lookup.items[place]
            if lookup.stamps[number] != stamp:
                lookup.stamps[number] = stamp
                own_cost, own_shortfall = item(self, instance, state, number)
                cost, shortfall = cost + own_cost, shortfall + own_shortfall
        return shortfall if is_breach else float(cost + state.pending[0].strictness * shortfall)

    def facility_cost(self: Any, instance: Instance, state: SearchState, facility: int) -> float:
        return listed(self, instance, state, facility, False) if _begin_sum(self.lookup) else 0.0

    def total(self: Any, instance: Instance, state: SearchState) -> float:
        return listed(self, instance, state, _all(self.lookup), False) if _begin_sum(self.lookup) else 0.0

    def breach(self: Any, instance: Instance, state: SearchState) -> float:
        return listed(self, instance, state, _all(self.lookup), True) if _begin_sum(self.lookup) else 0.0

    def breach_at(self: Any, instance: Instance, state: SearchState, facility: int) -> float:
        return listed(self, instance, state, facility, True) if _begin_sum(self.lookup) else 0.0

    @subroutine
    def of_group(self: Any, instance: Instance, state: SearchState) -> float:
        cost, pending = 0.0, state.pending[0]
        for member in range(group_size(state)):
            cost += listed(self, instance, state, state.group[member], False)
        if pending.old_structure != pending.new_structure:
            cost += listed(self, instance, state, len(state.spots) + pending.old_structure, False)
            cost += listed(self, instance, state, len(state.spots) + pending.new_structure, False)
        return cost

    def group_cost(self: Any, instance: Instance, state: SearchState) -> float:
        return of_group(self, instance, state) if _begin_sum(self.lookup) else 0.0

    return {each.__name__: each for each in (facility_cost, total, breach, breach_at, group_cost)}


def _kinks(item_kinks: Method) -> dict[str, Method | None]:
    def add_layout_kinks(self: Any, instance: Instance, state: SearchState, axis: int) -> None:
        for number in range(len(self.lookup.stamps) - 1):
            item_kinks(self, instance, state, number, axis)

    def add_kinks(
        self: Any, instance: Instance, state: SearchState, facility: int, turn: int, axis: int
    ) -> None:
        """As they are round the facility's last spot, which decides on which side of a thing it stays."""
        spot, first_kink = state.spots[facility], state.pending[0].kink_count
        old_turn, was_placed = spot.turn, spot.placed
        spot.turn, spot.placed = turn, True
        for place in range(self.lookup.first[facility], self.lookup.first[facility + 1]):
            item_kinks(self, instance, state, self.lookup.items[place], axis)
        spot.turn, spot.placed = old_turn, was_placed
        _keep_own_kinks(state, facility, first_kink)

    return {"add_layout_kinks": add_layout_kinks, "add_kinks": add_kinks, "add_sliding_kinks": None}


@inlined
def _begin_sum(lookup: Lookup) -> bool:
    """False if the term has no items."""
    lookup.stamps[len(lookup.stamps) - 1] += 1
    return len(lookup.stamps) > 1


@inlined
def _all(lookup: Lookup) -> int:
    return len(lookup.first) - 2


@subroutine
def _keep_own_kinks(state: SearchState, facility: int, first: int) -> None:
    """Of the kinks from `first` on, those between this facility and another, as it sees them."""
    count = first
    for number in range(first, min(state.pending[0].kink_count, len(state.kinks))):
        kink = state.kinks[number]
        if kink.partner == facility:
            kink.facility, kink.partner, kink.offset = facility, kink.facility, -kink.offset
            kink.below, kink.above = kink.above, kink.below
        if kink.facility == facility and kink.partner != facility:
            state.kinks[count] = kink
            count += 1
    state.pending[0].kink_count = count
