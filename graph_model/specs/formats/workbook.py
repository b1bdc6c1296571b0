"""Excel workbooks: which sheet holds what. A sheet is known by its headings, whatever its name."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import cast

from graph_model.errors import Diagnostics
from graph_model.names import listing, name_key
from graph_model.specs.columns import Columns
from graph_model.specs.document import Document, merged
from graph_model.specs.formats.charts import Ratings, chart_edges
from graph_model.specs.formats.headings import shown_headings
from graph_model.specs.formats.listings import Listing, find_line_list, find_listing, not_understood
from graph_model.specs.formats.matrix import find_matrix, spacing_distances
from graph_model.specs.formats.sheets import read_tables, write_sheets
from graph_model.specs.formats.table import Table, grid
from graph_model.specs.units import METRES_PER_UNIT, noted_units, unit_in
from graph_model.specs.vocabulary import AREAS, CLASS_ATTRIBUTES, LATER_RULES, attribute_name, heading_key

_SETTINGS_SHEETS = ("site", "settings", "graph")


def read(
    content: bytes, source: str, diagnostics: Diagnostics, columns: Columns, ratings: Ratings
) -> Document:
    document = Document(source, is_table=True)
    tables = read_tables(content, source, diagnostics)
    connection_sheets, unread = [], []
    for table in tables:
        if lines := find_line_list(table, columns):
            records = list(lines.records(diagnostics))
            if table.is_about_spacing and not lines.positions.keys() & {"kind", "cost"}:
                records = [replace(each, values={**each.values, "kind": "spacing"}) for each in records]
            elif records and "separation" not in lines.positions:
                connection_sheets.append(f"'{table.name}'")
            document.edges += records
            continue
        edges_before = len(document.edges)
        if not _read_sheet(table, document, diagnostics, columns, ratings):
            unread.append(table)
        if len(document.edges) > edges_before:
            connection_sheets.append(f"'{table.name}'")
    if unread == tables or not (document.edges or document.nodes or diagnostics.skipped):
        raise not_understood(source, tables, "edge", columns)
    warn_of_unread(unread, diagnostics)
    if len(connection_sheets) > 1:
        remark = f"the connections of sheets {listing(connection_sheets)} all count; hide any that should not"
        diagnostics.warn(source, remark)
    return document


def warn_of_unread(tables: Sequence[Table], diagnostics: Diagnostics) -> None:
    remedy = "to have it read, name its columns with --column"
    if len(tables) > 2:
        names = listing([f"'{table.name}'" for table in tables], 20)
        diagnostics.warn(
            tables[0].source, f"sheets with no headings that plotplan knows are not read: {names}"
        )
        return
    for table in tables:
        diagnostics.warn(table.place(), f"is not read: its headings are {shown_headings(table)}; {remedy}")


def _read_sheet(
    table: Table, document: Document, diagnostics: Diagnostics, columns: Columns, ratings: Ratings
) -> bool:
    """Any sheet but a line list."""
    equipment = find_equipment(table, columns)
    if ports := find_ports(table, columns):
        document.ports += ports.records(diagnostics)
    elif corners := find_listing(table, "corner", {"outline", "x", "y"}, columns):
        document.corners += corners.records(diagnostics)
    elif (matrix := find_matrix(table)) and (equipment is None or matrix.top <= equipment.top):
        if table.is_about_spacing:
            _add_settings(document, [("spacing_table", spacing_distances(matrix, diagnostics))])
        else:
            document.edges += chart_edges(matrix, diagnostics, ratings)
    elif classes := find_classes(table, columns, is_expected="class" in name_key(table.name)):
        document.classes += classes.records(diagnostics)
    elif _is_settings(table, equipment):
        _add_settings(document, list(_settings(table, diagnostics)))
    elif equipment:
        document.nodes += equipment.records(diagnostics)
    else:
        return False
    return True


def find_ports(table: Table, columns: Columns) -> Listing | None:
    return find_listing(table, "port", {"id", "port", "dx", "dy"}, columns)


def find_classes(table: Table, columns: Columns, *, is_expected: bool) -> Listing | None:
    """Unless one `is_expected`, a class beside a size is as likely a table of pipes."""
    found = find_listing(table, "node", {"class"}, columns)
    telling = CLASS_ATTRIBUTES if is_expected else LATER_RULES["node"]
    return found if found and "id" not in found.positions and found.positions.keys() & telling else None


def find_equipment(table: Table, columns: Columns) -> Listing | None:
    """A nozzle schedule without offsets names each tag many times, and is no equipment list."""
    found = find_listing(table, "node", {"id"}, columns)
    return None if found is None or {"port", "nozzle"} & set(map(heading_key, found.headings)) else found


def _is_settings(table: Table, equipment: Listing | None) -> bool:
    """A facility may be called Racks, and settings may be headed 'Item' and 'Value'."""
    if equipment and equipment.positions.keys() - {"id", "unit", "status", "dimensions"}:
        return False
    if heading_key(table.name) in _SETTINGS_SHEETS:
        return True
    rows = [row.filled for row in table.rows if len(row.filled) > 1]
    names = [(attribute_name("graph", str(name)), str(value)) for name, value, *_ in rows]
    lists = (*AREAS, "classes", "regions")
    settings = [name for name, value in names if name and (name not in lists or value.startswith(("[", "{")))]
    return bool(set(settings) - {"name"}) and not (equipment and 3 * len(settings) < len(rows))


def _settings(table: Table, diagnostics: Diagnostics) -> Iterator[tuple[str, object]]:
    """From names with their values beside them, or from one row of names over one row of values."""
    pairs = [_setting(*row.filled[:3]) for row in table.rows if len(row.filled) > 1 and not row.struck]
    for names, values in pairwise(table.rows):
        if sum(attribute_name("graph", _on_site(str(cell))) is not None for cell in names.filled) > 1:
            pairs = [(str(name), values.cell(column)) for column, name in enumerate(names.cells) if name]
            break
    for row in (row for row in table.rows if row.struck):
        diagnostics.warn_each(
            table.source, "a row that is struck through is left out", table.short_place(row)
        )
    titles = [row.filled[0] for row in table.rows if len(row.filled) == 1]
    units = noted_units([*titles, *(f"{name}: {value}" for name, value in pairs)])
    unit = next(iter(units.values()), None)
    if unit and METRES_PER_UNIT.get(unit) != 1:
        diagnostics.warn(table.place(), f"its unit, {unit}, holds for this sheet only")
    for name, value in pairs:
        if heading_key(str(value)) != "value" and not noted_units([f"{name}: {value}"]):
            is_bare = unit and attribute_name("graph", _on_site(name)) and not unit_in(name)
            yield _on_site(f"{name} ({unit})" if is_bare else name), value


def _setting(name: object, value: object, unit: object = None) -> tuple[str, object]:
    return f"{name} ({unit})" if name_key(str(unit)) in METRES_PER_UNIT else str(name), value


def _on_site(name: str) -> str:
    return f"site_{name}" if heading_key(name) in ("width", "depth") else name


def _add_settings(document: Document, settings: Sequence[tuple[str, object]]) -> None:
    document.graph = merged([*document.graph.items(), *settings])


def write(document: Document, path: Path) -> None:
    sheets = {"Equipment": grid(document.nodes, ["id"])}
    if document.ports:
        sheets["Ports"] = grid(document.ports, [])
    sheets["Connections"] = grid(document.edges, ["source", "target"])
    settings = dict(document.graph)
    distances = cast("dict[str, dict[str, float]]", settings.pop("spacing_table", {}))
    sheets["Site"] = [["setting", "value"], *map(list, settings.items())]
    if document.corners:
        sheets["Outlines"] = grid(document.corners, [])
    if distances:
        classes = sorted({*distances, *(name for row in distances.values() for name in row)})
        rows: list[list[object]] = [[first, *map(distances.get(first, {}).get, classes)] for first in classes]
        sheets["Spacing"] = [["class (m)", *classes], *rows]
    write_sheets(sheets, path)
