"""One kind of rule, eased for some or all that fall under it."""

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass

from graph_model.names import listing
from graph_model.problem import Problem

LOWER, RAISE = -1, 1

Keys = Collection[Hashable]


@dataclass(frozen=True)
class Item:
    """The least that can be eased by itself: one facility's rule, one pair's, or one entry of a table."""

    key: Hashable
    label: str = ""
    tags: frozenset[str] = frozenset()
    """Whom a breach of it would name; empty for anyone."""
    value: float = 0.0
    equipment_class: str | None = None


@dataclass(frozen=True)
class Kind:
    name: str
    items: Callable[[Problem], Iterable[Item]]
    ease: Callable[[Problem, Keys, float | None], Problem]
    """These items, to a value or, with None, altogether."""
    sense: int = 0
    """Which way a value eases it, if it has one."""
    furthest: Callable[[Problem], float] | None = None
    """The value to begin with, for a rule that cannot be dropped."""
    wording: str | None = None
    """Of the advice, if the usual one will not do."""


@dataclass(frozen=True)
class Easing:
    kind: Kind
    items: tuple[Item, ...]
    value: float | None = None

    def applied(self, problem: Problem) -> Problem:
        return self.kind.ease(problem, {each.key for each in self.items}, self.value)

    @property
    def strictest(self) -> float:
        return (max if self.kind.sense == LOWER else min)(each.value for each in self.items)

    @property
    def subject(self) -> str:
        labels = listing(dict.fromkeys(each.label for each in self.items), 4)
        classes = {each.equipment_class for each in self.items}
        shared = (
            f"class {classes.pop()}: " if len(classes) == 1 < len(self.items) and None not in classes else ""
        )
        return f"{self.kind.name} ({shared}{labels})" if labels else self.kind.name

    @property
    def advice(self) -> str:
        if self.kind.wording:
            return self.kind.wording.format(subject=self.subject, value=self.value)
        if self.value is None:
            return f"drop {self.subject}"
        verb = "lower" if self.kind.sense == LOWER else "raise"
        return f"{verb} {self.subject} from {self.strictest:g} m to about {self.value:g} m"
