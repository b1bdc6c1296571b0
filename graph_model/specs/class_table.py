"""A table of classes beside the spec, from `--classes`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from graph_model.errors import Diagnostics
from graph_model.names import listing, name_key
from graph_model.specs.classes import read_classes
from graph_model.specs.columns import Columns
from graph_model.specs.document import Document
from graph_model.specs.equipment import merged
from graph_model.specs.field_reader import FieldReader
from graph_model.specs.formats.files import read_any_tables
from graph_model.specs.formats.listings import Listing, not_understood
from graph_model.specs.formats.table import Table
from graph_model.specs.formats.workbook import find_classes
from graph_model.specs.spec import Node, Spec


def read_class_table(path: Path, columns: Columns, diagnostics: Diagnostics) -> tuple[Node, ...]:
    def find(table: Table) -> Listing | None:
        return find_classes(table, columns, is_expected=True)

    tables = read_any_tables(path, find, diagnostics)
    document = Document(str(path), may_group_with_points=any(each.may_group_with_points for each in tables))
    if not any(map(find, tables)):
        raise not_understood(document.source, tables, "class", columns)
    for table in tables:
        if classes := find(table):
            document.classes += classes.records(diagnostics)
        else:
            diagnostics.warn_each(document.source, "sheets with no classes are not read", f"'{table.name}'")
    if not document.classes:
        diagnostics.warn(document.source, "has no classes under its headings")
    reader = FieldReader(document, columns, diagnostics)
    return read_classes((reader.open("node", record) for record in document.classes), as_listed=True)


def with_class_table(spec: Spec, table: Sequence[Node], source: str, diagnostics: Diagnostics) -> Spec:
    """The table holds where it differs from the spec's own classes."""
    classes = {name_key(each.id): each for each in spec.classes}
    for each in table:
        classes[name_key(each.id)], conflicts = merged(each, classes.get(name_key(each.id), each))
        if conflicts:
            remark = f"holds where it differs from the classes of {spec.source}"
            diagnostics.warn_each(source, remark, f"{each.id} ({listing(conflicts)})")
    return replace(spec, classes=tuple(classes.values()))
