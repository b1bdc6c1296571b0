"""The rules on where a facility may stand: from its node, else its class, else the graph."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from graph_model.errors import Diagnostics
from graph_model.geometry import Outline
from graph_model.names import listing, name_key
from graph_model.problem import Facility
from graph_model.specs.fields import Fields
from graph_model.specs.matching import NameIndex
from graph_model.specs.spec import Node

SITING = {
    "access_width": "access_width",
    "rack_distance": "rack_distance",
    "in_region": "region",
    "in_row": "row",
    "rigid_group": "rigid_group",
}
"""Each attribute, with its field in `Facility`."""
_LENGTHS = ("access_width", "rack_distance")


def read_siting(fields: Fields) -> dict[str, float | str | None]:
    """The word 'none' lifts the rule of the class."""
    siting: dict[str, float | str | None] = {}
    for name in filter(fields.says, SITING):
        if name_key(str(fields.raw(name))) == "none":
            siting[name] = None
        elif name in _LENGTHS:
            siting[name] = fields.length(name)
        elif isinstance(fields.raw(name), bool):
            fields.fault(f"{name} must be a name, not true or false")
        else:
            siting[name] = fields.text(name)
    return siting


def sited(facility: Facility, siting: Mapping[str, object], place: str, diagnostics: Diagnostics) -> Facility:
    """`siting` is the node's, with that of its class."""
    stated: dict[str, Any] = {name: value for name, value in siting.items() if value is not None}
    if not facility.is_tie_in:
        return replace(facility, **{SITING[name]: value for name, value in stated.items()})
    if stated:
        noun = "tee" if facility.is_tee else "tie-in"
        diagnostics.warn(place, f"a {noun} has no footprint, so it takes no {listing(stated)}")
    return facility


def with_default_access(
    facilities: Mapping[str, Facility], nodes: Mapping[str, Node], width: float
) -> dict[str, Facility]:
    tags = NameIndex(facilities)
    stated = {tags.find_loosely(tag) for tag, node in nodes.items() if "access_width" in node.siting}
    return {
        tag: each if tag in stated or each.is_tie_in else replace(each, access_width=width)
        for tag, each in facilities.items()
    }


def with_names_matched(
    facilities: Mapping[str, Facility], regions: Mapping[str, Outline], source: str, diagnostics: Diagnostics
) -> dict[str, Facility]:
    """With each region, row and group in one spelling."""
    matched, known = dict(facilities), NameIndex(regions)
    for name, tags in _members(facilities.values(), lambda each: each.region).items():
        if region := known.find(name):
            matched |= {tag: replace(matched[tag], region=region) for tag in tags}
        else:
            remedy = "; give it in 'regions', or draw an outline on PP_REGION with its name inside"
            cause = f"there is no region '{name}' for {listing(tags)}{known.hint(name) or remedy}"
            diagnostics.fault(source, cause)
    rows = _members(facilities.values(), lambda each: each.row)
    groups = _members(facilities.values(), lambda each: each.rigid_group)
    for name, tags in rows.items():
        matched |= {tag: replace(matched[tag], row=name) for tag in tags}
    for name, tags in groups.items():
        matched |= {tag: replace(matched[tag], rigid_group=name) for tag in tags}
        if len(tags) > 1 and (unplaced := [tag for tag in tags if facilities[tag].start is None]):
            cause = f"the rigid group '{name}' keeps its drawn positions, but there is none for"
            diagnostics.fault(source, f"{cause} {listing(unplaced)}; draw each, or give x and y")
    for noun, field, sets in ("row", "row", rows), ("rigid group", "rigid_group", groups):
        for name, (tag, *others) in sets.items():
            if not others:
                near = NameIndex(sets.keys() - {name}).mistyped_as(name)
                hint = f"; did you mean '{near}'?" if near else ""
                diagnostics.warn(source, f"the {noun} '{name}' has only {tag}, so it has no effect{hint}")
                unset: dict[str, Any] = {field: None}
                matched[tag] = replace(matched[tag], **unset)
    return matched


def _members(
    facilities: Iterable[Facility], name_of: Callable[[Facility], str | None]
) -> dict[str, list[str]]:
    """The tags under each name, in its first spelling."""
    spellings: dict[str, str] = {}
    members = defaultdict(list)
    for facility in facilities:
        if name := name_of(facility):
            members[spellings.setdefault(name_key(name), name)].append(facility.tag)
    return members
