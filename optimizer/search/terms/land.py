"""What is paid for the smallest rectangle along the axes that holds every footprint."""

import math
from typing import NamedTuple

from graph_model.problem import Problem
from optimizer.kernels.compiled import subroutine
from optimizer.search.encoding.instance import NOBODY, Instance
from optimizer.search.state.kinks import add_kink
from optimizer.search.state.state import SearchState
from optimizer.search.terms.interface import term


@term
class Land(NamedTuple):
    price: float

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Land | None":
        return cls(float(problem.land_cost)) if problem.land_cost or instance.is_plot_plan else None

    def total(self, instance: Instance, state: SearchState) -> float:
        if self.price == 0:
            return 0.0
        left, right, bottom, top = _bounds(instance, state, NOBODY)
        return self.price * (right - left) * (top - bottom) if left <= right else 0.0

    def add_kinks(self, instance: Instance, state: SearchState, facility: int, turn: int, axis: int) -> None:
        """Each metre beyond the others' rectangle buys a strip as long as its side."""
        if self.price == 0:
            return
        left, right, bottom, top = _bounds(instance, state, facility)
        each = instance.network.facilities[facility]
        if left <= right and each.half_width[turn] + each.half_depth[turn] > 0:
            low, high, side = (bottom, top, right - left) if axis else (left, right, top - bottom)
            half = each.half_depth[turn] if axis else each.half_width[turn]
            add_kink(state, facility, NOBODY, low + half, self.price * side, 0.0)
            add_kink(state, facility, NOBODY, high - half, 0.0, self.price * side)


@subroutine
def _bounds(instance: Instance, state: SearchState, left_out: int) -> tuple[float, float, float, float]:
    """Left, right, bottom and top of the placed footprints. Tees and tie-ins have none."""
    left, right, bottom, top = math.inf, -math.inf, math.inf, -math.inf
    for facility in range(len(state.spots)):
        spot, each = state.spots[facility], instance.network.facilities[facility]
        half_width, half_depth = each.half_width[spot.turn], each.half_depth[spot.turn]
        if spot.placed and facility != left_out and half_width + half_depth > 0:
            left, right = min(left, spot.x - half_width), max(right, spot.x + half_width)
            bottom, top = min(bottom, spot.y - half_depth), max(top, spot.y + half_depth)
    return left, right, bottom, top
