"""How often drawn lines cross, and how far they lie on each other."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import Line
from graph_model.junctions import Nozzle, nozzles
from graph_model.layout import Pipe, Routing


def crossings_and_overlap(routing: Routing, within: BaseGeometry | None = None) -> tuple[int, float]:
    """A count and metres, between pipes or headers that have no port in common."""
    pairs = combinations(_lines(routing), 2)
    met = [one & other for (one, ports), (other, others) in pairs if not ports & others]
    parts = shapely.get_parts(met if within is None else shapely.intersection(met, within))
    lengths = shapely.length(parts[~shapely.is_empty(parts)])
    return int((lengths == 0).sum()), float(lengths.sum())


def _lines(routing: Routing) -> Iterator[tuple[BaseGeometry, set[Nozzle]]]:
    groups: list[tuple[Line, Sequence[Pipe]]] = [((), [pipe]) for pipe in routing.pipes]
    for main, pipes in (*groups, *((tree.main, tree.branches) for tree in routing.headers)):
        runs = [run for line in (main, *(pipe.points for pipe in pipes)) for run in pairwise(line)]
        ports = {each for pipe in pipes for each in nozzles(pipe.connection, routing.tie_ins) if each}
        yield shapely.MultiLineString(runs), ports
