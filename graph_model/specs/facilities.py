"""The facilities of a problem, from a spec's nodes and a drawing's blocks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from graph_model.errors import Diagnostics
from graph_model.geometry import QUARTER_TURNS, Outline, Placement, Point, bounds, normal_angle
from graph_model.names import find_name, listing, name_key
from graph_model.problem import Facility, Plant
from graph_model.specs.matching import NameIndex
from graph_model.specs.siting import sited
from graph_model.specs.spec import Node, Spec

_AGREEMENT = 1e-3
"""Metres: a spec and a drawing that differ by less than this agree."""


def tag_nodes(spec: Spec, plant: Plant | None, diagnostics: Diagnostics) -> dict[str, Node]:
    """The nodes by tag, which is the id or, in a graph editor's file, the label."""
    if not _labels_are_tags(spec, plant, diagnostics):
        return {node.id: _keeping_label(node) for node in spec.nodes}
    nodes: dict[str, tuple[str, Node]] = {}
    for node in spec.nodes:
        tag = node.label or node.id
        if earlier := nodes.get(name_key(tag)):
            diagnostics.fault(node.place, f"'{tag}' is listed twice; the first is at {earlier[1].place}")
            tag = node.id
        nodes[name_key(tag)] = tag, node
    return dict(nodes.values())


def _keeping_label(node: Node) -> Node:
    """A label that is not the tag is the user's own data."""
    if node.label is None or find_name("label", node.attributes) or find_name("tag", node.attributes):
        return node
    return replace(node, attributes={"label": node.label, **node.attributes})


def _labels_are_tags(spec: Spec, plant: Plant | None, diagnostics: Diagnostics) -> bool:
    if plant is None or all(name_key(node.label or node.id) == name_key(node.id) for node in spec.nodes):
        return spec.tags_in_labels
    drawn = NameIndex(facility.tag for facility in plant.facilities)
    by_id = len({drawn.find(node.id) for node in spec.nodes} - {None})
    by_label = len({drawn.find(node.label or node.id) for node in spec.nodes} - {None})
    if spec.tags_in_labels:
        return by_label > 0 or by_id == 0  # made-up numbers can fit by chance
    if by_id == by_label == len(spec.nodes):
        diagnostics.warn(spec.source, "both the ids and the labels fit the drawing; the ids are used")
    return by_label > by_id


def specified_facilities(
    nodes: Mapping[str, Node], source: str, diagnostics: Diagnostics, *, lenient: bool
) -> dict[str, Facility]:
    """The facilities of a spec that has no drawing. If `lenient`, nodes with no size are left out."""
    sized = NameIndex(tag for tag, node in nodes.items() if node.size is not None)
    facilities = {}
    for tag, node in nodes.items():
        if node.size is None and not node.is_tee:
            if lenient:
                diagnostics.warn_each(source, "items with no size are left out", tag)
                continue
            diagnostics.fault(node.place, f"'{tag}' has no width and depth, or is mistyped{sized.hint(tag)}")
        facilities[tag] = _with_rules(_undrawn(tag, node), node, diagnostics)
    return facilities


def drawn_facilities(
    nodes: Mapping[str, Node], plant: Plant, diagnostics: Diagnostics, *, draw_missing: bool, lenient: bool
) -> tuple[dict[str, Facility], set[str]]:
    """The spec's facilities as drawn, then the rest of the drawing's; and the tags that were not found.

    If `lenient`, nodes that are not drawn, and cannot be, are left out.
    """
    unclaimed = {facility.tag: facility for facility in plant.facilities}
    drawn_tags = NameIndex(unclaimed)
    claimed = claims(list(nodes), drawn_tags)
    unlisted = NameIndex(sorted(unclaimed.keys() - claimed.values()))
    facilities: dict[str, Facility] = {}
    missing: dict[str, Node] = {}
    elsewhere = []
    for tag, node in nodes.items():
        drawn = unclaimed.pop(claimed.get(tag, ""), None)
        if drawn is None:
            if node.is_tee or (node.size == (0, 0) and node.start):  # a point needs no block
                facilities[tag] = _with_rules(_undrawn(tag, node), node, diagnostics)
            elif draw_missing and node.size is not None:
                facilities[tag] = _with_rules(_undrawn(tag, node), node, diagnostics)
                _announce_new(tag, unlisted, plant.source, diagnostics)
            elif lenient:
                diagnostics.warn_each(plant.source, "listed items that it lacks are left out", tag)
            else:
                facilities[tag] = _undrawn(tag, node)
                missing[tag] = node
            continue
        if drawn_tags.find(tag) is None:
            diagnostics.warn_each(plant.source, "tags are spelt otherwise", f"{drawn.tag} for {tag}")
        if node.is_tee and not drawn.is_tee:
            node = replace(node, is_tee=False, size=None, attributes={"kind": "tee", **node.attributes})
        if (
            node.start
            and drawn.start
            and not node.is_tee
            and not _same_place(node.start, drawn.start, drawn.is_tie_in)
        ):
            elsewhere.append(tag)
        spelling = tag if name_key(tag) == name_key(drawn.tag) else drawn.tag
        shape = _reconciled(replace(drawn, tag=spelling), node, diagnostics)
        facilities[spelling] = _with_rules(shape, node, diagnostics)
    if elsewhere:
        diagnostics.warn(
            plant.source, f"the drawn position is used, not the spec's, for {listing(elsewhere)}"
        )
    for tag, node in missing.items():
        if len(missing) == 1:
            diagnostics.fault(node.place, f"'{tag}' is not in {plant.source}{drawn_tags.hint(tag)}")
        else:
            cause = "lacks listed items, which --skip-unknown would leave out"
            diagnostics.fault_each(plant.source, cause, f"'{tag}'{drawn_tags.hint(tag)}")
    return facilities | unclaimed, set(missing)


