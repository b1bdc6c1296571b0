"""Opening the records of one file: which heading gives what, and how its numbers are written."""

from collections.abc import Iterable, Iterator
from itertools import chain

from graph_model.errors import Diagnostics
from graph_model.specs import vocabulary
from graph_model.specs.columns import Columns
from graph_model.specs.document import Document, Record
from graph_model.specs.fields import Fields, Headings
from graph_model.specs.values import Notation
from graph_model.specs.vocabulary import NUMERIC, Element, heading_key


class FieldReader:
    """Remarks once on each doubtful heading."""

    def __init__(
        self, document: Document, columns: Columns, diagnostics: Diagnostics, prices: Iterable[Record] = ()
    ) -> None:
        self._source = document.source
        self._columns = columns
        self._diagnostics = diagnostics
        self._headings: dict[tuple[Element, tuple[str, ...]], Headings] = {}
        self._remarks: set[str] = set()
        samples = chain(
            self._numbers("graph", [Record(document.source, document.graph)]),
            self._numbers("node", document.nodes),
            self._numbers("node", document.classes),
            self._numbers("edge", document.edges),
            self._numbers("port", document.ports),
            self._numbers("corner", document.corners),
            self._numbers("price", prices),
        )
        self._notation = Notation.shown_by(samples, may_group_with_points=document.may_group_with_points)

    def open(self, element: Element, record: Record) -> Fields:
        return Fields(
            record, self._sorted_out(element, record), self._source, self._notation, self._diagnostics
        )

    def _numbers(self, element: Element, records: Iterable[Record]) -> Iterator[object]:
        for record in records:
            for name, heading in self._sorted_out(element, record).ours.items():
                if name in NUMERIC or name in ("length", "breadth", "diameter", "separation"):
                    yield record.values[heading]

    def _sorted_out(self, element: Element, record: Record) -> Headings:
        key = element, tuple(record.values)
        if key not in self._headings:
            self._headings[key] = self._sort_out(element, record)
        return self._headings[key]

    def _sort_out(self, element: Element, record: Record) -> Headings:
        self._columns.see(element, record.values)
        by_name = self._columns.sort_out(element, record.values)
        ours = {name: headings[0] for name, headings in by_name.items()}
        chosen = {name: typed for name in ours if (typed := self._columns.chosen(element, name, ours[name]))}
        rules = {name: headings for name, headings in by_name.items() if vocabulary.is_rule(element, name)}
        other_ends = {}
        for name, (first, *others) in rules.items():
            for heading in others if name not in chosen else ():
                if name in ("source", "target") and "line" in heading_key(heading):
                    other_ends[name] = heading
                else:
                    self._remark_on_rival(name, first, heading, record.place)
        used = {headings[0] for headings in rules.values()}
        known = {heading for headings in by_name.values() for heading in headings}
        queried = {
            each
            for each in record.values
            if each not in known and self._query(element, each, ours, record.place)
        }
        return Headings(
            ours, tuple(each for each in record.values if each not in used), chosen, other_ends, queried
        )

    def _remark_on_rival(self, name: str, first: str, second: str, place: str) -> None:
        if heading_key(first) == heading_key(second):
            self._diagnostics.fault(
                place, f"has both '{first}' and '{second}'; keep one, or choose with --column"
            )
        elif first != name and not (
            name == "id" and "tag" in heading_key(first) and "tag" not in heading_key(second)
        ):
            self._warn_once(
                place, f"'{first}' is read as the {name}, not '{second}'; --column chooses another"
            )

    def _query(self, element: Element, heading: str, ours: dict[str, str], place: str) -> bool:
        if (home := vocabulary.proper_element(heading)) and home != element:
            self._warn_once(place, f"'{heading}' has no effect here; it belongs on the {home}")
            return True
        meant = vocabulary.resembled_name(element, heading)
        if meant is None or meant in ours or vocabulary.attribute_name(element, heading):
            return False
        remedy = f"rename it or add --column '{meant}={heading}'"
        self._warn_once(place, f"'{heading}' has no effect on the layout; if it means '{meant}', {remedy}")
        return True

    def _warn_once(self, place: str, remark: str) -> None:
        if remark not in self._remarks:
            self._remarks.add(remark)
            self._diagnostics.warn(place, remark)
