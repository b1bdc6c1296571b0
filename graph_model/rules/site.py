"""Footprints and tees lie on the site. A tie-in need not."""

from collections.abc import Iterator
from itertools import compress

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE
from graph_model.parts import located
from graph_model.problem import Site
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.rule import Rule, Violation
from graph_model.shapes import middle, shape


def site_area(site: Site) -> BaseGeometry:
    """With the tolerance round it."""
    return shape(site.outline).buffer(TOLERANCE, join_style="mitre")


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    site = site_area(arrangement.problem.site)
    for each in compress(arrangement.placed, ~shapely.covers(site, arrangement.bodies)):
        if not (each.facility.is_tie_in and each.facility.fixed):
            yield outside("site", (each.tag,), each.tag, each.body, site, "the site")


def outside(
    rule: str, tags: tuple[str, ...], subject: str, body: BaseGeometry, area: BaseGeometry, noun: str
) -> Violation:
    """`area` has the tolerance round it."""
    beyond = body.difference(area)
    probes = [*map(shapely.Point, shapely.get_coordinates(beyond)), beyond.representative_point()]
    reach = max(float(area.distance(probe)) for probe in probes) + TOLERANCE
    where = f"reaches {reach:.4g} m outside" if area.intersects(body) else "is outside"
    return Violation(rule, tags, f"{subject} {where} {noun}", middle(beyond), 0.0, -reach)


RULE = Rule("the site", lambda problem: located(problem, [problem.site.outline]), _check)
