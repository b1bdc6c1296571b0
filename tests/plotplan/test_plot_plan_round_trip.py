"""What `optimize` writes for a plot plan, `check` reads back at the same cost."""

import json
from pathlib import Path

import pytest

import plotplan

UNIT = Path(__file__).parents[1] / "cases" / "units" / "unit-12.laid.json"


def optimized_and_checked(spec, folder):
    result = plotplan.optimize(None, spec, iterations=3000, workers=1)
    result.save(folder / "first.dxf")
    return result, plotplan.check(folder / "first.dxf", spec)


def test_the_rack_that_is_drawn_replaces_the_one_before(tmp_path):
    optimized_and_checked(UNIT, tmp_path)
    again = plotplan.optimize(tmp_path / "first.dxf", UNIT, iterations=3000, workers=1, seed=2)
    again.save(tmp_path / "second.dxf")
    checked = plotplan.check(tmp_path / "second.dxf", UNIT)
    assert checked.is_valid
    assert checked.cost == pytest.approx(again.cost)
    assert sum(checked.racks["RACK"].points, ()) == pytest.approx(sum(again.racks["RACK"].points, ()))


def test_a_rack_that_is_not_built_does_not_come_back_from_the_spec(tmp_path):
    nodes = [{"id": tag, "width": 2, "depth": 2} for tag in "AB"]
    nodes.append({"id": "RACK", "kind": "rack", "width": 4, "cost": 50, "points": [[0, 10], [20, 10]]})
    graph = {"site_width": 20, "site_depth": 20, "direct_limit": 8}
    spec = tmp_path / "spec.json"
    edges = [{"source": "A", "target": "B"}]
    spec.write_text(json.dumps({"directed": True, "graph": graph, "nodes": nodes, "edges": edges}))
    result, checked = optimized_and_checked(spec, tmp_path)
    assert result.racks == checked.racks == {}
    assert checked.is_valid
    assert checked.cost == result.cost == 2
