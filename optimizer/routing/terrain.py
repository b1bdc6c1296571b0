"""A laid-out site as its pipes meet it: the ports, and what is in the way."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from graph_model.geometry import Bounds
from graph_model.junctions import nozzles, tie_in_tags
from graph_model.layout import Layout
from graph_model.problem import Connection, Problem
from optimizer.kernels.compiled import Floats
from optimizer.routing.ports import Leg, Port, locate_port
from optimizer.routing.regions import SLACK, find_areas
from optimizer.routing.runs import SOLID
from optimizer.routing.settings import RouteSettings


class Terrain:
    def __init__(self, problem: Problem, layout: Layout, settings: RouteSettings) -> None:
        self.problem, self.layout, self.settings = problem, layout, settings
        self.areas = find_areas(problem, layout)
        self.tie_ins = tie_in_tags(problem)
        self._region_of = {area.tag: index for index, area in enumerate(self.areas) if area.tag is not None}
        self._ports: dict[tuple[str, str | None], Port] = {}

    def ports(self, line: Connection) -> list[Port]:
        """Its source and its target, or the one port of a branch."""
        ends = (line.source, line.source_port), (line.target, line.target_port)
        for end, nozzle in zip(ends, nozzles(line, self.tie_ins), strict=True):
            if end not in self._ports and end[0] in self.layout.placements:
                self._ports[end] = Port(
                    *locate_port(self.problem, self.layout, *end, self._region_of), nozzle
                )
        return [self._ports[end] for end in ends if end in self._ports]

    def leg(self, connection: Connection) -> Leg:
        source, target = self.ports(connection)
        return Leg(source, target, connection.cost)

    @cached_property
    def solids(self) -> NDArray[Any]:
        """As polygons. The first is a frame round the site."""
        rings = (area.rings for area in self.areas if area.kind == SOLID)
        return np.array([shapely.Polygon(outer, holes) for outer, *holes in rings])

    def blockers(self, box: Bounds) -> Floats:
        """The bounds of each piece of a solid inside a rectangle, a row each."""
        inside = shapely.box(*(np.array(box) + SLACK * np.array([1, 1, -1, -1])))
        met = self.solids[shapely.intersects(inside, self.solids)]
        pieces = shapely.get_parts(shapely.intersection(met, shapely.box(*box)))
        return np.asarray(shapely.bounds(pieces[shapely.area(pieces) > 0]))
