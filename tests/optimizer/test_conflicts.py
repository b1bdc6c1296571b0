"""The study of a problem with no layout, on cases whose answer can be worked out on paper."""

from dataclasses import replace

import pytest

from benchmarks.generate_units import generate_unit
from graph_model.costs import layout_cost
from graph_model.geometry import rectangle
from graph_model.problem import Facility, Spacing, SpacingTable
from graph_model.rules import find_violations, mendable_violations
from optimizer.options import SolveOptions
from optimizer.solve import solve
from optimizer.studies import probes
from optimizer.studies.conflicts import study_conflict
from optimizer.studies.easing_kinds import widest_easings
from tests.random_plot_plans import random_layout, random_plot_plan
from tests.small_problems import fixed, problem_of, site, square

QUICK = SolveOptions(iterations=100, workers=1)


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(probes, "LEAST_ITERATIONS", 8)


def strip():
    """On 40 x 2 m, H and P can be 36 m apart at most. The site may grow by 10 m all round."""
    classes = {"H": "heater", "P": "pump", "V": "vessel"}
    table = SpacingTable({("heater", "pump"): 70, ("pump", "vessel"): 2, ("vessel", "heater"): 3})
    facilities = (square(tag, equipment_class=name) for tag, name in classes.items())
    return problem_of(*facilities, on=site(40, 2), spacing_table=table, clearance=0.5)


def advice(conflict):
    return [[each.advice for each in remedy] for remedy in conflict.remedies]


def test_it_narrows_to_one_entry_of_the_table_and_to_its_value():
    conflict = study_conflict(strip(), QUICK)
    [[easing]] = conflict.remedies
    assert easing.advice.startswith("lower the spacing table (heater to pump) from 70 m to about 3")
    assert 34 <= easing.value <= 36
    assert [(each.rule, set(each.tags)) for each in conflict.nearest.violations] == [
        ("spacing table", {"H", "P"})
    ]
    assert "not a proof" in conflict.lines[-1]


def test_each_rule_of_a_conflict_is_named_and_no_other():
    long, bystander = Facility("A", 18, 2, rotations=(90,)), Facility("B", 1, 1, rotations=(0,))
    plot = site(20, 20, keep_outs=(rectangle(0, 0, 1, 1), rectangle(0, 9, 20, 11)))
    conflict = study_conflict(problem_of(long, bystander, on=plot), QUICK)
    assert advice(conflict)[:2] == [
        ["drop the limit on rotations (A)"],
        ["drop the keep-out (corner at x=0.00 y=9.00)"],
    ]
    assert conflict.lines[0].startswith("These conflict: the limit on rotations (A); the keep-out")


def test_a_fixed_facility_is_named_but_the_nearest_miss_leaves_it():
    conflict = study_conflict(problem_of(square("A", 6), fixed("F", 2, 5, 3), on=site(10, 6)), QUICK)
    assert advice(conflict) == [
        ["let fixed equipment (F) move"],
        ["enlarge the site by about 2 m all round"],
    ]
    assert [each.rule for each in conflict.nearest.violations] == ["site"]


def test_two_conflicts_need_two_easings():
    conflict = study_conflict(replace(strip(), spacings=(Spacing("V", "P", 90, 90),)), QUICK)
    [remedy] = conflict.remedies
    assert [each.subject for each in remedy] == [
        "the spacing table (heater to pump)",
        "the pair spacing (V to P)",
    ]
    assert conflict.lines[1].startswith("No single easing")


def test_a_problem_that_has_a_layout_after_all_is_not_blamed_on_a_rule():
    problem = replace(strip(), site=site(200, 200))
    conflict = study_conflict(problem, replace(QUICK, method="paper"))
    assert conflict.lines[0].startswith("The rules do not conflict")
    assert find_violations(problem, conflict.nearest.layout) == []


def test_nothing_is_searched_for_a_facility_far_too_big():
    conflict = study_conflict(problem_of(square("A", 2000)), QUICK)
    assert (conflict.searches, conflict.lines, conflict.nearest) == (0, [], None)


def test_it_keeps_to_its_budget_and_says_so(monkeypatch):
    limits = []
    monkeypatch.setattr(probes, "PARTS", 2)
    monkeypatch.setattr(probes, "solve", lambda *given: limits.append(given[1].iterations) or solve(*given))
    conflict = study_conflict(strip(), replace(QUICK, iterations=32))
    assert 32 <= sum(limits) <= 32 + 16
    assert "reached the limit" in conflict.lines[-1]


@pytest.mark.parametrize("reports", [1, 2, 3, 12])
def test_ctrl_c_ends_it_with_what_it_has(reports):
    seen = []

    def press(progress):
        seen.append((progress.best_cost, progress.facilities))
        if len(seen) == reports:
            raise KeyboardInterrupt

    conflict = study_conflict(strip(), QUICK, press)
    assert "stopped" in conflict.lines[-1]
    assert conflict.searches <= reports
    assert set(seen) == {(None, None)}


@pytest.mark.parametrize("seed", range(6))
def test_with_every_rule_eased_only_the_ground_is_left(seed):
    problem = random_plot_plan(seed, share=0.9) if seed else generate_unit(3)
    layout, eased = random_layout(problem, seed), problem
    for easing in widest_easings(problem):
        eased = easing.applied(eased)
    left = {each.rule for each in mendable_violations(eased, layout) if each.tags != ("X1",)}  # it is slanted
    assert left <= {"overlap", "rack", "placed rack"}
    assert len(mendable_violations(eased, layout)) < len(mendable_violations(problem, layout))
    assert layout_cost(eased, layout).racks == layout_cost(problem, layout).racks
