"""Cost of the default search with the rules of a plot plan, against each case's reference.

python -m benchmarks.plot_plans [--absorber SPEC]
python -m benchmarks.plot_plans --generated 101 102 103

A generated unit has no reference but the best of its own runs.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.checkouts import CASES
from benchmarks.generate_units import generate_unit
from graph_model.costs import layout_cost
from graph_model.errors import NoLayoutError
from graph_model.problem import Problem
from graph_model.specs.load import load_problem
from optimizer.options import SolveOptions
from optimizer.solve import solve


class Case(NamedTuple):
    name: str
    problem: Problem
    seconds: float
    reference: float | None = None
    target: float | None = None


def with_access(problem: Problem, width: float) -> Problem:
    return replace(
        problem,
        facilities={tag: replace(each, access_width=width) for tag, each in problem.facilities.items()},
    )


def target_cases(absorber: Path | None) -> Iterator[Case]:
    for size, seconds, reference, target in (
        (12, 5, 33967.5, 1.0),
        (31, 30, 167192.5, 0.98),
        (60, 60, 341230, 0.97),
    ):
        yield Case(
            f"unit-{size}", load_problem(CASES / "units" / f"unit-{size}.json"), seconds, reference, target
        )
    if absorber:
        yield Case("absorber", load_problem(absorber), 5, 42529.9, 1.0)
    for size, seconds, reference, target in (30, 20, 3932.5, 1.05), (60, 40, 8221.2, 1.10):
        problem = with_access(load_problem(CASES / f"plant-{size}.json"), 2.0)
        yield Case(f"plant-{size}, with access", problem, seconds, reference, target)


def generated_cases(seeds: list[int]) -> Iterator[Case]:
    """Of 2, 3 and 4 sections in turn, with a third of a second for each facility."""
    for number, seed in enumerate(seeds):
        problem = generate_unit(2 + number % 3, seed=seed)
        count = sum(not each.is_tie_in for each in problem.facilities.values())
        yield Case(f"seed {seed}, {count} facilities", problem, round(count / 3))


def costs_of(case: Case, seeds: int) -> Iterator[float]:
    """Of the runs that find a layout. `solve` returns none that breaks a rule."""
    for seed in range(1, seeds + 1):
        try:
            solution = solve(case.problem, SolveOptions(time_limit=case.seconds, seed=seed, workers=2))
        except NoLayoutError:
            continue
        yield layout_cost(case.problem, solution.layout).total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--absorber", type=Path, help="the published problem's spec")
    parser.add_argument(
        "--generated", type=int, nargs="+", metavar="SEED", help="other units, in their place"
    )
    parser.add_argument("--only", help="the cases whose name begins with this")
    parser.add_argument("--seeds", type=int, default=5)
    given = parser.parse_args()
    print("| case | seconds | reference | valid | mean ratio | best | worst | target |\n" + "|---" * 8 + "|")
    for case in generated_cases(given.generated) if given.generated else target_cases(given.absorber):
        if not case.name.startswith(given.only or ""):
            continue
        costs = list(costs_of(case, given.seeds))
        reference = case.reference or min(costs, default=1.0)
        ratios = [cost / reference for cost in costs] or [float("nan")]
        is_met = len(costs) == given.seeds and fmean(ratios) <= (case.target or 0)
        verdict = "" if case.target is None else f"{'met' if is_met else '**missed**'}: {case.target:.2f}"
        figures = " | ".join(f"{each:.4f}" for each in (fmean(ratios), min(ratios), max(ratios)))
        valid = f"{len(costs)}/{given.seeds}"
        print(
            f"| {case.name} | {case.seconds:g} | {reference:.1f} | {valid} | {figures} | {verdict} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