def claims(tags: Sequence[str], drawn: NameIndex) -> dict[str, str]:
    """The drawn tag of each listed one. An exact spelling has the first claim."""
    owners: dict[str | None, str] = {}
    for find in (drawn.find, drawn.find_loosely):
        for tag in tags:
            owners.setdefault(find(tag), tag)
    return {tag: found for found, tag in owners.items() if found is not None}


def _announce_new(tag: str, unlisted: NameIndex, source: str, diagnostics: Diagnostics) -> None:
    diagnostics.warn_each(source, "listed items that it lacks are drawn new", tag)
    if near := unlisted.mistyped_as(tag):
        remark = "a new item may be a drawn one, mistyped"
        diagnostics.warn_each(source, remark, f"{tag} (the drawing has {near}, which is not listed)")


def same_outlines(first: Sequence[Outline], second: Sequence[Outline]) -> bool:
    """Whether they agree in number and extent, in any order."""
    extents = [bounds(outline) for outline in second]
    return len(first) == len(second) and all(
        any(not _differ(extent, other) for other in extents) for extent in map(bounds, first)
    )


def _undrawn(tag: str, node: Node) -> Facility:
    width, depth = (0.0, 0.0) if node.is_tee else node.size or (math.nan, math.nan)
    return Facility(tag, width, depth, node.ports, node.access_zones, node.start, fixed=node.fixed)


def _reconciled(drawn: Facility, node: Node, diagnostics: Diagnostics) -> Facility:
    """The drawing's geometry holds. A node without a size may add what its block does not show."""
    drawn_ports = NameIndex(drawn.ports)
    undrawn: dict[str, Point] = {}
    differences = []
    if node.size is not None and _differ(node.size, (drawn.width, drawn.depth)):
        specified = " x ".join(f"{side:g}" for side in node.size)
        differences.append(f"size ({drawn.width:g} x {drawn.depth:g} m drawn, {specified} m in the spec)")
    for name, offset in node.ports.items():
        port = drawn_ports.find(name)
        if port is None and node.size is None:
            undrawn[name] = offset
        elif port is None or _differ(offset, drawn.ports[port]):
            differences.append(f"port {name}")
    zones = drawn.access_zones or (node.access_zones if node.size is None else ())
    if node.access_zones and not same_outlines(node.access_zones, zones):
        differences.append("access zones")
    if differences:
        diagnostics.warn(node.place, f"the drawing is used where it differs: {listing(differences)}")
    return replace(drawn, ports={**drawn.ports, **undrawn}, access_zones=zones)


def _with_rules(shape: Facility, node: Node, diagnostics: Diagnostics) -> Facility:
    fixed = shape.fixed or node.fixed
    if shape.is_tee and not fixed:
        if node.equipment_class or node.move_cost or node.ports or node.access_zones or node.rotations:
            diagnostics.fault(node.place, "a tee takes no class, move_cost, ports, access zones or rotations")
        tee = replace(shape, optional=node.optional, attributes=node.attributes)
        return sited(tee, node.siting, node.place, diagnostics)
    if shape.start is None and fixed:
        diagnostics.fault(node.place, "is fixed, so it needs a position: give x and y")
    elif shape.start is None and node.move_cost:
        diagnostics.fault(node.place, "has a move_cost, so it needs a position to move from: give x and y")
    rotations = shape.rotations
    if node.rotations is not None:
        angles = set(map(normal_angle, node.rotations))
        rotations = tuple(turn for turn in QUARTER_TURNS if turn in angles) or rotations
        if not fixed and (odd := sorted(angles.difference(QUARTER_TURNS))):
            cause = f"rotations may be 0, 90, 180 and 270, not {odd[0]:g}; only a fixed facility may stand so"
            diagnostics.fault(node.place, cause)
    facility = replace(
        shape,
        optional=shape.optional or node.optional,
        fixed=fixed,
        rotations=rotations,
        equipment_class=node.equipment_class or shape.equipment_class,
        move_cost=node.move_cost or shape.move_cost,
        attributes={**shape.attributes, **node.attributes},
    )
    return sited(facility, node.siting, node.place, diagnostics)


def _differ(first: Sequence[float], second: Sequence[float]) -> bool:
    return math.dist(first, second) > _AGREEMENT


def _same_place(first: Placement, second: Placement, is_point: bool) -> bool:
    turned = not is_point and normal_angle(round(first.rotation - second.rotation, 3))
    return not turned and not _differ((first.x, first.y), (second.x, second.y))
