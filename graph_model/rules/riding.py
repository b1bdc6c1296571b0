"""A connection over the direct limit, or with `via_rack`, has a rack that reaches both its taps."""

from collections.abc import Iterator

from graph_model.geometry import Point, rectilinear
from graph_model.layout import connection_ends
from graph_model.problem import Connection, Problem
from graph_model.rides import must_ride, ride_of
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.rule import Rule, Violation
from graph_model.services import ANY_RACK


def _subjects(problem: Problem) -> list[str]:
    return [each.label for each in problem.connections if each.via_rack or problem.direct_limit is not None]


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    problem, layout = arrangement.problem, arrangement.layout
    if not _subjects(problem) or not arrangement.is_complete:
        return
    for each in problem.active_connections(layout.structures):
        if not must_ride(problem, layout, each):
            continue
        ends, tags = connection_ends(problem, layout, each), (each.source, each.target)
        is_mendable = problem.has_movable_rack or each.cluster is not None
        if (ride := ride_of(problem, layout, each)) is None:
            yield _without_rack(problem, each, ends, is_mendable)
        elif ride.overreach:
            message = f"the rack {ride.rack} ends {ride.overreach:.4g} m short of a tap of {each.label}"
            yield Violation("rack reach", tags, message, ride.along[0], 0.0, ride.overreach, is_mendable)


def missing_rack(via_rack: str) -> str:
    return "a rack, and there is none" if via_rack == ANY_RACK else f"the rack {via_rack}, which has no place"


def _without_rack(
    problem: Problem, line: Connection, ends: tuple[Point, Point], is_mendable: bool
) -> Violation:
    tags = line.source, line.target
    if line.via_rack is not None:
        message = f"{line.label} must ride {missing_rack(line.via_rack)}"
        return Violation("rack reach", tags, message, ends[0], is_mendable=is_mendable)
    found, limit = rectilinear(*ends), problem.direct_limit
    message = (
        f"{line.label} is {found:.4g} m long, over the direct limit of {limit:g} m, and has no rack to ride"
    )
    return Violation("direct limit", tags, message, ends[0], limit, found, is_mendable)


RULE = Rule("the direct limit or via_rack", _subjects, _check)
