"""Compare the default search's cost and speed with another checkout's, seed by seed.

python -m benchmarks.side_by_side OTHER_CHECKOUT [SPEC ...]

The two run at the same time, one worker each, so they share whatever else the machine is doing.
The ratio of the mean costs is given with its standard error.
"""

import argparse
import json
import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from benchmarks.checkouts import CASES, HERE, run_python

RUNS = """
import json, pathlib, sys, time
from graph_model.specs.load import load_problem
from optimizer.options import SolveOptions
from optimizer.solve import solve

spec, objective, seeds, limit = json.loads(sys.argv[1])
problem, outcomes = load_problem(pathlib.Path(spec)), []
solve(problem, SolveOptions(objective=objective, iterations=1, workers=1))
for seed in seeds:
    began = time.process_time()
    found = solve(problem, SolveOptions(objective=objective, seed=seed, workers=1, **limit))
    outcomes.append((found.history[-1][1], found.iterations / (time.process_time() - began)))
print(json.dumps(outcomes))
"""


def run_runs(order: str, checkout: Path) -> Any:
    """For each seed: the cost by the objective, and the iterations per second of processor time."""
    return json.loads(run_python(checkout, "-c", RUNS, order))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path, help="a checkout to compare with")
    parser.add_argument(
        "specs", nargs="*", type=Path, default=[CASES / "plant-30.json", CASES / "plant-150.json"]
    )
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10.0, help="for each run")
    parser.add_argument("--iterations", type=int, help="in place of --seconds, on a busy machine")
    given = parser.parse_args()
    limit = {"iterations": given.iterations} if given.iterations else {"time_limit": given.seconds}
    print(
        "| case | objective | mean cost | other's | ratio | ratio by seed | ratio of speeds |\n"
        + "|---" * 7
        + "|"
    )
    with ThreadPoolExecutor(2) as pool:
        for spec, objective in product(given.specs, ("rectilinear", "routed")):
            for seeds in [], list(range(1, given.seeds + 1)):  # both compile before either is timed
                order = json.dumps((str(spec), objective, seeds, limit))
                outputs = list(pool.map(partial(run_runs, order), (HERE, given.other)))
            (ours, our_speeds), (theirs, their_speeds) = (zip(*each, strict=True) for each in outputs)
            by_seed = " ".join(f"{one / other:.3f}" for one, other in zip(ours, theirs, strict=True))
            cost, other_cost, speed = fmean(ours), fmean(theirs), fmean(our_speeds) / fmean(their_speeds)
            differences = [(one - other) / other_cost for one, other in zip(ours, theirs, strict=True)]
            ratio = f"{cost / other_cost:.4f} ± {stdev(differences) / math.sqrt(given.seeds):.4f}"
            cells = f"{cost:.1f} | {other_cost:.1f} | {ratio} | {by_seed} | {speed:.2f}"
            print(f"| {spec.stem} | {objective} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
