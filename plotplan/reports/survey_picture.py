"""A picture of what was understood in a drawing, with axes in metres to pick points by."""

import html
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_bridge.entities.lettering import Lettering, read_label
from dxf_bridge.entities.things import part_figure
from dxf_bridge.inventory import Use, uses
from dxf_bridge.label import Label, text_width
from dxf_bridge.reading.reader import Drawing
from graph_model.files import replacing
from graph_model.geometry import Bounds, Outline, Placement, bounds, rectangle
from plotplan.reports.plot_sheet import PlotSheet, round_up
from plotplan.reports.plotter import INK, Plotter
from plotplan.reports.scene import STYLES
from plotplan.reports.sheet_view import SheetView
from plotplan.reports.wording import plain

_COLOURS = {
    Use.OFF_SITE: "#c9ced4",
    Use.BACKGROUND: "#8a949e",
    Use.RULE: INK,
    Use.OBSTACLE: STYLES["obstacle"].line,
    Use.TAGGED: "#9a6410",
    Use.RIDER: "#1766b5",
    Use.FACILITY: STYLES["movable"].line,
}
"""In the order of drawing."""
_SHEET = PlotSheet("A3", 420, 297, 0)
# Millimetres
_FRAME: Bounds = (22.0, 30.0, 410.0, 281.0)
_SMALLEST_TEXT, _LARGEST_TEXT, _TAG_HEIGHT = 0.9, 6.0, 3.0
_MOST_TEXTS = 600


def write_survey_picture(drawing: Drawing, account: Iterable[str], path: Path) -> None:
    """A web page has the `account` in words below the picture."""
    plotter = _plot(drawing)
    with replacing(path) as draft:
        if path.suffix.lower() != ".html":
            plotter.save(draft)
            return
        picture = plotter.content("svg").decode()
        words = html.escape("\n".join(map(plain, account)))
        draft.write_text(
            '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
            f"<title>{html.escape(plain(Path(drawing.file.source).name))}</title>"
            "<style>svg{width:100%;height:auto;max-height:96vh}pre{margin:2em;overflow:auto}</style>\n"
            f"{picture[picture.index('<svg') :]}\n<pre>{words}</pre></html>\n",
            encoding="utf-8",
        )


def _view_round(content: Bounds) -> SheetView:
    """It fills the frame, with a margin round the content."""
    left, bottom, right, top = content
    width, height = _FRAME[2] - _FRAME[0], _FRAME[3] - _FRAME[1]
    per_metre = 0.88 * min(width / max(right - left, 1e-6), height / max(top - bottom, 1e-6))
    x, y = (left + right) / 2, (bottom + top) / 2
    half_x, half_y = width / 2 / per_metre, height / 2 / per_metre
    middle = _FRAME[0] + width / 2, _FRAME[1] + height / 2
    return SheetView((x - half_x, y - half_y, x + half_x, y + half_y), middle, per_metre)


def _plot(drawing: Drawing) -> Plotter:
    plotter, view, frame = Plotter(_SHEET), _view_round(_window(drawing)), (_FRAME[:2], _FRAME[2:])
    legend = {}
    if site := drawing.plant.site:
        areas = {
            "aisle": site.aisles,
            "rack": site.racks,
            "keep-out": site.keep_outs,
            "obstacle": site.obstacles,
            "region": tuple(site.regions.values()),
            "new-rack": tuple(each.footprint for each in drawing.placed_racks),
        }
        plotter.shapes(view.outlines([site.outline]), INK, "#fffdf2", 0.7, within=frame)
        legend["site"] = INK
        for key, outlines in areas.items():
            fill = STYLES[key].fill or f"{STYLES[key].line}22"  # its edge is drawn over in ink
            for outline in view.outlines(outlines):
                plotter.shapes([outline], STYLES[key].line, fill, 0.15, within=frame)
                legend[STYLES[key].caption.lower()] = STYLES[key].line
    for each in drawing.references.values():
        style = STYLES["fixed" if each.is_fixed else "movable"]
        plotter.shapes(
            view.outlines([each.symbol.footprint(each.start)]), style.line, style.fill, 0.15, within=frame
        )
        legend |= {"fixed facility": style.line} if each.is_fixed else {}
    legend |= _draw_contents(plotter, view, drawing)
    for facility in drawing.plant.facilities:
        if facility.start is not None and not facility.is_tee:
            at = view.point((facility.start.x, facility.start.y))
            room = max(facility.width, facility.depth) * view.per_metre or math.inf
            height = min(_TAG_HEIGHT, max(1.5, room / text_width(facility.tag, 1.0)))
            plotter.text(plain(facility.tag), at, height, align="center", backing="white", bold=True)
    _draw_axes(plotter, view)
    _draw_legend(plotter, legend)
    plotter.text(f"What plotplan understood in {plain(Path(drawing.file.source).name)}", (_FRAME[0], 288), 4)
    return plotter


