"""Measure the default search on large plants: how soon, how good when stopped, and how long with no limit.

python -m benchmarks.large_plants RELEASE [--generated SEED] [--plant-rules] [--tables NAME ...]

Each run has a process and every core to itself.
"""

import argparse
import functools
import json
import tempfile
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.checkouts import CASES, HERE, run_python
from benchmarks.generate import generate_plant
from benchmarks.generate_units import generate_unit
from graph_model.errors import Diagnostics
from graph_model.specs.write import write_spec

SOONER = {150: (10, 60), 600: (12, 120)}
"""By size: the seconds in which to reach what the release reaches in its own."""
STOPS = 4, 6, 8, 12, 16, 24, 32, 48, 64
ENDING = {600: 120, 2000: 300}
"""By size: the seconds within which a search with no limit ends."""
MOST_MEGABYTES = 1000
UNIT_SECTIONS = 15, 60
TABLES = "sooner", "stopped", "ending", "racks"

RUN = """
import json, pathlib, resource, sys
from graph_model.specs.load import load_problem
from optimizer.options import SolveOptions
from optimizer.solve import solve

spec, seed, seconds = json.loads(sys.argv[1])
found = solve(load_problem(pathlib.Path(spec)), SolveOptions(seed=seed, time_limit=seconds))
kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps((found.history, found.search_seconds, kilobytes / 1000)))
"""


class Run(NamedTuple):
    history: list[tuple[float, float]]
    seconds: float
    megabytes: float

    def cost_at(self, stop: float) -> float:
        """What Ctrl-C would have given."""
        return min((cost for seconds, cost in self.history if seconds <= stop), default=float("inf"))


@functools.cache
def run(checkout: Path, spec: Path, seed: int, seconds: float | None) -> Run:
    return Run(*json.loads(run_python(checkout, "-c", RUN, json.dumps((str(spec), seed, seconds)))))


def mean_cost(checkout: Path, spec: Path, seeds: range, seconds: float) -> float:
    return fmean(run(checkout, spec, seed, seconds).history[-1][1] for seed in seeds)


def sooner(release: Path, specs: dict[int, Path], seeds: range) -> None:
    _heading("case", "seconds", "mean cost", "release's seconds", "its mean cost", "ratio", "target")
    for size, (seconds, longer) in SOONER.items():
        ours = mean_cost(HERE, specs[size], seeds, seconds)
        theirs = mean_cost(release, specs[size], seeds[:3] if longer > 60 else seeds, longer)
        _row(specs[size].stem, seconds, f"{ours:.0f}", longer, *_against(ours, theirs))


def stopped(specs: dict[int, Path], seeds: range) -> None:
    _heading("case", "stopped at", "mean cost", "with a quarter as the limit", "ratio", "target")
    for spec in (specs[size] for size in SOONER):
        runs = [run(HERE, spec, seed, None) for seed in seeds]
        for stop in (stop for stop in STOPS if stop < max(each.seconds for each in runs)):
            cost = fmean(each.cost_at(stop) for each in runs)
            _row(
                spec.stem, f"{stop} s", f"{cost:.0f}", *_against(cost, mean_cost(HERE, spec, seeds, stop / 4))
            )


def ending(specs: dict[int, Path], seeds: range) -> None:
    _heading("case", "mean cost", "longest run", "peak memory", "target")
    for size, most_seconds in ENDING.items():
        runs = [run(HERE, specs[size], seed, None) for seed in seeds[:3]]
        seconds, megabytes = max(each.seconds for each in runs), max(each.megabytes for each in runs)
        verdict = _verdict(seconds <= most_seconds and megabytes < MOST_MEGABYTES)
        cost = fmean(each.history[-1][1] for each in runs)
        _row(specs[size].stem, f"{cost:.0f}", f"{seconds:.0f} s", f"{megabytes:.0f} MB", verdict)


def racks(folder: Path, unit_seed: int, seeds: range) -> None:
    _heading("case", "latest first layout", "its mean cost", "mean cost in the end", "longest run")
    for unit in (generate_unit(sections, seed=unit_seed) for sections in UNIT_SECTIONS):
        write_spec(unit, spec := folder / f"{unit.name}.json", Diagnostics())
        runs = [run(HERE, spec, seed, None) for seed in seeds[:3]]
        first, last = (fmean(each.history[end][1] for each in runs) for end in (0, -1))
        latest, longest = max(each.history[0][0] for each in runs), max(each.seconds for each in runs)
        _row(unit.name, f"{latest:.1f} s", f"{first:.0f}", f"{last:.0f}", f"{longest:.0f} s")


def write_specs(folder: Path, seed: int | None, has_rules: bool) -> dict[int, Path]:
    """By size. With no seed and no rules, the shipped cases where there are any."""
    specs = {}
    for size in SOONER | ENDING:
        specs[size] = CASES / f"plant-{size}.json"
        if seed is not None or has_rules or not specs[size].exists():
            plant = generate_plant(size, seed=1 if seed is None else seed, plant_rules=has_rules)
            specs[size] = folder / f"{plant.name}.json"
            write_spec(plant, specs[size], Diagnostics())
    return specs


def _against(cost: float, other: float) -> tuple[str, ...]:
    return f"{other:.0f}", f"{cost / other:.4f}", _verdict(cost <= other)


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def _heading(*names: str) -> None:
    print()
    _row(*names)
    print("|---" * len(names) + "|")


def _row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("release", type=Path, help="a checkout to compare with")
    parser.add_argument("--generated", type=int, metavar="SEED", help="in place of the shipped cases")
    parser.add_argument("--plant-rules", action="store_true", help="generate a retrofit's site and rules")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=TABLES)
    parser.add_argument("--seeds", type=int, default=5, help="at most three for runs of over a minute")
    given = parser.parse_args()
    seeds = range(1, given.seeds + 1)
    with tempfile.TemporaryDirectory() as folder:
        specs = write_specs(Path(folder), given.generated, given.plant_rules)
        if "sooner" in given.tables:
            sooner(given.release, specs, seeds)
        if "stopped" in given.tables:
            stopped(specs, seeds)
        if "ending" in given.tables:
            ending(specs, seeds)
        if "racks" in given.tables:
            racks(Path(folder), given.generated or 1, seeds)


if __name__ == "__main__":
    main()
