"""What else could be built: the cost of each structure that was not chosen, and really different layouts."""

import contextlib
import math
import random
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from graph_model.errors import InputError, NoLayoutError
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.rules import is_acceptable
from optimizer.objective import score
from optimizer.options import SolveOptions
from optimizer.runtime.progress import OnProgress, Progress
from optimizer.runtime.workers import core_count
from optimizer.solution import Solution
from optimizer.solve import solve
from optimizer.studies.difference import are_different
from optimizer.studies.restarts import moving_only, starting_from
from optimizer.studies.study import MOST_ALTERNATIVES, Lack, Source, StructureCost, Study

SHARE_PER_STRUCTURE, LEAST_COMPARING_SHARE, MOST_COMPARING_SHARE = 0.01, 0.2, 0.4
VARYING_SHARE = 0.3
"""Of a time limit. With none, they are shares of the main search's iterations, and come on top."""
LEAST_ITERATIONS = 300
_LEAST_SECONDS = 0.002
_TRIES_PER_LAYOUT = 4


class StudyPlan:
    """What follows the main search: brief ones with each structure pinned, and for `others` layouts."""

    def __init__(self, problem: Problem, options: SolveOptions, *, compare: bool, others: int) -> None:
        if others not in range(MOST_ALTERNATIVES + 1):
            cause = f"must be a whole number from 0 to {MOST_ALTERNATIVES}, not {others!r}"
            raise InputError(f"alternatives: {cause}")
        self._problem, self._options, self._others = problem, options, int(others)
        self._comparing = _comparing_share(problem) if compare or others else 0.0
        self._varying = VARYING_SHARE if others else 0.0

    @property
    def main_options(self) -> SolveOptions:
        """For the main search, which leaves the study its share of a time limit."""
        limit = self._options.time_limit
        return replace(self._options, time_limit=limit and limit * (1 - self._comparing - self._varying))

    def run(
        self, main: Solution, on_progress: OnProgress | None = None, *, workers: int | None
    ) -> tuple[Solution, Study]:
        """In threads here. The solution is the cheapest layout of all the searches, the main one included."""
        if not self._comparing and not self._varying:
            return main, Study()
        trials = _Trials(self._problem, replace(self._options, workers=workers), main, on_progress)
        with contextlib.suppress(KeyboardInterrupt):
            trials.run(trials.comparisons(), self._comparing)
            trials.run(trials.fresh_starts(_TRIES_PER_LAYOUT * self._others), self._varying)
            trials.is_finished = True
        return trials.solution(), trials.study(self._others)


def _comparing_share(problem: Problem) -> float:
    rivals = sum(len(structures) - 1 for structures in problem.clusters.values())
    share = min(max(SHARE_PER_STRUCTURE * rivals, LEAST_COMPARING_SHARE), MOST_COMPARING_SHARE)
    return share if rivals else 0.0


@dataclass(frozen=True)
class _Candidate:
    layout: Layout
    unrouted: int
    cost: float
    source: Source

    @property
    def rank(self) -> tuple[int, float]:
        return self.unrouted, round(self.cost, 6)


_Trial = Callable[[SolveOptions], None]


