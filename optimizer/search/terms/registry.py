"""The list of terms. Kernels are compiled for those that a problem uses, and for no others."""

from typing import Any

from graph_model.problem import Problem
from optimizer.search.encoding.instance import Instance
from optimizer.search.terms.access.term import Access
from optimizer.search.terms.connections import Connections
from optimizer.search.terms.distances import Distances
from optimizer.search.terms.headers import Headers
from optimizer.search.terms.land import Land
from optimizer.search.terms.move_cost import MoveCost
from optimizer.search.terms.obstructions import Obstructions
from optimizer.search.terms.rack_sides import RackSides
from optimizer.search.terms.racks import Racks
from optimizer.search.terms.rides import Rides
from optimizer.search.terms.ties import Ties

TERMS: tuple[Any, ...] = (
    MoveCost,
    Connections,
    Land,
    Racks,
    RackSides,
    Rides,
    Headers,
    Distances,
    Ties,
    Access,
    Obstructions,
)
"""Each has `of(problem, instance, standoff)`, which gives None if the problem has no use for it.

`standoff` is what pipes keep from footprints under the routed objective, and None under the rectilinear one.
"""


def with_terms(problem: Problem, instance: Instance, standoff: float | None) -> Instance:
    terms = (each.of(problem, instance, standoff) for each in TERMS)
    return instance._replace(terms=tuple(each for each in terms if each is not None))
