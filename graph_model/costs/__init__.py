"""The plain cost of a layout. Each cost has a module here, and a place in `COSTS`."""

from dataclasses import make_dataclass, replace
from functools import reduce
from operator import add

from graph_model.costs import connections, land, moves, racks, structures
from graph_model.layout import Layout, Routing
from graph_model.problem import Problem

COSTS = (connections.COST, structures.COST, moves.COST, land.COST, racks.COST)

_Parts = make_dataclass("_Parts", [(each.key, float, 0.0) for each in COSTS], frozen=True)


class Cost(_Parts):  # type: ignore[misc, valid-type]
    """A frozen dataclass with a field for each of `COSTS`, named by its key."""

    @property
    def parts(self) -> dict[str, float]:
        return {each.key: getattr(self, each.key) for each in COSTS}

    @property
    def total(self) -> float:
        return reduce(add, self.parts.values())  # how `sum` rounds depends on the version of Python


def layout_cost(problem: Problem, layout: Layout) -> Cost:
    """With the rectilinear distance between ports as each connection's length."""
    return Cost(*(each.value(problem, layout) for each in COSTS))


def routed_cost(problem: Problem, layout: Layout, routing: Routing) -> Cost:
    """With the drawn length of each pipe."""
    drawn = connections.routed_value(problem, layout, routing)
    return replace(layout_cost(problem, layout), connections=drawn)
