"""When there is no layout: which rules conflict, and what would have to give. Found by search, not proved.

Each kind of rule is dropped in turn. Where that gives a layout, the easing is narrowed to fewer classes,
pairs or facilities, and then to a value. If no one kind is enough, all are dropped, and put back one by one.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.rules import Violation, is_acceptable, mendable_violations
from optimizer.options import SolveOptions
from optimizer.runtime.progress import OnProgress
from optimizer.studies.easing import LOWER, Easing, Item
from optimizer.studies.easing_kinds import widest_easings
from optimizer.studies.probes import OutOfBudgetError, Probes, is_hopeless

_FINEST, _CLOSE_ENOUGH = 0.1, 0.05
"""A value is sought to within this many metres, or this share of it."""
_ROUND_STEPS = (100, 50, 10, 5, 1, 0.5, 0.1, 0.05)


@dataclass(frozen=True)
class Miss:
    """A layout of an eased problem, and what it breaks of the real one."""

    layout: Layout
    violations: list[Violation]

    @property
    def rank(self) -> tuple[bool, int, float]:
        """Moving what is fixed is the last resort. A breach with no distance counts as a metre."""
        shortfalls = (
            1.0 if each.required is None or each.found is None else abs(each.required - each.found)
            for each in self.violations
        )
        return any(each.rule == "fixed" for each in self.violations), len(self.violations), sum(shortfalls)


@dataclass(frozen=True)
class Conflict:
    remedies: tuple[tuple[Easing, ...], ...]
    """Each was enough: either several of one easing each, or one of several."""
    nearest: Miss | None
    searches: int
    cut_short: str | None = None

    @property
    def lines(self) -> list[str]:
        """For the user."""
        if self.nearest and not self.nearest.violations:
            return [
                "The rules do not conflict: a later, short search did find a layout that keeps them all.",
                "Search for longer, with another seed, or with --method search.",
            ]
        if not self.remedies:
            if self.cut_short:
                return [f"The search for rules that conflict {self.cut_short} before it found any."]
            return ["No layout was found even with every rule eased."] if self.searches else []
        easings = [each for remedy in self.remedies for each in remedy]
        lines = (
            [f"These conflict: {'; '.join(each.subject for each in easings)}."] if len(easings) > 1 else []
        )
        if len(self.remedies[0]) > 1:
            lines.append("No single easing was found to be enough. These were, together:")
        else:
            lines.append("Any one of these was enough:" if len(easings) > 1 else "This easing was enough:")
        cut_short = f" They {self.cut_short}.".replace("was", "were") if self.cut_short else ""
        caveat = (
            f"That is what short searches found, not a proof: less, or something else, may do.{cut_short}"
        )
        return [*lines, *(f"  {each.advice}" for each in easings), caveat]


def study_conflict(
    problem: Problem, options: SolveOptions, on_progress: OnProgress | None = None
) -> Conflict:
    """For a problem that `solve` has failed on. It takes time in proportion to the limit of `options`."""
    study, cut_short = _Study(problem, Probes(problem, options, on_progress)), None
    try:
        study.run(doubts_method=options.method == "paper")
    except _NoConflictError:
        pass
    except OutOfBudgetError:
        cut_short = "reached the limit"
    except KeyboardInterrupt:
        cut_short = "was stopped"
    nearest = min(study.misses, key=lambda each: each.rank, default=None)
    remedies = tuple(study.pared(each, nearest or each.miss) for each in study.remedies)
    return Conflict(remedies, nearest, study.probes.count, cut_short)


class _NoConflictError(Exception):
    pass


@dataclass
class _Remedy:
    """At every moment, `miss` shows that `easings` are enough."""

    easings: tuple[Easing, ...]
    miss: Miss

    def with_one(self, number: int, easing: Easing) -> tuple[Easing, ...]:
        return *self.easings[:number], easing, *self.easings[number + 1 :]


class _Study:
    def __init__(self, problem: Problem, probes: Probes) -> None:
        self._problem, self.probes = problem, probes
        self.remedies: list[_Remedy] = []
        self.misses: list[Miss] = []

    def run(self, *, doubts_method: bool) -> None:
        if doubts_method:
            self._probe(())
        widest = tuple(widest_easings(self._problem))
        if (loosest := self._probe(widest)) is None:
            return
        hopeful = [each for each in widest if not is_hopeless(each.applied(self._problem))]
        for number, easing in enumerate(hopeful, start=1):
            if miss := loosest if len(widest) == 1 else self._probe((easing,), len(hopeful) - number):
                self.remedies.append(remedy := _Remedy((easing,), miss))
                self._trim(remedy, 0)
        if not self.remedies:
            self._combine(_Remedy(widest, loosest))
        steps = [self._narrow(each, n) for each in self.remedies for n in range(len(each.easings))]
        deque(zip_longest(*steps), maxlen=0)  # by turns, since the budget may run out

    def pared(self, remedy: _Remedy, other: Miss) -> tuple[Easing, ...]:
        """Without the easings that either layout shows to be needless: an earlier search was unlucky."""
        easings = remedy.easings
        for easing in remedy.easings[::-1]:
            rest = tuple(each for each in easings if each is not easing)
            if rest and any(is_acceptable(self._eased(rest), each.layout) for each in (remedy.miss, other)):
                easings = rest
        return easings

    def _combine(self, remedy: _Remedy) -> None:
        self.remedies.append(remedy)
        for easing in remedy.easings[::-1]:
            rest = tuple(each for each in remedy.easings if each is not easing)
            if rest and not self._holds(remedy, rest):
                self._try(remedy, rest)

    def _narrow(self, remedy: _Remedy, number: int) -> Iterator[None]:
        """Yields after each search."""
        self._trim(remedy, number)
        parts = _halves(remedy.easings[number].items)
        while parts:
            fewer = replace(remedy.easings[number], items=parts.pop(0))
            if self._try(remedy, remedy.with_one(number, fewer)):
                self._trim(remedy, number)
                parts = _halves(remedy.easings[number].items)
            yield
        if remedy.easings[number].kind.sense:
            yield from self._bisect(remedy, number)

    def _trim(self, remedy: _Remedy, number: int) -> None:
        """To the items that its layout may be breaking, which takes no search."""
        easing, named = remedy.easings[number], [frozenset(each.tags) for each in remedy.miss.violations]
        items = tuple(
            each for each in easing.items if any(each.tags <= tags or tags <= each.tags for tags in named)
        )
        if 0 < len(items) < len(easing.items):
            self._holds(remedy, remedy.with_one(number, replace(easing, items=items)))

    def _bisect(self, remedy: _Remedy, number: int) -> Iterator[None]:
        easing = remedy.easings[number]
        too_strict, sense = easing.strictest, easing.kind.sense

        def at(value: float) -> tuple[Easing, ...]:
            return remedy.with_one(number, replace(easing, value=value))

        def enough() -> float | None:
            """The value in use, or a stricter one that its layout is seen to keep."""
            value = remedy.easings[number].value
            found = [abs(each.found) for each in remedy.miss.violations if each.found is not None]
            seen = sense * math.ceil(max((sense * each for each in found), default=0) * 10 - 1e-6) / 10
            is_between = sense * too_strict < sense * seen < (math.inf if value is None else sense * value)
            if seen and is_between and self._holds(remedy, at(seen)):
                return seen
            return 0.0 if value is None and sense == LOWER else value

        while (value := enough()) is not None and abs(value - too_strict) > max(
            1.01 * _FINEST, _CLOSE_ENOUGH * value
        ):
            middle = _round_between(value, too_strict)
            if not self._try(remedy, at(middle)):
                too_strict = middle
            yield

    def _holds(self, remedy: _Remedy, easings: tuple[Easing, ...]) -> bool:
        """Take these easings instead, if the remedy's own layout shows them to be enough."""
        if is_enough := is_acceptable(self._eased(easings), remedy.miss.layout):
            remedy.easings = easings
        return is_enough

    def _try(self, remedy: _Remedy, easings: tuple[Easing, ...]) -> bool:
        """Take these easings instead, if a search shows them to be enough."""
        if miss := self._probe(easings):
            remedy.easings, remedy.miss = easings, miss
        return miss is not None

    def _probe(self, easings: Sequence[Easing], to_come: int = 0) -> Miss | None:
        if (layout := self.probes.layout_for(self._eased(easings), to_come)) is None:
            return None
        self.misses.append(miss := Miss(layout, mendable_violations(self._problem, layout)))
        if not miss.violations:
            raise _NoConflictError
        return miss

    def _eased(self, easings: Sequence[Easing]) -> Problem:
        problem = self._problem
        for each in easings:
            problem = each.applied(problem)
        return problem


def _halves(items: tuple[Item, ...]) -> list[tuple[Item, ...]]:
    """By class, while there are several."""
    if len(classes := list(dict.fromkeys(each.equipment_class for each in items))) > 1:
        halves = classes[: len(classes) // 2], classes[len(classes) // 2 :]
        return [tuple(each for each in items if each.equipment_class in half) for half in halves]
    return [items[: len(items) // 2], items[len(items) // 2 :]] if len(items) > 1 else []


def _round_between(one: float, other: float) -> float:
    """The roundest number in the middle half between them."""
    middle = (one + other) / 2
    rounded = (round(round(middle / step) * step, 2) for step in _ROUND_STEPS)
    return next((each for each in rounded if abs(each - middle) <= abs(one - other) / 4), middle)
