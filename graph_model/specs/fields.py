"""Reading a record's values by our own names, whatever headings the file gives them."""

import copy
import datetime
import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from typing import TypeVar

from graph_model.errors import Diagnostics
from graph_model.names import find_name, name_key
from graph_model.specs.document import Record, Unreadable
from graph_model.specs.units import METRES_PER_UNIT, priced_length, unit_in
from graph_model.specs.values import BadValueError, Notation, is_blank, parse_flag, parse_mapping, parse_text
from graph_model.specs.vocabulary import NUMERIC, remark

Value = TypeVar("Value")

_NOTES = {
    "size": ("size", "any"),
    **dict.fromkeys(("distance", "distance_x", "distance_y", "separation"), ("distance", "any")),
    **dict.fromkeys(("access_width", "rack_distance"), ("distance", "any", "size")),
    **dict.fromkeys(("x", "y", "points"), ("position", "any", "size")),
}
"""The subjects of the notes that give each attribute its unit, the nearest first. Others are like 'size'."""


@dataclass(frozen=True)
class Headings:
    ours: Mapping[str, str]
    """For each of our names, the heading that gives it."""
    theirs: tuple[str, ...]
    """Those that pass through."""
    chosen: Mapping[str, str]
    """As typed after `--column`."""
    other_ends: Mapping[str, str]
    """Such as 'From Line', for the rows in which 'From Equipment' is blank."""
    queried: Set[str]
    """Those that have had a warning."""


