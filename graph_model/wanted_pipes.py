"""What there is to draw for a layout, even one that lacks a facility."""

from collections import Counter

from graph_model.layout import Layout
from graph_model.mains import Main, mains_for
from graph_model.problem import Connection, Problem


def is_placed(problem: Problem, layout: Layout, line: Connection) -> bool:
    return all(end in layout.placements or end in problem.headers for end in (line.source, line.target))


def wanted_branches(problem: Problem, layout: Layout) -> list[Connection]:
    """The active branches of the headers that are built."""
    active = [
        (each, problem.branch_ends(each)[0]) for each in problem.branches if each.is_active(layout.structures)
    ]
    counts = Counter(header for _, header in active)
    return [branch for branch, header in active if counts[header] > 1]


def placed_mains(problem: Problem, layout: Layout) -> list[Main]:
    branches = wanted_branches(problem, layout)
    return mains_for(problem, layout, (each for each in branches if is_placed(problem, layout, each)))
