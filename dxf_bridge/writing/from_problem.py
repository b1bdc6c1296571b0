"""An annotated drawing made from nothing."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import new
from ezdxf.layouts.blocklayout import BlockLayout

from dxf_bridge.conventions import STANDARD_NAMES, Conventions, Layer
from dxf_bridge.entities.basics import ShapeError
from dxf_bridge.label import Label, upright
from dxf_bridge.reading.reader import Drawing, read_sheet
from dxf_bridge.reading.references import Reference, measure
from dxf_bridge.reading.sheet import Sheet
from dxf_bridge.reading.symbols import Symbols
from dxf_bridge.storage.files import DrawingFile
from dxf_bridge.units import METRE
from dxf_bridge.writing.apply import zoom_to_plant
from dxf_bridge.writing.area_names import rack_labels, region_label
from dxf_bridge.writing.changes import RackFigure
from dxf_bridge.writing.notes import TAG_HEIGHT, text_height
from dxf_bridge.writing.parking import park
from dxf_bridge.writing.pen import Pen
from dxf_bridge.writing.placed_racks import draw_rack
from dxf_bridge.writing.tagging import write_tags
from graph_model.errors import Diagnostics, InputError
from graph_model.geometry import Placement, Point, bounds
from graph_model.layout import Layout
from graph_model.problem import Facility, Problem
from graph_model.shapes import middle, shape

Artwork = Callable[[BlockLayout, Facility], None]
"""Draws a facility's symbol in its block: in metres, about the centre of its footprint."""

_BY_BLOCK = 0
_DOT_POINTS = 32
"""The $PDMODE that shows a point as a small circle."""
_LONGEST_BLOCK_NAME = 60


def draw_problem(
    problem: Problem, *, names: Conventions = STANDARD_NAMES, artwork: Artwork | None = None
) -> Drawing:
    """A drawing in metres that reads back as the problem's geometry. What has no position is parked."""
    document = blank_document(names)
    pen, height = Pen(document, names), text_height(problem.site, problem.facilities.values())
    document.header["$PDSIZE"] = height / 2
    _draw_site(pen, problem)
    draw_named_areas(pen, problem, TAG_HEIGHT * height)
    places, (centre_x, _) = _placements(problem), problem.frame.to_outer(middle(shape(problem.site.outline)))
    for tag, at in places.items():
        if (facility := problem.facilities[tag]).is_tie_in:
            outwards = float(at.x < centre_x), 0.0  # clear of the pipes
            pen.named_point(
                Layer.TEE if facility.is_tee else Layer.TIE_IN, tag, (at.x, at.y), height, outwards
            )
    file, diagnostics = DrawingFile(document, problem.name or "the new drawing", is_new=True), Diagnostics()
    sized = {tag: at for tag, at in places.items() if not problem.facilities[tag].is_tie_in}
    draw_facilities(Sheet(file, diagnostics, None, names), problem, sized, (), artwork)
    drawing = read_sheet(Sheet(file, diagnostics, None, names))
    diagnostics.raise_faults()
    zoom_to_plant(drawing)
    return drawing


def draw_facilities(
    sheet: Sheet,
    problem: Problem,
    places: Mapping[str, Placement],
    others: Sequence[Reference],
    artwork: Artwork | None = None,
) -> list[Reference]:
    """A block and a tag for each. The blocks are in metres, and scaled to the drawing's units."""
    document, height = sheet.file.document, text_height(problem.site, problem.facilities.values())
    pen, symbols, references = Pen(document, sheet.names), Symbols(sheet), []
    for tag, at in places.items():
        facility = problem.facilities[tag]
        block = draw_block(document, facility, height / 2, sheet.names)
        if artwork:
            artwork(block, facility)
        insert = document.modelspace().add_blockref(block.name, sheet.unit.from_metres((at.x, at.y)))
        insert.dxf.rotation = at.rotation
        if sheet.unit != METRE:
            insert.set_scale(1 / sheet.unit.metres)
        pen.put_on(Layer.FIXED if facility.fixed else Layer.EQUIPMENT, insert)
        try:
            references.append(measure(insert, sheet, symbols))
        except ShapeError as error:
            raise InputError(f"facility '{tag}' cannot be drawn: it {error}") from error
        references[-1].tag = tag
    write_tags(sheet, references, others, TAG_HEIGHT * height)
    return references


