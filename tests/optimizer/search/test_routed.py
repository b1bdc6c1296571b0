"""What only the routed objective does: obstructions, crossover, the population and the lane shifts."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
import pytest

from graph_model.costs import routed_cost
from graph_model.pipe_rules import find_pipe_faults
from graph_model.problem import Connection
from graph_model.rules import find_violations
from optimizer.kernels.network import decode_layout, encode_layout
from optimizer.kernels.rng import new_rng
from optimizer.routing.router import route_pipes
from optimizer.routing.settings import RouteSettings
from optimizer.runtime.monitor import Monitor
from optimizer.search.budget import Budget
from optimizer.search.operators.anneal import STAGE, anneal
from optimizer.search.operators.schedules import move_mix
from optimizer.search.operators.starts import scatter
from optimizer.search.strategy import halving
from optimizer.search.strategy.lane_shifts import shift_lanes
from optimizer.search.strategy.population import Population
from optimizer.search.strategy.routed import RoutedJudge
from optimizer.search.worker import Search
from tests.random_problems import random_problem
from tests.small_problems import case, fixed, layout_of, problem_of, site, square


def operators_for(problem, seed=0):
    return Search.of(problem, None, RouteSettings()).operators(new_rng(seed, 0), Monitor())


def snapshot_of(operators, problem, **places):
    operators.bench.load(*encode_layout(problem, layout_of(**places)))
    return operators.bench.snapshot()


def drawn_cost(problem, layout):
    return routed_cost(problem, layout, route_pipes(problem, layout)).total


def test_the_estimate_goes_round_an_obstacle_between_two_ports():
    ends = fixed("A", 0, 2, 10), fixed("B", 0, 18, 10)
    problem = problem_of(*ends, square("obstacle", 4), connections=(Connection("A", "B", 5),))
    layout = snapshot_of(operators_for(problem), problem, A=(2, 10), B=(18, 10), obstacle=(10, 10.5))
    assert layout.estimate == pytest.approx(5 * (16 + 2 * 1.5))


@pytest.mark.parametrize("problem", [case("plant-30"), random_problem(1, size=14, plant_rules=True)])
def test_the_detours_that_an_anneal_keeps_up_are_those_measured_afresh(problem):
    operators = operators_for(problem)
    bench, stage = operators.bench, np.array([(operators.scale / 5, 3.0, 2.0, np.inf, True)], dtype=STAGE)
    scatter(bench, operators.rng)
    totals = []
    for _ in range(40):
        anneal(bench.instance, bench.state, bench.movable, move_mix(bench.instance), stage, 300)
        kept = bench.instance.terms[-1].spans["cost"].copy()
        bench.snapshot()
        assert kept == pytest.approx(bench.instance.terms[-1].spans["cost"])
        totals.append(kept.sum())
    assert len(set(totals)) > 10


def test_a_crossover_joins_the_good_train_of_each_parent():
    trains = "ABCD", "EFGH"
    pipes = [Connection(*pair, 10) for train in trains for pair in combinations(train, 2)]
    problem = problem_of(*map(square, "ABCDEFGH"), connections=(*pipes, Connection("D", "E", 1)))
    problem = replace(problem, site=site(60, 60))
    operators = operators_for(problem)

    def parent(good, bad):
        block = {tag: (28 + 2 * (n % 2), 28 + 2 * (n // 2)) for n, tag in enumerate(good)}
        row = {tag: (34 + 2 * n, 28) for n, tag in enumerate(bad)}
        return snapshot_of(operators, problem, **block, **row)

    recipient, donor = parent(*trains), parent(*trains[::-1])

    def best_child(donor):
        return min(child.cost for _ in range(40) if (child := operators.crossover(recipient, donor, 1.0, 1)))

    two_blocks, block_and_row = 2 * 160, 160 + 200
    assert two_blocks < best_child(donor) < block_and_row < recipient.cost


@pytest.mark.parametrize("plant_rules", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_every_child_keeps_every_rule(seed, plant_rules):
    problem = random_problem(seed, size=6 + seed, plant_rules=plant_rules)
    operators = operators_for(problem, seed)
    parents = [layout for _ in range(6) if (layout := operators.anneal_all(5000))]
    children = [operators.crossover(*pair, 0.9, 1000) for pair in combinations(parents, 2)]
    layouts = [decode_layout(problem, child.spots, child.chosen) for child in children if child]
    assert layouts
    for layout in layouts:
        assert find_violations(problem, layout) == []
        assert list(layout.placements) == problem.needed_tags(layout.structures)


def test_a_child_replaces_only_the_member_most_like_it_even_when_turned():
    problem = problem_of(*map(square, "ABC"), connections=(Connection("A", "B"), Connection("B", "C")))
    operators = operators_for(problem)
    row = snapshot_of(operators, problem, A=(2, 2), B=(5, 2), C=(8, 2))
    corner = snapshot_of(operators, problem, A=(2, 2), B=(12, 2), C=(12, 12))
    tighter, looser = (
        snapshot_of(operators, problem, A=(9, 2), B=(9, 2 + step), C=(9, 2 + 2 * step)) for step in (2, 4)
    )
    population = Population([row, corner], np.ones(3, dtype=np.bool_))
    population.admit(looser)
    assert [each.cost for each in population.members] == [row.cost, corner.cost]
    population.admit(tighter)
    assert [each.cost for each in population.members] == [tighter.cost, corner.cost]


def test_lane_shifts_lower_the_drawn_cost_and_keep_every_rule():
    problem = case("plant-30")
    operators = operators_for(problem)
    judge = RoutedJudge(problem, partial(decode_layout, problem), RouteSettings(), operators.budget)
    before = judge(operators.anneal_all(100_000))
    after = shift_lanes(operators, before, 3_000_000, judge=judge)
    layout = decode_layout(problem, after.spots, after.chosen)
    assert find_violations(problem, layout) == []
    assert before.cost > after.cost == pytest.approx(drawn_cost(problem, layout))


@pytest.mark.parametrize("seed", range(4))
def test_a_search_long_enough_to_evolve_is_valid_and_repeatable(seed, monkeypatch):
    populations = []
    monkeypatch.setattr(halving, "Population", lambda *given: populations.append(given) or Population(*given))
    problem = random_problem(seed, size=6, plant_rules=True)
    search = Search.of(problem, None, RouteSettings())
    iterations = int(1.5 * search.plan.start_moves)
    found, again = (search.run(new_rng(seed, 0), Monitor(iterations=iterations)) for _ in range(2))
    assert populations
    assert found == again
    assert found.cost == pytest.approx(drawn_cost(problem, found.layout))
    assert find_violations(problem, found.layout) == []
    assert find_pipe_faults(problem, found.layout, route_pipes(problem, found.layout)) == []


class StoppedMonitor(Monitor):
    seconds = 0.0


@pytest.mark.parametrize(
    ("reserve", "is_over", "moves_left"), [(0, False, 300), (1, False, 200), (3, True, 0)]
)
def test_time_for_routing_is_kept_back_from_the_limit(reserve, is_over, moves_left):
    monitor = StoppedMonitor(time_limit=10)
    budget = Budget(monitor)
    monitor.seconds, budget.moves, budget.reserve = 7.0, 700, reserve
    assert (budget.is_over, budget.moves_left()) == (is_over, moves_left)


@pytest.mark.parametrize("price", [0, 100])
def test_evolution_copes_with_a_structure_that_needs_nothing_movable(price):
    direct = Connection("A", "B", cluster="feed", structure="direct")
    pumped = [Connection(*pair, cluster="feed", structure="pumped") for pair in ("AP", "PB")]
    units = fixed("A", 2, 3, 10), fixed("B", 2, 17, 10), replace(square("P"), optional=True)
    problem = problem_of(
        *units, connections=(direct, *pumped), clusters={"feed": {"direct": price, "pumped": 50}}
    )
    found = Search.of(problem, None, RouteSettings()).run(new_rng(0, 0), Monitor(iterations=5000))
    assert found.layout.structures == {"feed": "pumped" if price else "direct"}
