"""The drawing sheet: layers, site outline, border, title block, legend, scale bar and north arrow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment

from dxf_bridge.conventions import STANDARD_NAMES, Layer
from dxf_bridge.writing.from_problem import blank_document
from dxf_bridge.writing.pen import Pen, zoom_to
from graph_model.geometry import Outline, Placement, Point, bounds, rectangle

SHEET_LAYER = "SHEET"
DETAIL_LAYER = "SITE_DETAIL"
"""Neither means anything to plotplan, so a run leaves them alone."""

_DASHED = "DASHEDTINY"
"""LibreCAD goes by the name, not the pattern, and its other dashes are longer than an access zone."""
_BLACK_OR_WHITE, _GREY, _GREEN = 7, 8, 92
_STYLES: dict[Layer, dict[str, int | str]] = {
    Layer.EQUIPMENT: {"color": _GREEN},
    Layer.FIXED: {"color": _BLACK_OR_WHITE},
    Layer.FOOTPRINT: {"color": _GREY, "lineweight": 9},
    Layer.ACCESS: {"linetype": _DASHED},
    Layer.PIPE: {"lineweight": 35},
}
"""These show on white paper and on a black screen."""
_MARGIN = 4.0
_STRIP_HEIGHT = 9.0
"""The strip under the site is laid out in hundredths of the border's width."""


def new_document() -> Document:
    document = blank_document()
    document.header["$PDSIZE"] = 0.12
    document.linetypes.add(_DASHED, [0.6, 0.4, -0.2], description="Dashed")
    for layer, style in _STYLES.items():
        document.layers.get(layer).update_dxf_attribs(style)
    document.layers.add(SHEET_LAYER)
    document.layers.add(DETAIL_LAYER, color=_GREY)
    return document


@dataclass(frozen=True)
class Sheet:
    site: Outline
    title: str
    remarks: Sequence[str]
    legend: Mapping[Layer, str] = field(default_factory=dict)
    beside: float = 14.0
    """Metres to the right of the site, for what waits or is parked."""
    before: float = 0.0
    """Metres to the left of the site, for the names of tie-ins."""

    def draw(self, document: Document) -> None:
        Pen(document, STANDARD_NAMES).polyline(Layer.SITE, self.site, closed=True)
        left, bottom, right, top = bounds(self.site)
        left, right = left - self.before - _MARGIN, right + self.beside + _MARGIN
        unit = (right - left) / 100
        strip = _Strip(document, Placement(left, bottom - _MARGIN / 2 - _STRIP_HEIGHT * unit), unit)
        border = rectangle(left, strip.origin.y, right, top + _MARGIN / 2)
        document.modelspace().add_lwpolyline(border, close=True, dxfattribs={"layer": SHEET_LAYER})
        strip.line((0, _STRIP_HEIGHT), (100, _STRIP_HEIGHT))
        strip.bearings()
        strip.legend(self.legend)
        strip.title(self.title, self.remarks)
        zoom_to(document, border)


@dataclass(frozen=True)
class _Strip:
    document: Document
    origin: Placement
    unit: float

    def bearings(self) -> None:
        self.line((4, 1.5), (5.2, 1), (4, 6), (2.8, 1), (4, 1.5), (4, 6))
        self.text("N", (4, 7.3), 1.2, TextEntityAlignment.MIDDLE_CENTER)
        metres = 5 if self.unit < 0.7 else 10
        end = 9 + metres / self.unit
        self.line(*rectangle(9, 3, end, 3.6), (9, 3))
        self.line(((9 + end) / 2, 3), ((9 + end) / 2, 3.6))
        for x, figure in (9, "0"), (end, f"{metres} m"):
            self.text(figure, (x, 4.7), 0.8, TextEntityAlignment.MIDDLE_CENTER)

    def legend(self, meanings: Mapping[Layer, str]) -> None:
        self.line((25, 0), (25, _STRIP_HEIGHT))
        for number, (layer, meaning) in enumerate(meanings.items()):
            x, y = 26.5 + 18 * (number // 4), 7.3 - 1.9 * (number % 4)
            colour = self.document.layers.get(layer).color
            self.line(*rectangle(x, y - 0.45, x + 2, y + 0.45), (x, y - 0.45), colour=colour)
            self.text(meaning, (x + 2.8, y), 0.8)

    def title(self, title: str, remarks: Sequence[str]) -> None:
        self.line((62, 0), (62, _STRIP_HEIGHT))
        self.line((62, 5.4), (100, 5.4))
        self.text(title, (63.5, 7.2), 1.4)
        for number, remark in enumerate(remarks):
            self.text(remark, (63.5, 4.2 - 1.5 * number), 0.8)

    def line(self, *points: Point, colour: int | None = None) -> None:
        polyline = self.document.modelspace().add_lwpolyline(map(self._place, points))
        polyline.dxf.layer = SHEET_LAYER
        if colour:
            polyline.dxf.color = colour

    def text(
        self,
        words: str,
        at: Point,
        height: float,
        align: TextEntityAlignment = TextEntityAlignment.MIDDLE_LEFT,
    ) -> None:
        text = self.document.modelspace().add_text(words, height=round(height * self.unit, 3))
        text.set_placement(self._place(at), align=align).dxf.layer = SHEET_LAYER

    def _place(self, point: Point) -> Point:
        x, y = self.origin.to_outer((point[0] * self.unit, point[1] * self.unit))
        return round(x, 4), round(y, 4)
