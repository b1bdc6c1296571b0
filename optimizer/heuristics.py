"""One run of a heuristic on every worker, and the best of what they find."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from graph_model.costs import layout_cost
from graph_model.errors import Diagnostics, NoLayoutError
from graph_model.layout import Layout
from graph_model.problem import Problem
from optimizer.feasibility import describe_areas
from optimizer.kernels.rng import Rng
from optimizer.objective import rank
from optimizer.options import SolveOptions
from optimizer.routing.settings import RouteSettings
from optimizer.runtime.executors import Heuristic, run_here, run_on_executor
from optimizer.runtime.monitor import Monitor
from optimizer.runtime.progress import OnProgress
from optimizer.solution import Found, Solution, pooled

if TYPE_CHECKING:
    from optimizer.search.worker import Search

Encode = Callable[[Problem, Layout | None, RouteSettings | None], "Search"]


class StoppedError(NoLayoutError):
    """Stopped by the user before there was a layout."""


def encode_search(problem: Problem, start: Layout | None, routing: RouteSettings | None) -> "Search":
    from optimizer.search.worker import prepare_search

    return prepare_search(problem, start, routing)


@dataclass(frozen=True)
class Heuristics:
    """They run in threads, or on `executor`; `diagnostics` is warned of any that it loses."""

    executor: Executor | None = None
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    encode: Encode = encode_search

    def run(
        self, problem: Problem, options: SolveOptions, start: Layout | None, on_progress: OnProgress | None
    ) -> Solution:
        prepare = partial(_prepare, problem, options, start, self.encode)
        if self.executor is None:
            outcomes, monitor = run_here(prepare, options, on_progress)
        else:
            outcomes, monitor = run_on_executor(
                self.executor, prepare, options, on_progress, self.diagnostics
            )
        seconds, history = monitor.seconds, tuple(monitor.history)
        # The start comes first, so that nothing is moved for no gain.
        layouts = [each for each in (start, *(outcome.layout for outcome in outcomes)) if each is not None]
        if not layouts:
            raise none_found(problem, monitor)
        best = min(layouts, key=partial(rank, problem, options))
        iterations = sum(outcome.iterations for outcome in outcomes)
        operators = pooled(each for outcome in outcomes for each in outcome.operators)
        return Solution(
            best, options.seed, seconds, iterations, history, monitor.interrupted, start, operators=operators
        )


def none_found(problem: Problem, monitor: Monitor) -> NoLayoutError:
    if monitor.interrupted:
        return StoppedError("stopped before any valid layout was found")
    return NoLayoutError(f"no valid layout was found for the facilities: {describe_areas(problem)}")


def has_something_to_place(problem: Problem) -> bool:
    connected = {tag for each in problem.lines for tag in (each.source, each.target)}
    movable = (each for each in problem.facilities.values() if not each.fixed)
    return problem.has_movable_rack or any(not each.optional or each.tag in connected for each in movable)


def _prepare(problem: Problem, options: SolveOptions, start: Layout | None, encode: Encode) -> Heuristic:
    """Import the method and load or compile its kernels, before the clock starts."""
    if options.method == "paper":
        from optimizer.paper import search as paper

        paper.warm_up()
        return partial(paper.paper_search, problem, options.paper)
    if start is not None and not has_something_to_place(problem):
        return partial(_keep, Found(start, layout_cost(problem, start).total, 0))
    return encode(problem, start, options.routing if options.objective == "routed" else None).run


def _keep(start: Found, _: Rng, monitor: Monitor) -> Found:
    """With nothing to move, the start is the answer: it has the cheapest structure of each cluster."""
    monitor.report(start.cost, lambda: start.layout)
    return start
