from pathlib import Path

import pytest

from graph_model.costs import layout_cost
from graph_model.rules import find_violations
from graph_model.specs.load import load_problem
from graph_model.standing import standing_layout, valid_start

UNITS = Path(__file__).parents[1] / "cases" / "units"


@pytest.mark.parametrize(("size", "cost"), [(12, 33967.5), (31, 167192.5), (60, 341230)])
def test_a_laid_unit_keeps_every_rule_at_its_stated_cost(size, cost):
    problem = load_problem(UNITS / f"unit-{size}.laid.json")
    layout = standing_layout(problem)
    assert find_violations(problem, layout) == []
    assert layout_cost(problem, layout).total == pytest.approx(cost, abs=1e-6)
    assert list(valid_start(problem).racks) == ["RACK"]
