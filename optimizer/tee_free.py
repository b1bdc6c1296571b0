"""A problem in which direct connections stand in for the tees.

A search moves a few facilities at a time, so tees that trail behind their equipment hold it back. Without
them it finds cheaper layouts sooner, and `place_tees` then puts them back.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from graph_model.parts import tags_where
from graph_model.problem import Connection, Problem

_End = tuple[str, str | None]
"""A tag and a port."""

_MOST_PIPES = 4
"""A tee with more is a hub, which no few connections can stand in for."""


def without_tees(problem: Problem) -> Problem:
    """Hubs remain, as do tees whose pipes depend on the choice of structures, and those under a rule."""
    pipes: defaultdict[str, list[Connection]] = defaultdict(list)
    for each in problem.connections:
        pipes[each.source].append(each)
        pipes[each.target].append(each)
    kept_tees = _under_a_rule(problem)
    tees = {
        tag: None
        for tag, facility in problem.facilities.items()
        if facility.is_tee and len(pipes[tag]) <= _MOST_PIPES and tag not in kept_tees
    }
    costs: defaultdict[_End, dict[_End, float]] = defaultdict(dict)

    def join(one: _End, other: _End, cost: float) -> None:
        if one != other:
            costs[one][other] = costs[other][one] = costs[one].get(other, 0.0) + cost

    kept = []
    for each in problem.connections:
        if each.source in tees or each.target in tees:
            join((each.source, each.source_port), (each.target, each.target_port), each.cost)
        else:
            kept.append(each)
    needed, gone = {tag for tag, _ in costs}, set(tees)
    # Those with the fewest neighbours go first, since for three or fewer nothing is lost.
    while tees:
        tag = min(tees, key=lambda tee: len(costs[tee, None]))
        del tees[tag]
        neighbours = costs.pop((tag, None))
        for end in neighbours:
            del costs[end][tag, None]
        for one, other, cost in _stand_ins(neighbours):
            join(one, other, cost)
    numbers = {end: number for number, end in enumerate(costs)}
    kept += [
        Connection(one[0], other[0], cost, one[1], other[1])
        for one, partners in costs.items()
        for other, cost in partners.items()
        if numbers[one] < numbers[other]
    ]
    facilities = {
        tag: replace(each, optional=False) if tag in needed else each
        for tag, each in problem.facilities.items()
        if tag not in gone
    }
    return replace(problem, facilities=facilities, connections=tuple(kept))


def _under_a_rule(problem: Problem) -> set[str]:
    """Whatever may have a pipe that is not simply rectilinear, or has more to its place than its pipes."""
    if problem.direct_limit is not None:
        return set(problem.facilities)
    lines = (*problem.branches, *(each for each in problem.connections if each.cluster or each.via_rack))
    sited = tags_where(
        problem, lambda each: each.region or each.row or each.rigid_group or each.rack_distance is not None
    )
    return {
        *sited,
        *(tag for each in lines for tag in (each.source, each.target)),
        *(tag for each in problem.nears for tag in (each.first, each.second)),
    }


def _stand_ins(neighbours: Mapping[_End, float]) -> Iterator[tuple[_End, _End, float]]:
    """Direct connections that cost what the tee's pipes do, with the tee at its best place.

    That is on its dearest neighbour, if this outweighs the rest; between three others, it is their median
    along each axis. For more, the dearest neighbour gives a bound.
    """
    ends = sorted(neighbours, key=lambda end: -neighbours[end])
    total = sum(neighbours.values())
    if len(ends) == 3 and 2 * neighbours[ends[0]] < total:
        for number, opposite in enumerate(ends):
            yield ends[number - 1], ends[number - 2], total / 2 - neighbours[opposite]
    else:
        yield from ((ends[0], end, neighbours[end]) for end in ends[1:])
