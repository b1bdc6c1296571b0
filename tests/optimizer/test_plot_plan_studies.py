"""Searches that are built on the default one, under the plot plan rules."""

from dataclasses import replace

import pytest

from graph_model.geometry import Placement, rectangle
from graph_model.problem import Connection, Near, SpacingTable
from graph_model.rules import find_violations
from graph_model.services import Rack
from optimizer.options import SolveOptions
from optimizer.prepared import PreparedProblem
from optimizer.search.worker import Search
from optimizer.solve import solve
from optimizer.studies import probes
from optimizer.studies.alternatives import StudyPlan
from optimizer.studies.conflicts import study_conflict
from tests.optimizer.test_plot_plan_parts import LINE, skid
from tests.small_problems import fixed, problem_of, site, square

QUICK = SolveOptions(iterations=60, workers=1)


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(probes, "LEAST_ITERATIONS", 24)


def test_a_pinned_rack_and_a_pinned_group_stay():
    plant = PreparedProblem(skid())
    plant.move("B", Placement(8, 16, 90))
    plant.pin("A")
    plant.pin("R")
    before = plant.score().cost.total
    plant.improve(QUICK)
    assert (plant.layout.racks, plant.layout.placements["B"]) == ({"R": LINE}, Placement(8, 16, 90))
    assert plant.score().violations == []
    assert plant.score().cost.total < before


def test_a_rack_alone_can_be_improved():
    plant = PreparedProblem(skid())
    places = dict(plant.layout.placements)
    plant.improve(QUICK, selection=["R"])
    assert (plant.layout.placements, plant.score().violations) == (places, [])
    assert plant.score().cost.total == pytest.approx(12 + 2 + 12 + 2)


def test_each_structure_is_priced_with_its_rack():
    plan = StudyPlan(skid(), QUICK, compare=True, others=0)
    solution, study = plan.run(solve(skid(), plan.main_options), workers=1)
    assert list(solution.layout.racks) == ["R"]
    assert [each.cost is not None for each in study.structure_costs] == [True, True]


def test_a_tee_whose_pipes_ride_ends_within_the_racks_reach():
    ends = fixed("A", 2, 2, 3), fixed("B", 2, 18, 3), square("C"), square("T", 0)
    lines = tuple(Connection("T", tag) for tag in "ABC")
    problem = problem_of(*ends, connections=lines, direct_limit=5, racks={"R": Rack("R", 2, 1)})
    assert find_violations(problem, solve(problem, replace(QUICK, iterations=400)).layout) == []


def test_a_greatest_distance_against_the_spacing_table_with_one_set_of_kernels(monkeypatch):
    searched = []
    monkeypatch.setattr(probes, "solve", lambda *given: searched.append(given[0]) or solve(*given))
    ends = square("P", equipment_class="pump"), square("H", equipment_class="heater"), square("V")
    nears = Near("V", "P", 1), Near("P", "H", 2)
    problem = problem_of(*ends, nears=nears, spacing_table=SpacingTable({("pump", "heater"): 10}))
    assert [each.advice for [each] in study_conflict(problem, QUICK).remedies] == [
        "raise the greatest distance (P to H) from 2 m to about 10 m",
        "lower the spacing table (heater to pump) from 10 m to about 2 m",
    ]
    assert len({tuple(map(type, Search.of(each).instance.terms)) for each in (problem, *searched)}) == 1


def test_access_against_a_region():
    pens = (((0, 10), (9, 10)), ((11, 10), (20, 10)))
    plot = site(aisles=(rectangle(0, 0, 20, 4),), walls=pens, regions={"yard": rectangle(0, 14, 20, 20)})
    problem = problem_of(square("A", access_width=3, region="yard"), square("B", access_width=3), on=plot)
    conflict = study_conflict(problem, replace(QUICK, iterations=400))
    advice = [each.advice for [each] in conflict.remedies]
    assert advice[:2] == ["lower access_width (A) from 3 m to about 2 m", "drop in_region (A)"]
    assert len(conflict.nearest.violations) == 1
