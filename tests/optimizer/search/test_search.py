"""The default search from the outside: its results keep every rule, and are the best where that is known."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from graph_model.costs import layout_cost, routed_cost
from graph_model.geometry import Placement, rectangle
from graph_model.layout import moved_tags
from graph_model.pipe_rules import find_pipe_faults
from graph_model.problem import Connection, Facility, Near, Site, SpacingTable
from graph_model.rules import find_violations
from optimizer.kernels.rng import new_rng
from optimizer.options import SolveOptions
from optimizer.routing.router import route_pipes
from optimizer.runtime.monitor import Monitor
from optimizer.search.worker import Search
from optimizer.solve import solve
from tests.random_problems import random_problem
from tests.small_problems import case, fixed, problem_of, site, square


def best(problem, iterations=2000, **options):
    return solve(problem, SolveOptions(iterations=iterations, workers=2, **options)).layout


def cost(problem, layout):
    return layout_cost(problem, layout).total


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("batch-plain", 455), ("batch-printed", 451), ("batch-whole", 455), ("workshop", 1073.5)],
)
def test_with_no_limit_it_stops_at_the_papers_optima(name, optimum):
    problem = case(name)
    assert cost(problem, best(problem, iterations=None)) == pytest.approx(optimum)


@pytest.mark.parametrize("plant_rules", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_every_result_keeps_every_rule_at_the_cost_that_the_kernels_claim(seed, plant_rules):
    problem = random_problem(seed, size=2 + seed, plant_rules=plant_rules)
    found = Search.of(problem).run(new_rng(seed, 0), Monitor(iterations=600))
    assert find_violations(problem, found.layout) == []
    assert list(found.layout.placements) == problem.needed_tags(found.layout.structures)
    assert found.cost == pytest.approx(cost(problem, found.layout))


@pytest.mark.parametrize("seed", range(8))
def test_the_routed_objective_keeps_every_rule_too(seed):
    problem = random_problem(seed, plant_rules=True)
    layout = best(problem, 500, objective="routed")
    assert find_violations(problem, layout) == []
    assert find_pipe_faults(problem, layout, route_pipes(problem, layout)) == []


def test_the_routed_objective_gives_cheaper_pipes():
    problem = case("plant-13")
    layouts = [best(problem, 20_000, objective=objective) for objective in ("routed", "rectilinear")]
    routed, plain = (routed_cost(problem, each, route_pipes(problem, each)).total for each in layouts)
    assert routed < 0.9 * plain


@pytest.mark.parametrize("objective", ["rectilinear", "routed"])
def test_seed_iterations_and_workers_decide_the_layout(objective):
    problem = random_problem(3, size=20, plant_rules=True)
    first, again, other = (best(problem, 1000, seed=seed, objective=objective) for seed in (5, 5, 6))
    assert first == again
    assert first != other


@pytest.mark.parametrize("factor", [1 / 64, 1024])
def test_the_unit_of_cost_does_not_matter(factor):
    problem = case("plant-9")
    scaled = replace(
        problem,
        connections=tuple(replace(each, cost=each.cost * factor) for each in problem.connections),
        clusters={c: {s: price * factor for s, price in by.items()} for c, by in problem.clusters.items()},
    )
    assert cost(scaled, best(scaled, 20_000)) == pytest.approx(551.5 * factor)


@pytest.mark.parametrize("name", ["tight-24", "plant-600"])
def test_one_iteration_is_enough_for_a_valid_layout(name):
    problem = case(name)
    assert find_violations(problem, best(problem, 1)) == []


def all_to_all(tags, seed):
    rng = np.random.default_rng(seed)
    return tuple(Connection(a, b, float(rng.integers(9))) for a in tags for b in tags if a < b)


@pytest.mark.parametrize("seed", range(3))
def test_a_full_row_gets_the_best_order(seed):
    widths = dict(zip("ABCDEFG", (1, 2.5, 3, 4, 7, 2, 5), strict=True))
    connections = all_to_all(widths, seed)

    def row_cost(order):
        lengths = np.array([widths[tag] for tag in order])
        centres = dict(zip(order, np.cumsum(lengths) - lengths / 2, strict=True))
        return sum(each.cost * abs(centres[each.source] - centres[each.target]) for each in connections)

    facilities = [Facility(tag, width, 0.5) for tag, width in widths.items()]
    problem = problem_of(*facilities, on=site(sum(widths.values()), 0.5), connections=connections)
    assert cost(problem, best(problem)) == pytest.approx(min(map(row_cost, permutations(widths))))


@pytest.mark.parametrize("seed", range(3))
def test_a_full_grid_gets_the_best_assignment(seed):
    connections = all_to_all("ABCDEF", seed)

    def grid_cost(order):
        cells = {tag: np.array(divmod(place, 3)) for place, tag in enumerate(order)}
        return sum(each.cost * np.abs(cells[each.source] - cells[each.target]).sum() for each in connections)

    problem = problem_of(*(square(tag, 1) for tag in "ABCDEF"), on=site(3, 2), connections=connections)
    assert cost(problem, best(problem)) == pytest.approx(min(map(grid_cost, permutations("ABCDEF"))))


def test_a_pinwheel_that_fills_its_site_is_found():
    blades = [Facility(tag, 3, 2) for tag in "ABCD"]
    problem = problem_of(*blades, square("E", 1), on=site(5, 5), connections=all_to_all("ABCDE", 0))
    hub = best(problem, None).placements["E"]
    assert (hub.x, hub.y) == pytest.approx((2.5, 2.5))


@pytest.mark.parametrize(("move_cost", "moved", "total"), [(5, ["A"], 7), (20, [], 12)])
def test_a_facility_moves_only_if_that_pays(move_cost, moved, total):
    existing = square("A", start=Placement(15, 3), move_cost=move_cost)
    problem = problem_of(existing, fixed("B", 2, 3, 3), connections=(Connection("A", "B"),))
    layout = best(problem)
    assert (moved_tags(problem, layout), cost(problem, layout)) == (moved, pytest.approx(total))


def test_neighbours_that_are_far_enough_apart_corner_to_corner_may_stay():
    existing = [
        square(tag, start=Placement(at, at), move_cost=99, equipment_class="tank")
        for tag, at in (("A", 3), ("B", 8))
    ]
    table = SpacingTable({("tank", "tank"): 4.0})
    problem = problem_of(*existing, square("new"), connections=(Connection("A", "new"),), spacing_table=table)
    assert cost(problem, best(problem)) == pytest.approx(2)


def test_a_tie_in_is_never_covered():
    problem = problem_of(square("A"), fixed("T", 0, 9, 9), connections=(Connection("A", "T"),), clearance=3)
    assert cost(problem, best(problem)) == pytest.approx(1)


def test_a_facility_fits_exactly_into_the_leg_of_an_l_shaped_site():
    outline = ((0, 0), (10, 0), (10, 2), (3, 2), (3, 9), (0, 9))
    problem = problem_of(Facility("A", 2, 10), Facility("B", 7, 3), on=Site(outline))
    placements = best(problem).placements
    assert [(each.x, each.y) for each in placements.values()] == [(5, 1), (1.5, 5.5)]


def test_an_access_zone_may_lie_on_an_aisle_but_its_facility_may_not():
    exchanger = square("A", access_zones=(rectangle(1, -1, 4, 1),))
    problem = problem_of(exchanger, on=site(5, 2, aisles=(rectangle(0, 0, 3, 2),)))
    assert best(problem).placements["A"] == Placement(4, 1, 180)


def test_a_free_plant_is_centred_and_what_has_no_connection_stays():
    office = square("office", start=Placement(1, 1))
    problem = problem_of(square("A"), square("B"), office, connections=(Connection("A", "B"),))
    a, b, stays = best(problem).placements.values()
    assert ((a.x + b.x) / 2, (a.y + b.y) / 2) == pytest.approx((10, 10))
    assert stays == office.start


def test_a_movable_point_is_placed_like_any_facility():
    pipes = Connection("A", "tee"), Connection("tee", "B")
    problem = problem_of(square("A"), square("B"), square("tee", 0), connections=pipes)
    assert cost(problem, best(problem)) == pytest.approx(2)


def test_the_operators_gains_add_up_to_the_fall_in_cost():
    solution = solve(case("plant-13"), SolveOptions(iterations=5000, workers=1))
    by_name = {each.name: each for each in solution.operators}
    assert {"construct", "anneal_all", "anneal_region", "ruin_and_recreate"} == set(by_name)
    assert by_name["anneal_all"].gain > 0
    assert sum(each.gain for each in solution.operators) == pytest.approx(
        solution.history[0][1] - solution.history[-1][1]
    )


def test_a_land_cost_packs_equipment_that_no_pipe_draws_together():
    problem = problem_of(*map(square, "ABCD"), land_cost=3, nears=(Near("A", "B", 9),))
    assert cost(problem, best(problem)) == pytest.approx(3 * 4 * 4)
