"""What is paid for each facility that does not stay where the input has it."""

from typing import NamedTuple

import numpy as np

from graph_model.problem import Problem
from optimizer.kernels.compiled import Floats, inlined
from optimizer.search.encoding.instance import Instance
from optimizer.search.state.state import SearchState, group_size, is_home
from optimizer.search.terms.interface import term


@term
class MoveCost(NamedTuple):
    prices: Floats

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "MoveCost | None":
        prices = np.array([each.move_cost for each in problem.facilities.values()], dtype=np.float64)
        # Even if all that would pay are fixed: pinning them in an editor should not set off a compile.
        return (
            cls(prices * instance.bodies["prefers_home"]) if prices.any() or instance.is_plot_plan else None
        )

    def total(self, instance: Instance, state: SearchState) -> float:
        cost = 0.0
        for facility in range(len(state.spots)):
            cost += _paid(self, instance, state, facility)
        return cost

    def group_cost(self, instance: Instance, state: SearchState) -> float:
        cost = 0.0
        for member in range(group_size(state)):
            cost += _paid(self, instance, state, state.group[member])
        return cost

    def facility_cost(self, instance: Instance, state: SearchState, facility: int) -> float:
        return _paid(self, instance, state, facility)


@inlined
def _paid(moves: MoveCost, instance: Instance, state: SearchState, facility: int) -> float:
    has_moved = state.spots[facility].placed and not is_home(instance, state, facility)
    return float(moves.prices[facility]) if has_moved else 0.0
