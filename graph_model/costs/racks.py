"""A placed rack is paid for by its length. A drawn one is free."""

import math

from graph_model.costs.term import CostTerm
from graph_model.geometry import line_length
from graph_model.layout import Layout
from graph_model.problem import Problem


def _value(problem: Problem, layout: Layout) -> float:
    return math.fsum(problem.racks[name].cost * line_length(line) for name, line in layout.racks.items())


COST = CostTerm(
    name="the cost of racks",
    subjects=lambda problem: [name for name, rack in problem.racks.items() if rack.cost],
    key="racks",
    heading="Racks",
    value=_value,
)
