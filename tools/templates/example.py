"""A worked example, and its drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace

from ezdxf.document import Drawing as Document

from dxf_bridge.conventions import STANDARD_NAMES, Layer
from dxf_bridge.label import Label, text_width, upright
from dxf_bridge.units import tidy
from dxf_bridge.writing.from_problem import draw_named_areas
from dxf_bridge.writing.pen import Pen
from graph_model.geometry import QUARTER_TURNS, Outline, Placement, Point, bounds
from graph_model.problem import Connection, Facility, Near, Problem, Site, Spacing
from graph_model.services import Header, Rack
from tools.templates.areas import Area, draw_area
from tools.templates.sheet import Sheet, new_document
from tools.templates.symbol import Symbol, define_block

_TIE_IN_HEIGHT = 0.55


@dataclass(frozen=True)
class Item:
    """A facility as the input drawing has it."""

    tag: str
    duty: str | None
    symbol: Symbol
    x: float
    y: float
    rotation: float = 0.0
    _: KW_ONLY
    optional: bool = False
    fixed: bool = False
    rotations: tuple[int, ...] = QUARTER_TURNS
    move_cost: float = 0.0
    row: str | None = None

    @property
    def placement(self) -> Placement:
        return Placement(self.x, self.y, self.rotation)

    @property
    def facility(self) -> Facility:
        return Facility(
            self.tag,
            self.symbol.width,
            self.symbol.depth,
            self.symbol.ports,
            tuple(self.symbol.access_zones),
            self.placement,
            optional=self.optional,
            fixed=self.fixed,
            rotations=self.rotations,
            equipment_class=self.symbol.equipment_class,
            move_cost=self.move_cost,
            attributes={"duty": self.duty} if self.duty else {},
            row=self.row,
        )


@dataclass(frozen=True, kw_only=True)
class Example:
    name: str
    about: str
    sheet: Sheet
    items: Sequence[Item]
    connections: Sequence[Connection]
    clusters: Mapping[str, Mapping[str, float]]
    clearance: float = 0.0
    spacings: Sequence[Spacing] = ()
    areas: Sequence[Area] = ()
    tie_ins: Mapping[str, Point] = field(default_factory=dict)
    tag_height: float = 0.65
    spacing_table: str | None = None
    """As CSV."""
    classes: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """The spec's rules by class."""
    class_distances: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """A spacing table that goes in the spec."""
    racks: Sequence[Rack] = ()
    headers: Sequence[Header] = ()
    direct_limit: float | None = None
    nears: Sequence[Near] = ()
    regions: Mapping[str, Outline] = field(default_factory=dict)

    @property
    def problem(self) -> Problem:
        """What the spec is written from. The areas are the drawing's alone."""
        facilities = {item.tag: item.facility for item in self.items}
        if self.spacing_table is None and not self.classes:
            facilities = {tag: replace(each, equipment_class=None) for tag, each in facilities.items()}
        for tag, point in self.tie_ins.items():
            facilities[tag] = Facility(tag, 0.0, 0.0, start=Placement(*point), fixed=True)
        headers = {each.name: each for each in self.headers}
        branches = tuple(each for each in self.connections if {each.source, each.target} & headers.keys())
        return Problem(
            Site(self.sheet.site, regions=self.regions),
            facilities,
            tuple(each for each in self.connections if each not in branches),
            self.clusters,
            self.clearance,
            tuple(self.spacings),
            name=self.name,
            racks={each.name: each for each in self.racks},
            headers=headers,
            branches=branches,
            direct_limit=self.direct_limit,
            nears=tuple(self.nears),
        )


def draw_example(example: Example) -> Document:
    document = new_document()
    for area in example.areas:
        draw_area(area, document)
    example.sheet.draw(document)
    pen = Pen(document, STANDARD_NAMES)
    draw_named_areas(pen, example.problem, example.tag_height)
    for item in example.items:
        _draw_item(item, example.tag_height, document, pen)
    left, _, right, _ = bounds(example.sheet.site)
    for tag, (x, y) in example.tie_ins.items():
        # The text stands on the side that is nearer to the outside, clear of the pipes.
        pen.named_point(Layer.TIE_IN, tag, (x, y), _TIE_IN_HEIGHT, (float(x < (left + right) / 2), 0.0))
    return document


def _draw_item(item: Item, tag_height: float, document: Document, pen: Pen) -> None:
    symbol = item.symbol
    block = f"{symbol.name}_{1000 * symbol.width:.0f}x{1000 * symbol.depth:.0f}"
    define_block(symbol, document, block)
    insert = document.modelspace().add_blockref(block, (item.x, item.y), {"rotation": item.rotation})
    pen.put_on(Layer.FIXED if item.fixed else Layer.EQUIPMENT, insert)
    along, across = symbol.tag_room or (symbol.width, symbol.depth)
    height = round(min(tag_height, along / text_width(item.tag, 1.0), 0.6 * across), 2)
    angle = 0.0 if symbol.width == symbol.depth else upright(item.rotation)
    anchor = tidy(item.placement.to_outer(symbol.tag_at))
    pen.text(Layer.TAG, Label(item.tag, Placement(*anchor, angle), height))
