"""The site, its areas and its tie-ins."""

import contextlib
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace

import shapely
from ezdxf.entities.attrib import BaseAttrib
from ezdxf.entities.insert import Insert

from dxf_bridge.conventions import FACILITY_LAYERS, PLANT_LAYERS, Layer
from dxf_bridge.entities.basics import ShapeError
from dxf_bridge.entities.lettering import Lettering
from dxf_bridge.entities.outlines import Outlines, crosses_itself, find_outlines
from dxf_bridge.entities.parts import Part, is_unmeasurable
from dxf_bridge.reading.named_areas import labels_of, name_regions
from dxf_bridge.reading.named_points import name_points
from dxf_bridge.reading.placed_racks import PlacedRack, read_placed_racks
from dxf_bridge.reading.sheet import Sheet
from graph_model.geometry import Line, Outline, Placement
from graph_model.names import listing, name_key
from graph_model.problem import Facility, Site
from graph_model.shapes import shape

_MOST_PLACES_NAMED = 4


class SiteReader:
    def __init__(self, sheet: Sheet, facilities: Container[Insert]) -> None:
        """What is drawn on the plant's layers counts inside a block too, unless that block is a facility."""
        self._sheet = sheet
        self._parts: defaultdict[Layer | None, list[Part]] = defaultdict(list)
        for role in PLANT_LAYERS:
            self._parts[role] = [Part(entity, sheet.to_metres, role) for entity in sheet.on[role]]
        for insert in sheet.inserts:
            own = sheet.blocks.role(insert)
            if insert in facilities or own in FACILITY_LAYERS:
                continue
            if own in PLANT_LAYERS or PLANT_LAYERS & sheet.blocks.roles_within(insert):
                parts = list(self._expanded(insert))
                if own == Layer.SITE and all(part.role != own for part in parts):
                    self._parts[own] += (part for part in parts if part.role is None)
                for part in parts:
                    self._parts[part.role].append(part)

    def site(self) -> Site | None:
        """Without its obstacles."""
        self._refuse_unmeasurable()
        outline = self._outline()
        keep_outs, aisles, racks = map(self._areas, (Layer.KEEP_OUT, Layer.AISLE, Layer.RACK))
        aisles += self._loose_access_zones()
        regions = self._regions()
        if outline is None and regions and not self._parts[Layer.SITE]:
            self._sheet.fault(self._sheet.layer(Layer.SITE), "regions need a site outline")
        has_rules = keep_outs or aisles or racks or self.drawn_obstacles or self._sheet.records.building
        if outline is None and has_rules and not self._parts[Layer.SITE]:
            self._sheet.fault(
                self._sheet.layer(Layer.SITE), "keep-outs, aisles, racks and obstacles need a site outline"
            )
        return None if outline is None else Site(outline, keep_outs, aisles, racks, regions=regions)

    def placed_racks(self) -> tuple[PlacedRack, ...]:
        return read_placed_racks(self._parts[Layer.NEW_RACK], self._sheet)

    @property
    def drawn_obstacles(self) -> list[Part]:
        parts, sheet = self._parts[Layer.OBSTACLE], self._sheet
        patterns = [each for each in sheet.hatch_patterns if sheet.blocks.role(each) == Layer.OBSTACLE]
        return [*parts, *(part for each in patterns for part in self._expanded(each))]

    def tees(self) -> list[Facility]:
        """Where an earlier run put them. One that cannot be read is simply placed afresh."""
        parts = [Part(entity, self._sheet.to_metres) for entity in self._sheet.on[Layer.TEE]]
        with contextlib.suppress(ShapeError):
            return [
                Facility(tag, 0.0, 0.0, start=Placement(*place)) for tag, place in name_points(parts).named
            ]
        return []

    def tie_ins(self) -> list[Facility]:
        sheet, layer = self._sheet, self._sheet.layer(Layer.TIE_IN)
        try:
            points = name_points(filter(self._may_name_a_tie_in, self._parts[Layer.TIE_IN]))
        except ShapeError as error:
            sheet.fault(layer, str(error))
            return []
        for place, doubt in (
            *points.doubts,
            *((place, "has no text to name it") for place in points.unnamed),
        ):
            sheet.fault(layer, f"the point at {sheet.position(place)} {doubt}")
        for name in points.unused_names:
            sheet.warn_each(f"a text on {layer} names no point, and is ignored", f"'{name}'")
        return [Facility(tag, 0.0, 0.0, start=Placement(*place), fixed=True) for tag, place in points.named]

    def _regions(self) -> dict[str, Outline]:
        try:
            labels = labels_of(self._parts[Layer.REGION])
        except ShapeError as error:
            self._sheet.fault(self._sheet.layer(Layer.REGION), str(error))
            return {}
        return name_regions(self._areas(Layer.REGION), labels, self._sheet)

    def _may_name_a_tie_in(self, part: Part) -> bool:
        if not isinstance(part.entity, BaseAttrib):
            return True
        return self._sheet.names.is_tag(self._sheet.blocks.decode(str(part.entity.dxf.tag)))

    def _expanded(self, insert: Insert) -> Iterator[Part]:
        try:
            yield from self._sheet.blocks.expanded(insert, self._sheet.to_metres)
        except ShapeError as error:
            self._sheet.fault(self._sheet.describe(insert), str(error))

    def _refuse_unmeasurable(self) -> None:
        sheet = self._sheet
        for role in sorted(PLANT_LAYERS):
            for part in filter(is_unmeasurable, self._parts[role]):
                cause = (
                    f"{sheet.layer(role)} holds what has no shape that can be read; draw its outline instead"
                )
                sheet.fault_each(cause, sheet.describe(part.entity))

    def _loose_access_zones(self) -> tuple[Outline, ...]:
        sheet = self._sheet
        self._parts[Layer.ACCESS] = [Part(entity, sheet.to_metres) for entity in sheet.on[Layer.ACCESS]]
        zones = self._outlines(Layer.ACCESS).closed
        for zone in zones:
            remark = (
                f"outlines on {sheet.layer(Layer.ACCESS)} are not part of a block, so they stay put as aisles"
            )
            sheet.warn_each(remark, f"corner at {sheet.position(zone[0])}")
        return zones

    def _prefer_the_standard_layer(self) -> None:
        """A site that was set on purpose holds against that of a bound reference, or of a layer of walls."""
        sheet = self._sheet
        lines = [part for part in self._parts[Layer.SITE] if not isinstance(part.entity, Lettering)]
        others = {
            layer for part in lines if name_key(layer := sheet.blocks.layer_of(part)) != name_key(Layer.SITE)
        }
        own = [part for part in lines if sheet.blocks.layer_of(part) not in others]
        with contextlib.suppress(ShapeError):
            if others and find_outlines(own).closed:
                self._parts[Layer.SITE] = own
                sheet.warn(
                    f"layer {listing(sorted(others))}", f"is not the site, since {Layer.SITE} has an outline"
                )

    def _outline(self) -> Outline | None:
        sheet, layer = self._sheet, self._sheet.layer(Layer.SITE)
        self._prefer_the_standard_layer()
        found = self._outlines(Layer.SITE)
        if len(found.closed) > 1:
            corners = ", ".join(sheet.position(each[0]) for each in found.closed[:_MOST_PLACES_NAMED])
            sheet.fault(
                layer,
                f"has {len(found.closed)} closed outlines (with corners at {corners}); the site is one "
                f"outline, and a hole in it goes on {sheet.layer(Layer.KEEP_OUT)}",
            )
        elif found.closed and crosses_itself(found.closed[0]):
            sheet.fault(layer, "the outline crosses itself")
        elif found.closed:
            return found.closed[0]
        return None

    def _areas(self, role: Layer) -> tuple[Outline, ...]:
        areas = self._outlines(role).closed
        patterns = [each for each in self._sheet.hatch_patterns if self._sheet.blocks.role(each) == role]
        for pattern in patterns:
            if not self._is_outlined(pattern, areas):
                cause = f"the R12 hatch with handle {pattern.dxf.handle} has no outline; draw one round it"
                self._sheet.fault(self._sheet.layer(role), cause)
        return areas

    def _is_outlined(self, pattern: Insert, areas: tuple[Outline, ...]) -> bool:
        try:
            strokes = [stroke for part in self._expanded(pattern) for stroke in part.strokes()]
        except ShapeError:
            return False
        near = shapely.union_all([shape(area) for area in areas]).buffer(0.01)
        return all(near.covers(shapely.MultiPoint(stroke.points)) for stroke in strokes)

    def _outlines(self, role: Layer) -> Outlines:
        sheet, parts = self._sheet, self._parts[role]
        try:
            found = find_outlines(parts, curves_inside=role == Layer.SITE)
            loose = self._loose_lines(parts, found)
        except ShapeError as error:
            sheet.fault(sheet.layer(role), str(error))
            return Outlines()
        if loose:
            ends = ", ".join(sheet.position(line[0]) for line in loose[:_MOST_PLACES_NAMED])
            if role == Layer.SITE and found.closed:
                sheet.warn(sheet.layer(role), f"lines outside the closed outline are ignored: from {ends}")
            else:
                sheet.fault(sheet.layer(role), f"an outline is not closed: see the lines from {ends}")
        return found

    def _loose_lines(self, parts: list[Part], found: Outlines) -> list[Line]:
        """A symbol's centre lines may run on past its outline."""
        if not any(part.inherits_role for part in parts):
            return list(found.loose_lines)
        own = find_outlines(part for part in parts if not part.inherits_role)
        areas = shapely.STRtree([shape(outline) for outline in found.closed])
        adrift = (
            line for line in found.loose_lines if not len(areas.query(shapely.LineString(line), "intersects"))
        )
        return list(dict.fromkeys((*replace(own, closed=found.closed).loose_lines, *adrift)))
