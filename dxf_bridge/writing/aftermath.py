"""What a layout does to the rest of the drawing: what equipment newly stands on, or leaves behind."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import shapely
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from dxf_bridge.conventions import AREA_LAYERS, OUTPUT_LAYERS, Layer
from dxf_bridge.entities import pointers
from dxf_bridge.entities.earlier_output import earlier_output
from dxf_bridge.entities.lettering import Lettering, content
from dxf_bridge.entities.parts import Part, is_unmeasurable
from dxf_bridge.entities.things import part_area, part_figure
from dxf_bridge.reading.obstacles import is_room
from dxf_bridge.reading.reader import Drawing
from dxf_bridge.reading.references import Reference
from dxf_bridge.reading.riders import ground
from dxf_bridge.writing.followers import carriage
from graph_model.errors import Diagnostics
from graph_model.geometry import Placement, Point
from graph_model.layout import Layout, moved_tags, unused_tags
from graph_model.names import listing, name_key
from graph_model.problem import Problem
from graph_model.shapes import shape

_GRAZE = 1e-3
"""Metres by which equipment may reach over a line without standing on it."""
_ACCOUNTED_FOR = AREA_LAYERS | {Layer.OBSTACLE, Layer.TIE_IN, Layer.ACCESS, Layer.NEW_RACK, Layer.REGION}
_LONGEST_TEXT = 30


@dataclass(frozen=True)
class Thing:
    """An entity of the drawing, or a part of a block in it."""

    type: str
    layer: str
    handle: str
    """In model space."""
    name: str | None = None
    """A block's name, or what a text says."""

    def __str__(self) -> str:
        what = "block" if self.type == "INSERT" else self.type
        return f"{what} '{self.name}'" if self.name else f"{what} (handle {self.handle})"


@dataclass(frozen=True)
class Aftermath:
    covered: dict[str, list[Thing]] = field(default_factory=dict)
    """By tag, for the moved facilities that now stand on something which they did not stand on before."""
    warnings: list[str] = field(default_factory=list)


def aftermath(drawing: Drawing, problem: Problem, layout: Layout) -> Aftermath:
    """It must be asked for before the layout is written into the drawing."""
    return _Review(drawing, problem, layout).run()


