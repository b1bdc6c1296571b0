"""A placed rack in a drawing: its footprint, its centre line, and its name lying on it."""

import contextlib
from collections.abc import Collection, Iterator

import shapely
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from shapely.geometry.base import BaseGeometry

from dxf_bridge.conventions import Layer
from dxf_bridge.entities.basics import ShapeError
from dxf_bridge.entities.lettering import Lettering, read_label
from dxf_bridge.entities.outlines import find_outlines
from dxf_bridge.entities.parts import Part
from dxf_bridge.entities.things import part_figure
from dxf_bridge.label import Label
from dxf_bridge.reading.named_areas import labels_of
from dxf_bridge.reading.reader import Drawing
from dxf_bridge.writing.changes import RackFigure
from dxf_bridge.writing.pen import Pen
from graph_model.names import find_name, name_key
from graph_model.problem import Problem
from graph_model.shapes import hull, shape

_SLACK = 0.01
"""Metres by which a part of a rack may overhang it."""


def draw_rack(pen: Pen, rack: RackFigure) -> None:
    pen.polyline(Layer.NEW_RACK, rack.footprint, closed=True)
    pen.centre_line(Layer.NEW_RACK, rack.centre_line, rack.name.height)
    pen.text(Layer.NEW_RACK, rack.name)


def drawn_names(drawing: Drawing, problem: Problem) -> dict[str, str]:
    """For each of the spec's racks that the drawing showed, its name there. A lone one needs none."""
    drawn = drawing.plant.racks
    if "" in drawn and len(problem.racks) == 1:
        return dict.fromkeys(problem.racks, "")
    return {name: found for name in problem.racks if (found := find_name(name, drawn))}


def area_labels(drawing: Drawing) -> list[Label]:
    """The names of racks and regions as they are drawn, in metres."""
    sheet = drawing.sheet
    texts = (each for role in (Layer.NEW_RACK, Layer.REGION) for each in sheet.on[role] if each.is_alive)
    return labels_of(Part(each, sheet.to_metres) for each in texts)


def rack_entities(drawing: Drawing, names: Collection[str]) -> Iterator[DXFGraphic]:
    """What shows these racks now. Other racks and notes on their layer are the user's."""
    sheet, keys = drawing.sheet, set(map(name_key, names))
    on_layer = (
        each for each in sheet.file.document.modelspace() if sheet.blocks.role(each) == Layer.NEW_RACK
    )
    parts = [Part(each, sheet.to_metres) for each in on_layer if not isinstance(each, Insert)]
    lines = [part for part in parts if not isinstance(part.entity, Lettering)]
    marks = [hull(line) for name, line in drawing.plant.racks.items() if name_key(name) in keys]
    for part in parts:
        if (
            isinstance(part.entity, Lettering)
            and name_key((label := read_label(part.entity, part.matrix)).text) in keys
        ):
            marks.append(shapely.Point(label.anchor))
            yield part.entity
    areas = [mark.buffer(_SLACK) for mark in marks]
    with contextlib.suppress(ShapeError):
        outlines = (shape(each).buffer(_SLACK) for each in find_outlines(lines).closed)
        areas += [area for area in outlines if any(_holds_most(area, mark) for mark in marks)]
    ground = shapely.union_all(areas)
    yield from (part.entity for part in lines if ground.covers(part_figure(part)))


def _holds_most(area: BaseGeometry, mark: BaseGeometry) -> bool:
    """A centre line may have been stretched without its outline."""
    return bool(area.intersects(mark) and 2 * area.intersection(mark).length >= mark.length)
