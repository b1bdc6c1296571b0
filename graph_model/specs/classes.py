"""Classes of equipment: node attributes that hold for every facility of a class, unless it has its own."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from graph_model.errors import Diagnostics
from graph_model.names import listing, name_key, suggestion
from graph_model.specs.document import Record
from graph_model.specs.equipment import merged
from graph_model.specs.fields import Fields
from graph_model.specs.matching import NameIndex
from graph_model.specs.nodes import node_from
from graph_model.specs.spec import Node, Spec
from graph_model.specs.values import parse_mapping
from graph_model.specs.vocabulary import CLASS_ATTRIBUTES, NOTES, heading_key

_WANTED = 'like {"pump": {"access_width": 2.5}}'
_OF_ONE_FACILITY = ("id", "x", "y", "rotation", "tie_in")


def class_records(graph: Fields) -> Iterator[Record]:
    """Those of the graph's `classes`, like the rows of a table."""
    for name, values in (graph.read("classes", _parse_classes) or {}).items():
        yield Record(f"{graph.place}, classes", {**values, "class": name})


def _parse_classes(value: object) -> dict[object, dict[str, object]]:
    return {
        name: {str(heading): each for heading, each in parse_mapping(values, _WANTED).items()}
        for name, values in parse_mapping(value, _WANTED).items()
    }


def read_classes(rows: Iterable[Fields], *, as_listed: bool) -> tuple[Node, ...]:
    """Each as a node, with the name of the class for its id."""
    classes: dict[str, Node] = {}
    for fields in rows:
        if not fields.require("class") or (name := fields.text("class")) is None:
            continue
        fields.place += f" ({name})"
        for heading, _ in fields.unused_values():
            if not fields.is_queried(heading) and heading_key(heading) not in NOTES:
                remark = f"a class has no attribute '{heading}'{suggestion(heading, CLASS_ATTRIBUTES)}"
                fields.warn_each(f"{remark}, so it is passed on as your own data")
        if single := [each for each in _OF_ONE_FACILITY if fields.has(each)]:
            fields.fault(f"{listing(single)} cannot hold for a whole class; give it on each facility")
            continue
        node = replace(node_from(fields, name, as_listed=as_listed), service=None)
        if (first := classes.setdefault(name_key(name), node)) is not node:
            fields.fault(f"the class is listed twice; the first is at {first.place}")
    return tuple(classes.values())


def with_classes(spec: Spec, diagnostics: Diagnostics) -> Spec:
    """With each node given what its class has, and it lacks."""
    classes = {name_key(each.id): each for each in spec.classes}
    used = {
        name_key(node.equipment_class): node.equipment_class for node in spec.nodes if node.equipment_class
    }
    if classes and not classes.keys() & used.keys():
        names = listing([each.id for each in spec.classes])
        diagnostics.warn(spec.source, f"no facility has any of the classes {names}, so they have no effect")
    else:
        _remark_on_slips(spec, classes, used, diagnostics)
    nodes = (_inheriting(node, classes.get(name_key(node.equipment_class or ""))) for node in spec.nodes)
    return replace(spec, nodes=tuple(nodes))


def _remark_on_slips(
    spec: Spec, classes: Mapping[str, Node], used: Mapping[str, str], diagnostics: Diagnostics
) -> None:
    """A company's table has classes that this plant lacks, and a class may need no rules."""
    spaced = {name for pair in spec.spacing_table.distances for name in pair}
    known = NameIndex(each.id for key, each in classes.items() if key not in used or key not in spaced)
    for key, name in used.items():
        if key not in classes and (near := known.mistyped_as(unicodedata.normalize("NFKC", name))):
            diagnostics.warn(
                spec.source, f"the class '{name}' is not among the classes; did you mean '{near}'?"
            )


def _inheriting(node: Node, of_class: Node | None) -> Node:
    if of_class is None or node.is_tee or node.size == (0, 0):
        return node
    inheriting, _ = merged(node, replace(of_class, size=None) if node.service else of_class)
    return replace(inheriting, **{name: getattr(node, name) for name in node.stated})
