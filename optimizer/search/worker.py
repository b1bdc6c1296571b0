"""The default search as one worker runs it: encode, search by successive halving, and decode."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from graph_model.geometry import bounds
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.rules import maintenance_access
from graph_model.standing import without_idle_racks
from optimizer.feasibility import areas
from optimizer.kernels.compiled import Integers, Records
from optimizer.kernels.network import decode_layout, encode_layout
from optimizer.kernels.rng import Rng, new_rng
from optimizer.routing.settings import RouteSettings
from optimizer.runtime.monitor import Monitor
from optimizer.search.budget import Budget
from optimizer.search.encoding.instance import Instance, encode_instance, set_hardness
from optimizer.search.encoding.plot_plan import with_rack_ends, with_racks, with_stand_ins
from optimizer.search.encoding.stubs import likely_standoff
from optimizer.search.loading import load_kernels
from optimizer.search.operators.operators import Operators
from optimizer.search.operators.workbench import Snapshot, Workbench
from optimizer.search.plan import Plan, make_plan
from optimizer.search.strategy.finishing import tidied
from optimizer.search.strategy.halving import Judge, Polish, SuccessiveHalving
from optimizer.search.terms.registry import with_terms
from optimizer.solution import Found

BRIEF = 0.2
"""Seconds. Judging that is slower than this is not begun after the time limit."""


@dataclass(frozen=True)
class Search:
    """What the workers have in common. With `routing`, they search on the routed cost."""

    problem: Problem
    start: Layout | None
    routing: RouteSettings | None
    encoded: Problem
    """With stand-ins for racks and branches."""
    instance: Instance
    plan: Plan

    @classmethod
    def of(
        cls, problem: Problem, start: Layout | None = None, routing: RouteSettings | None = None
    ) -> "Search":
        standoff = likely_standoff(problem, routing) if routing else None
        encoded = with_stand_ins(problem)
        instance = with_terms(encoded, encode_instance(encoded, standoff), standoff)
        needed, available = areas(problem)
        plan = make_plan(
            instance,
            needed / available if available else 0.0,
            is_routed=routing is not None,
            has_access=bool(maintenance_access.RULE.subjects(problem)),
            has_rack=bool(problem.racks or (problem.site.racks and instance.is_plot_plan)),
            has_mains=instance.is_plot_plan and _has_mains(problem),
        )
        set_hardness(instance, *plan.hardness)
        return cls(problem, start, routing, encoded, instance, plan)

    def decode(self, spots: Records, chosen: Integers) -> Layout:
        layout = with_racks(self.problem, decode_layout(self.encoded, spots, chosen))
        return without_idle_racks(self.problem, layout)

    def operators(self, rng: Rng, monitor: Monitor) -> Operators:
        site = np.array(bounds(self.problem.site.outline), dtype=np.float64).reshape(2, 2)
        bench = Workbench(self.instance, site, rng)
        return Operators(bench, self.plan, Budget(monitor), np.random.default_rng(rng))

    def run(self, rng: Rng, monitor: Monitor) -> Found:
        operators = self.operators(rng, monitor)
        bench, budget = operators.bench, operators.budget
        judge, polish = self._judging(operators)
        halving = SuccessiveHalving(operators, judge, polish, partial(self._report, monitor))
        halving.run(self._start(bench))
        if (best := halving.best) is None:
            return Found(None, math.inf, budget.iterations)
        if budget.reserve < BRIEF or budget.seconds_left > 0:
            tidy = judge(tidied(bench, best))
            best = tidy if tidy.keeps_rules and tidy.cost <= best.cost * (1 + 1e-10) else best
        self._report(monitor, best)
        layout = self.decode(best.spots, best.chosen)
        return Found(layout, best.cost, budget.iterations, budget.recorder.statistics())

    def will_turn_to_guidance(self) -> bool:
        """A guess, for a site that is not crowded by its share: there is no start, and no packing fits."""
        if self.plan.is_crowded or not self.plan.is_tight or self.start is not None:
            return False
        operators = self.operators(new_rng(0, 0), Monitor())
        return operators.separation.may_come_on and operators.construct() is None

    def _start(self, bench: Workbench) -> Snapshot | None:
        if self.start is None:
            return None
        bench.load(*encode_layout(self.encoded, with_rack_ends(self.start)))
        return bench.snapshot() if bench.insert_missing(bench.movable) else None  # the ends of an idle rack

    def _report(self, monitor: Monitor, best: Snapshot) -> None:
        monitor.report(best.cost, partial(self.decode, best.spots, best.chosen))

    def _judging(self, operators: Operators) -> tuple[Judge, Polish | None]:
        if self.routing is None:
            return lambda layout: layout, None
        from optimizer.search.strategy.lane_shifts import shift_lanes
        from optimizer.search.strategy.routed import RoutedJudge

        judge = RoutedJudge(self.problem, self.decode, self.routing, operators.budget)
        has_lanes = self.routing.allowance > 0 and self.routing.pitch > 0
        return judge, partial(shift_lanes, operators, judge=judge) if has_lanes else None


def _has_mains(problem: Problem) -> bool:
    must_ride = problem.direct_limit is not None or any(each.via_rack for each in problem.connections)
    return bool(problem.racks or problem.headers or must_ride)


def prepare_search(problem: Problem, start: Layout | None, routing: RouteSettings | None) -> Search:
    search = Search.of(problem, start, routing)
    load_kernels(search.instance, is_routed=routing is not None, is_crowded=search.plan.is_crowded)
    if search.will_turn_to_guidance():
        load_kernels(search.instance, is_routed=routing is not None, is_crowded=True)
    if routing is not None:
        from optimizer.routing.router import load_router

        load_router()
    return search
