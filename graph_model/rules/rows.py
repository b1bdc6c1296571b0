"""The facilities of a row have one rotation, and their centres lie on one line along x or along y."""

from collections.abc import Iterator

from graph_model.geometry import TOLERANCE, bounds, normal_angle
from graph_model.names import listing
from graph_model.parts import tags_where
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.rule import Rule, Violation


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    for name, members in arrangement.grouped(lambda each: each.row).items():
        tags = tuple(each.tag for each in members)
        left, bottom, right, top = bounds(tuple(each.centre for each in members))
        at, row = ((left + right) / 2, (bottom + top) / 2), f"the row '{name}' ({listing(tags)})"
        if (found := min(right - left, top - bottom)) > TOLERANCE:
            yield Violation("row", tags, f"{row} is {found:.4g} m out of line", at, 0.0, found)
        if any(normal_angle(each.placement.rotation - members[0].placement.rotation) for each in members):
            yield Violation("row", tags, f"{row} has more than one rotation", at)


RULE = Rule("rows", lambda problem: tags_where(problem, lambda each: each.row), _check)
