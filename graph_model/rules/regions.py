"""A footprint lies inside the region that it names."""

from collections.abc import Iterator

from graph_model.geometry import TOLERANCE
from graph_model.parts import tags_where
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.rule import Rule, Violation
from graph_model.rules.site import outside
from graph_model.shapes import shape


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    for name, outline in arrangement.problem.site.regions.items():
        area = shape(outline).buffer(TOLERANCE, join_style="mitre")
        for each in arrangement.placed:
            if each.facility.region == name and not area.covers(each.body):
                yield outside("region", (each.tag,), each.tag, each.body, area, f"the region '{name}'")


RULE = Rule("regions", lambda problem: tags_where(problem, lambda each: each.region), _check)
