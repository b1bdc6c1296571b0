"""What serves the whole unit: pipe racks that the search places, and headers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from graph_model.geometry import Outline, Segment, axis_of, bounds, rectangle

ANY_RACK = "*"
"""As a `via_rack`: whichever rack costs least, placed or drawn."""


@dataclass(frozen=True)
class Rack:
    """A straight rack along x or y, at `cost` per metre."""

    name: str
    width: float
    cost: float
    start: Segment | None = None
    """Its centre line in the input. A fixed rack always has one."""
    fixed: bool = False
    attributes: Mapping[str, object] = field(default_factory=dict)

    def footprint(self, centre_line: Segment) -> Outline:
        return widened(centre_line, self.width)


@dataclass(frozen=True)
class Header:
    """A straight main, at `cost` per metre of the span of its branches."""

    name: str
    cost: float
    via_rack: str | None = None
    """A key of `Problem.racks`, or `ANY_RACK`."""
    attributes: Mapping[str, object] = field(default_factory=dict)


def widened(centre_line: Segment, width: float) -> Outline:
    left, bottom, right, top = bounds(centre_line)
    if axis_of(centre_line):
        return rectangle(left - width / 2, bottom, right + width / 2, top)
    return rectangle(left, bottom - width / 2, right, top + width / 2)
