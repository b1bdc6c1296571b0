"""What a document's attributes mean: `Document` -> `Spec`, with every bad value named."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from graph_model.errors import Diagnostics
from graph_model.geometry import Outline, Placement, Point, rectangle
from graph_model.names import find_name, listing, name_key, suggestion
from graph_model.problem import SpacingTable
from graph_model.specs.classes import class_records, read_classes
from graph_model.specs.columns import Columns
from graph_model.specs.document import Document, Record, check_size
from graph_model.specs.edges import read_edges
from graph_model.specs.equipment import with_pairs_apart
from graph_model.specs.field_reader import FieldReader
from graph_model.specs.fields import Fields
from graph_model.specs.nodes import read_nodes, with_ports
from graph_model.specs.prices import PriceList
from graph_model.specs.spacing_table import parse_spacing_table
from graph_model.specs.spec import Spec
from graph_model.specs.values import Notation, parse_list
from graph_model.specs.versions import check_version
from graph_model.specs.vocabulary import AREAS, NOTES, heading_key, remark

_BOOKKEEPING = frozenset(
    {
        "directed",
        "multigraph",
        "nodedefault",
        "edgedefault",
        "hierarchic",
        "id",
        "label",
        "creator",
        "version",
    }
    | {"author", "date", "source", "schema", *NOTES}
)
"""What graph files say of themselves, and nobody expects to change the layout."""


def interpret(
    document: Document,
    diagnostics: Diagnostics,
    columns: Columns,
    prices: PriceList | Literal["diameter"] | None,
    *,
    skip_unknown: bool,
) -> Spec:
    check_size(document.source, len(document.nodes), len(document.edges))
    reader = FieldReader(document, columns, diagnostics)
    graph = reader.open("graph", Record(document.source, document.graph))
    check_version(graph)
    _name_unused(graph, diagnostics)
    as_listed = document.is_table and not graph.has("plotplan_format")
    nodes = read_nodes((reader.open("node", record) for record in document.nodes), as_listed=as_listed)
    nodes = with_ports(nodes, (reader.open("port", record) for record in document.ports))
    numbered = (replace(each, row=each.row or number) for number, each in enumerate(document.edges, 1))
    lines = (reader.open("edge", record) for record in numbered)
    edges = read_edges(
        lines, document.source, prices, diagnostics, as_listed=as_listed, skip_unknown=skip_unknown
    )
    classes = (reader.open("node", record) for record in (*class_records(graph), *document.classes))
    listed, regions = _listed_outlines(reader.open("corner", record) for record in document.corners)
    spec = Spec(
        source=document.source,
        nodes=tuple(nodes),
        edges=tuple(edges),
        name=graph.text("name") or "",
        clearance=graph.length("clearance") or 0.0,
        land_cost=_land_cost(graph),
        site_outline=_site_outline(graph, listed["site"]),
        site_frame=graph.read("site_frame", _parse_frame),
        areas={area: (*_areas(graph, area), *listed[area]) for area in AREAS},
        spacing_table=graph.read("spacing_table", parse_spacing_table) or SpacingTable(),
        undirected=document.undirected,
        tags_in_labels=document.tags_in_labels,
        classes=read_classes(classes, as_listed=as_listed),
        regions=_regions(graph, regions),
        access_width=graph.length("access_width") or 0.0,
        direct_limit=graph.length("direct_limit"),
    )
    return with_pairs_apart(spec, diagnostics) if as_listed else spec


def _land_cost(graph: Fields) -> float:
    stated = remark(graph.heading("land_cost"))
    if "/" in stated and not re.search(r"/ ?(m2|m²|m\^2|sq\.? ?m)$", stated):
        graph.fault(f"land_cost must be for a square metre, not in {stated}")
    return graph.cost("land_cost") or 0.0


def _name_unused(graph: Fields, diagnostics: Diagnostics) -> None:
    """A node's or an edge's own attributes pass through to the reports, but the graph's go nowhere."""
    unused = [
        f"'{heading}'"
        for heading, _ in graph.unused_values()
        if heading_key(heading) not in _BOOKKEEPING and not graph.is_queried(heading)
    ]
    if unused:
        diagnostics.warn(graph.place, f"has settings that are not known, so not used: {listing(unused)}")


def _areas(graph: Fields, kind: str) -> tuple[Outline, ...]:
    return graph.measure(kind, graph.notation.lines if kind == "walls" else graph.notation.outlines) or ()


def _site_outline(graph: Fields, listed: list[Outline]) -> Outline | None:
    outlines = [*listed, *filter(None, [graph.measure("site_outline", graph.notation.outline)])]
    if graph.has("site_width", "site_depth"):
        if outlines:
            graph.warn("the site's outline is used, not site_width and site_depth")
        else:
            graph.require("site_width", "site_depth")
            width, depth = graph.length("site_width"), graph.length("site_depth")
            return rectangle(0.0, 0.0, *(math.nan if side is None else side for side in (width, depth)))
    if len(outlines) > 1:
        graph.fault("has more than one site outline")
    return outlines[0] if outlines else None


def _parse_frame(value: object) -> Placement:
    return Placement(*map(Notation().coordinate, parse_list(value, "[x, y, rotation]", length=3)))


def _listed_outlines(rows: Iterable[Fields]) -> tuple[dict[str, list[Outline]], dict[str, Outline]]:
    """The outlines of a table with a row for each corner, by kind; and its regions, by name."""
    kinds = {heading_key(kind).removesuffix("s"): kind for kind in ("site", *AREAS, "regions")}
    corners: dict[tuple[str, str | None], list[Point]] = defaultdict(list)
    first_rows: dict[tuple[str, str | None], Fields] = {}
    for fields in rows:
        if not fields.require("outline", "x", "y") or (written := fields.text("outline")) is None:
            continue
        if kind := kinds.get(heading_key(written).removesuffix("s")):
            key = kind, name_key(_region_name(fields)) if kind == "regions" else fields.text("number")
            first_rows.setdefault(key, fields)
            corners[key].append((fields.coordinate("x") or 0.0, fields.coordinate("y") or 0.0))
        else:
            fields.fault(f"'{written}' is no kind of outline{suggestion(written, kinds)}")
    outlines: dict[str, list[Outline]] = defaultdict(list)
    regions = {}
    for key, points in corners.items():
        if key[0] == "walls" and len(set(points)) < 2:
            first_rows[key].fault("a wall needs at least two points")
        elif key[0] != "walls" and len(set(points)) < 3:
            first_rows[key].fault("an outline needs at least three corners")
        elif key[0] != "regions":
            outlines[key[0]].append(tuple(points))
        elif key[1]:
            regions[_region_name(first_rows[key])] = tuple(points)
        else:
            first_rows[key].fault("a region needs a name, in a column headed 'name'")
    return outlines, regions


def _region_name(corner: Fields) -> str:
    return corner.text("name") or corner.text("number") or ""


def _regions(graph: Fields, listed: dict[str, Outline]) -> dict[str, Outline]:
    regions = graph.measure("regions", graph.notation.regions) or {}
    if twice := [name for name in listed if find_name(name, regions)]:
        graph.fault(f"has more than one outline for the region {listing(twice)}")
    return regions | listed
