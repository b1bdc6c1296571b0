"""What a layout changes in a drawing, as plain data: in the drawing's units and world coordinates."""

from dataclasses import dataclass

from dxf_bridge.label import Label
from graph_model.geometry import Outline, Placement, Point


@dataclass(frozen=True)
class TextMove:
    """An attribute or a tag text. Placements are its anchor and its angle."""

    handle: str
    old: Placement
    new: Placement
    opposite_corner: bool = False
    """It is turned over to be upright, and justified by the opposite corner to cover the same ground."""


@dataclass(frozen=True)
class RiderMove:
    """Any other entity, as if it were fixed to axes that go from `old` to `new`."""

    handle: str
    old: Placement
    new: Placement


@dataclass(frozen=True)
class BlockMove:
    """A block reference. Placements are its insertion point and its angle in plan, anticlockwise.

    They are equal where the block stays and only a tag text has to get clear of a neighbour.
    """

    tag: str
    handle: str
    block: str
    old: Placement
    new: Placement
    followers: tuple[TextMove, ...] = ()
    riders: tuple[RiderMove, ...] = ()


@dataclass(frozen=True)
class RackFigure:
    footprint: Outline
    centre_line: Outline
    name: Label


@dataclass(frozen=True)
class Changes:
    """The pipes, marks, labels, tees and lanes replace those of an earlier run."""

    moves: tuple[BlockMove, ...] = ()
    pipes: tuple[tuple[Point, ...], ...] = ()
    pipe_marks: tuple[Outline, ...] = ()
    """Arrows, and the diamonds where pipes join."""
    labels: tuple[Label, ...] = ()
    tees: tuple[Label, ...] = ()
    records: tuple[Label, ...] = ()
    """New ones, for blocks whose tag could otherwise be taken for a neighbour's."""
    lanes: tuple[Outline, ...] = ()
    lane_hatching: tuple[Outline, ...] = ()
    old_racks: tuple[str, ...] = ()
    """The names of the placed racks to erase."""
    racks: tuple[RackFigure, ...] = ()
