"""How long routing takes, and how much dearer the pipes are than the shortest obstacle-free paths.

python -m benchmarks.routing benchmarks/cases
python -m benchmarks.routing tests/cases/units/*.laid.json --standing
"""

import argparse
import math
import time
from pathlib import Path

from benchmarks.crossings import crossings_and_overlap
from benchmarks.shortest_paths import shortest_lengths
from graph_model.costs import layout_cost, routed_cost
from graph_model.junctions import tee_points
from graph_model.layout import Layout, Routing
from graph_model.pipe_rules import find_pipe_faults
from graph_model.problem import Problem
from graph_model.specs.load import load_problem
from graph_model.standing import standing_layout
from optimizer.options import SolveOptions
from optimizer.routing.router import route_pipes
from optimizer.solve import solve


def measure(spec: Path, search_seconds: float) -> str:
    """A row of the table."""
    problem = load_problem(spec)
    layout = solve(problem, SolveOptions(time_limit=search_seconds)).layout
    routing, seconds = _timed(problem, layout)
    lengths = zip(
        problem.active_connections(layout.structures), shortest_lengths(problem, layout), strict=True
    )
    least = sum(connection.cost * length for connection, length in lengths if math.isfinite(length))
    drawn = sum(pipe.connection.cost * pipe.length for pipe in routing.pipes)
    bends = sum(pipe.bends for pipe in routing.pipes)
    faults = len(find_pipe_faults(problem, layout, routing)) + len(routing.unrouted)
    ratio = drawn / least if least else 1.0
    return f"| {spec.stem} | {len(routing.pipes)} | {bends} | {seconds:.3f} | {ratio:.3f} | {faults} |"


def measure_standing(spec: Path) -> str:
    """A row for a layout as it stands, against the model's cost, which knows of racks and headers."""
    problem = load_problem(spec)
    layout = standing_layout(problem)
    routing, seconds = _timed(problem, layout)
    ratio = routed_cost(problem, layout, routing).total / layout_cost(problem, layout).total
    crossings, overlap = crossings_and_overlap(routing)
    faults = len(find_pipe_faults(problem, layout, routing)) + len(routing.unrouted)
    counts = f"{len(routing.all_pipes)} | {len(tee_points(routing))} | {crossings} | {overlap:.1f}"
    return f"| {spec.stem} | {counts} | {seconds:.3f} | {ratio:.3f} | {faults} |"


def _timed(problem: Problem, layout: Layout) -> tuple[Routing, float]:
    route_pipes(problem, layout)  # compiles or loads the kernels
    started = time.perf_counter()
    routing = route_pipes(problem, layout)
    return routing, time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="self-contained specs, or folders of them")
    parser.add_argument("--search-seconds", type=float, default=3.0, help="spent on each layout")
    parser.add_argument("--standing", action="store_true", help="route each layout as its spec has it")
    arguments = parser.parse_args()
    columns = "bends | seconds | cost / shortest"
    if arguments.standing:
        columns = "tees | crossings | metres of overlap | seconds | routed cost / cost"
    print(f"| case | pipes | {columns} | faults |\n" + "|---" * (columns.count("|") + 4) + "|")
    for path in arguments.paths:
        for spec in sorted(path.glob("*.json")) if path.is_dir() else [path]:
            row = measure_standing(spec) if arguments.standing else measure(spec, arguments.search_seconds)
            print(row, flush=True)


if __name__ == "__main__":
    main()
