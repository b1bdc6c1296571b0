"""The racks and headers of a problem, from a spec's nodes and the racks that a drawing shows."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from graph_model.errors import Diagnostics
from graph_model.names import find_name, listing, suggestion
from graph_model.problem import Plant, Site
from graph_model.services import ANY_RACK, Header, Rack
from graph_model.specs.facilities import claims
from graph_model.specs.frame import ends_apart
from graph_model.specs.matching import NameIndex
from graph_model.specs.service_nodes import rack_meant
from graph_model.specs.spec import Node

_AGREEMENT = 1e-3
"""Metres."""


@dataclass
class Services:
    """In the drawing's axes."""

    racks: dict[str, Rack] = field(default_factory=dict)
    headers: dict[str, Header] = field(default_factory=dict)
    has_drawn_racks: bool = False
    equipment: Collection[str] = ()
    """The tags of the nodes that are facilities."""

    def settle(self, site: Site, source: str, diagnostics: Diagnostics) -> None:
        """Finds the rack of each header."""
        self.has_drawn_racks = bool(site.racks)
        for name, header in self.headers.items():
            self.headers[name] = replace(
                header, via_rack=self.via_rack(header.via_rack, source, name, diagnostics)
            )

    def via_rack(self, typed: str | None, source: str, rider: str, diagnostics: Diagnostics) -> str | None:
        name = rack_meant(typed, self.racks) if typed else None
        if name is None or name == ANY_RACK or name in self.racks:
            return name
        if find_name(name, self.equipment):
            cause = (
                f"via_rack names '{name}', which is a facility; a rack has kind 'rack', no depth and no block"
            )
            diagnostics.fault_each(source, cause, rider)
        elif self.racks:
            remedy = "; for any rack, drawn ones too, write 'any'" if self.has_drawn_racks else ""
            cause = f"there is no rack '{name}'{suggestion(name, self.racks)} for via_rack{remedy}"
            diagnostics.fault_each(source, cause, rider)
        elif self.has_drawn_racks:
            remark = f"drawn racks have no names, so via_rack '{name}' is read as any rack"
            diagnostics.warn_each(source, remark, rider)
        return ANY_RACK


def take_services(
    nodes: Mapping[str, Node], plant: Plant | None, diagnostics: Diagnostics, *, lenient: bool
) -> tuple[dict[str, Node], Services]:
    """The nodes that are facilities, and the rest. If `lenient`, one that lacks a number is left out."""
    drawn = claims(list(nodes), NameIndex(each.tag for each in (plant.facilities if plant else ())))
    facilities, services = {}, Services()
    for name, node in nodes.items():
        if node.service is None or node.size is not None or name in drawn:
            facilities[name] = node
            continue
        meaning, lacking, findings = node.service
        noun = "rack" if isinstance(meaning, Rack) else "header"
        if lacking and lenient:
            diagnostics.warn(node.place, f"a {noun} needs {' and '.join(lacking)}, so this one is left out")
            continue
        if lacking:
            diagnostics.fault(node.place, f"a {noun} needs {' and '.join(lacking)}")
        diagnostics.faults += findings.faults
        diagnostics.warnings += findings.warnings
        if unused := _of_a_facility(node, noun):
            diagnostics.warn(node.place, f"a {noun} takes no {listing(unused)}")
        label = {"label": node.attributes["label"]} if "label" in node.attributes else {}
        meaning = replace(meaning, name=name, attributes={**label, **meaning.attributes})
        if isinstance(meaning, Rack):
            services.racks[name] = replace(meaning, fixed=node.fixed)
        else:
            services.headers[name] = meaning
    if plant is not None:
        _take_drawn_places(services.racks, plant, diagnostics)
    for name, rack in services.racks.items():
        if rack.fixed and rack.start is None and not diagnostics.faults:
            diagnostics.fault(nodes[name].place, "is fixed, so it needs the two points of its centre line")
    for node in facilities.values() if services.racks or services.headers else ():
        if find_name("via_rack", node.attributes):
            remark = "via_rack has no effect on a facility; a header has kind 'header', no depth and no block"
            diagnostics.warn(node.place, remark)
    return facilities, replace(services, equipment=facilities.keys())


def _of_a_facility(node: Node, noun: str) -> list[str]:
    given = {
        "x and y": node.start,
        "class": node.equipment_class,
        "ports": node.ports,
        "access_zones": node.access_zones,
        "rotations": node.rotations,
        "move_cost": node.move_cost,
        "optional": node.optional,
        "fixed": node.fixed and noun == "header",
        **node.siting,
    }
    return [name for name, value in given.items() if value]


def _take_drawn_places(racks: dict[str, Rack], plant: Plant, diagnostics: Diagnostics) -> None:
    """A rack on the drawing stands where it is drawn, whatever the spec's points."""
    for drawn, line in plant.racks.items():
        name = find_name(drawn, racks)
        if not drawn and len(racks) == len(plant.racks) == 1:
            name = next(iter(racks))
        if name is not None:
            rack = racks[name]
            if rack.fixed and rack.start and ends_apart(rack.start, line) > _AGREEMENT:
                diagnostics.warn(plant.source, f"the drawn position is used, not the spec's, for {name}")
            racks[name] = replace(rack, start=line)
        elif drawn:
            remark = f"the spec has no rack '{drawn}'{suggestion(drawn, racks)}, so the drawn one is not used"
            diagnostics.warn(plant.source, remark)
        else:
            remedy = (
                f"write one of {listing(racks)} on it" if racks else "the spec has no node of kind 'rack'"
            )
            diagnostics.warn(plant.source, f"a placed rack with no name is not used; {remedy}")
