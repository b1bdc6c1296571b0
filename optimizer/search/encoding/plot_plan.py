"""A problem with the rules of a plot plan, in the shape that the search knows: facilities and connections."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from graph_model.geometry import Placement, Segment
from graph_model.layout import Layout
from graph_model.problem import Connection, Facility, Problem
from graph_model.rules import has_plot_plan_rules
from optimizer.kernels.compiled import Integers
from optimizer.kernels.network import facility_numbers
from optimizer.search import tuning

RACK_ENDS = -1
"""The party that is set free with every other."""


def end_tags(rack: str) -> tuple[str, str]:
    """No user's tag has a line break."""
    return f"{rack}\nstart", f"{rack}\nend"


def with_stand_ins(problem: Problem) -> Problem:
    """Each end of a rack becomes a point to place. A branch becomes a loop, so its facility is needed."""
    ends = {
        tag: Facility(tag, 0.0, 0.0, start=rack.start and Placement(*rack.start[end]), fixed=rack.fixed)
        for name, rack in problem.racks.items()
        for end, tag in enumerate(end_tags(name))
    }
    loops = tuple(
        Connection(tag, tag, 0.0, cluster=each.cluster, structure=each.structure)
        for each in problem.branches
        for tag in [problem.branch_ends(each)[1]]
    )
    return replace(
        problem, facilities={**problem.facilities, **ends}, connections=problem.connections + loops
    )


def with_rack_ends(layout: Layout) -> Layout:
    ends = {
        tag: Placement(*point)
        for name, line in layout.racks.items()
        for tag, point in zip(end_tags(name), line, strict=True)
    }
    return Layout({**layout.placements, **ends}, layout.structures)


def with_racks(problem: Problem, layout: Layout) -> Layout:
    """The reverse of `with_rack_ends`."""
    places, racks = dict(layout.placements), dict[str, Segment]()
    for name in problem.racks:
        low, high = sorted((at.x, at.y) for at in map(places.pop, end_tags(name)))
        racks[name] = low, high
    return Layout(places, layout.structures, racks)


def parties(problem: Problem) -> Integers:
    """By facility: a number that it shares with those that rows and rigid groups tie it to."""
    number = facility_numbers(problem)
    party = np.arange(len(number), dtype=np.int64)
    first_of: dict[tuple[bool, str], int] = {}
    for tag, each in problem.facilities.items():
        for is_rigid, name in (False, each.row), (True, each.rigid_group):
            if name is not None:
                party[party == party[number[tag]]] = party[first_of.setdefault((is_rigid, name), number[tag])]
    party[[number[tag] for name in problem.racks for tag in end_tags(name)]] = RACK_ENDS
    return party


def rounded_spacings(problem: Problem) -> list[tuple[str, str, float]]:
    """The pairs that the spacing table parts, if a term is to keep them apart and not their boxes.

    Boxes keep the whole distance along an axis, and so waste the corners. With many pairs, they are quicker.
    """
    if not (has_plot_plan_rules(problem) and problem.spacing_table.distances):
        return []
    pairs = list(_spaced_pairs(problem))
    return pairs if len(pairs) <= tuning.MOST_SPACINGS_EACH * len(problem.facilities) else []


def _spaced_pairs(problem: Problem) -> Iterator[tuple[str, str, float]]:
    classed = (each for each in problem.facilities.values() if each.equipment_class and not each.is_tee)
    for one, other in combinations(classed, 2):
        distance = problem.spacing_table.between(one.equipment_class, other.equipment_class)
        if distance > min(problem.axis_gaps(one, other)) and not (one.fixed and other.fixed):
            yield one.tag, other.tag, distance
