"""Each header: its straight main, on a rack or wherever is cheapest, and the branches square to it."""

import math
from typing import Any, NamedTuple

import numpy as np

from graph_model.problem import Problem
from optimizer.kernels.compiled import Records, inlined
from optimizer.kernels.network import centre, facility_numbers, port_by_turn, structure_numbers
from optimizer.search.encoding.instance import NOBODY, Instance
from optimizer.search.state.state import SearchState
from optimizer.search.terms.centre_lines import (
    CentreLine,
    centre_line,
    encode_racks,
    keep_taps_on,
    rack_choices,
    rack_ends,
)
from optimizer.search.terms.itemised import Lookup, itemised, lookup_of
from optimizer.search.terms.spans import Span, add_slopes, around, charge_gap, overhang, span

HEADER = np.dtype(
    [("cost", "f8"), ("first_branch", "i8"), ("end_branch", "i8"), ("first_line", "i8"), ("end_line", "i8")],
    align=True,
)
"""The lines that a main can lie on are numbered: the racks, and then a free one along each axis."""
BRANCH = np.dtype(
    [("facility", "u4"), ("structure", "u4"), ("cost", "f8"), ("port", "f8", (4, 2))], align=True
)


@itemised
class Headers(NamedTuple):
    lookup: Lookup
    headers: Records
    branches: Records
    racks: Records

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Headers | None":
        if not instance.is_plot_plan:
            return None
        racks, number, structure = (
            encode_racks(problem),
            facility_numbers(problem),
            structure_numbers(problem),
        )
        by_header: dict[str, list[tuple[Any, ...]]] = {name: [] for name in problem.headers}
        for each in problem.branches:
            name, tag, port = problem.branch_ends(each)
            offsets = port_by_turn(problem.facilities[tag], port)
            by_header[name].append((number[tag], structure[each.cluster, each.structure], each.cost, offsets))
        headers, items = [], []
        branches: list[tuple[Any, ...]] = []
        for name, own in by_header.items():
            header = problem.headers[name]
            on_racks = rack_choices(problem, len(racks), header.via_rack) if header.via_rack else range(0)
            lines = on_racks or range(len(racks), len(racks) + 2)
            headers.append((header.cost, len(branches), len(branches) + len(own), lines.start, lines.stop))
            branches += own
            items.append(([each[0] for each in own] + rack_ends(racks, on_racks), [each[1] for each in own]))
        return cls(lookup_of(instance, items), np.array(headers, HEADER), np.array(branches, BRANCH), racks)

    def item(self, instance: Instance, state: SearchState, number: int) -> tuple[float, float]:
        _, cost, shortfall = _best_line(self, state, self.headers[number])
        return cost, shortfall

    def item_kinks(self, instance: Instance, state: SearchState, number: int, axis: int) -> None:
        header = self.headers[number]
        choice = _best_line(self, state, header)[0]
        if choice == NOBODY:
            return
        line = _line(self, state, header, choice)
        taps = _measure(self, state, header, line)[0]
        if axis == line.axis:
            length = taps.high - taps.low
            add_slopes(state, taps.high_owner, taps.low_owner, axis, length, header.cost, header.cost)
        for each in range(header.first_branch, header.end_branch):
            branch = self.branches[each]
            if not _is_active(state, branch):
                continue
            port = around(_port(state, branch, axis), 0.0, branch.facility)
            if axis != line.axis:
                charge_gap(state, port, line.across, axis, 0.0, branch.cost)
                continue
            if branch.facility != taps.low_owner and branch.facility != taps.high_owner:
                charge_gap(state, port, taps, axis, 0.0, header.cost)
            if choice < len(self.racks):
                keep_taps_on(instance, state, port, line, branch.cost)


@inlined
def _is_active(state: SearchState, branch: Any) -> bool:
    return bool(state.spots[branch.facility].placed & (state.chosen[branch.structure] == 1))


@inlined
def _port(state: SearchState, branch: Any, axis: int) -> float:
    spot = state.spots[branch.facility]
    return float(centre(spot, axis) + branch.port[spot.turn, axis])


@inlined
def _best_line(headers: Headers, state: SearchState, header: Any) -> tuple[int, float, float]:
    """The line, the cost and the shortfall. NOBODY for a header that is not built."""
    best, best_cost, best_shortfall, least = NOBODY, 0.0, 0.0, math.inf
    for choice in range(header.first_line, header.end_line):
        line = _line(headers, state, header, choice)
        taps, cost, count = _measure(headers, state, header, line)
        if count < 2:
            break
        low, high, shortfall = taps.low, taps.high, 0.0
        if line.along.low_owner == NOBODY:
            low, high = _clamped(low, line.along), _clamped(high, line.along)
        else:
            shortfall = overhang(taps, line.along)
            cost += headers.racks[choice].cost * shortfall
        cost += header.cost * (high - low)
        if cost + state.pending[0].strictness * shortfall < least:
            best, best_cost, best_shortfall = choice, cost, shortfall
            least = cost + state.pending[0].strictness * shortfall
    return best, best_cost, best_shortfall


@inlined
def _clamped(place: float, limits: Span) -> float:
    return min(max(place, limits.low), limits.high)


@inlined
def _measure(headers: Headers, state: SearchState, header: Any, line: CentreLine) -> tuple[Span, float, int]:
    """The span of the ports along a line, and the cost and number of the branches."""
    low, high, low_owner, high_owner, cost, count = math.inf, -math.inf, NOBODY, NOBODY, 0.0, 0
    is_drawn = line.along.low_owner == NOBODY
    for number in range(header.first_branch, header.end_branch):
        branch = headers.branches[number]
        if _is_active(state, branch):
            along, across = _port(state, branch, line.axis), _port(state, branch, 1 - line.axis)
            cost += branch.cost * (
                abs(across - line.across.low) + is_drawn * abs(along - _clamped(along, line.along))
            )
            low_owner = branch.facility if along < low else low_owner
            high_owner = branch.facility if along > high else high_owner
            low, high, count = min(low, along), max(high, along), count + 1
    return span(low, high, low_owner, high_owner), cost, count


@inlined
def _line(headers: Headers, state: SearchState, header: Any, choice: int) -> CentreLine:
    """A free line runs through the weighted median of the ports. Each that is tried rules out others."""
    if choice < len(headers.racks):
        return centre_line(state, headers.racks[choice])
    axis, low, median = choice - len(headers.racks), -math.inf, around(math.inf, 0.0, NOBODY)
    for candidate in range(header.first_branch, header.end_branch):
        place = _port(state, headers.branches[candidate], 1 - axis)
        if _is_active(state, headers.branches[candidate]) and low < place < median.low:
            slope = 0.0
            for number in range(header.first_branch, header.end_branch):
                branch = headers.branches[number]
                slope += (
                    _is_active(state, branch)
                    * branch.cost
                    * (1 if _port(state, branch, 1 - axis) <= place else -1)
                )
            if slope < 0:
                low = place
            else:
                median = around(place, 0.0, headers.branches[candidate].facility)
    return CentreLine(axis, span(-math.inf, math.inf, NOBODY, NOBODY), median)