class _Review:
    def __init__(self, drawing: Drawing, problem: Problem, layout: Layout) -> None:
        self._drawing, self._problem, self._things = drawing, problem, drawing.sheet.things
        self._site = shape(problem.frame.outline_to_outer(problem.site.outline))
        self._places = {tag: problem.frame.placement_to_outer(at) for tag, at in layout.placements.items()}
        self._bodies = {
            tag: shapely.Polygon(problem.facilities[tag].footprint(at))
            for tag, at in self._places.items()
            if not problem.facilities[tag].is_tie_in
        }
        new = [tag for tag in self._bodies if problem.facilities[tag].start is None]
        self._moved = [tag for tag in (*moved_tags(problem, layout), *new) if tag in self._bodies]
        self._parked = unused_tags(problem, layout)
        self._moving = drawing.moving
        self._background: dict[DXFGraphic, tuple[list[Thing], shapely.STRtree]] = {}
        self._diagnostics = Diagnostics()

    def run(self) -> Aftermath:
        covered = {tag: things for tag in self._moved if (things := self._newly_under(tag))}
        layers = sorted({thing.layer for things in covered.values() for thing in things})
        remark = (
            f"equipment now stands on what is drawn on {listing(layers, 4)}; "
            "if that is the building, give it to annotate --obstacle"
        )
        for tag, things in covered.items():
            self._warn(
                remark, f"{tag} on {things[0]}" + (f" and {len(things) - 1} more" if things[1:] else "")
            )
        for tag in (*self._moved, *self._parked):
            if (reference := self._reference(tag)) and (
                tag in self._bodies or self._site.intersects(reference.body)
            ):
                for thing in self._left_behind(reference):
                    self._warn("drawn at equipment that has moved, but left behind", f"{thing} of {tag}")
        self._mention_crowded_riders()
        self._mention_unknowns()
        return Aftermath(covered, self._diagnostics.warnings)

    def _warn(self, remark: str, example: str) -> None:
        self._diagnostics.warn_each(self._drawing.file.source, remark, example)

    def _reference(self, tag: str) -> Reference | None:
        return self._drawing.references.get(name_key(tag))

    def _newly_under(self, tag: str) -> list[Thing]:
        before = set(self._under(reference.body)) if (reference := self._reference(tag)) else set()
        new = (each for each in self._under(self._bodies[tag]) if each not in before)
        return list(dict.fromkeys(self._background[entity][0][number] for entity, number in new))

    def _under(self, body: BaseGeometry) -> Iterator[tuple[DXFGraphic, int]]:
        """Each as an entity of model space and the number of its part."""
        interior = body.buffer(-_GRAZE, join_style="mitre")
        for entity in self._things.near(interior):
            if entity not in self._moving:
                if entity not in self._background:
                    self._background[entity] = self._indexed(entity)
                for number in sorted(self._background[entity][1].query(interior, "intersects")):
                    yield entity, int(number)

    def _indexed(self, entity: DXFGraphic) -> tuple[list[Thing], shapely.STRtree]:
        parts = [part for part in self._things.parts(entity) if not self._is_accounted_for(part)]
        return [self._thing(entity, part) for part in parts], shapely.STRtree(
            list(map(self._ground_of, parts))
        )

    def _is_accounted_for(self, part: Part) -> bool:
        building = self._drawing.building.entities
        return part.role in _ACCOUNTED_FOR or not building.isdisjoint((part.entity, *part.path[:1]))

    def _ground_of(self, part: Part) -> BaseGeometry:
        """A pit can be stood in, but a room or a floor's hatch is only crossed at its edge."""
        area = part_area(part)
        return part_figure(part) if area.area == 0 or is_room(area, self._site) else area

    def _thing(self, entity: DXFGraphic, part: Part | None = None) -> Thing:
        blocks = self._drawing.sheet.blocks
        layer = blocks.layer_of(part) if part else blocks.layer(entity)
        named = part.path[-1] if part and part.path else entity
        name = blocks.name(named) if isinstance(named, Insert) else None
        if isinstance(named, Lettering):
            name = content(named)[:_LONGEST_TEXT]
        return Thing(named.dxftype(), layer, entity.dxf.handle, name)

    def _left_behind(self, reference: Reference) -> Iterator[Thing]:
        area, blocks = ground(reference), self._drawing.sheet.blocks
        for entity in self._things.near(area):
            is_free = entity not in self._moving and entity not in self._drawing.building.entities
            if is_free and blocks.role(entity) in (None, Layer.TAG) and self._belongs_at(entity, area):
                yield self._thing(entity)

    def _belongs_at(self, entity: DXFGraphic, area: BaseGeometry) -> bool:
        """Whether it points at the area, ends on it, or lies mostly on it."""
        things = self._things
        if isinstance(entity, pointers.Pointer):
            return any(area.intersects(shapely.Point(things.point(tip))) for tip in pointers.tips(entity))
        if isinstance(entity, Lettering):
            return area.intersects(things.figure(entity))
        if isinstance(entity, Insert):
            return bool(area.intersection(things.box(entity)).area > things.box(entity).area / 2)
        figure = things.figure(entity)
        if area.intersection(figure).length > figure.length / 2 or (
            figure.length == 0 and area.intersects(figure)
        ):
            return True
        # A wall may end at the corner of the room in which the machine stood.
        ends = shapely.get_parts(figure.boundary) if isinstance(figure, shapely.LineString) else ()
        return any(area.intersects(end) and self._site.boundary.distance(end) > _GRAZE for end in ends)

    def _mention_crowded_riders(self) -> None:
        """A plinth or a balloon is no part of the footprint, so no room has been kept for it."""
        tags, index = list(self._bodies), shapely.STRtree(list(self._bodies.values()))
        references = {tag: reference for tag in tags if (reference := self._reference(tag))}
        remark = "a plinth, hatch or balloon now reaches onto a neighbour; --clearance makes room"
        for tag, reference in references.items():
            for entity, pivot in reference.riders.items():
                before = self._things.area(entity).buffer(-_GRAZE)
                after = _carried(before, reference.start, self._places[tag], pivot)
                for other in (tags[number] for number in sorted(index.query(after, "intersects"))):
                    if other != tag and not (
                        other in references and references[other].body.intersects(before)
                    ):
                        self._warn(remark, f"{self._thing(entity)} of {tag} onto {other}")

    def _mention_unknowns(self) -> None:
        sheet = self._drawing.sheet
        for entity in self._things.unmeasured if self._moved else ():
            is_told = isinstance(entity, Insert) and sheet.blocks.is_external(entity)
            if not is_told and any(map(is_unmeasurable, self._things.parts(entity))):
                self._warn(
                    "what has no shape that can be read may now be under equipment", str(self._thing(entity))
                )
        ours = earlier_output(sheet.file.document.modelspace(), sheet.blocks)
        for role in sorted(OUTPUT_LAYERS):
            for entity in sheet.on[role]:
                if entity.is_alive and entity not in ours:
                    remark = f"the output layer {sheet.blocks.layer(entity)} keeps what is not plotplan's"
                    self._warn(remark, str(self._thing(entity)))


def _carried(area: BaseGeometry, old: Placement, new: Placement, pivot: Point | None) -> BaseGeometry:
    old, new = carriage(old, new, pivot)
    turned = affinity.rotate(area, new.rotation - old.rotation, origin=(old.x, old.y))
    return affinity.translate(turned, new.x - old.x, new.y - old.y)
