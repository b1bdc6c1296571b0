"""What every format is read into and written from: a graph of named values, not yet understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from graph_model.errors import InputError
from graph_model.limits import MAX_CONNECTIONS, MAX_FACILITIES, MAX_TABLE_CELLS

FORMAT_VERSION = 2
"""The latest that is read. A spec is written in the earliest format that holds it."""


@dataclass(frozen=True)
class Record:
    """One node, edge or table row. `place` says where it is, for messages."""

    place: str
    values: Mapping[str, object]
    row: int = 0
    """Its number in a table; 0 in a graph file."""
    units: Mapping[str, str] = field(default_factory=dict)
    """What the notes of its table say, by subject."""


@dataclass(frozen=True)
class Unreadable:
    """Stands for a value that the file does not really hold. It is a fault only if the value is needed."""

    reason: str


@dataclass
class Document:
    source: str
    graph: dict[str, object] = field(default_factory=dict)
    nodes: list[Record] = field(default_factory=list)
    edges: list[Record] = field(default_factory=list)
    ports: list[Record] = field(default_factory=list)
    """Rows of a table of ports; the graph formats keep ports on their nodes."""
    corners: list[Record] = field(default_factory=list)
    """Rows of a table of outlines; the graph formats keep outlines on the graph."""
    classes: list[Record] = field(default_factory=list)
    """Rows of a table of classes; the graph formats keep classes on the graph."""
    is_table: bool = False
    undirected: bool = False
    tags_in_labels: bool = False
    """Whether the program that wrote the file makes up its own ids."""
    may_group_with_points: bool = False
    """Whether the file looks as if it came from where 1.234 is more than a thousand."""


def merged(pairs: Sequence[tuple[str, object]]) -> dict[str, object]:
    """The pairs as a dictionary, in which no value silently wins over another of the same name."""
    values: dict[str, object] = {}
    for name, value in pairs:
        if values.get(name) is None:
            values[name] = value
        elif value is not None and value != values[name]:
            values[name] = Unreadable("is given twice, with different values")
    return values


def check_size(source: str, facilities: int = 0, connections: int = 0, cells: int = 0) -> None:
    if facilities > MAX_FACILITIES:
        raise InputError(f"{source}: has {facilities:,} facilities; the limit is {MAX_FACILITIES:,}")
    if connections > MAX_CONNECTIONS:
        raise InputError(f"{source}: has more than the limit of {MAX_CONNECTIONS:,} connections")
    if cells > MAX_TABLE_CELLS:
        raise InputError(f"{source}: has more than the limit of {MAX_TABLE_CELLS:,} cells")