class _Trials:
    """The short searches that follow the main one, and every layout that they find."""

    def __init__(
        self, problem: Problem, options: SolveOptions, main: Solution, on_progress: OnProgress | None
    ) -> None:
        self.is_finished = False
        self._problem, self._main, self._on_progress = problem, main, on_progress
        self._options = replace(options, method="search") if options.method == "exact" else options
        self._main_iterations = main.iterations / (options.workers or core_count())
        self._began = time.perf_counter()
        self._is_stopped = main.interrupted
        self._history, self._iterations = list(main.history), main.iterations
        self._tried: set[tuple[str, str]] = set()
        self._pool = [self._measured(main.layout, "main search")]

    def comparisons(self) -> list[_Trial]:
        """Every structure gets its local search before any gets a full one, in case time runs out."""
        rivals = [
            (cluster, structure)
            for cluster, structures in self._problem.clusters.items()
            for structure in structures
            if structure != self._main.layout.structures[cluster]
        ]
        can_hold_facilities = self._options.method != "paper"
        steps = (self._search_locally, self._search_fully) if can_hold_facilities else (self._search_fully,)
        return [partial(step, *rival) for step in steps for rival in rivals]

    def fresh_starts(self, count: int) -> list[_Trial]:
        return [partial(self._search_afresh, self._options.seed + 1 + number) for number in range(count)]

    def run(self, trials: Sequence[_Trial], share: float) -> None:
        """They divide the share evenly. Against a time limit, setting each one up counts too."""
        limit, overhead = self._options.time_limit, 0.0
        end = min(self._seconds + share * limit, limit) if limit else math.inf
        for number, trial in enumerate(trials):
            self._report()
            began = self._seconds
            if began + overhead >= end:
                return
            seconds = max((end - began) / (len(trials) - number) - overhead, _LEAST_SECONDS)
            iterations = max(int(share * self._main_iterations / len(trials)), LEAST_ITERATIONS)
            is_counted = not limit or self._options.iterations is not None
            trial(
                replace(
                    self._options,
                    time_limit=seconds if limit else None,
                    iterations=iterations if is_counted else None,
                )
            )
            overhead = max(self._seconds - began - seconds, 0.0)

    def solution(self) -> Solution:
        return replace(
            self._main,
            layout=self._best().layout,
            search_seconds=self._seconds,
            iterations=self._iterations,
            history=tuple(self._history),
            interrupted=self._is_stopped or not self.is_finished,
        )

    def study(self, others: int) -> Study:
        kept: list[Layout] = []
        for each in sorted(self._pool, key=lambda each: each.rank):
            if len(kept) <= others and all(are_different(self._problem, each.layout, one) for one in kept):
                kept.append(each.layout)
        costs = tuple(
            self._structure_cost(cluster, structure)
            for cluster, structures in self._problem.clusters.items()
            for structure in structures
        )
        seconds = self._seconds - self._main.search_seconds
        return Study(costs, tuple(kept[1:]), seconds, self._options.objective == "routed")

    @property
    def _seconds(self) -> float:
        return self._main.search_seconds + time.perf_counter() - self._began

    def _best(self) -> _Candidate:
        return min(self._pool, key=lambda each: each.rank)

    def _best_with(self, cluster: str, structure: str) -> _Candidate | None:
        having = (each for each in self._pool if each.layout.structures[cluster] == structure)
        return min(having, key=lambda each: each.rank, default=None)

    def _structure_cost(self, cluster: str, structure: str) -> StructureCost:
        if best := self._best_with(cluster, structure):
            return StructureCost(cluster, structure, best.cost, best.source)
        lack: Lack = "no layout found" if (cluster, structure) in self._tried else "not searched"
        return StructureCost(cluster, structure, None, lack)

    def _search_locally(self, cluster: str, structure: str, options: SolveOptions) -> None:
        """Switch one structure of the best layout, and move only the facilities of that cluster."""
        best = self._best().layout
        structures = {**best.structures, cluster: structure}
        members = (each for each in self._problem.lines if each.cluster == cluster)
        free = {tag for each in members for tag in (each.source, each.target)} - self._problem.headers.keys()
        part = moving_only(self._problem.pinned(structures), best, free)
        # The keep-outs that stand in for facilities would mislead the router.
        if found := self._search(part, replace(options, objective="rectilinear")):
            places = {**best.placements, **found.placements}
            needed = self._problem.needed_tags(structures)
            self._offer(Layout({tag: places[tag] for tag in needed}, structures, found.racks), "local search")
        self._tried.add((cluster, structure))

    def _search_fully(self, cluster: str, structure: str, options: SolveOptions) -> None:
        problem = self._problem.pinned({cluster: structure})
        best = self._best_with(cluster, structure)
        if found := self._search(starting_from(problem, best.layout) if best else problem, options):
            self._offer(found, "full search")
        self._tried.add((cluster, structure))

    def _search_afresh(self, seed: int, options: SolveOptions) -> None:
        """From an empty site, or each search could return the input layout."""
        problem, rng = starting_from(self._problem, Layout({})), random.Random(seed)
        if seed % 2:  # left to themselves, the searches of a small plant all end alike
            clusters = rng.sample(list(problem.clusters), min(2, len(problem.clusters)))
            problem = problem.pinned({each: rng.choice(list(problem.clusters[each])) for each in clusters})
        if found := self._search(problem, replace(options, seed=seed)):
            self._offer(found, "fresh search")

    def _search(self, problem: Problem, options: SolveOptions) -> Layout | None:
        try:
            found = solve(problem, options, lambda _: self._report())
        except NoLayoutError:
            if self._is_stopped:
                raise KeyboardInterrupt from None
            return None
        self._is_stopped |= found.interrupted
        self._iterations += found.iterations
        return found.layout

    def _offer(self, layout: Layout, source: Source) -> None:
        """It was found for another problem, or spliced from two layouts, so it is checked on the real one."""
        if not is_acceptable(self._problem, layout):
            return
        candidate = self._measured(layout, source)
        if candidate.rank < self._best().rank:
            self._history.append((self._seconds, candidate.cost))
        self._pool.append(candidate)

    def _measured(self, layout: Layout, source: Source) -> _Candidate:
        """On the real problem, where moves are counted from the input."""
        return _Candidate(layout, *score(self._problem, self._options, layout), source)

    def _report(self) -> None:
        """Raises `KeyboardInterrupt` once the user has stopped any search."""
        if self._is_stopped:
            raise KeyboardInterrupt
        if self._on_progress is not None:
            limit, best = self._options.time_limit, self._best()
            fraction = min(self._seconds / limit, 1.0) if limit else None
            self._is_stopped = True  # and it stays so if the call raises
            self._on_progress(Progress(self._seconds, best.cost, fraction, lambda: best.layout))
            self._is_stopped = False
