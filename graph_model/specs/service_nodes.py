"""What the node of a rack or a header says, and the `via_rack` of a header or a pipe."""

from graph_model.errors import Diagnostics
from graph_model.names import find_name, name_key
from graph_model.services import ANY_RACK, Header, Rack
from graph_model.specs.fields import Fields
from graph_model.specs.footprints import listed_side
from graph_model.specs.spec import Service
from graph_model.specs.values import NO, YES

_KINDS = {"rack": "rack", "pipe rack": "rack", "piperack": "rack", "header": "header"}
_OWN = {"rack": ("cost", "points"), "header": ("cost", "via_rack")}


def read_service(fields: Fields, name: str) -> Service | None:
    """For a node with no size. It may yet turn out to be drawn, so its faults are put by."""
    kind = _KINDS.get(name_key(str(fields.raw("kind"))))
    if kind is None or fields.has("depth"):
        return None
    findings = Diagnostics()
    fields = fields.reporting_to(findings)
    cost = fields.cost_per_metre("cost")
    used = [fields.written(each) for each in ("kind", *_OWN[kind])]
    attributes = fields.own_attributes(
        unused=("width",) if kind == "header" else (), without=(*used, "label")
    )
    if kind == "header":
        lacking = [] if cost is not None else ["a cost per metre"]
        if fields.has("points"):
            fields.warn("a header takes the place that costs least, so its points are not used")
        return Service(Header(name, cost or 0.0, read_via_rack(fields), attributes), lacking, findings)
    width = listed_side(fields, "width" if fields.has("width") else "breadth")
    if width == 0:
        fields.fault("a rack's width must be more than 0")
    if fields.says("via_rack"):
        fields.warn("via_rack has no effect on a rack")
    points = fields.measure("points", fields.notation.segment)
    lacking = ["a width"] * (width is None) + ["a cost per metre"] * (cost is None)
    return Service(Rack(name, width or 0.0, cost or 0.0, points, attributes=attributes), lacking, findings)


def read_via_rack(fields: Fields) -> str | None:
    """As typed, since a rack may be called X or 1; `rack_meant` settles it."""
    if isinstance(value := fields.raw("via_rack"), bool):
        return ANY_RACK if value else None
    return fields.text("via_rack")


def rack_meant(typed: str, racks: dict[str, Rack]) -> str | None:
    """A rack's name, `ANY_RACK`, or None for no; or else the text as it is."""
    if name := find_name(typed, racks):
        return name
    if name_key(typed) in (*YES, "any", ANY_RACK):
        return ANY_RACK
    return None if name_key(typed) in (*NO, "none") else typed
