"""The foot of the plot plan: scale bar, legend and title block. Lengths are millimetres."""

import math
from collections.abc import Mapping
from datetime import date

from dxf_bridge.label import text_width
from graph_model.geometry import Placement, Point, rectangle
from plotplan.reports import wording
from plotplan.reports.plot_sheet import BORDER, STRIP, PlotSheet, round_up
from plotplan.reports.plotter import INK, Plotter
from plotplan.reports.scene import PlanStyle, breadth
from plotplan.scored_layout import ScoredLayout

_MUTED = "#5b6672"
_TOP = BORDER + STRIP
_SCALE_WIDTH, _LEGEND_COLUMN, _LEGEND_ROWS = 70.0, 43.0, 6
_WIDEST_TITLE = 180.0
_BAR_PARTS = 5


def draw_title_strip(
    plotter: Plotter,
    sheet: PlotSheet,
    result: ScoredLayout,
    legend: Mapping[str, PlanStyle],
    is_complete: bool,
) -> None:
    right, legend_left = sheet.width - BORDER, BORDER + _SCALE_WIDTH
    title_left = max(right - _WIDEST_TITLE, legend_left + 2 * _LEGEND_COLUMN + 6)
    uprights = [((x, BORDER), (x, _TOP)) for x in (legend_left, title_left)]
    plotter.lines([((BORDER, _TOP), (right, _TOP)), *uprights], width=0.5)
    _draw_scale_bar(plotter, sheet)
    _draw_axis_arrow(plotter, Placement(BORDER + 10, _TOP - 11, -result.site_problem.frame.rotation))
    _draw_legend(plotter, legend, legend_left + 4)
    _draw_title_block(plotter, sheet, result, title_left, right)
    if not is_complete:
        remark = "Some of the drawing's own content is damaged or too detailed, and is left out."
        plotter.text(remark, (BORDER + 3, _TOP + 3), 2.0, _MUTED)


def _draw_scale_bar(plotter: Plotter, sheet: PlotSheet) -> None:
    step = round_up(4.5 / sheet.per_metre)
    left, length, bottom = BORDER + 6, step * sheet.per_metre, BORDER + 6
    for part in range(_BAR_PARTS):
        box = rectangle(left + part * length, bottom, left + (part + 1) * length, bottom + 2)
        plotter.shapes([box], fill="white" if part % 2 else INK)
    for parts, text in (0, "0"), (_BAR_PARTS, f"{_BAR_PARTS * step:g} m"):
        plotter.text(text, (left + parts * length, bottom + 5), 2.2, align="center")


def _draw_axis_arrow(plotter: Plotter, at: Placement) -> None:
    """The plan is square to the site, which may be turned in the drawing."""
    plotter.shapes([at.outline_to_outer(((0, 6), (-2.5, -6), (0, -3.5), (2.5, -6)))], fill=INK)
    plotter.text("Y axis of the drawing", (at.x + 9, at.y), 2.0, _MUTED)


def _draw_legend(plotter: Plotter, legend: Mapping[str, PlanStyle], left: float) -> None:
    rows = max(_LEGEND_ROWS, math.ceil(len(legend) / 2))
    for number, (key, style) in enumerate(legend.items()):
        column, row = divmod(number, rows)
        x, y = left + column * _LEGEND_COLUMN, _TOP - 5 - (STRIP - 10) * row / (rows - 1)
        if key in ("pipe", "main", "link"):
            plotter.lines([((x, y), (x + 6, y))], style.line, 0.35, dashed=style.is_dashed)
        else:
            diamond = (x + 1.5, y), (x + 3, y + 1.5), (x + 4.5, y), (x + 3, y - 1.5)
            swatch = diamond if key in ("tie-in", "tee") else rectangle(x, y - 1.6, x + 6, y + 1.6)
            plotter.shapes([swatch], style.line, style.fill, dashed=style.is_dashed)
        plotter.text(style.caption, (x + 8, y), 2.0)


def _draw_title_block(
    plotter: Plotter, sheet: PlotSheet, result: ScoredLayout, left: float, right: float
) -> None:
    routed = "not routed" if result.routed_cost is None else wording.amount(result.routed_cost)
    rows = [
        {"Cost": wording.amount(result.cost), "Routed cost": routed, "Check": wording.verdict(result)},
        {
            "Drawing": wording.drawing_name(result) or "none",
            "Date": date.today().isoformat(),
            "Scale": f"1:{sheet.scale:g} on {sheet.name}",
        },
    ]
    width = right - left
    _write_within(
        plotter, f"Plot plan: {wording.title(result)}", (left + 3, _TOP - 6), 4.0, width - 6, bold=True
    )
    _write_within(plotter, wording.basis(result), (left + 3, _TOP - 13), 2.0, width - 6)
    for row, top in zip(rows, (BORDER + 21, BORDER + 10.5), strict=True):
        for column, (name, value) in enumerate(row.items()):
            x = left + column * width / len(row)
            plotter.shapes([rectangle(x, top - 10.5, x + width / len(row), top)])
            plotter.text(name.upper(), (x + 3, top - 2.6), 1.5, _MUTED)
            _write_within(plotter, value, (x + 3, top - 7), 2.5, width / len(row) - 6)


def _write_within(
    plotter: Plotter, text: str, at: Point, height: float, width: float, *, bold: bool = False
) -> None:
    letter = text_width("x", 1.2 if bold else 0.9)
    plotter.text(text, at, min(height, width / (letter * breadth(text))), bold=bold)
