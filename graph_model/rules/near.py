"""A named pair is at most a given distance apart, edge to edge."""

from collections.abc import Iterator

from graph_model.geometry import TOLERANCE
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.pairs import Pair
from graph_model.rules.rule import Rule, Violation


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    placed = arrangement.by_tag
    for near in arrangement.problem.nears:
        if near.is_active(arrangement.layout.structures) and {near.first, near.second} <= placed.keys():
            pair = Pair(placed[near.first], placed[near.second])
            if (found := float(pair.first.body.distance(pair.second.body))) > near.distance + TOLERANCE:
                message = (
                    f"{near.first} and {near.second} are {found:.4g} m apart; "
                    f"they must be within {near.distance:g} m"
                )
                can_be_switched_off = near.cluster is not None
                yield Violation(
                    "near", pair.tags, message, pair.midpoint, near.distance, found, can_be_switched_off
                )


RULE = Rule(
    "greatest distances",
    lambda problem: [f"{each.first} to {each.second}" for each in problem.nears],
    _check,
)
