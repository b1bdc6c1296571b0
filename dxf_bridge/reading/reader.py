"""Reading an annotated drawing."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from ezdxf.entities.dxfgfx import DXFGraphic

from dxf_bridge.conventions import STANDARD_NAMES, Conventions
from dxf_bridge.entities.basics import ShapeError
from dxf_bridge.entities.lettering import read_label
from dxf_bridge.reading.obstacles import Building, read_building
from dxf_bridge.reading.placed_racks import PlacedRack
from dxf_bridge.reading.references import Attributes, Reference
from dxf_bridge.reading.riders import find_riders
from dxf_bridge.reading.sheet import Sheet
from dxf_bridge.reading.site import SiteReader
from dxf_bridge.reading.tags import find_tags
from dxf_bridge.reading.unread import mention_unread
from dxf_bridge.storage import files
from dxf_bridge.units import Unit, tidy
from graph_model.errors import Diagnostics
from graph_model.geometry import TOLERANCE, Point, bounds
from graph_model.limits import MAX_LENGTH
from graph_model.names import name_key
from graph_model.problem import Facility, Plant

_PLAUSIBLE_SITE = (2.0, 5_000.0)
_PLAUSIBLE_FACILITY = (0.15, 100.0)
"""Metres along the longer side; for facilities, of the median one."""
_ATTRIBUTE_DRIFT = 1e-3


@dataclass(frozen=True)
class Drawing:
    """A drawing in memory. Writing changes its document; `plant` stays as it was read."""

    file: files.DrawingFile
    unit: Unit
    names: Conventions
    plant: Plant
    references: dict[str, Reference]
    """The block reference of each facility, by the `name_key` of its tag."""
    sheet: Sheet
    """As it was read."""
    building: Building = field(default_factory=Building)
    bystanders: tuple[Reference, ...] = ()
    """Blocks that have a tag, but are not facilities."""
    placed_racks: tuple[PlacedRack, ...] = ()

    @property
    def moving(self) -> set[DXFGraphic]:
        """The facilities, and all that rides with them."""
        return {entity for each in self.references.values() for entity in each.own_entities}

    def save(self, path: Path) -> None:
        files.save(self.file, path)


def read_drawing(
    path: Path,
    diagnostics: Diagnostics,
    *,
    units: str | None = None,
    names: Conventions = STANDARD_NAMES,
    wanted_tags: frozenset[str] = frozenset(),
) -> Drawing:
    """Read a drawing. A block on any layer is a facility if its tag is one of `wanted_tags`.

    A file that cannot be loaded raises `InputError`. Faults of annotation go to `diagnostics`, and what
    they concern is left out of the plant. A drawing with no site is not at fault: a spec may give one.
    """
    return read_sheet(Sheet(files.load(path, diagnostics, names), diagnostics, units, names), wanted_tags)


def read_sheet(sheet: Sheet, wanted_tags: frozenset[str] = frozenset()) -> Drawing:
    tagged = find_tags(sheet, wanted_tags)
    references, bystanders = tagged.facilities, tagged.bystanders
    surroundings = SiteReader(sheet, {reference.insert for reference in references})
    attributes = Attributes(sheet)
    found: list[tuple[Facility, Reference | None]] = [
        (_facility(reference, sheet, attributes), reference) for reference in references
    ]
    found += [(tie_in, None) for tie_in in surroundings.tie_ins()]
    by_tag: dict[str, tuple[Facility, Reference | None]] = {}
    for facility, reference in found:
        _, first = kept = by_tag.setdefault(name_key(facility.tag), (facility, reference))
        if kept[0] is not facility:
            both = " and ".join(
                sheet.describe(each.insert) if each else "a tie-in" for each in (first, reference)
            )
            sheet.fault(f"tag '{facility.tag}'", f"is used twice: by {both}")
    find_riders(sheet, [*references, *bystanders])
    moving = {entity for reference in references for entity in reference.own_entities}
    site, building = surroundings.site(), Building()
    if site is not None:
        riding = {entity for each in bystanders for entity in each.own_entities if entity is not each.insert}
        building = read_building(
            sheet, site.outline, surroundings.drawn_obstacles, bystanders, moving | riding
        )
        site = replace(site, obstacles=building.obstacles, walls=building.walls)
    for each in bystanders if wanted_tags else ():
        if each.insert in building.entities:
            sheet.warn_each("tagged blocks that the spec does not name stay put, as obstacles", str(each.tag))
    tees = {name_key(tee.tag): tee for tee in surroundings.tees() if name_key(tee.tag) not in by_tag}
    racks = surroundings.placed_racks()
    facilities = *(facility for facility, _ in by_tag.values()), *tees.values()
    plant = Plant(sheet.file.source, site, facilities, {each.name: each.centre_line for each in racks})
    _check_sizes(plant, sheet)
    mention_unread(sheet, moving)
    by_key = {key: reference for key, (_, reference) in by_tag.items() if reference}
    return Drawing(
        sheet.file, sheet.unit, sheet.names, plant, by_key, sheet, building, tuple(bystanders), racks
    )


def _facility(reference: Reference, sheet: Sheet, attributes: Attributes) -> Facility:
    symbol, tag = reference.symbol, str(reference.tag)
    subject = f"{tag}, {sheet.describe(reference.insert)}"
    for fault in symbol.faults:
        sheet.fault(subject, fault)
    for warning in symbol.warnings:
        sheet.warn_each(f"block '{reference.block}': {warning}", tag)
    ports: dict[str, tuple[str, Point]] = {}
    try:
        for name, place in (*symbol.ports, *_attribute_ports(reference, sheet, attributes, subject)):
            if math.dist(ports.setdefault(name_key(name), (name, place))[1], place) > TOLERANCE:
                sheet.fault(subject, f"has the port '{name}' in two places")
    except ShapeError as error:
        sheet.fault(subject, str(error))
    return Facility(
        tag,
        symbol.width,
        symbol.depth,
        dict(ports.values()),
        symbol.access_zones,
        reference.start,
        fixed=reference.is_fixed,
    )


def _attribute_ports(
    reference: Reference, sheet: Sheet, attributes: Attributes, subject: str
) -> Iterator[tuple[str, Point]]:
    """Where each port attribute stands; for one that the reference lacks, where its block defines it."""
    insert = reference.insert
    defined: list[tuple[str, Point]] = []
    for definition in attributes.defined_for(insert):
        if not definition.is_const and (name := sheet.names.port_name(attributes.name(definition))):
            defined.append(
                (name, tidy(read_label(definition, reference.symbol.from_block(insert, sheet)).anchor))
            )
    usual = {name_key(name): place for name, place in defined}
    present = set()
    for attribute in insert.attribs:
        if name := sheet.names.port_name(attributes.name(attribute)):
            place = tidy(reference.start.to_inner(read_label(attribute, sheet.to_metres).anchor))
            expected = usual.get(name_key(name), place)
            if (drift := math.dist(place, expected)) > _ATTRIBUTE_DRIFT:
                sheet.warn(
                    subject, f"port '{name}' is read at its attribute, {drift:.3g} m from its definition"
                )
            present.add(name_key(name))
            yield name, expected if drift <= TOLERANCE else place
    yield from ((name, place) for name, place in defined if name_key(name) not in present)


def _check_sizes(plant: Plant, sheet: Sheet) -> None:
    sizes = []
    places = [(each.start.x, each.start.y) for each in plant.facilities if each.start]
    if plant.site:
        left, bottom, right, top = bounds(plant.site.outline)
        sizes.append(("the site", max(right - left, top - bottom), _PLAUSIBLE_SITE))
        places += plant.site.outline
    if sides := [max(each.width, each.depth) for each in plant.facilities if not each.is_tie_in]:
        sizes.append(("a typical facility", statistics.median(sides), _PLAUSIBLE_FACILITY))
    units = f"read in {sheet.unit.name}"
    if any(abs(coordinate) > MAX_LENGTH for place in places for coordinate in place):
        sheet.fault(units, f"the plant is more than {MAX_LENGTH:g} m from the origin; check --units")
    odd = [
        f"{what} is {size:.6g} m across" for what, size, (least, most) in sizes if not least <= size <= most
    ]
    if odd:
        sheet.warn(units, f"{' and '.join(odd)}; if the units are wrong, give --units")
