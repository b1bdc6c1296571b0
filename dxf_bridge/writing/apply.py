"""Writing a layout into a drawing."""

from typing import cast

from ezdxf.entities.dxfgfx import DXFGraphic

from dxf_bridge.conventions import Layer
from dxf_bridge.entities.lettering import Lettering, move_text
from dxf_bridge.entities.moving import move_entity, place_insert, remember_riders
from dxf_bridge.label import Label
from dxf_bridge.reading.reader import Drawing
from dxf_bridge.reading.records import read_records
from dxf_bridge.writing.changes import BlockMove, Changes
from dxf_bridge.writing.pen import Pen, zoom_to
from dxf_bridge.writing.placed_racks import draw_rack, rack_entities
from dxf_bridge.writing.planning import plan_layout, plan_pipes
from graph_model.layout import Layout, Routing
from graph_model.names import name_key
from graph_model.problem import Problem


def apply_layout(drawing: Drawing, problem: Problem, layout: Layout, routing: Routing | None) -> None:
    """Move the blocks, park the unused ones, and replace what an earlier run drew."""
    apply_changes(drawing, plan_layout(drawing, problem, layout, routing))


def redraw_pipes(drawing: Drawing, problem: Problem, layout: Layout, routing: Routing) -> None:
    """Replace what an earlier run drew, and move nothing."""
    apply_changes(drawing, plan_pipes(drawing, problem, layout, routing))


def apply_changes(drawing: Drawing, changes: Changes) -> None:
    pen = Pen(drawing.file.document, drawing.names)
    pen.erase_output()
    inserts = {each.insert for each in drawing.references.values()}
    has_more = any(
        each.is_alive and each not in inserts and drawing.sheet.blocks.role(each) is None
        for each in drawing.sheet.things.all
    )
    for move in changes.moves:
        _move(drawing, move, remember=has_more)
    for label in changes.records:
        _add_record(drawing, pen, label)
    if changes.lanes:
        edges = [pen.polyline(Layer.ACCESS_WAY, each, closed=True) for each in changes.lanes]
        pen.beneath(edges + [pen.polyline(Layer.ACCESS_WAY, each) for each in changes.lane_hatching])
    if changes.old_racks:
        pen.erase(rack_entities(drawing, changes.old_racks))
    for rack in changes.racks:
        draw_rack(pen, rack)
    for tee in changes.tees:
        pen.named_point(Layer.TEE, tee.text, tee.anchor, tee.height, tee.justification)
    for points in changes.pipes:
        pen.polyline(Layer.PIPE, points)
    for mark in changes.pipe_marks:
        pen.pipe_mark(mark)
    for label in changes.labels:
        pen.text(Layer.NOTE, label)
    if drawing.file.is_new:
        zoom_to_plant(drawing)


def zoom_to_plant(drawing: Drawing) -> None:
    points = list(drawing.plant.site.outline if drawing.plant.site else ())
    points += [
        (each.start.x, each.start.y) for each in drawing.plant.facilities if each.is_tie_in and each.start
    ]
    for reference in drawing.references.values():
        points += reference.symbol.footprint(reference.symbol.placement(reference.insert, drawing.unit))
    if points:
        zoom_to(drawing.file.document, tuple(map(drawing.unit.from_metres, points)))


def _move(drawing: Drawing, move: BlockMove, *, remember: bool) -> None:
    reference, database = drawing.references[name_key(move.tag)], drawing.file.document.entitydb
    if move.new != move.old:
        place_insert(reference.insert, move.new)
        if remember or reference.riders:
            remember_riders(reference.insert, reference.riders)
    for rider in move.riders:
        move_entity(cast(DXFGraphic, database[rider.handle]), rider.old, rider.new)
    for follower in move.followers:
        text = cast(Lettering, database[follower.handle])
        move_text(text, follower.old, follower.new, opposite_corner=follower.opposite_corner)


def _add_record(drawing: Drawing, pen: Pen, label: Label) -> None:
    """The block keeps it, in case another layout is written into the same drawing."""
    (record,) = read_records([pen.text(Layer.RECORD, label)], drawing.sheet.to_metres).blocks
    drawing.references[name_key(record.tag)].record = record
