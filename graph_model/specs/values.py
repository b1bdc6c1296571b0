"""Names, numbers, flags and shapes from whatever a file holds. Each parser raises `BadValueError`."""

import ast
import datetime
import json
import math
import numbers
import re
import unicodedata
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from graph_model.geometry import Line, Outline, Point, Segment
from graph_model.limits import MAX_COST, MAX_LENGTH
from graph_model.names import name_key
from graph_model.specs.document import Unreadable
from graph_model.specs.units import METRES_PER_UNIT

_Shape = TypeVar("_Shape")

UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

YES = ("true", "yes", "y", "1", "1.0", "x", "wahr", "ja", "vrai", "oui", "si", "sí", "是", "✓", "✔")
NO = ("false", "no", "n", "0", "0.0", "-", "falsch", "nein", "faux", "non", "否", "n/a")
_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<group>[.,'\u2019\s])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_UNIT = re.compile(r"(.*\d)\s*([a-z]+)")
_FEET_AND_INCHES = re.compile(
    r"""(?=.)(?:(\d+(?:\.\d+)?) ?['\u2019\u2032])?[ -]*(?:(\d+(?:\.\d+)?) ?(?:["\u201d\u2033]|''))?"""
)


class BadValueError(Exception):
    """Its text completes a sentence that begins with the attribute's name."""


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def shown(value: object) -> str:
    if isinstance(value, Mapping | list | tuple):
        return "a list" if value else "an empty list"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _refuse(value: object, wanted: str) -> BadValueError:
    if isinstance(value, Unreadable):
        return BadValueError(value.reason)
    if isinstance(value, datetime.date | datetime.time):
        return BadValueError(f"has been turned into a date ({value}); format the cell as text and retype it")
    return BadValueError(f"must be {wanted}, not {shown(value)}")


def parse_text(value: object) -> str:
    """A name. The number 7.0 is '7', while the text '007' stays as it is."""
    if isinstance(value, str):
        text = " ".join(part.strip() for part in value.strip("\ufeff\u200b").splitlines()).strip()
        if UNPRINTABLE.search(text := text.replace("\t", " ")):
            raise _refuse(value, "text without control characters")
        return text
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return repr(float(value)).removesuffix(".0")
    raise _refuse(value, "text or a number")


def parse_flag(value: object) -> bool:
    if (word := name_key(str(value))) in YES + NO:
        return word in YES
    raise _refuse(value, "true or false")


def parse_structure(value: object) -> object:
    """A list or a mapping, from its text form where the format cannot hold one."""
    if not isinstance(value, str):
        return value.tolist() if isinstance(value, np.ndarray) else value
    with warnings.catch_warnings(action="ignore"):
        for parse in (json.loads, ast.literal_eval):
            try:
                return parse(value.strip())
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                continue
    return value


def parse_list(value: object, wanted: str, length: int | None = None) -> list[object]:
    items = parse_structure(value)
    if not isinstance(items, list | tuple | set | range) or length not in (None, len(items)):
        raise _refuse(value, wanted)
    return list(items)


def parse_mapping(value: object, wanted: str) -> dict[object, object]:
    items = parse_structure(value)
    if not isinstance(items, Mapping):
        raise _refuse(value, wanted)
    return dict(items)


@dataclass(frozen=True)
class Notation:
    """How one file writes its numbers."""

    decimal_mark: str | None = "."
    """Settles what 1.234 and 1,234 mean; None if the file does not show."""

    @classmethod
    def shown_by(cls, samples: Iterable[object], *, may_group_with_points: bool) -> "Notation":
        texts = {sample.strip() for sample in samples if isinstance(sample, str)}
        plain = (text for text in texts if _PLAIN.fullmatch(text) and not _EITHER_WAY.fullmatch(text))
        marks = {mark for text in plain for mark in ".," if mark in text}
        if not marks and not may_group_with_points:
            return cls(".")
        return cls(marks.pop() if len(marks) == 1 else None)

    def number(self, value: object, limit: float = MAX_COST) -> float:
        if isinstance(value, str):
            number = self._from_text(value)
        elif isinstance(value, numbers.Number) and not isinstance(value, bool | complex):
            number = float(str(value)) if not isinstance(value, numbers.Rational) else _from_ratio(value)
        else:
            raise _refuse(value, "a number")
        if not abs(number) <= limit:
            raise _refuse(value, f"a finite number of at most {limit:g}")
        return number

    def cost(self, value: object) -> float:
        return _not_negative(self.number(value.strip().strip("$€£¥") if isinstance(value, str) else value))

    def coordinate(self, value: object, scale: float = 1.0) -> float:
        """In metres. A unit after the number holds over `scale`, which is that of its column."""
        if (
            isinstance(value, str)
            and (marked := _FEET_AND_INCHES.fullmatch(value.strip()))
            and any(marked.groups())
        ):
            value, scale = 12 * float(marked[1] or 0) + float(marked[2] or 0), METRES_PER_UNIT["in"]
        found = _WITH_UNIT.fullmatch(name_key(value)) if isinstance(value, str) else None
        if found and found[2] in METRES_PER_UNIT:
            value, scale = found[1], METRES_PER_UNIT[found[2]]
        return self.number(value, MAX_LENGTH / scale) * scale

    def length(self, value: object, scale: float = 1.0) -> float:
        return _not_negative(self.coordinate(value, scale))

    def angle(self, value: object) -> float:
        return self.number(value.strip().removesuffix("°") if isinstance(value, str) else value, 1e6)

    def angles(self, value: object) -> tuple[float, ...]:
        if isinstance(value, str):
            value = re.findall(r"[^\s,;/|()\[\]{}]+", value)
        items = [value] if isinstance(value, numbers.Real) else parse_list(value, "a list of angles")
        if not items:
            raise BadValueError("must allow at least one angle")
        return tuple(map(self.angle, items))

    def point(self, value: object, scale: float = 1.0) -> Point:
        x, y = parse_list(value, "made of pairs such as [1.5, 0]", length=2)
        return self.coordinate(x, scale), self.coordinate(y, scale)

    def outline(self, value: object, scale: float = 1.0) -> Outline:
        corners = [self.point(corner, scale) for corner in parse_list(value, "a list of [x, y] corners")]
        if len(set(corners)) < 3:
            raise BadValueError("needs at least three corners to an outline")
        return tuple(corners[:-1] if corners[0] == corners[-1] else corners)

    def outlines(self, value: object, scale: float = 1.0) -> tuple[Outline, ...]:
        return tuple(self.outline(each, scale) for each in parse_list(value, "a list of outlines"))

    def line(self, value: object, scale: float = 1.0) -> Line:
        points = tuple(self.point(point, scale) for point in parse_list(value, "a list of [x, y] points"))
        if len(set(points)) < 2:
            raise BadValueError("needs at least two points to a line")
        return points

    def lines(self, value: object, scale: float = 1.0) -> tuple[Line, ...]:
        return tuple(self.line(each, scale) for each in parse_list(value, "a list of lines"))

    def segment(self, value: object, scale: float = 1.0) -> Segment:
        start, end = parse_list(_short_points(value), "two points, like [[0, 22], [54, 22]]", length=2)
        return self.point(start, scale), self.point(end, scale)

    def regions(self, value: object, scale: float = 1.0) -> dict[str, Outline]:
        named = parse_mapping(value, 'like {"tank farm": [[0, 0], [9, 0], [9, 5], [0, 5]]}')
        return _by_name({name: self.outline(outline, scale) for name, outline in named.items()})

    def ports(self, value: object, scale: float = 1.0) -> dict[str, Point]:
        named = parse_mapping(_short_ports(value), 'like {"N1": [1.5, 0]} or like N1: 1.5, 0; N2: 0, 1')
        return _by_name({name: self.point(offset, scale) for name, offset in named.items()})

    def _from_text(self, written: str) -> float:
        text = unicodedata.normalize("NFKC", written).strip().replace("\u2212", "-")
        if (either := _EITHER_WAY.fullmatch(text)) and either[1] != self.decimal_mark:
            whole, fraction = text.split(either[1])
            raise BadValueError(
                f"'{text}' could mean {whole}{fraction} or {whole}.{fraction}; "
                f"write {whole}{fraction} for the one or {text}0 for the other"
            )
        if not _PLAIN.fullmatch(text):
            if not (grouped := _GROUPED.fullmatch(text)):
                raise _refuse(written, "a number")
            text = text.replace(grouped["group"], "")
        return float(text.replace(",", "."))


def _from_ratio(value: numbers.Rational) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _not_negative(number: float) -> float:
    if number < 0:
        raise BadValueError(f"must not be negative, but is {number:g}")
    return number


def _by_name(named: Mapping[object, _Shape]) -> dict[str, _Shape]:
    shapes = {parse_text(name): shape for name, shape in named.items()}
    if len(set(map(name_key, shapes)) - {""}) < len(named):
        raise BadValueError(f"must each have a name of their own, but are {shown(', '.join(shapes))}")
    return shapes


def _short_points(value: object) -> object:
    """Points from the form that is easy to type, '0, 22; 54, 22'; anything else as it is."""
    if not isinstance(value, str) or ";" not in value:
        return value
    return [_short_point(point) for point in value.split(";") if point.strip()]


def _short_point(text: str) -> list[str]:
    text = text.strip(" ()[]\r")
    return re.split(r",?\s+" if " " in text else ",", text)


def _short_ports(value: object) -> object:
    """Ports from the form that is easy to type, 'N1: 1.5, 0; N2: 0, 1'; anything else as it is."""
    if not isinstance(value, str) or value.lstrip().startswith("{"):
        return value
    entries = [re.split("[:=]", entry) for entry in re.split("[;\n]", value) if entry.strip()]
    if any(len(entry) != 2 for entry in entries) or len({entry[0] for entry in entries}) < len(entries):
        return value
    return {name: _short_point(offset) for name, offset in entries}
