"""The racks as the terms see them: the placed ones, each between two points, and then the drawn stretches."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from graph_model.drawn_racks import rack_network
from graph_model.geometry import Segment, axis_of
from graph_model.problem import Problem
from graph_model.services import ANY_RACK
from optimizer.kernels.compiled import Records, inlined
from optimizer.kernels.network import centre, facility_numbers
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance, X, Y
from optimizer.search.encoding.plot_plan import end_tags
from optimizer.search.state.state import SearchState
from optimizer.search.terms.spans import Span, around, between, charge_gap, keep_inside, span

RACK = np.dtype(
    [
        ("start", "i8"),  # the facility that stands for one end, and the next for the other; NOBODY if drawn
        ("half_width", "f8"),
        ("cost", "f8"),
        ("is_fixed", "?"),
        ("axis", "i8"),  # the rest is for a drawn one
        ("across", "f8"),
        ("low", "f8"),
        ("high", "f8"),
        ("network", "i8"),  # the number of the group of stretches that it hangs together with
    ],
    align=True,
)


class CentreLine(NamedTuple):
    axis: int
    along: Span
    across: Span
    """Of no length."""


def encode_racks(problem: Problem) -> Records:
    number = facility_numbers(problem)
    placed = [
        (number[end_tags(name)[0]], rack.width / 2, rack.cost, rack.fixed, X, 0.0, 0.0, 0.0, NOBODY)
        for name, rack in problem.racks.items()
    ]
    network = rack_network(problem.site.racks)
    group_of = {stretch: number for number, group in enumerate(network.groups) for stretch in group}
    drawn = [(*_drawn(each.centre_line), group_of[number]) for number, each in enumerate(network.stretches)]
    return np.array(placed + drawn, dtype=RACK)


def _drawn(line: Segment) -> tuple[Any, ...]:
    axis = axis_of(line)
    return NOBODY, 0.0, 0.0, True, axis, line[0][1 - axis], line[0][axis], line[1][axis]


def rack_choices(problem: Problem, count: int, via_rack: str | None) -> range:
    """Among the first `count` racks."""
    if via_rack in (None, ANY_RACK):
        return range(count)
    number = list(problem.racks).index(via_rack)
    return range(number, number + 1)


def rack_ends(racks: Records, choices: Iterable[int]) -> list[int]:
    starts = (int(racks[each]["start"]) for each in choices)
    return [start + end for start in starts if start != NOBODY for end in (0, 1)]


@inlined
def centre_line(state: SearchState, rack: Any) -> CentreLine:
    """A rack's ends count even while they are not `placed`: it is on the site all the time."""
    if rack.start == NOBODY:
        return CentreLine(
            rack.axis, span(rack.low, rack.high, NOBODY, NOBODY), around(rack.across, 0.0, NOBODY)
        )
    start, end = state.spots[rack.start], state.spots[rack.start + 1]
    axis = Y if abs(end.y - start.y) > abs(end.x - start.x) + SLACK else X
    along = between(centre(start, axis), centre(end, axis), rack.start, rack.start + 1)
    return CentreLine(axis, along, around(centre(start, 1 - axis), 0.0, rack.start))


@inlined
def rack_footprint(rack: Any, line: CentreLine, axis: int) -> Span:
    return line.along if axis == line.axis else around(line.across.low, rack.half_width, rack.start)


@inlined
def keep_taps_on(
    instance: Instance, state: SearchState, taps: Span, line: CentreLine, price_beyond: float
) -> None:
    """A placed rack must reach them. Beyond the end of a drawn one, the pipes go on at a price."""
    if line.along.low_owner == NOBODY:
        charge_gap(state, taps, line.along, line.axis, 0.0, price_beyond)
    else:
        keep_inside(instance, state, taps, line.along, line.axis)
