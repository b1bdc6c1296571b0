"""What can be wrong with one pipe, or with one header."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.drawn_racks import rack_network
from graph_model.geometry import TOLERANCE, Line, Point, axis_of, line_length, rectilinear
from graph_model.junctions import lies_on
from graph_model.layout import HeaderTree, Layout, Pipe, connection_ends, port_position
from graph_model.problem import Connection, Problem
from graph_model.rides import Ride, ride_of
from graph_model.shapes import hull, shape
from graph_model.wanted_pipes import placed_mains

_SLACK = 5 * TOLERANCE
"""Footprints of a valid layout may overlap by the tolerance, and a pipe may run between them."""
_DODGING_GAP = 1.0
"""A pipe that comes this near to a thing may be going round it."""


class PipeJudge:
    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout = problem, layout
        self.mains = {main.header.name: main for main in placed_mains(problem, layout)}
        self.site = shape(problem.site.outline).buffer(_SLACK, join_style="mitre")
        self.solids = {
            noun: _interior(shapely.union_all([shape(outline) for outline in outlines]))
            for noun, outlines in (
                ("a keep-out", problem.site.keep_outs),
                ("an obstacle", problem.site.obstacles),
            )
        }
        self.bodies = {
            tag: hull(problem.facilities[tag].footprint(placement))
            for tag, placement in layout.placements.items()
        }
        self.tags = list(self.bodies)
        self.index = shapely.STRtree([_interior(body) for body in self.bodies.values()])

    def pipe_faults(self, pipe: Pipe) -> Iterator[str]:
        points, line = pipe.points, pipe.connection
        source, target = connection_ends(self.problem, self.layout, line)
        ride = ride_of(self.problem, self.layout, line)
        if not points or max(rectilinear(points[0], source), rectilinear(points[-1], target)) > _SLACK:
            yield "does not run from port to port"
        yield from _misdrawn(points, may_reverse=ride is not None)
        yield from self._collisions(points, [(line.source, source), (line.target, target)])
        if ride and points and not self._rides(points, ride):
            yield "does not ride its rack"

    def tree_faults(self, tree: HeaderTree) -> Iterator[str]:
        name, main = tree.header.name, self.mains.get(tree.header.name)
        if main is None or not tree.main:
            yield f"header {name} " + ("has no main" if main else "is drawn, but is not built")
            return
        causes = [*_misdrawn(tree.main), *self._collisions(tree.main, [])]
        if (
            main.is_on_rack
            and (rack := self._clear_racks.get(main.rack))
            and not rack.covers(_drawn(tree.main))
        ):
            causes.append("is not on its rack")
        yield from (f"the main of {name} {cause}" for cause in causes)
        wanted, lines = [each.connection for each in main.branches], []
        for pipe in tree.branches:
            if pipe.connection not in wanted or not pipe.points:
                yield f"{pipe.connection.label} is no branch of {name}"
                continue
            wanted.remove(pipe.connection)
            lines.append(pipe.points[:: -1 if pipe.connection.source == name else 1])
            yield from (
                f"{pipe.connection.label} {cause}"
                for cause in self._branch_faults(pipe.connection, lines[-1])
            )
        yield from (f"header {name} {cause}" for cause in _misjoined(tree.main, lines))

    def _branch_faults(self, branch: Connection, from_port: Line) -> Iterator[str]:
        _, tag, name = self.problem.branch_ends(branch)
        port = port_position(self.problem, self.layout, tag, name)
        if rectilinear(from_port[0], port) > _SLACK:
            yield "does not run from its port"
        yield from _misdrawn(from_port)
        yield from self._collisions(from_port, [(tag, port)])

    def _collisions(self, points: Line, ports: Iterable[tuple[str, Point]]) -> Iterator[str]:
        if len(points) > 1:
            line = shapely.LineString(points)
            if not self.site.covers(line):
                yield "leaves the site"
            yield from (f"enters {noun}" for noun, area in self.solids.items() if line.intersects(area))
            entered = (self.tags[number] for number in sorted(self.index.query(line, predicate="intersects")))
            yield from (f"runs through {tag}" for tag in entered if not self._is_host(tag, ports))

    def _is_host(self, tag: str, ports: Iterable[tuple[str, Point]]) -> bool:
        """Whether a port lies inside this facility and is its own, or a tie-in on this fixed unit."""
        facilities = self.problem.facilities
        return any(
            (owner == tag or (facilities[owner].is_tie_in and facilities[tag].fixed))
            and self.bodies[tag].buffer(-TOLERANCE / 2).contains(shapely.Point(point))
            for owner, point in ports
        )

    def _rides(self, points: Line, ride: Ride) -> bool:
        """It meets the rack, and misses at most a quarter of the ride, and the size of what it goes round."""
        if not (rack := self._clear_racks.get(ride.rack)):
            return True
        line, along = _drawn(points), line_length(ride.along) - 2 * ride.overreach
        if not rack.intersects(line):
            return False
        beside = shapely.envelope(shapely.get_parts(line.difference(rack)))
        near = shapely.STRtree(self._in_the_way).query(beside, "dwithin", distance=_DODGING_GAP)[1]
        dodged = (self._in_the_way[each].bounds for each in set(near))
        excused = ride.length / 4 + sum(
            max(right - left, top - bottom) for left, bottom, right, top in dodged
        )
        return bool(line.intersection(rack).length >= along - excused)

    @cached_property
    def _clear_racks(self) -> dict[str | None, BaseGeometry]:
        """By name, and the drawn ones as None. Not one that is obstructed, which may turn a line off it."""
        problem, network = self.problem, rack_network(self.problem.site.racks)
        racks: dict[str | None, BaseGeometry] = {
            name: hull(problem.racks[name].footprint(line)) for name, line in self.layout.racks.items()
        }
        if network.stretches:  # at a junction, lanes may cut the corner
            half = max(each.width for each in network.stretches) / 2
            junctions = {way[0] for ways in network.passages.values() for way in ways}
            corners = (shapely.Point(each).buffer(half, cap_style="square") for each in junctions)
            racks[None] = shapely.union_all([*map(shape, problem.site.racks), *corners])
        return {
            name: rack.buffer(_SLACK, cap_style="square", join_style="mitre")
            for name, rack in racks.items()
            if self.site.covers(rack) and not shapely.intersects(rack, self._in_the_way).any()
        }

    @cached_property
    def _in_the_way(self) -> list[BaseGeometry]:
        return [*self.index.geometries, *shapely.get_parts(list(self.solids.values()))]


def _drawn(points: Line) -> BaseGeometry:
    return shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])


def _interior(area: BaseGeometry) -> BaseGeometry:
    return area.buffer(-_SLACK, join_style="mitre")


def _misdrawn(points: Line, may_reverse: bool = False) -> Iterator[str]:
    """A rider whose ports are in line on one side may come back from the rack the way it went."""
    runs = list(pairwise(points))
    if any(min(abs(end[0] - start[0]), abs(end[1] - start[1])) > _SLACK for start, end in runs):
        yield "is not orthogonal"
    elif any(
        axis_of(one) == axis_of(other) and (not may_reverse or lies_on(one[1], (one[0], other[1])))
        for one, other in pairwise(runs)
    ):
        yield "has a point that is not a bend"


def _misjoined(main: Line, branches: list[Line]) -> Iterator[str]:
    """Each branch is given from its port."""
    joined, loose = [main], list(branches)
    for line in joined:
        joined += [each for each in loose if lies_on(each[-1], line)]
        loose = [each for each in loose if not lies_on(each[-1], line)]
    if loose:
        yield "has a branch that does not reach its main"
    if not all(any(rectilinear(end, each[-1]) <= _SLACK for each in branches) for end in (main[0], main[-1])):
        yield "has a main that runs on past its last branch"
    lines = [_drawn(each) for each in (main, *branches)]
    if sum(each.length for each in lines) > shapely.union_all(lines).length + _SLACK * len(lines):
        yield "has a stretch of pipe twice"
