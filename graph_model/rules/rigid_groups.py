"""The facilities of a rigid group stand to each other as they do in the input."""

import math
from collections.abc import Iterator

from graph_model.geometry import TOLERANCE, normal_angle
from graph_model.parts import tags_where
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.rule import Rule, Violation


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    for name, (first, *others) in arrangement.grouped(lambda each: each.rigid_group).items():
        for each in others:
            if not (first.facility.start and each.facility.start):
                continue
            due = first.placement.placement_to_outer(
                first.facility.start.placement_to_inner(each.facility.start)
            )
            tags, group = (first.tag, each.tag), f"beside {first.tag} in the rigid group '{name}'"
            if (found := math.dist((due.x, due.y), each.centre)) > TOLERANCE:
                message = f"{each.tag} is {found:.4g} m from its place {group}"
                yield Violation("rigid group", tags, message, each.centre, 0.0, found)
            elif angle := normal_angle(each.placement.rotation - due.rotation):
                message = f"{each.tag} is turned by {angle:g} degrees from its place {group}"
                yield Violation("rigid group", tags, message, each.centre)


RULE = Rule("rigid groups", lambda problem: tags_where(problem, lambda each: each.rigid_group), _check)