def blank_document(names: Conventions = STANDARD_NAMES) -> Document:
    """In metres, with every layer that carries meaning."""
    document = new("R2010", units=METRE.code)
    document.header["$PDMODE"] = _DOT_POINTS
    pen = Pen(document, names)
    for layer in Layer:
        pen.layer(layer)
    return document


def draw_block(document: Document, facility: Facility, port_height: float, names: Conventions) -> BlockLayout:
    """A new block with the facility's footprint, ports and access zones, about the footprint's centre."""
    block = document.blocks.new(free_block_name(document, facility.tag))
    pen = Pen(document, names, block)
    pen.polyline(Layer.FOOTPRINT, facility.footprint(Placement(0.0, 0.0)), closed=True).dxf.color = _BY_BLOCK
    for zone in facility.access_zones:
        pen.polyline(Layer.ACCESS, zone, closed=True)
    height = min(port_height, min(facility.width, facility.depth) / 8)
    for name, offset in facility.ports.items():
        pen.named_point(Layer.PORT, name, offset, height, inwards(offset))
    return block


def inwards(offset: Point) -> Point:
    """The justification that keeps a port's name on the side of the footprint's centre."""
    return float(offset[0] > 0), float(offset[1] > 0)


def free_block_name(document: Document, tag: str) -> str:
    name = stem = re.sub(r"[^A-Za-z0-9_-]", "_", tag)[:_LONGEST_BLOCK_NAME].lstrip("_") or "FACILITY"
    number = 1
    while name in document.blocks:
        number += 1
        name = f"{stem}_{number}"
    return name


def _draw_site(pen: Pen, problem: Problem) -> None:
    site = problem.site
    outlines = {
        Layer.SITE: (site.outline,),
        Layer.KEEP_OUT: site.keep_outs,
        Layer.AISLE: site.aisles,
        Layer.RACK: site.racks,
        Layer.OBSTACLE: site.obstacles,
    }
    for layer, each_layer in outlines.items():
        for outline in each_layer:
            pen.polyline(layer, problem.frame.outline_to_outer(outline), closed=True)
    for wall in site.walls:
        pen.polyline(Layer.OBSTACLE, problem.frame.outline_to_outer(wall))


def draw_named_areas(pen: Pen, problem: Problem, height: float) -> None:
    """The regions, and the racks that have a position."""
    frame = problem.frame

    def turned(label: Label) -> Label:
        at = frame.placement_to_outer(label.at)
        return replace(label, at=replace(at, rotation=upright(at.rotation)))

    for name, outline in problem.site.regions.items():
        pen.polyline(Layer.REGION, frame.outline_to_outer(outline), closed=True)
        pen.text(Layer.REGION, turned(region_label(name, problem.site.regions, height)))
    layout = Layout({}, racks={name: rack.start for name, rack in problem.racks.items() if rack.start})
    for name, line in layout.racks.items():
        footprint, centre_line = map(frame.outline_to_outer, (problem.racks[name].footprint(line), line))
        draw_rack(
            pen, RackFigure(footprint, centre_line, turned(rack_labels(problem, layout, name, height)[0]))
        )


def _placements(problem: Problem) -> dict[str, Placement]:
    """In the drawing's axes, in the order of the facilities."""
    frame, facilities = problem.frame, problem.facilities
    placed = {tag: frame.placement_to_outer(each.start) for tag, each in facilities.items() if each.start}
    homeless = {
        tag: (each, frame.rotation) for tag, each in facilities.items() if not (each.start or each.is_tee)
    }
    obstacles = [bounds(facilities[tag].footprint(placement)) for tag, placement in placed.items()]
    placed |= park(homeless, frame.outline_to_outer(problem.site.outline), obstacles)
    return {tag: placed[tag] for tag in facilities if tag in placed}
