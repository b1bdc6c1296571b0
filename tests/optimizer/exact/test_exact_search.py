import random
import re
from dataclasses import replace
from itertools import combinations, product

import highspy
import numpy as np
import pytest

from graph_model.costs import layout_cost
from graph_model.errors import InputError
from graph_model.geometry import Placement, rectangle
from graph_model.layout import Layout
from graph_model.problem import Connection, Facility, Site, Spacing, SpacingTable
from graph_model.rules import find_violations
from optimizer.exact.export import write_model
from optimizer.exact.model import Formulation
from optimizer.exact.search import exact_search
from optimizer.exact.support import check_supported
from optimizer.kernels.rng import new_rng
from optimizer.paper.parameters import PaperParameters
from optimizer.paper.search import paper_search
from optimizer.runtime.monitor import Monitor
from tests.random_problems import random_problem
from tests.small_problems import case, fixed, layout_of, problem_of, site, square

A, B = square("A"), square("B")
A_TO_B = (Connection("A", "B"),)
L_SHAPE = (0, 0), (6, 0), (6, 4), (4, 4), (4, 6), (0, 6)


def solve(problem, start=None, monitor=None, workers=1):
    return exact_search(problem, start, monitor or Monitor(), seed=1, workers=workers)


def proved_cost(problem, start=None):
    result = solve(problem, start)
    assert (result.is_optimal, result.bound) == (True, result.cost)
    assert find_violations(problem, result.layout) == []
    assert result.cost == layout_cost(problem, result.layout).total
    return pytest.approx(result.cost, abs=1e-6)


def heuristic(problem, seed=1):
    return paper_search(problem, PaperParameters(), new_rng(seed, 0), Monitor(iterations=3)).layout


def whole_number_plant(seed):
    """Two movable facilities under every rule of the model. Whole-number data has a whole-number optimum."""
    chance = random.Random(seed)

    def facility(tag, width):
        ports = {"N": (chance.randint(-2, 2), chance.randint(-1, 1))}
        rotations = tuple(sorted(chance.sample((0, 90, 180, 270), chance.randint(2, 4))))
        return Facility(tag, width, 2, ports, rotations=rotations)

    zone = (rectangle(1, 0, 2, 1),)
    one = replace(
        facility("A", 2), access_zones=zone, start=Placement(1, 5, 0), move_cost=chance.randint(0, 9)
    )
    other = replace(facility("B", chance.choice((2, 4))), optional=seed % 2 == 0)
    unit = fixed("F", 2, 5, 1, chance.choice((0, 90, 180)), ports={"N": (1, 1)}, access_zones=zone)
    ends = ("AF", None, None), ("AB", "C", "x"), ("BT", "C", "x"), ("AT", "C", "y"), ("AA", "C", "y")
    links = tuple(
        Connection(*pair, chance.randint(1, 5), "N", "N" if pair[1] in "BF" else None, cluster, structure)
        for pair, cluster, structure in ends
    )
    area = {chance.choice(("keep_outs", "aisles", "racks")): (rectangle(0, 0, 1, chance.randint(1, 3)),)}
    return problem_of(
        one,
        other,
        unit,
        fixed("T", 0, chance.randint(0, 3), 3),
        on=Site(L_SHAPE, **area),
        connections=links,
        clusters={"C": {"x": chance.randint(0, 20), "y": chance.randint(0, 5)}},
        spacings=(Spacing("A", "B", chance.randint(0, 1), chance.randint(0, 1)),),
    )


def brute_force(problem):
    """The cheapest whole-number layout that the plain rule check passes."""
    base = {tag: each.start for tag, each in problem.facilities.items() if each.fixed}

    def is_valid(layout):
        return all(each.rule == "missing" for each in find_violations(problem, layout))

    def places(tag):
        grid = product(range(1, 6), range(1, 6), problem.facilities[tag].rotations)
        return [
            p for p in (Placement(*each) for each in grid) if is_valid(Layout({**base, tag: p}, {"C": "x"}))
        ]

    options, layouts = {tag: places(tag) for tag in "AB"}, []
    for structures in ({"C": "x"}, {"C": "y"}):
        tags = [tag for tag in problem.needed_tags(structures) if tag not in base]
        for choice in product(*(options[tag] for tag in tags)):
            layouts.append(Layout(base | dict(zip(tags, choice, strict=True)), structures))
    return next(filter(is_valid, sorted(layouts, key=lambda each: layout_cost(problem, each).total)))


