"""Finding a list's records among its titles, notes, repeated headings and deleted rows."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

from graph_model.errors import Diagnostics, InputError, SkippedRow
from graph_model.names import name_key
from graph_model.specs.columns import Columns
from graph_model.specs.deletions import is_mark, is_plain_mark, mentions_deletion
from graph_model.specs.document import Record, check_size, merged
from graph_model.specs.formats.headings import headings_at, likeliest_headings, numbered, shown_headings
from graph_model.specs.formats.table import MOST_TITLE_ROWS, Row, Table, is_total
from graph_model.specs.units import noted_units
from graph_model.specs.values import YES
from graph_model.specs.vocabulary import Element, attribute_name

_KEYS = ("id", "source", "target", "outline")
_FOOTER = re.compile(
    r"# |(prepared|checked|approved|drawn|issued|reviewed|printed)( by| on|:)|(page|sheet) \d+ ?(of|/) ?\d"
    r"|(notes?|legend)( \d+)?:|notes$|total (number|lines|items)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Listing:
    """A table with a heading over each column and a record in each row."""

    table: Table
    element: Element
    written: Sequence[str]
    """The headings, some of which may be the same."""
    top: int
    """The index of its first row of headings."""
    body: int
    """The index of its first row of data."""
    columns: Columns

    @cached_property
    def headings(self) -> list[str]:
        return numbered(self.written)

    @cached_property
    def positions(self) -> dict[str, list[int]]:
        """The columns that give each name, the likeliest first."""
        by_name = self.columns.sort_out(self.element, self.headings)
        return {name: list(map(self.headings.index, headings)) for name, headings in by_name.items()}

    @cached_property
    def _keys(self) -> tuple[str, ...]:
        return ("class",) if self.element == "node" and "id" not in self.positions else _KEYS

    def records(self, diagnostics: Diagnostics) -> Iterator[Record]:
        table = self.table
        check_size(table.place(), cells=len(self.headings) * len(table.rows))
        self.columns.see(self.element, self.headings)
        rows, notes = self._rows_and_notes(diagnostics)
        captions = (cell for row in (*table.rows[: self.body], *notes) for cell in self._caption(row))
        units = noted_units([table.name, *captions])
        names = self._merging_names(rows, diagnostics)
        for row in rows:
            if any(cell is not None for cell in row.cells[len(names) :]):
                cause = "has more cells than there are headings; is a separator inside a value?"
                diagnostics.fault(table.place(row), cause)
            values = merged([(name, row.unstruck(column)) for column, name in enumerate(names)])
            yield Record(table.place(row), values, row.number, units)

    def _caption(self, row: Row) -> list[object]:
        """The texts of a title or a note. 'Units' may have its unit in the next cell."""
        texts = [text for text in row.texts if text]
        if any(text in self.written for text in texts) and len(texts) > 1:
            return []
        return [*texts, *(f"{first.rstrip(':')}: {second}" for first, second in pairwise(texts))]

    def _rows_and_notes(self, diagnostics: Diagnostics) -> tuple[list[Row], list[Row]]:
        above = {frozenset(map(name_key, row.texts)) - {""}: row for row in self.table.rows[: self.body]}
        rows, notes = [], []
        for row in self.table.rows[self.body :]:
            if first := above.get(frozenset(map(name_key, row.texts)) - {""}):  # repeated for a new page
                if len(row.filled) > 1 and _layout(row) != _layout(first):
                    diagnostics.fault(
                        self.table.place(row), "has the headings in other columns; give it a sheet of its own"
                    )
            elif reason := self._why_deleted(row):
                self._leave_out(row, reason, diagnostics)
            elif self._is_spare_number(row):
                self._leave_out(row, "has only a line number", diagnostics)
            elif self._is_note(row):
                notes.append(row)
                if not noted_units(self._caption(row)):
                    self._remark(
                        "notes, totals and section titles are skipped", row, diagnostics, row.filled[0]
                    )
            else:
                rows.append(row)
                self._remark_on(row, diagnostics)
        return rows, notes

    def _remark(self, remark: str, row: Row, diagnostics: Diagnostics, detail: object = None) -> None:
        example = self.table.short_place(row) + ("" if detail is None else f" ({str(detail)[:40]!r})")
        diagnostics.warn_each(self.table.source, remark, example)

    def _leave_out(self, row: Row, reason: str, diagnostics: Diagnostics) -> None:
        label = next(iter(self._cells(row, "name", "id")), None)
        self._remark(f"a row that {reason} is left out", row, diagnostics, label)
        if self.element == "edge":
            diagnostics.skipped.append(SkippedRow(row.number, reason, self.table.place(row)))

    def _remark_on(self, row: Row, diagnostics: Diagnostics) -> None:
        if row.struck or row.is_amended:
            self._remark("struck text is left out, and the rest of its row counts", row, diagnostics)
        if row.is_hidden:
            self._remark("hidden rows count; strike through any that should not", row, diagnostics)
        for cell in filter(mentions_deletion, map(row.cell, self.positions.get("status", ()))):
            self._remark("a remark speaks of a deletion, but its row counts", row, diagnostics, cell)

    def _filled_columns(self, row: Row, *names: str) -> list[int]:
        firsts = (self.positions[name][0] for name in names if name in self.positions)
        return [column for column in firsts if row.cell(column) is not None]

    def _cells(self, row: Row, *names: str) -> list[object]:
        return list(map(row.cell, self._filled_columns(row, *names)))

    def _why_deleted(self, row: Row) -> str | None:
        keys = self._filled_columns(row, *self._keys, "size" if self.element == "price" else "")
        if any(named and row.struck >= set(named) for named in (keys, self._filled_columns(row, "name"))):
            return "is struck through"
        if self.element not in ("edge", "node"):
            return None
        own = (column for column in range(len(self.headings)) if column not in self._rule_columns)
        is_marked = (
            any(is_mark(row.unstruck(column)) for column in self.positions.get("status", ()))
            or any(is_plain_mark(row.unstruck(column)) for column in own)
            or any(name_key(str(row.cell(column))) in YES for column in self._deleted_columns)
            or any(name_key(str(cell)) == "deleted" for cell in self._cells(row, *_KEYS, "name"))
        )
        return "is marked as deleted" if is_marked else None

    @cached_property
    def _rule_columns(self) -> set[int]:
        """Those in which 'Void' may be a name."""
        return {column for column, name in enumerate(self.written) if attribute_name(self.element, name)} | {
            column for name in _KEYS for column in self.positions.get(name, ())
        }

    @cached_property
    def _deleted_columns(self) -> list[int]:
        return [column for column, heading in enumerate(self.headings) if is_plain_mark(heading)]

    def _is_spare_number(self, row: Row) -> bool:
        cells = self._cells(row, "name") if self.element == "edge" else []
        return (
            cells == row.filled
            and not row.is_merged_across
            and bool(re.fullmatch(r"\S*\d\S*", str(cells[0])))
        )

    def _is_note(self, row: Row) -> bool:
        filled, keys = row.filled, self._cells(row, *self._keys)
        first = str(filled[0])
        if len(keys) > 1:
            return not first.startswith("#") and bool(_FOOTER.match(first))
        if is_total(first) or _FOOTER.match(first):
            return True
        if len(filled) == 2:  # a numbered note, or 'Units' beside 'mm'
            is_numbered = re.fullmatch(r"\(?\d\d?[.)]|\*+", first) and len(str(filled[1]).split()) > 3
            return bool(is_numbered or noted_units([f"{first.rstrip(':')}: {filled[1]}"]))
        # A tag alone is a whole row of an equipment list, so there it takes a sentence to make a note.
        words = 2 if self.element == "edge" else 7
        is_prose = len(first.split()) >= words or row.is_merged_across or bool(noted_units([first]))
        return len(filled) == 1 and (not keys or is_prose)

    def _merging_names(self, rows: Sequence[Row], diagnostics: Diagnostics) -> list[str]:
        """The headings, with one name for repeated columns of ours that never disagree."""
        names = list(self.headings)
        for column, heading in enumerate(self.written):
            first, name = self.written.index(heading), attribute_name(self.element, heading)
            if first == column or name is None or self.columns.name(self.element, heading) != name:
                continue
            if any(self.columns.chosen(self.element, name, each) for each in self.headings):
                continue
            if all(len({row.unstruck(first), row.unstruck(column)} - {None}) < 2 for row in rows):
                names[column] = heading
                continue
            remedy = (
                f"--column '{name}={heading}' takes the first, and --column '{name}={names[column]}' this"
            )
            report = diagnostics.warn if name == "name" else diagnostics.fault
            report(
                self.table.place(),
                f"column {column + 1} is headed '{heading}' again, with other values; {remedy}",
            )
        return names


def _layout(row: Row) -> dict[int, str]:
    return {column: name_key(text) for column, text in enumerate(row.texts) if text}


def find_listing(table: Table, element: Element, required: Set[str], columns: Columns) -> Listing | None:
    """From the first row whose headings give all the `required` attributes."""
    found = None
    for index in range(min(len(table.rows), MOST_TITLE_ROWS)):
        headings, body = headings_at(table, index, element, columns)
        listing = Listing(table, element, headings, index, body, columns)
        is_alone = len(table.rows[index].filled) == 1
        if required <= listing.positions.keys() and not (found and is_alone):
            found = listing
            if not is_alone:  # 'Equipment' by itself may be only the title
                break
    return found


def find_line_list(table: Table, columns: Columns) -> Listing | None:
    return find_listing(table, "edge", {"source", "target"}, columns)


def not_understood(
    source: str, tables: Sequence[Table], wanted: Element | Literal["class"], columns: Columns
) -> InputError:
    """For a file that lacks the table which it was given for."""
    element = "node" if wanted == "class" else wanted
    for table in tables:
        columns.see(element, likeliest_headings(table))
    found = "; ".join(
        f"{shown_headings(table)}{f' on sheet {table.name!r}' if table.name else ''}" for table in tables[:5]
    )
    needs, remedy = _WANTED[wanted]
    fault = f"{source}: {needs}. The headings found are {found or 'none'}; name yours with {remedy}"
    return InputError(*(columns.not_found() if element == "edge" else ()), fault)


_WANTED = {
    "edge": (
        "has no table of connections: that needs columns headed 'source' and 'target' (or 'From' and 'To'), "
        "or a from-to chart with the same tags along the top and down the side",
        "--column source=HEADING --column target=HEADING",
    ),
    "node": ("has no equipment list: that needs a column headed 'Tag'", "--column id=HEADING"),
    "class": (
        "has no table of classes: that needs columns headed 'Class' and such as 'access_width', and no tags",
        "--column class=HEADING --column access_width=HEADING",
    ),
    "price": (
        "has no table of prices: that needs columns headed 'Size' (or 'Rating') and 'Price'",
        "--column size=HEADING --column price=HEADING",
    ),
}
