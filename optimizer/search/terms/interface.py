"""All that operators know about costs. Each function here sums the method of that name over the terms.

A term is a named tuple of numbers and arrays, marked `@term`. Its methods take the same arguments after
`self`. It needs only `total`; the rest make the search faster or better. Unless it says otherwise, a method
reads `state.spots` and `state.chosen`, since the boxes lag behind in a move, and skips what is not `placed`.
"""

# mypy: disable-error-code="empty-body"

from collections.abc import Callable
from typing import Any, TypeVar

from optimizer.kernels.calls import summed_over
from optimizer.kernels.compiled import Floats, brief_kernel, compile_inlined, inlined
from optimizer.kernels.references import by_reference
from optimizer.search.encoding.instance import Instance
from optimizer.search.state.state import SearchState

Class = TypeVar("Class", bound=type)
Method = Callable[..., Any]

_over_terms = summed_over("terms", compile_inlined)


@_over_terms
def total(instance: Instance, state: SearchState) -> float:
    """The cost of what is placed. Placing one more facility must not lower it."""


@_over_terms
def group_cost(instance: Instance, state: SearchState) -> float:
    """`total`, less any part that the pending move of `state.group` cannot change."""


@_over_terms
def facility_cost(instance: Instance, state: SearchState, facility: int) -> float:
    """`total`, less any part that does not depend on this facility's spot, or on whether it is placed."""


@_over_terms
def step_change(instance: Instance, state: SearchState, facility: int, axis: int, step: float) -> float:
    """What a step along an axis would add. By default, the difference in `facility_cost`."""


@_over_terms
def add_kinks(instance: Instance, state: SearchState, facility: int, turn: int, axis: int) -> None:
    """Describe with `add_kink` what the facility would add at this turn, anywhere along an axis.

    Kinks only steer: what they lead to is priced by the methods above. Insertion skips a spot that is too
    dear by the kinks of both axes, so they should not overstate. A partner must give the same kink back.
    """


@_over_terms
def add_sliding_kinks(instance: Instance, state: SearchState, facility: int, axis: int) -> None:
    """For compaction: kinks that need hold only near the present layout. By default, `add_kinks`."""


@_over_terms
def add_layout_kinks(instance: Instance, state: SearchState, axis: int) -> None:
    """For compaction: kinks between any facilities, each given once. It may read the boxes."""


@_over_terms
def breach(instance: Instance, state: SearchState) -> float:
    """For a priced rule: above 0 if the layout breaks it. Such a layout is improved, but never returned."""


@_over_terms
def breach_at(instance: Instance, state: SearchState, facility: int) -> float:
    """Above 0 if this facility has a part in the breach. It tells the search where to mend a layout."""


# A rule that no move of one facility can keep gives the next three, with which annealing moves several.


@_over_terms
def companion_count(instance: Instance, state: SearchState, facility: int) -> float:
    """Above 0 if others may have to move with this facility."""


@_over_terms
def join_companions(instance: Instance, state: SearchState, axis: int) -> None:
    """Add to the group those that must move with it. `axis` is that of a slide, or NOBODY for other moves."""


@_over_terms
def bring_companions(instance: Instance, state: SearchState) -> None:
    """Give them their spots, now that the others have moved."""


# A slow term gives the next four in place of `total`. It is priced last, and may read the boxes.


@_over_terms
def slow_total(instance: Instance, state: SearchState) -> float:
    """Never below 0. It also renews whatever the term remembers of the layout."""


@_over_terms
def most_relief(instance: Instance, state: SearchState) -> float:
    """The most that the pending move could take off `slow_total`. The boxes have not moved yet."""


@_over_terms
def slow_change(instance: Instance, state: SearchState) -> float:
    """What the pending move adds to `slow_total`."""


@_over_terms
def accept_move(instance: Instance, state: SearchState) -> None:
    """The move that `slow_change` last priced stands."""


@brief_kernel
def evaluate(instance: Instance, state: SearchState) -> tuple[float, float]:
    """The cost of the layout, and its breach of the priced rules."""
    return slow_total(instance, state) + total(instance, state), breach(instance, state)


@brief_kernel
def locate_breaches(instance: Instance, state: SearchState, breaches: Floats) -> None:
    """By facility, for the layout that was last evaluated."""
    for facility in range(len(breaches)):
        breaches[facility] = breach_at(instance, state, facility)


def term(cls: Class) -> Class:
    """Make a term of a named tuple, and derive the methods that it lacks from those that it has."""
    for name, source, derive in (
        ("group_cost", "total", lambda method: method),
        ("facility_cost", "total", _whatever_the_facility),
        ("step_change", "facility_cost", _by_difference),
        ("add_sliding_kinks", "add_kinks", _at_the_present_turn),
    ):
        if not hasattr(cls, name) and hasattr(cls, source):
            setattr(cls, name, derive(getattr(cls, source)))
    return by_reference(cls)


def _whatever_the_facility(own_total: Method) -> Method:
    inlined(own_total)
    return lambda self, instance, state, _: own_total(self, instance, state)


def _by_difference(own_cost: Method) -> Method:
    inlined(own_cost)

    def change(
        self: Any, instance: Instance, state: SearchState, facility: int, axis: int, step: float
    ) -> Any:
        spot, before = state.spots[facility], own_cost(self, instance, state, facility)
        x, y = spot.x, spot.y
        spot.x, spot.y = x + step * (1 - axis), y + step * axis
        after = own_cost(self, instance, state, facility)
        spot.x, spot.y = x, y
        return after - before

    return change


def _at_the_present_turn(own_kinks: Method) -> Method:
    inlined(own_kinks)
    return lambda self, instance, state, facility, axis: own_kinks(
        self, instance, state, facility, state.spots[facility].turn, axis
    )