def _window(drawing: Drawing) -> Bounds:
    """The site and the facilities, or else everything."""
    points = [*(drawing.plant.site.outline if drawing.plant.site else ())]
    points += (corner for each in drawing.references.values() for corner in each.symbol.footprint(each.start))
    if drawing.plant.site:
        return bounds(tuple(points))
    things = drawing.sheet.things
    everything = shapely.GeometryCollection(list(map(things.box, things.all)))
    return (0.0, 0.0, 1.0, 1.0) if everything.is_empty else everything.bounds


def _draw_contents(plotter: Plotter, view: SheetView, drawing: Drawing) -> dict[str, str]:
    things, seen = drawing.sheet.things, shapely.box(*view.window)
    lines: defaultdict[Use, list[Outline]] = defaultdict(list)
    texts: list[tuple[Label, Use]] = []
    by_entity = uses(drawing)
    for entity in things.near(seen):
        use, tag = by_entity[entity]
        for part in things.parts(entity):
            figure = part_figure(part)
            if not isinstance(part.entity, Lettering):
                lines[use] += view.outlines(_runs(figure))
            elif not figure.is_empty and seen.contains(figure):
                label = read_label(part.entity, part.matrix)
                is_repeat = label.text == tag and any(
                    each.body.contains(figure.centroid) for each in drawing.references.values()
                )
                centre = Placement(figure.centroid.x, figure.centroid.y, label.at.rotation)
                texts += [] if is_repeat else [(replace(label, at=centre), use)]
    for use, colour in _COLOURS.items():
        width = 0.15 if use in (Use.OFF_SITE, Use.BACKGROUND) else 0.3
        plotter.lines(lines.get(use, ()), colour, width, within=(_FRAME[:2], _FRAME[2:]))
    for label, use in sorted(texts, key=lambda pair: -pair[0].height)[:_MOST_TEXTS]:
        if (height := label.height * view.per_metre) >= _SMALLEST_TEXT:
            at, size = view.point(label.anchor), min(height, _LARGEST_TEXT)
            plotter.text(
                plain(label.text[:60]), at, size, _COLOURS[use], align="center", angle=label.at.rotation
            )
    present = {*lines, *(use for _, use in texts)} - {Use.RULE}
    return {str(use): colour for use, colour in reversed(_COLOURS.items()) if use in present}


def _runs(figure: BaseGeometry) -> Iterator[Iterable[Sequence[float]]]:
    return (each.coords for each in shapely.get_parts(figure) if isinstance(each, shapely.LineString))


def _draw_axes(plotter: Plotter, view: SheetView) -> None:
    left, bottom, right, _ = _FRAME
    plotter.shapes([rectangle(*_FRAME)], width=0.2)
    step = round_up(25 / view.per_metre)
    for axis in (0, 1):
        low, high = view.window[axis::2]
        for number in range(math.ceil(low / step), math.floor(high / step) + 1):
            at, text = view.along(axis, number * step), f"{round(number * step, 6):.12g}"
            plotter.lines([((left - 1.5, at), (left, at)) if axis else ((at, bottom - 1.5), (at, bottom))])
            place = (left - 2.5, at) if axis else (at, bottom - 4.5)
            plotter.text(text, place, 2.2, align="right" if axis else "center")
    plotter.text("metres", (right, bottom - 10), 2.2, align="right")


def _draw_legend(plotter: Plotter, legend: dict[str, str]) -> None:
    x = _FRAME[0]
    for caption, colour in legend.items():
        plotter.shapes([rectangle(x, 10.5, x + 6, 13.5)], colour, colour)
        plotter.text(caption, (x + 8, 12), 2.6)
        x += 14 + text_width(caption, 2.3)
