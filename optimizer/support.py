"""What a method supports. It refuses every other rule and cost by name, so none is ever ignored."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from graph_model import costs, rules
from graph_model.errors import InputError
from graph_model.names import listing
from graph_model.parts import ModelPart
from graph_model.problem import Problem


@dataclass(frozen=True)
class Support:
    method: str
    fully: tuple[ModelPart, ...]
    except_for: Mapping[ModelPart, ModelPart] = field(default_factory=dict)
    """The rules and costs that it supports but for one case, each with that case."""

    def check(self, problem: Problem) -> None:
        """Raise `InputError` for whatever the problem uses and the method does not support."""
        unknown = (each for each in (*rules.RULES, *costs.COSTS) if not self._knows(each))
        faults = [
            f"--method {self.method} cannot keep {refused.name} ({listing(subjects)})"
            + ("; --method search keeps this rule" if part in SEARCH.fully else "")
            for part, refused in (*self.except_for.items(), *((each, each) for each in unknown))
            if (subjects := refused.subjects(problem))
        ]
        if faults:
            raise InputError(*faults)

    def _knows(self, part: ModelPart) -> bool:
        return part in self.fully or part in self.except_for


PAPER_MODEL = (
    rules.needed.RULE,
    rules.rotations.RULE,
    rules.overlap.RULE,
    rules.clearance.RULE,
    rules.spacings.RULE,
    costs.connections.COST,
    costs.structures.COST,
)
"""What every method supports."""

SEARCH = Support(
    "search",
    fully=(
        *PAPER_MODEL,
        rules.site.RULE,
        rules.keep_outs.RULE,
        rules.aisles.RULE,
        rules.racks.RULE,
        rules.obstacles.RULE,
        rules.fixed.RULE,
        rules.tie_ins.RULE,
        rules.tees.RULE,
        rules.access_zones.RULE,
        rules.spacing_table.RULE,
        *rules.PLOT_PLAN_RULES,
        costs.racks.COST,
        costs.moves.COST,
        costs.land.COST,
    ),
)
