"""A footprint is at most its `rack_distance` from a rack, placed or drawn, edge to edge."""

from collections.abc import Iterator

from graph_model.geometry import TOLERANCE
from graph_model.parts import tags_where
from graph_model.problem import Problem
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.rule import Rule, Violation
from graph_model.shapes import hull, shape


def _subjects(problem: Problem) -> list[str]:
    return tags_where(problem, lambda each: each.rack_distance is not None)


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    problem = arrangement.problem
    if not arrangement.is_whole or not _subjects(problem):
        return
    racks = [hull(problem.racks[name].footprint(line)) for name, line in arrangement.layout.racks.items()]
    racks += map(shape, problem.site.racks)
    for each in arrangement.placed:
        if (required := each.facility.rack_distance) is None:
            continue
        found = min((float(each.body.distance(rack)) for rack in racks), default=None)
        if found is None or found > required + TOLERANCE:
            fact = "has no rack to stand by" if found is None else f"is {found:.4g} m from the nearest rack"
            message = f"{each.tag} {fact}; it must be within {required:g} m"
            yield Violation(
                "rack distance", (each.tag,), message, each.centre, required, found, problem.has_movable_rack
            )


RULE = Rule("rack distances", _subjects, _check)
