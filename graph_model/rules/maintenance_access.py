"""A square of a facility's `access_width` can slide from a road until it lies against one of its sides."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial

from graph_model.access import Reach
from graph_model.geometry import Placement
from graph_model.parts import tags_where
from graph_model.problem import Problem
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.rule import Rule, Violation

_PER_METRE = 100
"""The width that does get through is found to the centimetre."""


def _subjects(problem: Problem) -> list[str]:
    return tags_where(problem, lambda each: each.access_width and not each.is_tie_in)


def walled_in_for_good(problem: Problem) -> list[str]:
    """The fixed facilities that cannot be reached even with nothing else on the site."""
    fixed = {tag: each.start for tag, each in problem.facilities.items() if each.fixed and each.start}
    return _walled_in(problem, fixed, cache(partial(Reach, problem, fixed)))


def _walled_in(
    problem: Problem, placements: Mapping[str, Placement], reach: Callable[[float], Reach]
) -> list[str]:
    placed = (tag for tag in _subjects(problem) if tag in placements)
    return [tag for tag in placed if not reach(problem.facilities[tag].access_width).reaches(tag)]


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    if not arrangement.is_whole:
        return
    problem, placements = arrangement.problem, arrangement.layout.placements
    reach = cache(partial(Reach, problem, placements))
    tags = _walled_in(problem, placements, reach)
    hopeless = walled_in_for_good(problem) if tags else []
    origin = "a road" if problem.site.aisles else "the site's edge"
    for tag in tags:
        required = problem.facilities[tag].access_width
        found = _widest(reach, tag, required)
        message = f"the widest way from {origin} to {tag} is {found:g} m; it needs {required:g} m for access"
        at = arrangement.by_tag[tag].centre
        yield Violation("access width", (tag,), message, at, required, found, tag not in hopeless)


def _widest(reach: Callable[[float], Reach], tag: str, too_wide: float) -> float:
    """By bisection, on steps that all facilities share."""
    low, high = 0, round(too_wide * _PER_METRE)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if reach(middle / _PER_METRE).reaches(tag) else (low, middle)
    return low / _PER_METRE


RULE = Rule("maintenance access", _subjects, _check)