def worst_breach(problem, start):
    """By how much the start, as the model encodes it, breaks a row or a bound; and its objective."""
    model = Formulation(problem, start)
    list(model.build())
    highs, values = model.program.to_highs(), np.array(model.program.start)
    highs.ensureRowwise()
    lp = highs.getLp()
    rows = np.add.reduceat(values[lp.a_matrix_.index_] * lp.a_matrix_.value_, lp.a_matrix_.start_[:-1])
    breaches = lp.row_lower_ - rows, rows - lp.row_upper_, lp.col_lower_ - values, values - lp.col_upper_
    return max(map(np.max, breaches)), values @ lp.col_cost_


def assert_model_admits(problem, layout):
    breach, objective = worst_breach(problem, layout)
    assert breach < 1e-7
    assert objective == pytest.approx(layout_cost(problem, layout).total)


@pytest.mark.parametrize("seed", range(12))
def test_plant_rules_against_brute_force(seed):
    problem = whole_number_plant(seed)
    best = brute_force(problem)
    assert proved_cost(problem) == layout_cost(problem, best).total
    assert_model_admits(problem, best)


@pytest.mark.parametrize("seed", range(24))
def test_no_cut_or_symmetry_row_excludes_a_valid_start(seed):
    problem = random_problem(seed, size=5)
    if seed % 3:  # ports on an axis or at the centre, on a square site, give mirrors and quarter turns
        facilities = {
            tag: replace(each, ports=dict.fromkeys(each.ports, (each.width / 2 * (seed % 3 - 1), 0)))
            for tag, each in problem.facilities.items()
        }
        problem = replace(
            problem, facilities=facilities, site=site(30, 30), spacings=problem.spacings[: seed % 2]
        )
    assert_model_admits(problem, heuristic(problem, seed))


@pytest.mark.parametrize("seed", range(5))
def test_symmetry_breaking_keeps_the_optimum(seed):
    problem = random_problem(seed, size=3)
    pinned = replace(problem, facilities={**problem.facilities, "T": fixed("T", 0, -1, -1)})
    assert solve(pinned).cost == proved_cost(problem, heuristic(problem))


def test_a_mirror_is_no_symmetry_of_off_centre_ports():
    for sign in (1, -1):
        one, other = square("A", ports={"N": (1, sign)}, rotations=(0,)), square("B", rotations=(0,))
        assert proved_cost(problem_of(one, other, connections=(Connection("B", "A", 1, None, "N"),))) == 1


@pytest.mark.parametrize("x", [2, 4])
def test_a_wall_off_the_middle_leaves_no_symmetry(x):
    hall = site(6, 2, walls=(((x, 0), (x, 2)),))
    assert proved_cost(problem_of(A, Facility("B", 4, 2), on=hall, connections=A_TO_B)) == 3


@pytest.mark.parametrize(
    "building", [{"walls": (((6, 0), (6, 2)),)}, {"obstacles": (rectangle(6, 0, 7, 1),)}]
)
def test_an_access_zone_keeps_off_the_building(building):
    pump = square("A", rotations=(0,), access_zones=(rectangle(1, -1, 3, 1),))
    problem = problem_of(pump, fixed("B", 0, 4, 2), on=site(9, 2, **building), connections=A_TO_B)
    assert proved_cost(problem) == 2


def test_each_layout_that_the_solver_reports_is_valid_and_no_dearer_than_reported():
    problem, monitor, reports = random_problem(5, size=3), Monitor(), []
    monitor.report = lambda *given: reports.append(given)
    solve(problem, monitor=monitor)
    assert len(reports) > 1  # the last is the result, which is built apart
    for cost, build in reports:
        assert find_violations(problem, build()) == []
        assert layout_cost(problem, build()).total <= cost


@pytest.mark.parametrize(("size", "cost"), [((20, 2), 7), ((20, 20), 3)])
def test_either_of_zx_and_zy_is_enough(size, cost):
    spacings = (Spacing("A", "B", 5, 1),)
    assert proved_cost(problem_of(A, B, on=site(*size), connections=A_TO_B, spacings=spacings)) == cost


