"""The search of a problem with tees: first the equipment alone, and then the equipment and tees together."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.rules import has_plot_plan_rules, is_acceptable
from graph_model.standing import with_tees, without_idle_racks
from optimizer.heuristics import Heuristics
from optimizer.objective import rank
from optimizer.options import SolveOptions
from optimizer.runtime.progress import OnProgress, Progress
from optimizer.solution import Solution, pooled
from optimizer.tee_free import without_tees

_FIRST_SHARE = {"rectilinear": 0.8, "routed": 0.4}
"""Of the limit. Only the second stage sees the real pipes, and so can route them."""
_MOST_TO_POLISH = 150
"""Facilities and tees. With more, the second stage gains next to nothing on the rectilinear cost."""


def solve_with_tees(
    problem: Problem,
    options: SolveOptions,
    start_of: Callable[[Problem], Layout | None],
    on_progress: OnProgress | None,
    heuristics: Heuristics,
) -> Solution:
    start, simpler = start_of(problem), without_tees(problem)
    if has_plot_plan_rules(problem) and simpler.facilities.keys() == problem.facilities.keys():
        found = heuristics.run(problem, options, start, on_progress)
        return replace(found, layout=_best(problem, options, [found.layout], start)[0])
    movable = [each for each in problem.facilities.values() if not each.fixed]
    has_second = options.objective == "routed" or len(movable) <= _MOST_TO_POLISH
    share = _FIRST_SHARE[options.objective] if has_second else 1.0
    history = () if start is None else ((0.0, rank(problem, options, start)[1]),)
    so_far = Solution(start or Layout({}), options.seed, 0.0, 0, history, start=start)
    quick = replace(_part(options, share), objective="rectilinear")
    found = heuristics.run(simpler, quick, start_of(simpler), _within(on_progress, problem, 0.0, share, 0.0))
    so_far = _after_stage(problem, options, so_far, found, [found.layout])
    if not has_second or so_far.interrupted:
        return so_far
    report = _within(on_progress, problem, share, 1 - share, so_far.search_seconds)
    try:
        found = heuristics.run(problem, _part(options, 1 - share), so_far.layout, report)
    except KeyboardInterrupt:  # while the stage was being set up
        return replace(so_far, interrupted=True)
    return _after_stage(problem, options, so_far, found, [found.layout, so_far.layout])


def _after_stage(
    problem: Problem, options: SolveOptions, so_far: Solution, stage: Solution, layouts: Sequence[Layout]
) -> Solution:
    """The whole search up to here. A stage's own costs are only estimates, so its history is dropped."""
    try:
        layout, cost = _best(problem, options, layouts, so_far.start)
    except KeyboardInterrupt:  # the search's result is not given up for the moment that this takes
        stage = replace(stage, interrupted=True)
        layout, cost = _best(problem, options, layouts, so_far.start)
    seconds, history = so_far.search_seconds + stage.search_seconds, so_far.history
    if not history or cost < history[-1][1]:
        history += ((seconds, cost),)
    iterations = so_far.iterations + stage.iterations
    operators = pooled((*so_far.operators, *stage.operators))
    return Solution(
        layout,
        options.seed,
        seconds,
        iterations,
        history,
        stage.interrupted,
        so_far.start,
        operators=operators,
    )


def _best(
    problem: Problem, options: SolveOptions, found: Sequence[Layout], start: Layout | None
) -> tuple[Layout, float]:
    """The search covers a keep-out with boxes, and a tee may have slipped between two: so each is mended."""
    layouts = [start] if start else []
    for layout in found:
        equipment = {tag: at for tag, at in layout.placements.items() if not problem.facilities[tag].is_tee}
        layouts.append(with_tees(problem, replace(layout, placements=equipment)))
        if len(equipment) < len(layout.placements):
            layouts.append(with_tees(problem, layout))
    if has_plot_plan_rules(problem):  # the cheapest place for a tee may be out of a rack's reach
        layouts = [without_idle_racks(problem, each) for each in layouts]
        layouts = [each for each in layouts if is_acceptable(problem, each)] or layouts
    ranks = [rank(problem, options, each) for each in layouts]
    return layouts[ranks.index(min(ranks))], min(ranks)[1]


def _part(options: SolveOptions, share: float) -> SolveOptions:
    return replace(
        options,
        time_limit=options.time_limit and options.time_limit * share,
        iterations=options.iterations and max(1, round(options.iterations * share)),
    )


def _within(
    on_progress: OnProgress | None, problem: Problem, begin: float, share: float, seconds: float
) -> OnProgress | None:
    """Reports a stage's progress as that of the whole search, with every tee in its layout."""
    if on_progress is None:
        return None

    def report(progress: Progress) -> None:
        def layout() -> Layout | None:
            return progress.site_layout and with_tees(problem, progress.site_layout)

        fraction = None if progress.fraction is None else begin + share * progress.fraction
        on_progress(Progress(seconds + progress.seconds, progress.best_cost, fraction, layout))

    return report
