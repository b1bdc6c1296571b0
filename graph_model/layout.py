"""Answers to a problem, in the site's axes: a layout, and the pipes routed for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from graph_model.geometry import Line, Placement, Point, Segment, line_length
from graph_model.problem import Connection, Problem
from graph_model.services import Header


@dataclass(frozen=True)
class Layout:
    placements: Mapping[str, Placement]
    """By tag, for the facilities that the structures need, fixed ones and tie-ins included."""
    structures: Mapping[str, str] = field(default_factory=dict)
    """The structure chosen for each cluster."""
    racks: Mapping[str, Segment] = field(default_factory=dict)
    """The centre line of each placed rack. One that nothing needs is left out."""


@dataclass(frozen=True)
class Pipe:
    connection: Connection
    points: tuple[Point, ...]
    """Source port, each bend, target port. A single point where the ports coincide."""

    @property
    def length(self) -> float:
        return line_length(self.points)

    @property
    def bends(self) -> int:
        return max(0, len(self.points) - 2)


@dataclass(frozen=True)
class HeaderTree:
    """A header as drawn. No stretch of pipe is in it twice."""

    header: Header
    main: Line
    """Its ends and bends."""
    branches: tuple[Pipe, ...]
    """From source to target. The header's end of each is a point of the main, or of another branch."""


@dataclass(frozen=True)
class Routing:
    """Each active connection, and each branch of a header that is built, is either a pipe or unrouted."""

    pipes: tuple[Pipe, ...]
    unrouted: tuple[Connection, ...] = ()
    headers: tuple[HeaderTree, ...] = ()
    tie_ins: frozenset[str] = frozenset()
    """Those where lines meet. Each is one port, though it has no name."""

    @property
    def all_pipes(self) -> tuple[Pipe, ...]:
        """With the headers' branches."""
        return *self.pipes, *(branch for tree in self.headers for branch in tree.branches)


def port_position(problem: Problem, layout: Layout, tag: str, port: str | None) -> Point:
    return layout.placements[tag].to_outer(problem.facilities[tag].port_offset(port))


def connection_ends(problem: Problem, layout: Layout, connection: Connection) -> tuple[Point, Point]:
    """Where its source port and its target port stand."""
    return (
        port_position(problem, layout, connection.source, connection.source_port),
        port_position(problem, layout, connection.target, connection.target_port),
    )


def unused_tags(problem: Problem, layout: Layout) -> list[str]:
    return [
        tag for tag, each in problem.facilities.items() if tag not in layout.placements and not each.is_tee
    ]


def moved_tags(problem: Problem, layout: Layout) -> list[str]:
    """The placed facilities that do not stand where the input had them. Tees do not count."""
    return [
        tag
        for tag, placement in layout.placements.items()
        if (each := problem.facilities[tag]).start and not each.is_tee and not placement.coincides(each.start)
    ]