def test_an_unused_centre_need_not_fit():
    links = (
        Connection("A", "B", 9, cluster="C", structure="x"),
        Connection("A", "H", 0, cluster="C", structure="y"),
    )
    problem = problem_of(
        A, B, square("H", 99, optional=True), connections=links, clusters={"C": {"x": 1, "y": 0}}
    )
    assert proved_cost(problem) == 19


def test_a_problem_with_nothing_to_move():
    assert proved_cost(problem_of(fixed("A", 2, 1, 1), fixed("B", 2, 5, 9), connections=A_TO_B)) == 12


def test_infeasibility_is_proved():
    result = solve(problem_of(square("A", 3), square("B", 3), on=site(5, 5)))
    assert (result.layout, result.is_infeasible, result.is_optimal) == (None, True, False)


def test_an_invalid_start_is_not_returned():
    assert proved_cost(problem_of(A, B, connections=A_TO_B), layout_of(A=(5, 5), B=(5, 5))) == 2


def test_a_node_limit_gives_a_bound_but_no_proof():
    problem, monitor = case("batch-plain"), Monitor(iterations=1)
    start = heuristic(problem)
    result = solve(problem, start, monitor, workers=2)
    assert not result.is_optimal
    assert 400 < result.bound < 455 <= result.cost <= layout_cost(problem, start).total
    assert monitor.history[-1][1] == result.cost


@pytest.mark.parametrize("seconds", [0, 3600])
def test_the_start_survives_a_spent_limit_or_an_interrupt(seconds):
    problem, monitor = case("workshop"), Monitor(time_limit=seconds)
    start = heuristic(problem)
    monitor.interrupted = seconds > 0
    result = solve(problem, start, monitor)
    assert (result.layout, result.bound, result.is_optimal, result.is_infeasible) == (start, 0, False, False)


def test_an_interrupt_stops_the_solver():
    class Impatient(Monitor):
        def used(self, iterations):
            self.interrupted = bool(self.history)
            return super().used(iterations)

    problem = case("workshop")
    result = solve(problem, monitor=Impatient())
    assert not result.is_optimal
    assert find_violations(problem, result.layout) == []


def test_rules_that_the_model_cannot_state_are_refused_by_name():
    triangle = ((0, 0), (20, 0), (0, 20))
    problem = problem_of(
        square("Zoned", access_zones=(triangle,)),
        fixed("Askew", 2, 5, 5, 30),
        *(square(tag, equipment_class="pump") for tag in ("P1", "P2")),
        on=Site(triangle, (triangle,), (triangle,), (triangle,)),
        spacing_table=SpacingTable({("pump", "pump"): 1}),
    )
    with pytest.raises(InputError) as error:
        solve(problem)
    named = "a site", "keep-outs", "aisles", "racks", "(Zoned)", "(Askew)", "(P1, P2)"
    assert all(name in fault for fault, name in zip(error.value.faults, named, strict=True))


def test_a_spacing_table_within_the_clearance_is_no_obstacle():
    pumps, table = (square(tag, equipment_class="pump") for tag in "AB"), SpacingTable({("pump", "pump"): 1})
    assert proved_cost(problem_of(*pumps, connections=A_TO_B, clearance=1, spacing_table=table)) == 3


def test_a_model_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="too much memory"):
        check_supported(case("plant-600"))


@pytest.mark.parametrize("name", ["model.mps", "modèle.LP"])
def test_the_written_model_has_safe_names_and_the_same_optimum(tmp_path, name):
    tags = "P 101: <=", "насос", "e1\nEnd"
    links = tuple(Connection(*pair, cluster="a b", structure="+") for pair in combinations(tags, 2))
    problem = problem_of(*map(square, tags), connections=links, clusters={"a b": {"+": 5}})
    write_model(problem, tmp_path / name)
    highs, copy = highspy.Highs(), tmp_path / f"copy{(tmp_path / name).suffix.lower()}"
    copy.write_bytes((tmp_path / name).read_bytes())
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(copy)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == proved_cost(problem) == 13
    names = [*highs.getLp().col_names_, *highs.getLp().row_names_]
    assert all(re.fullmatch(r"[a-df-z]\w*", each, re.ASCII) for each in names)
    assert len(set(names)) == len(names)


def test_other_model_formats_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.mps or \.lp"):
        write_model(problem_of(A), tmp_path / "model.txt")
