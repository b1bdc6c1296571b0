"""What lies round the search carries racks, branches and rigid groups. Nothing here searches."""

import json
from dataclasses import asdict, replace

import pytest

from benchmarks.generate_units import generate_unit
from graph_model.errors import InputError
from graph_model.geometry import Placement, rectangle
from graph_model.layout import Layout
from graph_model.problem import Connection, Near
from graph_model.rules import PLOT_PLAN_RULES, is_acceptable, unmendable_violations
from graph_model.services import ANY_RACK, Header, Rack
from graph_model.standing import standing_layout, valid_start
from optimizer.feasibility import areas, without_impossible_structures
from optimizer.options import SolveOptions
from optimizer.prepared import PreparedProblem
from optimizer.runtime.executors import _layout_in_note
from optimizer.solve import solve
from optimizer.studies.restarts import moving_only, starting_from
from optimizer.tee_free import without_tees
from tests.small_problems import fixed, problem_of, site, square

LINE = (2, 10), (18, 10)


def skid():
    """A and B are one rigid group, and so is the spare S. The line from A to C rides the rack R."""
    members = (
        square(tag, rigid_group="skid", start=Placement(x, 3), optional=tag == "S")
        for tag, x in zip("ABS", (3, 6, 9), strict=True)
    )
    lines = Connection("A", "C", via_rack="R"), Connection("S", "C", cluster="c", structure="spare")
    return problem_of(
        *members,
        square("C", start=Placement(15, 3)),
        connections=lines,
        clusters={"c": {"none": 0, "spare": 5}},
        racks={"R": Rack("R", 2, 1, LINE)},
    )


@pytest.mark.parametrize("method", ["paper", "exact"])
def test_the_other_methods_refuse_each_rule_by_name(method):
    problem = generate_unit(3, seed=1)  # it has a rigid group
    with pytest.raises(InputError) as error:
        solve(problem, SolveOptions(method=method, iterations=1))
    for rule in PLOT_PLAN_RULES:
        assert f"--method {method} cannot keep {rule.name} (" in str(error.value)


def test_a_layout_comes_back_from_an_executor_with_its_racks():
    layout = standing_layout(skid())
    assert _layout_in_note(None, json.loads(json.dumps(asdict(layout)))) == layout


def test_a_branch_counts_towards_what_is_needed_and_what_is_possible():
    branches = Connection("H", "A"), *(Connection("H", tag, cluster="c", structure=tag) for tag in "ST")
    facilities = square("A", optional=True), square("S", 3, optional=True), square("T", 30, optional=True)
    settings = {"headers": {"H": Header("H", 1)}, "branches": branches, "clusters": {"c": {"S": 0, "T": 0}}}
    problem = without_impossible_structures(problem_of(*facilities, **settings))
    assert (problem.clusters, problem.branches, areas(problem)[0]) == ({"c": {"S": 0}}, branches[:2], 4 + 9)


def test_what_fixed_facilities_break_among_themselves_is_known_before_a_search():
    walled_in = fixed("A", 2, 1, 1, access_width=3, rack_distance=1, region="farm", row="r")
    plot = site(
        keep_outs=(rectangle(2, 0, 3, 3), rectangle(0, 2, 3, 3)), regions={"farm": rectangle(5, 5, 9, 9)}
    )
    ends = walled_in, fixed("B", 2, 15, 2, 90, row="r"), square("C", access_width=2)
    lines = Connection("A", "B"), Connection("A", "C")
    problem = problem_of(*ends, on=plot, connections=lines, direct_limit=5, nears=(Near("A", "B", 1),))
    always = {"access width", "region", "row", "near"}
    assert {each.rule for each in unmendable_violations(problem)} == always | {
        "rack distance",
        "direct limit",
    }
    with_rack = replace(problem, racks={"R": Rack("R", 2, 1)})
    assert {each.rule for each in unmendable_violations(with_rack)} == always


@pytest.mark.parametrize(
    "change",
    [
        {"direct_limit": 5},
        {"nears": (Near("A", "T", 1),)},
        {"headers": {"H": Header("H", 1)}, "branches": (Connection("H", "T"), Connection("H", "A"))},
        {"connections": (Connection("A", "T", via_rack=ANY_RACK), Connection("T", "B"))},
    ],
)
def test_nothing_stands_in_for_a_tee_that_is_under_a_rule(change):
    lines = Connection("A", "T"), Connection("T", "B")
    problem = problem_of(square("A"), square("B"), square("T", 0), connections=lines)
    assert "T" not in without_tees(problem).facilities
    assert without_tees(replace(problem, **change)) == replace(problem, **change)


def test_a_restart_keeps_the_rack_and_the_shape_of_a_group():
    plant = PreparedProblem(skid())
    plant.move("B", Placement(8, 16, 90))
    plant.move_rack("R", ((12, 1), (12, 15)))
    again = starting_from(plant.problem, plant.layout)
    assert valid_start(again) == plant.layout
    assert again.facilities["S"].start == Placement(8, 19, 90)
    afresh = starting_from(plant.problem, Layout({}))
    assert [tag for tag, each in afresh.facilities.items() if each.start] == ["A", "B", "S"]
    assert afresh.racks["R"].start is None
    part = moving_only(plant.problem, plant.layout, {"C"})
    assert [tag for tag, each in part.facilities.items() if each.fixed] == ["A", "B"]
    assert valid_start(part) == plant.layout


def test_a_group_is_dragged_whole_and_a_new_member_joins_it():
    plant = PreparedProblem(skid())
    plant.move("A", Placement(3, 14))
    plant.choose("c", "spare")
    assert [plant.layout.placements[tag] for tag in "ABS"] == [Placement(x, 14) for x in (3, 6, 9)]
    assert is_acceptable(plant.problem, plant.layout)


def test_the_score_follows_a_rack():
    plant = PreparedProblem(skid())
    assert plant.score().cost.total == 16 + 7 + 12 + 7
    plant.move_rack("R", ((3, 5), (14, 5)))
    assert plant.score().cost.total == 11 + 2 + 12 + 2
    assert [(each.rule, each.found) for each in plant.score().violations] == [("rack reach", 1)]


def test_a_rack_or_a_group_that_cannot_be_moved_so_is_refused():
    problem = skid()
    with pytest.raises(InputError, match="no rack 'RR'"):
        PreparedProblem(problem).move_rack("RR", LINE)
    with pytest.raises(InputError, match="must run along"):
        PreparedProblem(problem).move_rack("R", ((0, 0), (5, 5)))
    with pytest.raises(InputError, match="R is fixed"):
        PreparedProblem(replace(problem, racks={"R": Rack("R", 2, 1, LINE, True)})).move_rack("R", LINE)
    with pytest.raises(InputError, match="R has no place"):
        PreparedProblem(replace(problem, racks={"R": Rack("R", 2, 1)})).pin("R")
    held = {**problem.facilities, "B": replace(problem.facilities["B"], fixed=True)}
    with pytest.raises(InputError, match="B is fixed, so A cannot be moved"):
        PreparedProblem(replace(problem, facilities=held)).move("A", Placement(5, 5))
