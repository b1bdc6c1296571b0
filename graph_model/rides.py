"""The way that a connection takes when it rides a rack: port to tap, along the centre line, tap to port."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from graph_model.drawn_racks import rack_network
from graph_model.geometry import TOLERANCE, Line, Point, Segment, foot, line_length, nearest_on, rectilinear
from graph_model.layout import Layout, connection_ends
from graph_model.problem import Connection, Problem
from graph_model.services import ANY_RACK


@dataclass(frozen=True)
class Ride:
    rack: str | None
    """The placed rack, or None for the drawn ones."""
    source: Point
    along: Line
    """From the source's tap to the target's."""
    target: Point
    overreach: float = 0.0
    """How far a tap lies beyond an end of the placed rack. In a valid layout, none does."""

    @property
    def length(self) -> float:
        return line_length((self.source, *self.along, self.target))


def must_ride(problem: Problem, layout: Layout, connection: Connection) -> bool:
    if connection.via_rack is not None or problem.direct_limit is None:
        return connection.via_rack is not None
    return rectilinear(*connection_ends(problem, layout, connection)) > problem.direct_limit + TOLERANCE


def ride_of(problem: Problem, layout: Layout, connection: Connection) -> Ride | None:
    """The shortest on a rack that reaches its taps. None if it need not ride, or there is no rack."""
    if not must_ride(problem, layout, connection):
        return None
    source, target = connection_ends(problem, layout, connection)
    rides = []
    for name, line in placed_racks_for(connection.via_rack, layout).items():
        taps = foot(source, line), foot(target, line)
        rides.append(Ride(name, source, taps, target, overreach(line, taps)))
    if connection.via_rack in (None, ANY_RACK):
        rides += [Ride(None, source, along, target) for along in _along_drawn_racks(problem, source, target)]
    return min(rides, key=lambda each: (each.overreach, each.length), default=None)


def placed_racks_for(via_rack: str | None, layout: Layout) -> Mapping[str, Segment]:
    return {name: line for name, line in layout.racks.items() if via_rack in (None, ANY_RACK, name)}


def overreach(centre_line: Segment, taps: Line) -> float:
    beyond = max(rectilinear(tap, nearest_on(centre_line, tap)) for tap in taps)
    return beyond if beyond > TOLERANCE else 0.0


def _along_drawn_racks(problem: Problem, source: Point, target: Point) -> Iterator[Line]:
    """A port is tapped at the nearest point of a network, which may be an end: a drawn rack cannot grow."""
    network = rack_network(problem.site.racks)

    def taps(port: Point, group: tuple[int, ...]) -> list[tuple[int, Point]]:
        feet = {number: nearest_on(network.stretches[number].centre_line, port) for number in group}
        least = min(rectilinear(port, each) for each in feet.values())
        return [(number, tap) for number, tap in feet.items() if rectilinear(port, tap) <= least + TOLERANCE]

    for group in network.groups:
        for (one, start), (other, end) in product(taps(source, group), taps(target, group)):
            yield from ((start, *way, end) for way in network.passages.get((one, other), [()]))
