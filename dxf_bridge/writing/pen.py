"""Adding entities to our layers, in forms that every DXF version and LibreCAD keep."""

from collections.abc import Callable, Iterable, Sequence

from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.text import Text
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf.const import BYLAYER, DXF12

from dxf_bridge.conventions import OUTPUT_LAYERS, Conventions, Layer
from dxf_bridge.entities.blocks import Blocks
from dxf_bridge.entities.earlier_output import earlier_output
from dxf_bridge.entities.moving import set_own_data
from dxf_bridge.entities.text import encode_line, encode_name
from dxf_bridge.label import Label
from graph_model.geometry import Outline, Placement, Point, bounds

_COLOURS = {
    Layer.SITE: 7,
    Layer.EQUIPMENT: 3,
    Layer.FIXED: 8,
    Layer.TAG: 7,
    Layer.FOOTPRINT: 9,
    Layer.PORT: 6,
    Layer.ACCESS: 42,
    Layer.TIE_IN: 6,
    Layer.KEEP_OUT: 12,
    Layer.AISLE: 8,
    Layer.RACK: 134,
    Layer.NEW_RACK: 134,
    Layer.REGION: 192,
    Layer.OBSTACLE: 14,
    Layer.PIPE: 150,
    Layer.NOTE: 30,
    Layer.TEE: 150,
    Layer.ACCESS_WAY: 41,
    Layer.RECORD: 9,
}
_ALIGNMENTS = {
    (across / 2, up / 2): TextEntityAlignment[f"{row}{column}"]
    for across, column in enumerate(("LEFT", "CENTER", "RIGHT"))
    for up, row in enumerate(("", "MIDDLE_", "TOP_"))
}
_VIEW_MARGIN = 0.04
_CENTRE_LINE, _DASHES = "CENTER2", (4.0, -0.6, 0.6, -0.6)
"""LibreCAD goes by the name, and other programs by the pattern, which is in text heights."""


class Pen:
    """Draws in model space, or in a block, in the drawing's units."""

    def __init__(
        self, document: Document, names: Conventions, space: BaseLayout | None = None, colour: int = BYLAYER
    ) -> None:
        self._document = document
        self._names = names
        self._space = document.modelspace() if space is None else space
        self._colour = colour

    def layer(self, role: Layer, *, plots: bool = True, shows: bool = True) -> str:
        """The name of the layer, which is made if the drawing lacks it. One that exists is left as it is."""
        name = encode_name(self._names.written(role), self._document)
        if not self._document.layers.has_entry(name):
            layer = self._document.layers.add("PP_DRAFT", color=_COLOURS[role])
            self._document.layers.discard("PP_DRAFT")
            layer.dxf.unprotected_set("name", name)  # ezdxf refuses the backslash of an escaped character
            self._document.layers.add_entry(layer)
            if not plots or role in (Layer.TEE, Layer.RECORD):
                layer.dxf.plot = 0
            if not shows or role == Layer.RECORD:
                layer.off()
                layer.freeze()  # LibreCAD knows only this
        return name

    def polyline(self, role: Layer, points: Sequence[Point], *, closed: bool = False) -> DXFGraphic:
        if self._document.dxfversion == DXF12:
            polyline = self._space.add_polyline2d(points, close=closed)
            # LibreCAD takes a polyline's layer from its closing SEQEND.
            for part in polyline.all_sub_entities():
                part.dxf.unprotected_set("layer", self.layer(role))
            return self.put_on(role, polyline)
        return self.put_on(role, self._space.add_lwpolyline(points, close=closed))

    def centre_line(self, role: Layer, points: Sequence[Point], text_height: float) -> None:
        if not self._document.linetypes.has_entry(_CENTRE_LINE):
            scale = text_height / (self._document.header.get("$LTSCALE") or 1.0)
            dashes = [each * scale for each in _DASHES]
            self._document.linetypes.add(_CENTRE_LINE, [sum(map(abs, dashes)), *dashes], description="Centre")
        self.polyline(role, points).dxf.linetype = _CENTRE_LINE

    def beneath(self, entities: Sequence[DXFGraphic]) -> None:
        """LibreCAD draws in the order of the file, and AutoCAD by the handles in a table."""
        lowest, space = set(entities), self._document.modelspace()
        space.entity_space.entities.sort(key=lambda each: each not in lowest)
        if self._document.dxfversion != DXF12:
            present = {each.dxf.handle for each in space}
            order = {handle: place for handle, place in space.get_redraw_order() if handle in present}
            space.set_redraw_order(order | {each.dxf.handle: "1" for each in entities})

    def pipe_mark(self, corners: Outline) -> None:
        """An arrow or a tee: a note, in the colour of the pipes."""
        pipes = self._document.layers.get(self.layer(Layer.PIPE))
        solid = self.put_on(Layer.NOTE, self._space.add_solid((*corners[:2], *corners[:1:-1])))
        solid.dxf.color = pipes.color
        if pipes.rgb is not None:
            solid.rgb = pipes.rgb

    def circle(self, role: Layer, centre: Point, radius: float) -> None:
        self.put_on(role, self._space.add_circle(centre, radius))

    def text(self, role: Layer, label: Label) -> Text:
        text = self._space.add_text(encode_line(label.text, self._document), height=label.height)
        text.dxf.rotation = label.at.rotation
        text.set_placement(label.anchor, align=_ALIGNMENTS[label.justification])
        self.put_on(role, text)
        return text

    def named_point(self, role: Layer, name: str, at: Point, height: float, justification: Point) -> None:
        """A port or a tie-in. Its text is anchored on the point, so that no other can be nearer."""
        self.put_on(role, self._space.add_point(at))
        self.text(role, Label(name, Placement(*at), height, justification))

    def put_on(self, role: Layer, entity: DXFGraphic) -> DXFGraphic:
        entity.dxf.unprotected_set("layer", self.layer(role))
        if self._colour != BYLAYER:
            entity.dxf.color = self._colour
        if role in OUTPUT_LAYERS and self._names.written(role) != role:
            self.sign(entity)
        return entity

    def sign(self, entity: DXFGraphic) -> None:
        """So that a later run can tell it from what the user drew."""
        set_own_data(entity, [(1000, "drawn")])

    def erase_output(self, only: Callable[[DXFGraphic, Layer], bool] = lambda *_: True) -> None:
        ours = earlier_output(self._space, Blocks(self._document, self._names))
        self.erase(entity for entity, role in ours.items() if only(entity, role))

    def erase(self, entities: Iterable[DXFGraphic]) -> None:
        for entity in list(entities):
            entity.destroy()
        self._space.purge()  # type: ignore[no-untyped-call]


def zoom_to(document: Document, points: Outline) -> None:
    """Make the drawing open on these points.

    AutoCAD centres the view on the saved centre plus the saved target. LibreCAD ignores the target, and puts
    the view's upper right corner at twice the saved centre. So the centre suits LibreCAD, and the target
    makes up the difference.
    """
    left, bottom, right, top = bounds(points)
    margin = _VIEW_MARGIN * max(right - left, top - bottom) or 1.0
    left, bottom, right, top = left - margin, bottom - margin, right + margin, top + margin
    space = document.modelspace()
    space.dxf.extmin = document.header["$EXTMIN"] = (left, bottom, 0.0)
    space.dxf.extmax = document.header["$EXTMAX"] = (right, top, 0.0)
    viewport = document.set_modelspace_vport(top - bottom, (right / 2, top / 2))
    viewport.dxf.target = left / 2, bottom / 2, 0.0
    viewport.dxf.aspect_ratio = (right - left) / (top - bottom)
