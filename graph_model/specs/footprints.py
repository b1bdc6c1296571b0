"""A footprint from the sizes that equipment lists give: length and width, a diameter, or all in one cell."""

import math
import re
from collections.abc import Iterator
from functools import partial

from graph_model.geometry import Point
from graph_model.names import name_key
from graph_model.specs.fields import Fields
from graph_model.specs.units import METRES_PER_UNIT, unit_in
from graph_model.specs.values import BadValueError, shown

SIDES = ("length", "width", "breadth", "depth", "diameter", "dimensions")

_LONGEST_WITHOUT_UNIT = 150.0
"""Metres. A longer side with no unit is more likely in millimetres."""
_LABELS = {
    **dict.fromkeys(("l", "length", "long", "lg", "tt", "t/t"), "length"),
    **dict.fromkeys(("w", "b", "width", "wide"), "width"),
    **dict.fromkeys(("h", "height", "high"), "height"),
    **dict.fromkeys(("d", "depth", "deep"), "depth"),
    **dict.fromkeys(("ø", "⌀", "φ", "dia", "diam", "diameter", "od", "id"), "diameter"),
}
_LABEL = "|".join(sorted(_LABELS, key=len, reverse=True))
_PART = re.compile(rf"(?:({_LABEL})[.:= ]*)?(\d.*?)\s*(?:\(?({_LABEL})\.?\)?)?")
_ORDER = re.compile(rf"(?<![a-z])({_LABEL}) ?x ?({_LABEL})(?: ?x ?({_LABEL}))?(?![a-z])")
_OWN_UNIT = re.compile(r"\d\s*(mm?|cm|ft|in)\b|['\"]", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d?[.,]\d{3}( ?mm)?")
_NOT_YET = re.compile(r"[-\u2013\u2014?]+|n/?a|tb[acd]|hold|later|none|(by )?vendor", re.IGNORECASE)


def listed_footprint(fields: Fields, *, strict: bool) -> Point | None:
    """The length lies along x. Only if `strict` is a size that may be in millimetres a fault."""
    sides = dict(_sides(fields, strict))
    if "width" in sides and "depth" in sides and (fields.is_chosen("depth") or "length" not in sides):
        size = sides["width"], sides["depth"]
    elif "width" in sides and "length" in sides:
        size = sides["length"], sides["width"]
    elif "diameter" in sides:
        size = _round_footprint(fields, sides)
    elif "length" in sides and "depth" in sides:
        size = sides["length"], sides["depth"]
    else:
        if sides.keys() - {"height"}:
            fields.warn_each("a size needs two sides or a diameter, so one side alone is not used")
        return None
    given = [name for name in SIDES if fields.has(name)]
    has_unit = any(fields.unit(name) or _OWN_UNIT.search(str(fields.raw(name))) for name in given)
    if max(size) > _LONGEST_WITHOUT_UNIT and not has_unit and (strict or given != ["width", "depth"]):
        heading = fields.heading(given[0])
        cause = f"sizes have no unit and are too large for metres; head the column as in '{heading} (mm)'"
        (fields.fault_each if strict else fields.warn_each)(
            f"{cause}, or add --column '{given[0]}={heading} (mm)'"
        )
        return None
    return size


def _sides(fields: Fields, strict: bool) -> Iterator[tuple[str, float]]:
    """A column holds over the cell that has them all."""
    for name in reversed(SIDES):
        value = fields.raw(name)
        if value is None or _NOT_YET.fullmatch(str(value)):
            continue
        if name in ("width", "depth"):
            yield name, listed_side(fields, name) or 0.0
        elif re.search(r"\d", str(value)):
            try:
                if name == "dimensions":
                    yield from _in_one_cell(fields, str(value), _scale(fields, name))
                elif side := _side(fields, _scale(fields, name), value):
                    yield "width" if name == "breadth" else name, side
            except BadValueError as error:
                if strict and name != "dimensions":  # a 'Size' is as often a volume or a model
                    fields.fault(f"{name} {error}")
                else:
                    fields.warn_each(
                        f"'{fields.heading(name)}' is not used where it cannot be read", str(error)
                    )


def listed_side(fields: Fields, name: str) -> float | None:
    return fields.read(name, partial(_side, fields, _scale(fields, name)), math.nan)


def _scale(fields: Fields, name: str) -> float:
    """A side with no unit has that of the others, except in our own pair of width and depth."""
    stated = next((each for each in SIDES if fields.has_heading(each) and fields.unit(each)), None)
    is_our_pair = {name, stated} == {"width", "depth"} and not fields.is_chosen(stated or "")
    if stated is None or fields.unit(name) or is_our_pair:
        return fields.scale(name)
    if (
        not fields.is_chosen(stated)
        and fields.scale(stated) != 1
        and not _OWN_UNIT.search(str(fields.raw(name)))
    ):
        fields.warn_each(
            f"'{fields.heading(name)}' has no unit, and is read as '{fields.heading(stated)}' is"
        )
    return fields.scale(stated)


def _side(fields: Fields, scale: float, value: object) -> float:
    if isinstance(value, str) and (found := _PART.fullmatch(name_key(value))):
        value = found[2]
        if (scale == METRES_PER_UNIT["mm"] or found[2].endswith("mm")) and _THOUSANDS.fullmatch(found[2]):
            value = re.sub("[.,]", "", found[2])  # no equipment measures 1.8 mm
    return fields.notation.length(value, scale)


def _in_one_cell(fields: Fields, cell: str, scale: float) -> Iterator[tuple[str, float]]:
    """'2000 x 900 x 1200', '2.4 x 1 m' or 'Ø1200 x 3000'. The heading may give the order: 'H x W x D'."""
    texts = re.split(r"\s*x\s*", re.sub(r"[\u00d7*]", "x", " ".join(name_key(cell).split())))
    parts = [found for found in map(_PART.fullmatch, texts) if found]
    if len(parts) < len(texts) or len(parts) > 3 or (len(parts) == 1 and not (parts[0][1] or parts[0][3])):
        raise BadValueError(f"must be like 2 x 1 x 3 m, not {shown(cell)}")
    heading = _ORDER.search(name_key(fields.heading("dimensions")).replace("\u00d7", "x").replace("*", "x"))
    order = [_LABELS[label] for label in heading.groups() if label] if heading else []
    labels = [_LABELS.get(part[1] or part[3] or "") for part in parts]
    if "diameter" in labels and "diameter" not in order:
        order = ["diameter", "height" if order[-1:] == ["height"] and len(parts) == 2 else "length"]
    unclaimed = iter(name for name in (*order, "length", "width", "height") if name not in labels)
    names = [label or next(unclaimed) for label in labels]
    if "depth" in names and "width" not in names and len(names) < 3:  # D x H, or D x L
        names[names.index("depth")] = "diameter"
    last_unit = unit_in(re.sub(r"(?<=\d)(?=[a-z])", " ", parts[-1][2]))
    for name, part in zip(names, parts, strict=True):
        yield name, _side(fields, METRES_PER_UNIT.get(last_unit or "", scale), part[2])


def _round_footprint(fields: Fields, sides: dict[str, float]) -> Point:
    diameter, length = sides["diameter"], sides.get("length", sides.get("width"))
    remarks = (fields.raw("kind"), *(value for _, value in fields.unused_values()))
    said = " ".join(map(str, remarks)).casefold()
    orientation = name_key(str(fields.raw("orientation") or ""))
    if (
        length is None
        or orientation.startswith("v")
        or (not orientation and re.search(r"\bvert(ical|\.)", said))
    ):
        return diameter, diameter
    if not orientation and "horiz" not in said and "length" in sides and not fields.has_heading("height"):
        remark = "a diameter and a length are read as lying; if it stands, put V in an Orientation column"
        fields.warn_each(remark)
    return length, diameter