class Fields:
    """One record. A bad value is a fault; a bad number reads as NaN, so that it does not seem missing too."""

    def __init__(
        self, record: Record, headings: Headings, source: str, notation: Notation, diagnostics: Diagnostics
    ) -> None:
        self.place = record.place
        self.short_place = record.place.removeprefix(f"{source}, ")
        self.row = record.row
        self.notation = notation
        self.theirs = headings.theirs
        self._values = record.values
        self._units = record.units
        self._headings = headings
        self.source = source
        self._diagnostics = diagnostics

    def reporting_to(self, diagnostics: Diagnostics) -> "Fields":
        fields = copy.copy(self)
        fields._diagnostics = diagnostics
        return fields

    def fault(self, cause: str) -> None:
        self._diagnostics.fault(self.place, cause)

    def warn(self, remark: str) -> None:
        self._diagnostics.warn(self.place, remark)

    def fault_each(self, cause: str, detail: str = "") -> None:
        self._diagnostics.fault_each(self.source, cause, self._example(detail))

    def warn_each(self, remark: str, detail: str = "") -> None:
        self._diagnostics.warn_each(self.source, remark, self._example(detail))

    def _example(self, detail: str) -> str:
        return f"{self.short_place} ({detail})" if detail else self.place.removeprefix(f"{self.source}, ")

    def raw(self, name: str) -> object:
        value = self._values[self._headings.ours[name]] if name in self._headings.ours else None
        if name in self._headings.other_ends and (is_blank(value) or value == "-"):
            value = self._values[self._headings.other_ends[name]]
        # pandas puts NaN where a value is missing; for a number, that is still a fault.
        return None if is_blank(value) or (name not in NUMERIC and _is_nan(value)) else value

    def has(self, *names: str) -> bool:
        """Whether any of them is given."""
        return any(self.raw(name) is not None for name in names)

    def says(self, name: str) -> bool:
        """Whether it is given as more than the dash or the 'n/a' with which lists fill a blank cell."""
        return self.has(name) and name_key(str(self.raw(name))) not in ("-", "\u2013", "\u2014", "n/a")

    def written(self, name: str) -> str | None:
        """The heading that gives it."""
        return self._headings.ours.get(name)

    def has_heading(self, name: str) -> bool:
        return name in self._headings.ours

    def heading(self, name: str) -> str:
        """With any unit that `--column` adds to it."""
        written, typed = self._headings.ours.get(name, ""), self._headings.chosen.get(name, "")
        return typed if remark(typed) and not remark(written) else written

    def is_chosen(self, name: str) -> bool:
        return name in self._headings.chosen

    def is_queried(self, heading: str) -> bool:
        return heading in self._headings.queried

    def require(self, *names: str) -> bool:
        missing = [name for name in names if not self.has(name)]
        if missing:
            self.fault(f"has no {' and no '.join(missing)}")
        return not missing

    def read(self, name: str, parse: Callable[[object], Value], if_bad: Value | None = None) -> Value | None:
        if (value := self.raw(name)) is None:
            return None
        try:
            return parse(value)
        except BadValueError as error:
            self.fault(f"{name} {error}")
            return if_bad

    def unit(self, name: str) -> str | None:
        """As its heading states, or else the row's own unit column, or else a note."""
        heading, in_row = self.heading(name), name_key(str(self.raw("unit")))
        stated = unit_in(heading) or (remark(heading) if name in NUMERIC else None)
        noted = (self._units.get(subject) for subject in _NOTES.get(name, _NOTES["size"]))
        return stated or (in_row if in_row in METRES_PER_UNIT else None) or next(filter(None, noted), None)

    def scale(self, name: str) -> float:
        unit = self.unit(name) or "m"
        if unit not in METRES_PER_UNIT:
            remedy = "state one in its heading, as in 'Width (mm)'"
            self._diagnostics.fault(self.source, f"the unit '{unit}' of {name} is not known; {remedy}")
        elif name in ("x", "y") and self._units.keys() == {"size"} and not unit_in(self.heading(name)):
            self.warn_each(f"positions are read in {unit}, as the note says of the sizes")
        return METRES_PER_UNIT.get(unit, 1.0)

    def measure(
        self, name: str, parse: Callable[[object, float], Value], if_bad: Value | None = None
    ) -> Value | None:
        """Like `read`, for something in a unit of length."""
        return self.read(name, lambda value: parse(value, self.scale(name)), if_bad)

    def text(self, name: str) -> str | None:
        return self.read(name, parse_text) or None

    def flag(self, name: str, words: Mapping[str, bool] | None = None) -> bool:
        said = (words or {}).get(name_key(str(self.raw(name))))
        return bool(self.read(name, parse_flag)) if said is None else said

    def cost(self, name: str) -> float | None:
        return self.read(name, self.notation.cost, math.nan)

    def cost_per_metre(self, name: str) -> float | None:
        if (cost := self.cost(name)) is None:
            return None
        heading = self.heading(name)
        length = priced_length(heading) or METRES_PER_UNIT.get(remark(heading))
        if length is None and "/" in remark(heading) and not self.is_chosen(name):
            self.warn_each(f"'{heading}' is not for a length that plotplan knows, and is read as per metre")
        return cost / (length or priced_length(self._units.get("cost", "")) or 1.0)

    def length(self, name: str) -> float | None:
        return self.measure(name, self.notation.length, math.nan)

    def coordinate(self, name: str) -> float | None:
        return self.measure(name, self.notation.coordinate, math.nan)

    def label(self) -> str | None:
        """Another name for a node whose id may be only a number given by a program."""
        return self.own_text("tag" if find_name("tag", self.theirs) else "label")

    def own_text(self, wanted: str) -> str | None:
        """What one of the user's own headings gives, if that is a name."""
        heading = find_name(wanted, self.theirs)
        try:
            return parse_text(self._values[heading]) if heading else None
        except BadValueError:
            return None

    def unused_values(self) -> Iterator[tuple[str, object]]:
        """The user's own data that tells us nothing."""
        telling = self._headings.ours.values()
        for heading in self.theirs:
            if heading not in telling and not is_blank(self._values[heading]):
                yield heading, self._values[heading]

    def own_attributes(
        self, *, unused: Iterable[str] = (), without: Container[str | None] = ()
    ) -> dict[str, object]:
        """The user's own data, with those of our names that are `unused` in this record."""
        own: dict[str, object] = {}
        headings = (*self._headings.theirs, *(self._headings.ours[name] for name in unused if self.has(name)))
        for heading in (heading for heading in headings if heading not in without):
            value = self._values[heading]
            if isinstance(value, Unreadable):
                self.warn_each(f"'{heading}' is left out where it {value.reason}")
            elif not is_blank(value) and not _is_nan(value):
                is_date = isinstance(value, datetime.date | datetime.time | datetime.timedelta)
                own[heading] = str(value).removesuffix(" 00:00:00") if is_date else value
        return own | _unpacked(self.raw("attributes"))


def _unpacked(value: object) -> dict[str, object]:
    """What `attributes` holds: data that the format had no room for, or a user's column of that name."""
    if value is None or isinstance(value, Unreadable):
        return {}
    try:
        return {str(name): each for name, each in parse_mapping(value, "a mapping").items()}
    except BadValueError:
        return {"attributes": value}


def _is_nan(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)
