"""Where the straight main of each header lies, and what it costs with its branches."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from graph_model.drawn_racks import rack_network
from graph_model.geometry import Point, Segment, foot, nearest_on, rectilinear
from graph_model.layout import Layout, port_position
from graph_model.problem import Connection, Problem
from graph_model.rides import overreach, placed_racks_for
from graph_model.services import ANY_RACK, Header

_Port = tuple[Connection, Point]


@dataclass(frozen=True)
class Branch:
    connection: Connection
    port: Point
    tap: Point

    @property
    def length(self) -> float:
        return rectilinear(self.port, self.tap)


@dataclass(frozen=True)
class Main:
    header: Header
    branches: tuple[Branch, ...]
    is_on_rack: bool = False
    rack: str | None = None
    """The placed rack that it lies on, if any."""
    overreach: float = 0.0
    """How far a tap lies beyond an end of that rack."""

    @property
    def line(self) -> Segment:
        taps = [each.tap for each in self.branches]
        return min(taps), max(taps)

    @property
    def length(self) -> float:
        return rectilinear(*self.line)

    @property
    def cost(self) -> float:
        branches = math.fsum(each.connection.cost * each.length for each in self.branches)
        return self.header.cost * self.length + branches


def built_mains(problem: Problem, layout: Layout) -> list[Main]:
    return mains_for(
        problem, layout, (each for each in problem.branches if each.is_active(layout.structures))
    )


def mains_for(problem: Problem, layout: Layout, branches: Iterable[Connection]) -> list[Main]:
    """For each header with two or more of these branches. One that lacks its rack lies free."""
    ports: defaultdict[str, list[_Port]] = defaultdict(list)
    for branch in branches:
        name, tag, port = problem.branch_ends(branch)
        ports[name].append((branch, port_position(problem, layout, tag, port)))
    return [
        min(
            list(_on_racks(problem, layout, header, ports[name])) or _free(header, ports[name]),
            key=lambda main: (main.overreach, main.cost),
        )
        for name, header in problem.headers.items()
        if len(ports[name]) > 1
    ]


def _on_racks(problem: Problem, layout: Layout, header: Header, ports: Sequence[_Port]) -> Iterator[Main]:
    if header.via_rack is None:
        return
    for name, line in placed_racks_for(header.via_rack, layout).items():
        branches = tuple(Branch(branch, port, foot(port, line)) for branch, port in ports)
        yield Main(header, branches, True, name, overreach(line, tuple(each.tap for each in branches)))
    for stretch in rack_network(problem.site.racks).stretches if header.via_rack == ANY_RACK else ():
        line = stretch.centre_line
        yield Main(
            header, tuple(Branch(branch, port, nearest_on(line, port)) for branch, port in ports), True
        )


def _free(header: Header, ports: Sequence[_Port]) -> Iterator[Main]:
    """Along each axis, through the weighted median of the ports."""
    for across in 1, 0:
        ordered = sorted(ports, key=lambda each: each[1][across])
        weights = list(accumulate(branch.cost for branch, _ in ordered))
        x, y = next(
            port for (_, port), weight in zip(ordered, weights, strict=True) if 2 * weight >= weights[-1]
        )
        line = (x, y), (x + across, y + 1 - across)
        yield Main(header, tuple(Branch(branch, port, foot(port, line)) for branch, port in ports))
