"""An equipment list beside the spec, from `--equipment`."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from graph_model.errors import Diagnostics
from graph_model.geometry import Placement
from graph_model.names import listing
from graph_model.specs.columns import Columns
from graph_model.specs.document import Document, check_size
from graph_model.specs.end_text import tags_within, words_of
from graph_model.specs.field_reader import FieldReader
from graph_model.specs.formats.files import read_any_tables
from graph_model.specs.formats.listings import not_understood
from graph_model.specs.formats.workbook import find_equipment, find_ports, warn_of_unread
from graph_model.specs.matching import NameIndex, tag_key
from graph_model.specs.nodes import read_node, with_ports
from graph_model.specs.spec import Node, Spec

_SINGLE = {
    "size": "size",
    "start": "position",
    "rotations": "rotations",
    "equipment_class": "class",
    "move_cost": "move_cost",
    "access_zones": "access zones",
}
"""What a node has only one of, with its name in messages."""


def read_equipment(path: Path, columns: Columns, diagnostics: Diagnostics) -> list[Node]:
    """One item may take several rows, as the shell and the tubes of an exchanger do."""
    tables = read_any_tables(path, lambda table: find_equipment(table, columns), diagnostics)
    document = Document(str(path), may_group_with_points=any(each.may_group_with_points for each in tables))
    unread = []
    for table in tables:
        if ports := find_ports(table, columns):
            document.ports += ports.records(diagnostics)
        elif items := find_equipment(table, columns):
            document.nodes += items.records(diagnostics)
        else:
            unread.append(table)
    if len(unread) == len(tables):
        raise not_understood(document.source, tables, "node", columns)
    warn_of_unread(unread, diagnostics)
    if not document.nodes and not document.ports:
        diagnostics.warn(document.source, "has no items under its headings")
    reader = FieldReader(document, columns, diagnostics)
    nodes: dict[str, Node] = {}
    for fields in (reader.open("node", record) for record in document.nodes):
        if not fields.has("id"):
            fields.warn_each("rows with no tag are left out")
        elif node := read_node(fields, as_listed=True, strict=True):
            first = nodes.setdefault(tag_key(node.id), node)
            nodes[tag_key(node.id)], conflicts = merged(first, node)
            if conflicts:
                cause = f"'{node.id}' is listed twice, with another {listing(conflicts)}"
                fields.fault(f"{cause}; the first is at {first.place}")
    check_size(document.source, facilities=len(nodes))
    return with_ports(nodes.values(), (reader.open("port", record) for record in document.ports))


def with_equipment(spec: Spec, items: Sequence[Node], source: str, diagnostics: Diagnostics) -> Spec:
    """The spec's own nodes hold where the two differ."""
    nodes = {(node.label or node.id) if spec.tags_in_labels else node.id: node for node in spec.nodes}
    own = NameIndex(nodes)
    for item in _singles(items, own, source, diagnostics):
        tag = own.find_loosely(item.id) or item.id
        nodes[tag], conflicts = merged(nodes.get(tag, item), item)
        if conflicts:
            remark = f"differs from {spec.source}, which holds"
            diagnostics.warn_each(source, remark, f"{tag} ({listing(conflicts)})")
    return replace(spec, nodes=tuple(nodes.values()))


def with_pairs_apart(spec: Spec, diagnostics: Diagnostics) -> Spec:
    """In the spec's own list, P-1A/B may be one skid. It is two items only if a line names one of them."""
    if not any(map(_members, spec.nodes)):
        return spec
    ends = {end for edge in spec.edges for end in edge.ends}
    named = {tag_key(tag) for end in ends for tag in tags_within(end) if tag in end and f"{tag}/" not in end}
    whole = NameIndex(node.id for node in spec.nodes if named.isdisjoint(map(tag_key, _members(node))))
    return replace(spec, nodes=tuple(_singles(spec.nodes, whole, spec.source, diagnostics)))


def _members(node: Node) -> tuple[str, ...]:
    words = words_of(node.id)
    if len(words) == 1 and len(words[0].members) > 1:
        return tuple(member.replace(" ", "") for member in words[0].members)
    return ()


def _singles(
    nodes: Iterable[Node], whole: NameIndex, source: str, diagnostics: Diagnostics
) -> Iterator[Node]:
    """A node for each tag of a row such as P-101A/B, unless that is `whole` or the tag has its own row."""
    nodes = list(nodes)
    listed = {tag_key(node.id) for node in nodes}
    for node in nodes:
        if whole.find(node.id) or not (members := _members(node)):
            yield node
            continue
        if node.start:
            diagnostics.warn_each(
                source, "a pair has one position, which is taken as that of its first", node.id
            )
        for number, tag in enumerate(members):
            if tag_key(tag) not in listed:
                yield replace(node, id=tag, start=None if number else node.start)


def merged(first: Node, second: Node) -> tuple[Node, list[str]]:
    """The first, with what only the second gives; and what they disagree on."""
    conflicts = [
        word for name, word in _SINGLE.items() if _differ(getattr(first, name), getattr(second, name))
    ]
    conflicts += [
        f"port {name}" for name, offset in first.ports.items() if _differ(offset, second.ports.get(name))
    ]
    conflicts += [name for name, value in first.siting.items() if _differ(value, second.siting.get(name))]
    both = replace(
        first,
        **{name: getattr(first, name) or getattr(second, name) for name in _SINGLE},
        ports={**second.ports, **first.ports},
        optional=first.optional or second.optional,
        fixed=first.fixed or second.fixed,
        attributes={**second.attributes, **first.attributes},
        siting={**second.siting, **first.siting},
        stated=first.stated | second.stated,
        service=first.service or second.service,
    )
    return both, conflicts


def _differ(first: Any, second: Any) -> bool:
    if not first or not second or first is second:
        return False
    if isinstance(first, str):
        return tag_key(first) != tag_key(second)
    if isinstance(first, Placement):
        return not first.coincides(second)
    is_pair = isinstance(first, tuple) and len(first) == len(second) == 2 and isinstance(first[0], float)
    return math.dist(first, second) > 1e-3 if is_pair else bool(first != second)
