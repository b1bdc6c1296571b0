"""A header with `via_rack` has a rack that reaches all its taps."""

from collections.abc import Iterator

from graph_model.mains import built_mains
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.riding import missing_rack
from graph_model.rules.rule import Rule, Violation


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    if not arrangement.problem.headers or not arrangement.is_complete:
        return
    for main in built_mains(arrangement.problem, arrangement.layout):
        noun, via_rack = f"the header {main.header.name}", main.header.via_rack
        if via_rack is not None and not main.is_on_rack:
            yield Violation("rack reach", (), f"{noun} must lie on {missing_rack(via_rack)}", main.line[0])
        elif main.overreach:
            message = f"the rack {main.rack} ends {main.overreach:.4g} m short of a tap of {noun}"
            yield Violation("rack reach", (), message, main.line[0], 0.0, main.overreach)


RULE = Rule("headers", lambda problem: list(problem.headers), _check)
