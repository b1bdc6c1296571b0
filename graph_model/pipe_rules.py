"""The plain check of a routing: the judge of every pipe, whoever drew it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from graph_model.layout import Layout, Pipe, Routing
from graph_model.pipe_judge import PipeJudge
from graph_model.problem import Problem
from graph_model.wanted_pipes import wanted_branches


def find_pipe_faults(problem: Problem, layout: Layout, routing: Routing) -> list[str]:
    """Every rule that the pipes break. A connection that is declared unrouted breaks none."""
    judge, faults = PipeJudge(problem, layout), list(_miscounted(problem, layout, routing))
    for pipe in routing.pipes:
        faults += [f"{pipe.connection.label} {cause}" for cause in judge.pipe_faults(pipe)]
    return faults + [fault for tree in routing.headers for fault in judge.tree_faults(tree)]


def without_faulty_pipes(problem: Problem, layout: Layout, routing: Routing) -> Routing:
    """A routing that has no faults: each line without a sound pipe, or in a faulty tree, is unrouted."""
    judge = PipeJudge(problem, layout)
    sound: defaultdict[str, list[Pipe]] = defaultdict(list)
    for pipe in routing.pipes:
        if not any(judge.pipe_faults(pipe)):
            sound[pipe.connection.label].append(pipe)
    pipes, unrouted = [], []
    for connection in problem.active_connections(layout.structures):
        if found := next((each for each in sound[connection.label] if each.connection == connection), None):
            sound[connection.label].remove(found)
            pipes.append(found)
        else:
            unrouted.append(connection)
    trees = {tree.header.name: tree for tree in routing.headers if not any(judge.tree_faults(tree))}
    branches = wanted_branches(problem, layout)
    for pipe in (each for tree in trees.values() for each in tree.branches):
        branches.remove(pipe.connection)
    return replace(
        routing, pipes=tuple(pipes), unrouted=(*unrouted, *branches), headers=tuple(trees.values())
    )


def _miscounted(problem: Problem, layout: Layout, routing: Routing) -> Iterator[str]:
    lines = *problem.active_connections(layout.structures), *wanted_branches(problem, layout)
    wanted = Counter(each.label for each in lines)
    given = Counter(
        each.label for each in (*(pipe.connection for pipe in routing.all_pipes), *routing.unrouted)
    )
    yield from (f"{label} is neither drawn nor named as unrouted" for label in wanted - given)
    yield from (f"{label} is drawn more often than the structures need" for label in given - wanted)
    trees = Counter(tree.header.name for tree in routing.headers)
    yield from (f"header {name} is drawn as {count} trees" for name, count in trees.items() if count > 1)
