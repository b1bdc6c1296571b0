"""The user's own drawing as plain strokes: the symbol of each facility, and what surrounds them."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from ezdxf.addons.drawing import config, recorder
from ezdxf.addons.drawing.frontend import Frontend
from ezdxf.addons.drawing.properties import Properties, RenderContext
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.npshapes import NumpyPath2d, orient_paths

from dxf_bridge.conventions import OWN_LAYERS, Layer
from dxf_bridge.entities.blocks import Blocks
from dxf_bridge.entities.extents import rough_boxes
from dxf_bridge.reading.reader import Drawing
from graph_model.geometry import Outline, Placement, Point, bounds
from graph_model.names import name_key
from graph_model.problem import Problem

MOST_POINTS = 400_000
"""Of the symbols, and again of the surroundings. More would make a page that no browser can pan."""
_REDRAWN = OWN_LAYERS | {Layer.TAG, Layer.TIE_IN, Layer.PORT, Layer.ACCESS, Layer.FOOTPRINT}
_REDRAWN |= {Layer.NEW_RACK, Layer.REGION}
_NEVER_DRAWN = frozenset({"IMAGE", "WIPEOUT", "OLE2FRAME", "POINT"})
_LETTERING = frozenset({"TEXT", "MTEXT", "ATTRIB", "ATTDEF"})
_SAG = 0.01
"""Metres by which a curve may be cut short."""


@dataclass
class Strokes:
    lines: list[Outline] = field(default_factory=list)
    fills: list[list[Outline]] = field(default_factory=list)
    """Each is the rings of one text or solid. A hole winds the other way."""

    @property
    def point_count(self) -> int:
        return sum(map(len, self.lines)) + sum(len(ring) for rings in self.fills for ring in rings)

    def mapped(self, move: Callable[[Point], Point]) -> "Strokes":
        return Strokes(
            [tuple(map(move, line)) for line in self.lines],
            [[tuple(map(move, ring)) for ring in rings] for rings in self.fills],
        )

    def add(self, other: "Strokes") -> None:
        self.lines += other.lines
        self.fills += other.fills


@dataclass(frozen=True)
class Artwork:
    symbols: Mapping[str, Strokes] = field(default_factory=dict)
    """By tag, in the facility's own axes, without text."""
    surroundings: Strokes = field(default_factory=Strokes)
    """In the site's axes."""
    is_complete: bool = True


def trace_artwork(drawing: Drawing | None, problem: Problem) -> Artwork:
    if drawing is None:
        return Artwork()
    with _without_flat_blocks(drawing):
        return _trace(drawing, problem)


@contextlib.contextmanager
def _without_flat_blocks(drawing: Drawing) -> Iterator[None]:
    """LibreCAD saves block references with a z scale of 0, by which ezdxf would divide."""
    inserts = (each for block in drawing.file.document.blocks for each in block.query("INSERT"))
    flat = [each for each in inserts if each.dxf.zscale == 0]
    for each in flat:
        each.dxf.zscale = 1.0
    try:
        yield
    finally:
        for each in flat:
            each.dxf.unprotected_set("zscale", 0.0)


def _trace(drawing: Drawing, problem: Problem) -> Artwork:
    tracer = _Tracer(drawing, _NEVER_DRAWN | _LETTERING)
    symbols = {
        tag: tracer.trace(reference.insert, reference.symbol.placement(reference.insert, drawing.unit))
        for tag in problem.facilities
        if (reference := drawing.references.get(name_key(tag)))
    }
    backdrop, surroundings = _Tracer(drawing, _NEVER_DRAWN), Strokes()
    for entity in _on_site(drawing, problem):
        surroundings.add(backdrop.trace(entity, problem.frame))
    return Artwork(symbols, surroundings, tracer.is_complete and backdrop.is_complete)


def _on_site(drawing: Drawing, problem: Problem) -> Iterator[DXFGraphic]:
    """What is not a facility, and reaches the site."""
    outline = problem.frame.outline_to_outer(problem.site.outline)
    left, bottom, right, top = bounds(tuple(map(drawing.unit.from_metres, outline)))
    blocks = Blocks(drawing.file.document, drawing.names)
    moving = drawing.moving
    for entity in drawing.file.document.modelspace():
        if entity not in moving and blocks.role(entity) not in _REDRAWN:
            for x0, y0, x1, y1 in rough_boxes([entity], blocks):
                if x0 <= right and left <= x1 and y0 <= top and bottom <= y1:
                    yield entity


class _Tracer:
    """Runs entities through ezdxf's renderer. Hatches come as outlines, and no image file is opened."""

    def __init__(self, drawing: Drawing, hidden_types: frozenset[str]) -> None:
        self.is_complete = True
        self._unit, self._hidden_types = drawing.unit, hidden_types
        self._blocks = Blocks(drawing.file.document, drawing.names)
        self._points_left = MOST_POINTS
        self._sag = _SAG / drawing.unit.metres
        self._recorder = recorder.Recorder()
        settings = config.Configuration(
            hatch_policy=config.HatchPolicy.SHOW_OUTLINE,
            line_policy=config.LinePolicy.SOLID,
            proxy_graphic_policy=config.ProxyGraphicPolicy.IGNORE,
            max_flattening_distance=self._sag,
        )
        self._frontend = None
        with self._tolerating_damage():
            context = RenderContext(drawing.file.document)
            context.set_current_layout(drawing.file.document.modelspace())
            self._frontend = Frontend(context, self._recorder, settings)
            self._frontend.push_property_override_function(self._hide)

    def trace(self, entity: DXFGraphic, axes: Placement) -> Strokes:
        """In metres, in `axes`."""
        strokes = Strokes()
        if self._frontend is None or self._points_left <= 0:
            self.is_complete = False
            return strokes
        self._recorder.records.clear()
        with self._tolerating_damage():
            self._frontend.draw_entities([entity])
            for record in self._recorder.records:
                strokes.add(self._strokes(record))
        self._points_left -= strokes.point_count
        return strokes.mapped(lambda point: axes.to_inner(self._unit.to_metres(point)))

    @contextlib.contextmanager
    def _tolerating_damage(self) -> Iterator[None]:
        try:
            yield
        except Exception:  # a damaged entity or font shows as anything that the renderer can raise
            self.is_complete = False

    def _hide(self, entity: DXFGraphic, properties: Properties) -> None:
        is_redrawn = entity.dxftype() != "INSERT" and self._blocks.role(entity) in _REDRAWN
        if is_redrawn or entity.dxftype() in self._hidden_types:
            properties.is_visible = False

    def _strokes(self, record: recorder.DataRecord) -> Strokes:
        match record:
            case recorder.PointsRecord():
                points = tuple(record.points.to_tuples())
                return Strokes(fills=[[points]]) if len(points) > 2 else Strokes([points])
            case recorder.SolidLinesRecord():
                ends = record.lines.to_tuples()
                return Strokes(list(zip(ends[::2], ends[1::2], strict=True)))
            case recorder.PathRecord():
                return Strokes([self._flat(part) for part in record.path.sub_paths()])
            case recorder.FilledPathsRecord():
                rings = [self._flat(ring) for ring in orient_paths(list(record.paths)) if len(ring)]
                return Strokes(fills=[rings] if rings else [])
        return Strokes()

    def _flat(self, path: NumpyPath2d) -> Outline:
        return tuple((point.x, point.y) for point in path.flattening(self._sag))
