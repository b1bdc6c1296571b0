"""For the rules that close an area to footprints."""

from collections.abc import Iterable, Iterator

from shapely.geometry.base import BaseGeometry

from graph_model.geometry import Outline
from graph_model.rules.arrangement import Arrangement, Placed
from graph_model.rules.rule import Violation
from graph_model.shapes import depth_of, intrudes, middle, shape


def intruders(arrangement: Arrangement, area: BaseGeometry, but: Placed | None = None) -> list[Placed]:
    """The footprints that enter the area. Tie-ins and tees have none."""
    sized = (each for each in arrangement.touching(area) if not each.facility.is_tie_in and each is not but)
    return [each for each in sized if intrudes(each.body, area)]


def intrusion(rule: str, intruder: Placed, area: BaseGeometry, noun: str, *owners: str) -> Violation:
    common = intruder.body.intersection(area)
    depth = depth_of(common)
    message = f"{intruder.tag} reaches {depth:.4g} m into {noun}"
    return Violation(rule, (*owners, intruder.tag), message, middle(common), 0.0, -depth)


def intrusions(
    arrangement: Arrangement, outlines: Iterable[Outline], rule: str, noun: str
) -> Iterator[Violation]:
    for area in map(shape, outlines):
        yield from (intrusion(rule, each, area, noun) for each in intruders(arrangement, area))
