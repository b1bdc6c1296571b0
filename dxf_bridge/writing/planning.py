"""Working out what a layout changes in a drawing, without touching the drawing."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import shapely

from dxf_bridge.conventions import OWN_LAYERS
from dxf_bridge.entities.blocks import Blocks, insertion
from dxf_bridge.entities.extents import rough_boxes
from dxf_bridge.label import Label, upright
from dxf_bridge.reading.reader import Drawing
from dxf_bridge.reading.records import Kind
from dxf_bridge.reading.references import Reference
from dxf_bridge.units import tidy
from dxf_bridge.writing.changes import BlockMove, Changes, RackFigure
from dxf_bridge.writing.followers import Journey, carry_riders, follow
from dxf_bridge.writing.lanes import lane_hatching, lane_outlines
from dxf_bridge.writing.notes import place_notes, text_height
from dxf_bridge.writing.parking import park
from dxf_bridge.writing.placed_racks import area_labels, drawn_names
from dxf_bridge.writing.recording import block_record
from graph_model.access_ways import access_ways
from graph_model.errors import InputError
from graph_model.geometry import Bounds, Outline, Placement, Point, bounds, normal_angle, turn
from graph_model.layout import Layout, Routing, unused_tags
from graph_model.names import find_name, name_key
from graph_model.pipework import drawn_pipes
from graph_model.problem import Problem
from graph_model.shapes import shape

_TEE_NAME = 0.3
"""In heights of a line name."""


def plan_layout(drawing: Drawing, problem: Problem, layout: Layout, routing: Routing | None) -> Changes:
    """Blocks go to their places, unused ones are parked, and the racks and pipes are redrawn."""
    now = {
        reference: reference.symbol.placement(reference.insert, drawing.unit)
        for reference in drawing.references.values()
    }
    targets = {
        _reference(drawing, tag): problem.frame.placement_to_outer(placement)
        for tag, placement in layout.placements.items()
        if not problem.facilities[tag].is_tie_in
    }
    targets |= _parking_places(drawing, problem, layout, now, targets)
    journeys = [
        Journey(reference, old, old if (new := targets.get(reference, old)).coincides(old) else new)
        for reference, old in now.items()
    ]
    bodies = shapely.STRtree([journey.body for journey in journeys])
    moves = (_block_move(drawing, journey, bodies, upright(problem.frame.rotation)) for journey in journeys)
    changed = tuple(move for move in moves if move.new != move.old or move.followers)
    records = tuple(
        block_record(Kind.TAG, each.reference, each.new, drawing.unit)
        for each in journeys
        if each.reference.record is None and each.reference.is_named_by_callout
    )
    racks = {*problem.racks, *drawn_names(drawing, problem).values()}
    return replace(_plan_output(drawing, problem, layout, routing, racks), moves=changed, records=records)


def plan_pipes(drawing: Drawing, problem: Problem, layout: Layout, routing: Routing | None) -> Changes:
    """Nothing moves. A rack that the drawing shows stays, and one that only the spec has is drawn."""
    return _plan_output(
        drawing, problem, layout, routing, layout.racks.keys() - drawn_names(drawing, problem)
    )


def _plan_output(
    drawing: Drawing, problem: Problem, layout: Layout, routing: Routing | None, racks: Collection[str]
) -> Changes:
    """The tees, the lanes and these racks; with a routing, the pipes with their marks and names too."""
    points, label = partial(drawn_points, drawing, problem), partial(drawn_label, drawing, problem)
    height = _TEE_NAME * text_height(problem.site, problem.facilities.values())
    staying = (each.box for each in area_labels(drawing) if not find_name(each.text, racks))
    notes = place_notes(problem, layout, routing, map(problem.frame.outline_to_inner, staying))
    ways = access_ways(problem, layout)
    return Changes(
        pipes=tuple(points(pipe.points) for pipe in drawn_pipes(routing)),
        pipe_marks=tuple(map(points, (*notes.arrows, *notes.tees))),
        labels=tuple(map(label, notes.labels)),
        tees=tuple(
            label(Label(tag, Placement(at.x, at.y), height, (0.0, 0.0)))
            for tag, at in layout.placements.items()
            if problem.facilities[tag].is_tee
        ),
        lanes=tuple(map(points, lane_outlines(problem.site, ways))),
        lane_hatching=tuple(map(points, lane_hatching(problem.site, ways))),
        old_racks=tuple(racks),
        racks=tuple(
            RackFigure(
                points(problem.racks[name].footprint(line)), points(line), label(notes.rack_names[name])
            )
            for name, line in layout.racks.items()
            if name in racks
        ),
    )


def drawn_points(drawing: Drawing, problem: Problem, points: Outline) -> tuple[Point, ...]:
    """From the site's axes to the drawing's coordinates."""
    return tuple(tidy(drawing.unit.from_metres(problem.frame.to_outer(point))) for point in points)


def drawn_label(drawing: Drawing, problem: Problem, label: Label) -> Label:
    """A centred label, from the site's axes to the drawing's coordinates."""
    (anchor,) = drawn_points(drawing, problem, (label.anchor,))
    angle = upright(label.at.rotation + problem.frame.rotation)
    return replace(label, at=Placement(*anchor, angle), height=label.height / drawing.unit.metres)


def _reference(drawing: Drawing, tag: str) -> Reference:
    if name_key(tag) not in drawing.references:
        raise InputError(f"{drawing.file.source}: has no block for the facility '{tag}'")
    return drawing.references[name_key(tag)]


def _block_move(drawing: Drawing, journey: Journey, bodies: shapely.STRtree, level: float) -> BlockMove:
    reference = journey.reference
    old = new = insertion(reference.insert)
    if journey.new != journey.old:
        dx, dy = turn(reference.symbol.centre, journey.new.rotation)
        location = tidy(drawing.unit.from_metres((journey.new.x - dx, journey.new.y - dy)))
        new = Placement(*location, normal_angle(journey.new.rotation - reference.symbol.slant))
    followers = tuple(follow(journey, bodies, level, drawing.unit))
    riders = tuple(carry_riders(journey, drawing.unit))
    return BlockMove(
        str(reference.tag), reference.insert.dxf.handle, reference.block, old, new, followers, riders
    )


def _parking_places(
    drawing: Drawing,
    problem: Problem,
    layout: Layout,
    now: dict[Reference, Placement],
    targets: dict[Reference, Placement],
) -> dict[Reference, Placement]:
    outline = problem.frame.outline_to_outer(problem.site.outline)
    site, to_park = shape(outline), {}
    for tag in unused_tags(problem, layout):
        if reference := drawing.references.get(name_key(tag)):
            # One that the user has left off the site stays; a new drawing's own parking is closed up.
            body = shapely.Polygon(reference.symbol.footprint(now[reference]))
            if site.intersects(body) or problem.facilities[tag].start is None:
                to_park[tag] = reference
    if not to_park:
        return {}
    obstacles = _other_content(drawing, {*targets, *to_park.values()})
    obstacles += [bounds(reference.symbol.footprint(placement)) for reference, placement in targets.items()]
    turned = {tag: (problem.facilities[tag], now[reference].rotation) for tag, reference in to_park.items()}
    return {to_park[tag]: placement for tag, placement in park(turned, outline, obstacles).items()}


def _other_content(drawing: Drawing, leaving: set[Reference]) -> list[Bounds]:
    """Boxes, in metres, round everything that will still be where it is."""
    blocks, scale = Blocks(drawing.file.document, drawing.names), drawing.unit.metres
    gone = {entity for reference in leaving for entity in reference.own_entities}
    staying = (
        entity
        for entity in drawing.file.document.modelspace()
        if entity not in gone and blocks.role(entity) not in OWN_LAYERS
    )
    return [
        (x0 * scale, y0 * scale, x1 * scale, y1 * scale) for x0, y0, x1, y1 in rough_boxes(staying, blocks)
    ]
