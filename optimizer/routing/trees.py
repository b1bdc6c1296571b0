"""Makes one tree of a main and the routes of its branches."""

from collections.abc import Sequence

from graph_model.geometry import Line, line_length
from graph_model.layout import HeaderTree, Pipe
from graph_model.mains import Main
from optimizer.routing.polylines import between, runs_of, until_touching


def grow_tree(main: Main, line: Line, routes: Sequence[Line]) -> HeaderTree | None:
    """Each route, from its port, ends where it first meets the tree. None unless two get there.

    The dearest go first, so that a stretch which two branches need is priced as the larger pipe.
    """
    lines = [each.connection for each in main.branches]
    numbers = [number for number, route in enumerate(routes) if route]
    if len(numbers) < 2:
        return None
    runs = runs_of(line)
    main_runs, taps, branches = len(runs), [], {}
    for number in sorted(numbers, key=lambda each: (-lines[each].cost, line_length(routes[each]))):
        points, touched = until_touching(routes[number], runs)
        assert touched is not None
        if touched < main_runs:
            taps.append(points[-1])
        runs += runs_of(points)
        branches[number] = Pipe(
            lines[number], points[:: -1 if lines[number].source == main.header.name else 1]
        )
    return HeaderTree(main.header, between(line, taps), tuple(branches[number] for number in numbers))
