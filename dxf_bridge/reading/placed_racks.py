"""The racks on PP_NEW_RACK, as an earlier run drew them or as an engineer has since."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_bridge.conventions import Layer
from dxf_bridge.entities.basics import ShapeError
from dxf_bridge.entities.outlines import Outlines, find_outlines
from dxf_bridge.entities.parts import Part
from dxf_bridge.reading.named_areas import labels_of, match_labels
from dxf_bridge.reading.sheet import Sheet
from dxf_bridge.units import tidy
from graph_model.geometry import Outline, Segment
from graph_model.names import find_name
from graph_model.shapes import shape
from graph_model.specs.frame import ends_apart

_AGREEMENT = 1e-3
"""Metres."""


@dataclass(frozen=True)
class PlacedRack:
    """In metres, in the drawing's axes."""

    centre_line: Segment
    width: float | None = None
    """Of its outline, if it has one."""
    name: str = ""

    @property
    def footprint(self) -> Outline:
        area = shapely.LineString(self.centre_line).buffer(
            (self.width or 0) / 2 + _AGREEMENT, cap_style="flat"
        )
        return tuple((x, y) for x, y in area.exterior.coords[:-1])


def read_placed_racks(parts: Sequence[Part], sheet: Sheet) -> tuple[PlacedRack, ...]:
    """Only a rack that is alone may have no name."""
    layer = sheet.layer(Layer.NEW_RACK)
    for part in (each for each in parts if each.path):  # the next run could not replace it
        sheet.warn_each(f"what blocks have on {layer} is ignored; explode them", sheet.describe(part.path[0]))
    parts = [each for each in parts if not each.path]
    try:
        racks, labels = list(_racks(find_outlines(parts), sheet)), labels_of(parts)
    except ShapeError as error:
        sheet.fault(layer, str(error))
        return ()
    matched = match_labels(labels, [shape(each.footprint) for each in racks])
    for number, label in enumerate(labels):
        if number not in matched:
            sheet.warn_each(f"a text on {layer} names no rack, and is ignored", f"'{label.text}'")
        elif find_name(label.text, (each.name for each in racks)):
            sheet.fault(layer, f"two racks are named '{label.text}'")
        else:
            racks[matched[number]] = replace(racks[matched[number]], name=label.text)
    if len(racks) == 1:
        return tuple(racks)
    for place, rack in enumerate(racks):
        if place not in matched.values():
            remark = f"a rack on {layer} has no text on that layer to name it, and is ignored"
            sheet.warn_each(remark, f"from {sheet.position(rack.centre_line[0])}")
    return tuple(each for each in racks if each.name)


def _racks(found: Outlines, sheet: Sheet) -> Iterator[PlacedRack]:
    whole = [shape(each) for each in found.closed if each not in found.joined]
    # A centre line cuts an outline of loose lines in two, and those of a ring of racks enclose no rack.
    ground = shapely.union_all(whole).buffer(_AGREEMENT)
    faces = [face for face in map(shape, found.joined) if not ground.covers(face.boundary)]
    joined = list(shapely.get_parts(shapely.union_all(faces)))
    lines = list(_centre_lines(found, joined, sheet))
    for area in (*whole, *joined):
        box = area.oriented_envelope
        readings = _readings(box)
        where = f"the outline round {sheet.position((box.centroid.x, box.centroid.y))}"
        if box.area - area.area > _AGREEMENT * box.length:
            sheet.fault(sheet.layer(Layer.NEW_RACK), f"{where} is no rectangle; a placed rack is straight")
        pairs = [(line, each) for line in lines if _runs_in(line, box) for each in readings]
        if not pairs:
            yield readings[0]
            continue
        line, reading = min(pairs, key=lambda pair: ends_apart(pair[0], pair[1].centre_line))
        lines.remove(line)
        if (apart := ends_apart(line, reading.centre_line)) > _AGREEMENT:
            remark = f"{where} is {apart:.4g} m off its centre line, which holds; change both, or delete one"
            sheet.warn(sheet.layer(Layer.NEW_RACK), remark)
        yield replace(reading, centre_line=line)
    yield from map(PlacedRack, lines)


def _centre_lines(found: Outlines, joined: Sequence[BaseGeometry], sheet: Sheet) -> Iterator[Segment]:
    sides = shapely.union_all(shapely.boundary(joined)).buffer(_AGREEMENT)
    for points in {min(each, each[::-1]): each for each in found.open_lines}.values():
        line = shapely.LineString(points)
        if sides.covers(line):
            continue
        if line.length - math.dist(points[0], points[-1]) > _AGREEMENT:
            cause = f"the line from {sheet.position(points[0])} is neither straight nor closed"
            sheet.fault(sheet.layer(Layer.NEW_RACK), f"{cause}; a placed rack is straight")
        else:
            yield tidy(points[0]), tidy(points[-1])


def _readings(box: BaseGeometry) -> list[PlacedRack]:
    """A rectangle as a rack along each of its axes, the longer first."""
    corners = shapely.get_coordinates(box)
    first, second, third, fourth = (tidy((x, y)) for x, y in ((corners[:-1] + corners[1:]) / 2).tolist())
    one, other = (min(first, third), max(first, third)), (min(second, fourth), max(second, fourth))
    readings = PlacedRack(one, math.dist(*other)), PlacedRack(other, math.dist(*one))
    return sorted(readings, key=lambda each: each.width or 0)


def _runs_in(line: Segment, box: BaseGeometry) -> bool:
    """Not as the centre line of another rack does, which only crosses it."""
    inside = shapely.LineString(line).intersection(box).length
    return bool(2 * inside >= min(math.dist(*line), math.dist(*_readings(box)[0].centre_line)))
