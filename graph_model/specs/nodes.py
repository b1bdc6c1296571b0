"""What a node's attributes, or a row of an equipment list, mean."""

from collections.abc import Iterable
from dataclasses import replace

from graph_model.errors import Diagnostics
from graph_model.geometry import Placement
from graph_model.names import find_name, name_key
from graph_model.specs.document import check_size
from graph_model.specs.fields import Fields
from graph_model.specs.footprints import SIDES, listed_footprint
from graph_model.specs.service_nodes import read_service
from graph_model.specs.siting import read_siting
from graph_model.specs.spec import Node

_FIXED_WORDS = {
    "fixed": True,
    "fix": True,
    "locked": True,
    "movable": False,
    "moveable": False,
    "free": False,
}


def read_nodes(records: Iterable[Fields], *, as_listed: bool) -> list[Node]:
    nodes: dict[str, Node] = {}
    for fields in records:
        place = fields.place
        if node := read_node(fields, as_listed=as_listed):
            first = nodes.setdefault(name_key(node.id), node)
            if first is not node:
                fields.place = place
                fields.fault(f"'{node.id}' is listed twice; the first is at {first.place}")
    return list(nodes.values())


def read_node(fields: Fields, *, as_listed: bool, strict: bool = False) -> Node | None:
    """`as_listed` is for a table made by hand, whose sizes may be a length and a width, or a diameter."""
    if not fields.require("id") or (tag := fields.text("id")) is None:
        return None
    fields.place += f" ({tag})"
    return node_from(fields, tag, as_listed=as_listed, strict=strict)


def node_from(fields: Fields, tag: str, *, as_listed: bool, strict: bool = False) -> Node:
    is_tee = _is_tee(fields)
    as_listed = as_listed or any(fields.is_chosen(name) for name in SIDES if name not in ("width", "depth"))
    service = read_service(fields, tag)
    # A rack has a width alone, which is nothing to remark on.
    sizing = fields.reporting_to(Diagnostics()) if service else fields
    size = (0.0, 0.0) if is_tee else _size(sizing, as_listed, strict)
    if service and size:
        service, size = None, _size(fields, as_listed, strict)
    # Beside a length and a width, a depth is how far down it goes.
    is_deep = as_listed and size and fields.has("length") and fields.has("width", "breadth")
    return Node(
        place=fields.place,
        id=tag,
        label=fields.label(),
        size=size,
        ports=fields.measure("ports", fields.notation.ports) or {},
        access_zones=fields.measure("access_zones", fields.notation.outlines) or (),
        start=_start(fields),
        optional=fields.flag("optional"),
        fixed=fields.flag("fixed", _FIXED_WORDS) or fields.flag("tie_in"),
        rotations=fields.read("rotations", fields.notation.angles),
        equipment_class=fields.text("class"),
        move_cost=fields.cost("move_cost") or 0.0,
        is_tee=is_tee,
        siting=read_siting(fields),
        stated=frozenset(filter(fields.has, ("optional", "fixed", "move_cost"))),
        service=service,
        attributes=fields.own_attributes(
            unused=("depth",) if is_deep and not fields.is_chosen("depth") else (),
            without=("label", find_name("kind", fields.theirs) if is_tee else None),
        ),
    )


def _is_tee(fields: Fields) -> bool:
    """Any other `kind` is the user's own data, and so is that of a node with a size."""
    return name_key(fields.own_text("kind") or "") == "tee" and not (
        fields.length("width") or fields.length("depth") or fields.flag("tie_in")
    )


def _size(fields: Fields, as_listed: bool, strict: bool) -> tuple[float, float] | None:
    if fields.flag("tie_in"):
        if fields.length("width") or fields.length("depth"):
            fields.fault("a tie-in has no width or depth")
        return 0.0, 0.0
    size = listed_footprint(fields, strict=strict) if as_listed else _width_and_depth(fields)
    if size and min(size) < 1e-6:
        if strict:  # lists have 0 for a size that is not known yet
            return None
        fields.fault("width and depth must be more than 0; for a point of no size, set tie_in")
    return size


def _width_and_depth(fields: Fields) -> tuple[float, float] | None:
    width, depth = fields.length("width"), fields.length("depth")
    if width is not None and depth is not None:
        return width, depth
    if fields.has("width", "depth"):
        fields.warn_each("a size needs both width and depth, so one alone is not used")
    return None


def _start(fields: Fields) -> Placement | None:
    x, y = fields.coordinate("x"), fields.coordinate("y")
    rotation = fields.read("rotation", fields.notation.angle)
    if x is not None and y is not None:
        return Placement(x, y, rotation or 0.0)
    if fields.has("x", "y"):
        fields.require("x", "y")
    elif rotation is not None:
        fields.warn_each("'rotation' has no effect without x and y; to limit the angles, use 'rotations'")
    return None


def with_ports(nodes: Iterable[Node], rows: Iterable[Fields]) -> list[Node]:
    """With those of a table that has a row for each port."""
    by_tag = {name_key(node.id): node for node in nodes}
    for fields in rows:
        _add_port(fields, by_tag)
    return list(by_tag.values())


def _add_port(fields: Fields, nodes: dict[str, Node]) -> None:
    if not fields.require("id", "port", "dx", "dy"):
        return
    tag, port = fields.text("id"), fields.text("port")
    offset = fields.coordinate("dx") or 0.0, fields.coordinate("dy") or 0.0
    if tag is None or port is None:
        return
    node = nodes.setdefault(name_key(tag), Node(f"{fields.place} ({tag})", tag))
    check_size(fields.place, facilities=len(nodes))
    if find_name(port, node.ports):
        fields.fault(f"port '{port}' of {tag} is listed twice")
    nodes[name_key(tag)] = replace(node, ports={**node.ports, port: offset})
