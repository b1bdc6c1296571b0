"""What a rule's module has to state, and what its check gives."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from graph_model.geometry import Point
from graph_model.parts import ModelPart
from graph_model.rules.arrangement import Arrangement


@dataclass(frozen=True)
class Violation:
    rule: str
    """The kind of fault, such as "keep-out" or "clearance". Users' scripts read it."""
    tags: tuple[str, ...]
    message: str
    at: Point
    """Where to look, in the site's axes."""
    required: float | None = None
    """The least or the greatest distance allowed, for rules about distance."""
    found: float | None = None
    """The distance there is; negative for the depth of an overlap."""
    is_mendable: bool = False
    """By moving a rack, or equipment that `tags` does not name. Fixed facilities alone are not to blame."""


@dataclass(frozen=True)
class Rule(ModelPart):
    check: Callable[[Arrangement], Iterable[Violation]]
    """Gives nothing for a problem that does not use the rule."""
