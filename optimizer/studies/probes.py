"""Short searches for any valid layout of an eased problem, within one budget."""

import time
from dataclasses import replace

from graph_model.errors import NoLayoutError
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.rules import has_plot_plan_rules
from optimizer.feasibility import without_impossible_structures
from optimizer.heuristics import StoppedError
from optimizer.options import SolveOptions
from optimizer.runtime.progress import OnProgress, Progress
from optimizer.solve import solve

PARTS = 32
"""The budget is the user's limit once more, and a probe takes at most about one of this many parts."""
FIRST_TRY = 1 / 8
"""Of a part. It is enough for most problems that have a layout."""
LEAST_SECONDS, LEAST_ITERATIONS = 0.1, 100
ITERATIONS_EACH = 100
"""A part, for each facility, when the user has set no limit."""
_TOKEN_LAND_COST = 1e-9


class OutOfBudgetError(Exception):
    pass


class Probes:
    """Under a limit in iterations, or none, the clock decides nothing."""

    def __init__(self, problem: Problem, options: SolveOptions, on_progress: OnProgress | None) -> None:
        self.count = 0
        self._on_progress = on_progress
        self._options = replace(options, method="search", objective="rectilinear")
        self._seconds = options.time_limit and max(options.time_limit / PARTS, LEAST_SECONDS)
        self._iterations = options.iterations and max(options.iterations // PARTS, LEAST_ITERATIONS)
        if not (self._seconds or self._iterations):
            self._iterations = ITERATIONS_EACH * len(problem.facilities)
        # These rules share their compiled terms with the land cost, which so saves a compile when they go.
        self._land_cost = problem.land_cost or _TOKEN_LAND_COST * has_plot_plan_rules(problem)
        self._parts_spent = 0.0
        self._began = time.perf_counter()
        self._is_stopped = False

    def layout_for(self, eased: Problem) -> Layout | None:
        """Raises `OutOfBudgetError`, or `KeyboardInterrupt` once the user has stopped a search."""
        self._check_budget()
        try:
            eased = without_impossible_structures(replace(eased, land_cost=self._land_cost))
        except NoLayoutError:
            return None
        return self._search(eased, FIRST_TRY) or self._search(eased, 1.0)

    def _search(self, problem: Problem, share: float) -> Layout | None:
        self._check_budget()
        options = replace(
            self._options,
            time_limit=self._seconds and share * self._seconds,
            iterations=self._iterations and round(share * self._iterations),
            seed=self._options.seed + self.count + 1,
        )
        try:
            found = solve(problem, options, lambda _: self._report())
        except NoLayoutError as error:
            self._is_stopped |= isinstance(error, StoppedError)
            found = None
        if not self.count:  # it may have had to compile
            self._began = time.perf_counter()
        self.count += 1
        self._parts_spent += share if self._iterations else 0.0
        self._is_stopped |= found is not None and found.interrupted
        return found.layout if found else None

    def _check_budget(self) -> None:
        if self._is_stopped:
            raise KeyboardInterrupt
        self._report()
        if self._fraction >= 1:
            raise OutOfBudgetError

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self._began if self.count else 0.0

    @property
    def _fraction(self) -> float:
        return min(
            max(self._parts_spent, self._elapsed / self._seconds if self._seconds else 0.0) / PARTS, 1.0
        )

    def _report(self) -> None:
        """With no cost or layout: those of an eased problem are not the user's."""
        if self._on_progress is not None:
            self._on_progress(Progress(self._elapsed, None, self._fraction))
