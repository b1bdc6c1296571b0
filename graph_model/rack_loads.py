"""What each straight rack carries, and whether it fits."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from graph_model.drawn_racks import Stretch, rack_network
from graph_model.geometry import TOLERANCE, Line, Point, Segment, axis_of, foot, rectilinear
from graph_model.junctions import nozzles, tie_in_tags
from graph_model.layout import Layout
from graph_model.problem import Connection, Problem
from graph_model.rides import ride_of
from graph_model.wanted_pipes import is_placed, placed_mains

Span = tuple[float, float]
"""From low to high along a rack."""


@dataclass(frozen=True)
class RackLoad:
    rack: str | None
    """The placed rack, or None for a stretch of a drawn one."""
    centre_line: Segment
    width: float
    lines: int
    """At the busiest section. Lines from one port are one line as far as they go together."""
    busiest: Point
    """The middle of that section, on the centre line."""
    capacity: int | None
    """How many lines fit the width, a pitch to each. None at a pitch of 0."""

    @property
    def fits(self) -> bool:
        return self.capacity is None or self.lines <= self.capacity


def rack_loads(problem: Problem, layout: Layout, pitch: float) -> list[RackLoad]:
    """For each placed rack, and each drawn stretch that is ridden."""
    active = problem.active_connections(layout.structures)
    riders = [
        (each, ride)
        for each in active
        if is_placed(problem, layout, each) and (ride := ride_of(problem, layout, each))
    ]
    ways: list[tuple[Hashable, str | None, Line]] = [
        (key, ride.rack, ride.along)
        for key, (_, ride) in zip(lane_keys(problem, [each for each, _ in riders]), riders, strict=True)
    ]
    ways += [
        (main.header.name, main.rack, main.line) for main in placed_mains(problem, layout) if main.is_on_rack
    ]
    loads = []
    for name, stretch in straight_racks(problem, layout):
        spans: defaultdict[Hashable, list[Span]] = defaultdict(list)
        for key, rack, line in ways:
            spans[key] += spans_on(stretch, line) if rack == name else ()
        lines, busiest = _busiest(stretch.centre_line, spans)
        if name is not None or lines:
            capacity = math.floor(stretch.width / pitch + TOLERANCE) if pitch else None
            loads.append(RackLoad(name, stretch.centre_line, stretch.width, lines, busiest, capacity))
    return loads


def straight_racks(problem: Problem, layout: Layout) -> list[tuple[str | None, Stretch]]:
    """The placed racks by name, then the stretches of the drawn ones."""
    placed = [(name, Stretch(line, problem.racks[name].width)) for name, line in layout.racks.items()]
    return [*placed, *((None, each) for each in rack_network(problem.site.racks).stretches)]


def lane_keys(problem: Problem, riders: Sequence[Connection]) -> list[Hashable]:
    """Riders with one key share a lane: each goes with those from the busier of its two ports."""
    tie_ins = tie_in_tags(problem)
    ends = [[nozzle for nozzle in nozzles(each, tie_ins) if nozzle] for each in riders]
    counts = Counter(nozzle for each in ends for nozzle in each)
    return [max(each, key=counts.__getitem__, default=number) for number, each in enumerate(ends)]


def spans_on(stretch: Stretch, line: Line) -> Iterator[Span]:
    """Where a line runs along a stretch's centre line."""
    axis = axis_of(stretch.centre_line)
    start, end = sorted(point[axis] for point in stretch.centre_line)
    for run in pairwise(line):
        if all(rectilinear(point, foot(point, stretch.centre_line)) <= TOLERANCE for point in run):
            low, high = sorted(point[axis] for point in run)
            if min(high, end) - max(low, start) > TOLERANCE:
                yield max(low, start), min(high, end)


def _busiest(centre_line: Segment, spans: Mapping[Hashable, list[Span]]) -> tuple[int, Point]:
    places = {round(place, 6) for each in spans.values() for span in each for place in span}
    ends = sorted(places or (point[axis_of(centre_line)] for point in centre_line))
    counts = {
        middle: sum(any(low < middle < high for low, high in each) for each in spans.values())
        for middle in (sum(section) / 2 for section in pairwise(ends))
    }
    middle = max(counts, key=counts.__getitem__)
    return counts[middle], foot((middle, middle), centre_line)
