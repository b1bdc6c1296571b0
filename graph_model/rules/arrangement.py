"""A layout as shapes, built once for all the rules to check."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.geometry import TOLERANCE, Outline, Placement, Point
from graph_model.layout import Layout
from graph_model.problem import Facility, Problem


@dataclass(frozen=True)
class Placed:
    number: int
    """Its place in the layout's order."""
    facility: Facility
    placement: Placement
    footprint: Outline
    body: BaseGeometry

    @property
    def tag(self) -> str:
        return self.facility.tag

    @property
    def centre(self) -> Point:
        return self.placement.x, self.placement.y


class Arrangement:
    """Unless it `is_whole`, the layout holds only some of the facilities, and no structures or racks."""

    def __init__(self, problem: Problem, layout: Layout, *, is_whole: bool) -> None:
        self.problem, self.layout, self.is_whole = problem, layout, is_whole
        places = [(problem.facilities[tag], at) for tag, at in layout.placements.items()]
        footprints = [facility.footprint(at) for facility, at in places]
        corners = np.array(footprints, dtype=np.float64).reshape(-1, 4, 2)
        self.bodies = np.asarray(shapely.convex_hull(shapely.multipoints(corners)))
        self.placed = [
            Placed(number, facility, at, footprints[number], self.bodies[number])
            for number, (facility, at) in enumerate(places)
        ]
        self.by_tag = {each.tag: each for each in self.placed}
        self._low, self._high = corners.min(axis=1), corners.max(axis=1)
        self._index = shapely.STRtree(self.bodies)

    @cached_property
    def is_complete(self) -> bool:
        """Whether all that is needed has a place, so that every pipe has its ends."""
        return self.is_whole and self.by_tag.keys() >= set(self.problem.needed_tags(self.layout.structures))

    def grouped(self, name_of: Callable[[Facility], str | None]) -> dict[str, list[Placed]]:
        groups: dict[str, list[Placed]] = {}
        for each in self.placed:
            if (name := name_of(each.facility)) is not None:
                groups.setdefault(name, []).append(each)
        return groups

    def touching(self, area: BaseGeometry) -> list[Placed]:
        return [self.placed[number] for number in sorted(self._index.query(area, "intersects"))]

    def pairs_within(self, reach: float) -> Iterator[tuple[Placed, Placed, float]]:
        """The pairs whose bounding boxes are less than `reach` apart along both axes, with the larger gap."""
        low, high = self._low, self._high
        one, other = self._index.query(shapely.box(*(low - reach).T, *(high + reach).T))
        gaps = np.maximum(low[one] - high[other], low[other] - high[one]).max(axis=1)
        close = (one < other) & (gaps < reach - TOLERANCE / 2)
        for first, second, gap in zip(*(each[close].tolist() for each in (one, other, gaps)), strict=True):
            yield self.placed[first], self.placed[second], gap
