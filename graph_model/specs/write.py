"""Writing a problem as a spec, in the format that the file's extension names."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from graph_model.errors import Diagnostics, InputError
from graph_model.files import replacing
from graph_model.problem import Problem
from graph_model.specs.deletions import is_mark
from graph_model.specs.describe import describe
from graph_model.specs.document import Document, Record
from graph_model.specs.formats import delimited, gml, graphml, node_link, workbook
from graph_model.specs.values import UNPRINTABLE
from graph_model.specs.vocabulary import AREAS


def write_spec(problem: Problem, path: Path, diagnostics: Diagnostics, *, geometry: bool = True) -> None:
    """Without `geometry`, the spec has no sizes, ports, positions or site, and goes beside a drawing."""
    suffix = path.suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(f"{path}: a spec's name must end in one of {', '.join(_FORMATS)}")
    chosen = _FORMATS[suffix]
    document = chosen.prepare(describe(problem, geometry=geometry, holds=chosen.holds))
    with replacing(path) as draft:
        chosen.write(document, draft)
    if suffix == ".csv":
        services = ", nor the racks and headers" if problem.racks or problem.headers else ""
        diagnostics.warn(
            str(path),
            "a CSV file holds the connections only, not the site, the equipment and its rules, or the "
            f"clearance{services}; write .xlsx, .json, .graphml or .gml for the whole problem",
        )


def _anything(name: str, value: object) -> bool:
    return True


def _simple(name: str, value: object) -> bool:
    """Whether a name and its value come back unchanged from a cell or an XML element."""
    if not name or name != " ".join(name.split()) or not name.isprintable():
        return False
    if type(value) is str:
        return value == value.strip() and value.isprintable() and "_x" not in value
    if type(value) is int:
        return abs(value) < 2**31
    return type(value) is bool or (type(value) is float and math.isfinite(value))


def _simple_in_table(name: str, value: object) -> bool:
    """A row would be left out for a cell or a heading that marks it as deleted."""
    return _simple(name, value) and not is_mark(value) and not is_mark(name)


def _simple_in_gml(name: str, value: object) -> bool:
    return _simple(name, value) and bool(gml.KEY.fullmatch(name)) and not isinstance(value, bool)


def _flat(document: Document) -> Document:
    """With lists and mappings in their text form."""

    def flatten(records: list[Record]) -> list[Record]:
        return [Record(record.place, _flat_values(record.values)) for record in records]

    return replace(
        document,
        graph=_flat_values(document.graph),
        nodes=flatten(document.nodes),
        edges=flatten(document.edges),
    )


def _flat_values(values: Mapping[str, object]) -> dict[str, object]:
    flat: dict[str, object] = {}
    for name, value in values.items():
        if isinstance(value, str) and UNPRINTABLE.search(value):
            raise InputError(f"{name} {value!r} has a control character, which this format cannot hold")
        if isinstance(value, list | dict):
            flat[name] = node_link.as_json(value)
        else:
            flat[name] = value.item() if isinstance(value, np.generic) else value
    return flat


def _tabular(document: Document) -> Document:
    """With ports and outlines in tables of their own, which are easier to edit than their text form."""
    graph: dict[str, Any] = dict(document.graph)
    tables = replace(document, graph=graph, nodes=[], ports=[], corners=[])
    for node in document.nodes:
        values: dict[str, Any] = dict(node.values)
        for port, (dx, dy) in values.pop("ports", {}).items():
            row = {"id": values["id"], "port": port, "dx": dx, "dy": dy}
            tables.ports.append(Record(node.place, _flat_values(row)))
        tables.nodes.append(Record(node.place, values))
    outlines = {"site": [graph.pop("site_outline")] if "site_outline" in graph else []}
    for kind, each in (outlines | {area.removesuffix("s"): graph.pop(area, []) for area in AREAS}).items():
        for number, outline in enumerate(each, 1):
            rows = ({"outline": kind, "number": number, "x": x, "y": y} for x, y in outline)
            tables.corners += [Record(kind, _flat_values(row)) for row in rows]
    for name, outline in graph.pop("regions", {}).items():
        rows = ({"outline": "region", "name": name, "x": x, "y": y} for x, y in outline)
        tables.corners += [Record(name, _flat_values(row)) for row in rows]
    flat = _flat(tables)
    flat.graph["spacing_table"] = graph.get("spacing_table", {})
    return flat


@dataclass(frozen=True)
class _Format:
    write: Callable[[Document, Path], None]
    holds: Callable[[str, object], bool] = _simple
    prepare: Callable[[Document], Document] = _flat


_FORMATS = {
    ".json": _Format(node_link.write, holds=_anything, prepare=lambda document: document),
    ".graphml": _Format(graphml.write),
    ".gml": _Format(gml.write, holds=_simple_in_gml),
    ".xlsx": _Format(workbook.write, holds=_simple_in_table, prepare=_tabular),
    ".csv": _Format(delimited.write, holds=_simple_in_table),
}
