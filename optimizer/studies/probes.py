"""Short searches for any valid layout of an eased problem, within one budget."""

import time
from dataclasses import replace

from graph_model.errors import NoLayoutError
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.rules import has_plot_plan_rules
from graph_model.services import Header
from optimizer.feasibility import without_impossible_structures
from optimizer.heuristics import StoppedError
from optimizer.options import SolveOptions
from optimizer.runtime.progress import OnProgress, Progress
from optimizer.solve import solve

PARTS = 32
"""The budget is this many parts. A probe that fails takes one, or more if they can be spared."""
PROBES_IN_RESERVE = 6
FIRST_TRY = 1 / 8
"""Of a part. It is enough for most problems that have a layout."""
SECONDS_EACH, ITERATIONS_EACH = 0.02, 100
"""For each facility, what a search needs to be fairly sure of finding a layout, if there is room."""
MOST_SHARE = 1 / 8
"""Of the user's limit. A part grows to this, where less would be too short to mean anything."""
LEAST_SECONDS, LEAST_ITERATIONS = 0.1, 100
_IDLE_HEADER = Header("", 0.0)
"""With no branch it is never built, yet it keeps a problem on the kernels that a plot plan has compiled."""


class OutOfBudgetError(Exception):
    pass


class Probes:
    """Under a limit in iterations, or none, the clock decides nothing."""

    def __init__(self, problem: Problem, options: SolveOptions, on_progress: OnProgress | None) -> None:
        self.count = 0
        self._on_progress = on_progress
        self._options = replace(options, method="search", objective="rectilinear")
        seconds, iterations, size = options.time_limit, options.iterations, len(problem.facilities)
        self._seconds = seconds and _part(seconds, SECONDS_EACH * size, LEAST_SECONDS)
        self._iterations = iterations and _part(iterations, ITERATIONS_EACH * size, LEAST_ITERATIONS)
        if not (seconds or iterations):
            self._iterations = ITERATIONS_EACH * size
        self._is_plot_plan = has_plot_plan_rules(problem)
        self._parts_spent = 0.0
        self._began = time.perf_counter()
        self._is_stopped = False

    def layout_for(self, eased: Problem, to_come: int = 0) -> Layout | None:
        """Raises `OutOfBudgetError`, or `KeyboardInterrupt` once the user has stopped a search."""
        self._check_budget()
        if is_hopeless(eased):
            return None
        if self._is_plot_plan and not has_plot_plan_rules(eased):
            eased = replace(eased, headers={_IDLE_HEADER.name: _IDLE_HEADER})
        spare = PARTS * (1 - self._fraction) / (PROBES_IN_RESERVE + 2 * to_come)
        return self._search(eased, FIRST_TRY) or self._search(eased, max(spare, 1.0))

    def _search(self, problem: Problem, share: float) -> Layout | None:
        self._check_budget()
        options = replace(
            self._options,
            time_limit=self._seconds and share * self._seconds,
            iterations=round(share * self._iterations) if self._iterations else None,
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


def is_hopeless(problem: Problem) -> bool:
    """For a reason that needs no search."""
    try:
        without_impossible_structures(problem)
    except NoLayoutError:
        return True
    return False


def _part(limit: float, needed: float, least: float) -> float:
    return max(limit / PARTS, min(needed, MOST_SHARE * limit), least)
