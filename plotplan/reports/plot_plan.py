"""The plot plan: one sheet to a standard scale, as PDF, SVG or PNG."""

from pathlib import Path

from graph_model.geometry import Outline, bounds, rectangle
from plotplan.reports.artwork import Strokes, trace_artwork
from plotplan.reports.lines import measured_lines
from plotplan.reports.plot_sheet import BORDER, STRIP, choose_sheet
from plotplan.reports.plotter import Plotter
from plotplan.reports.scene import STYLES, Scene, compose
from plotplan.reports.sheet_view import SheetView
from plotplan.reports.title_strip import draw_title_strip
from plotplan.scored_layout import ScoredLayout

_FAINT = "#8a949e"
# Millimetres
_TALLEST_TEXT, _DIMENSION_GAP, _TICK, _MARK = 4.0, 4.0, 1.2, 3.0


def write_plot_plan(result: ScoredLayout, path: Path) -> list[str]:
    """Returns the texts that lack a font."""
    problem = result.site_problem
    artwork = trace_artwork(result.inputs.drawing, problem)
    scene = compose(problem, result.layout, result.routing, artwork)
    left, bottom, right, top = window = scene.window
    sheet = choose_sheet(right - left, top - bottom, scene.text_height)
    plotter = Plotter(sheet)
    view = SheetView(window, (sheet.width / 2, (sheet.height + STRIP) / 2), sheet.per_metre)
    overlays = draw_plan(plotter, view, scene, result)
    _draw_dimensions(plotter, view, problem.site.outline)
    plotter.shapes([rectangle(BORDER, BORDER, sheet.width - BORDER, sheet.height - BORDER)], width=0.7)
    draw_title_strip(plotter, sheet, result, scene.legend(*overlays), artwork.is_complete)
    plotter.save(path)
    return list(plotter.unlettered)


def draw_plan(plotter: Plotter, view: SheetView, scene: Scene, result: ScoredLayout) -> list[str]:
    """Without the sheet round it. Returns the styles that were used beside the scene's."""
    _draw_plant(plotter, view, scene)
    overlays = _draw_overlays(plotter, view, result)
    _draw_notes(plotter, view, scene)
    return overlays


def _draw_plant(plotter: Plotter, view: SheetView, scene: Scene) -> None:
    for key, rings in scene.grounds:
        style = STYLES[key]
        width = 0.35 if key in ("region", "new-rack") else 0.18
        plotter.shapes(view.outlines(rings), style.line, style.fill, width, dashed=style.is_dashed)
    plotter.lines(view.outlines(scene.centre_lines), STYLES["new-rack"].line, 0.13, dashed=True)
    _draw_strokes(plotter, view, scene.surroundings, _FAINT)
    plotter.shapes(view.outlines(scene.areas["site"]), width=0.5)
    for body in scene.bodies:
        style = STYLES[body.style]
        plotter.shapes(
            view.outlines([body.outline]), style.line, style.fill, 0.13 if body.symbol.lines else 0.3
        )
        _draw_strokes(plotter, view, body.symbol, style.line)


def _draw_strokes(plotter: Plotter, view: SheetView, strokes: Strokes, colour: str) -> None:
    plotter.lines(view.outlines(strokes.lines), colour, 0.18, within=view.corners)
    for rings in strokes.fills:
        plotter.shapes(view.outlines(rings), "none", colour, within=view.corners)


def _draw_overlays(plotter: Plotter, view: SheetView, result: ScoredLayout) -> list[str]:
    """Pipes, connections without one, and broken rules. Returns the styles that were used."""
    lines = measured_lines(result)
    pipes = [line.pipe.points for line in lines if line.pipe and line.kind != "main"]
    mains = [line.pipe.points for line in lines if line.pipe and line.kind == "main"]
    links = [line.link for line in lines if not line.pipe]
    spots = [view.point(each.at) for each in result.site_violations]
    marks = [rectangle(x - _MARK, y - _MARK, x + _MARK, y + _MARK) for x, y in spots]
    plotter.lines(view.outlines(pipes), STYLES["pipe"].line, 0.35)
    plotter.lines(view.outlines(mains), STYLES["main"].line, 0.5)
    plotter.lines(view.outlines(links), STYLES["link"].line, dashed=True)
    plotter.shapes(marks, STYLES["violation"].line, width=0.5)
    drawn = {"pipe": pipes, "main": mains, "link": links, "violation": marks}
    return [key for key in drawn if drawn[key]]


def _draw_notes(plotter: Plotter, view: SheetView, scene: Scene) -> None:
    pipe_colour = STYLES["pipe"].line
    plotter.shapes(view.outlines([*scene.arrows, *scene.tees]), "none", pipe_colour)
    notes = [(label, pipe_colour, None) for label in scene.line_names] + [
        (label, STYLES["site"].line, STYLES[body.style].fill if body.holds(label) else None)
        for label, body in zip(scene.tags, scene.bodies, strict=True)
    ]
    notes += [(label, STYLES[key].line, None) for label, key in scene.area_names]
    for label, colour, backing in notes:
        at, height = view.point(label.anchor), min(label.height * view.per_metre, _TALLEST_TEXT)
        plotter.text(label.text, at, height, colour, align="center", angle=label.at.rotation, backing=backing)


def _draw_dimensions(plotter: Plotter, view: SheetView, site: Outline) -> None:
    """The overall width and depth, outside everything else."""
    left, bottom, right, top = bounds(site)
    (x0, y0), (x1, y1) = view.point((left, bottom)), view.point((right, top))
    x, y = view.corners[0][0] - _DIMENSION_GAP, view.corners[1][1] + _DIMENSION_GAP
    ticks = [((end, y - _TICK), (end, y + _TICK)) for end in (x0, x1)]
    ticks += [((x - _TICK, end), (x + _TICK, end)) for end in (y0, y1)]
    plotter.lines([((x0, y), (x1, y)), ((x, y0), (x, y1)), *ticks], width=0.18)
    plotter.text(f"{right - left:.2f} m", ((x0 + x1) / 2, y + 2.5), 2.5, align="center")
    plotter.text(f"{top - bottom:.2f} m", (x - 2.5, (y0 + y1) / 2), 2.5, align="center", angle=90)
