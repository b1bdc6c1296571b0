"""A problem as a document: the inverse of reading. Whatever is at its default is left out."""

from collections.abc import Callable, Container, Mapping

from graph_model.errors import InputError
from graph_model.geometry import QUARTER_TURNS, Outline, Placement, bounds, rectangle
from graph_model.names import find_name
from graph_model.problem import Connection, Facility, Near, Problem, Spacing
from graph_model.services import ANY_RACK, Rack
from graph_model.specs.document import Document, Record
from graph_model.specs.footprints import SIDES
from graph_model.specs.siting import SITING
from graph_model.specs.values import is_blank
from graph_model.specs.vocabulary import (
    AREAS,
    PORT_KEYS,
    SERVICE_ATTRIBUTES,
    Element,
    attribute_name,
    described_name,
    heading_key,
)

Values = dict[str, object]

_TAKEN = frozenset(("id", "key", "label", "graphics", "LabelGraphics", "edgeAnchor", "gid", "isGroup"))
"""Names that NetworkX or a graph editor would take for its own."""
_OF_A_SERVICE = (*SERVICE_ATTRIBUTES, *SIDES)
"""What a rack or a header would be read by."""


def describe(problem: Problem, *, geometry: bool, holds: Callable[[str, object], bool]) -> Document:
    """Of the user's own attributes, those that the format `holds` keep their names; the rest are packed."""
    _check_structures(problem)
    graph = {"plotplan_format": _format(problem, geometry), **_graph(problem)}
    document = Document(problem.name, graph | (_site(problem) if geometry else {}))
    for tag, facility in problem.facilities.items():
        values = {"id": tag, **(_shape(facility, problem.frame) if geometry else {}), **_rules(facility)}
        own = _own("node", facility.attributes, holds, taken=("kind",) if _is_tee(facility) else ())
        document.nodes.append(Record(tag, values | own))
    for name, header in problem.headers.items():
        values = {"id": name, "kind": "header", "cost": header.cost, **_via_rack(header.via_rack, problem)}
        document.nodes.append(
            Record(name, values | _own("node", header.attributes, holds, taken=_OF_A_SERVICE))
        )
    for name, rack in problem.racks.items():
        values = _rack(rack, problem.frame, geometry)
        document.nodes.append(
            Record(name, values | _own("node", rack.attributes, holds, taken=_OF_A_SERVICE))
        )
    for connection in problem.lines:
        values = _connection(connection, problem) | _own("edge", connection.attributes, holds)
        document.edges.append(Record(connection.label, values))
    document.edges += [Record(f"{each.first} to {each.second}", _spacing(each)) for each in problem.spacings]
    document.edges += [
        Record(f"{each.first} to {each.second}", _near(each, problem)) for each in problem.nears
    ]
    return document


def _check_structures(problem: Problem) -> None:
    used = {(connection.cluster, connection.structure) for connection in problem.lines}
    used |= {(near.cluster, near.structure) for near in problem.nears}
    for cluster, structures in problem.clusters.items():
        for structure in structures:
            if (cluster, structure) not in used:
                raise InputError(
                    f"structure '{structure}' of cluster '{cluster}' has no connection to carry it"
                )


def _format(problem: Problem, geometry: bool) -> int:
    """A release that knows only format 1 would drop these in silence, so it must refuse the file."""
    later = (
        geometry and (problem.site.obstacles or problem.site.walls or problem.site.regions),
        problem.land_cost or problem.direct_limit is not None,
        problem.racks or problem.headers or problem.nears,
        any(each.via_rack for each in problem.connections),
        any(_is_tee(each) or _siting(each) for each in problem.facilities.values()),
    )
    return 2 if any(later) else 1


def _is_tee(facility: Facility) -> bool:
    return facility.width == facility.depth == 0 and not facility.fixed


def _given(**values: object) -> Values:
    return {name: value for name, value in values.items() if value}


def _graph(problem: Problem) -> Values:
    table: dict[str, dict[str, float]] = {}
    for first, second in problem.spacing_table.distances:
        table.setdefault(first, {})[second] = problem.spacing_table.between(first, second)
    return _given(
        name=problem.name, clearance=problem.clearance, land_cost=problem.land_cost, spacing_table=table
    ) | ({} if problem.direct_limit is None else {"direct_limit": problem.direct_limit})


def _site(problem: Problem) -> Values:
    site, frame = problem.site, problem.frame

    def drawn(*outlines: Outline) -> list[list[list[float]]]:
        return [_corners(frame.outline_to_outer(outline)) for outline in outlines]

    _, _, width, depth = bounds(site.outline)
    if frame == Placement(0, 0) and site.outline == rectangle(0, 0, width, depth):
        values = _given(site_width=width, site_depth=depth)
    else:
        turned = [frame.x, frame.y, frame.rotation] if frame != Placement(0, 0) else None
        values = _given(site_outline=drawn(site.outline)[0], site_frame=turned)
    regions = {name: drawn(outline)[0] for name, outline in site.regions.items()}
    return values | _given(**{area: drawn(*getattr(site, area)) for area in AREAS}, regions=regions)


def _corners(outline: Outline) -> list[list[float]]:
    return [list(corner) for corner in outline]


def _shape(facility: Facility, frame: Placement) -> Values:
    values = _given(width=facility.width, depth=facility.depth, tie_in=facility.is_tie_in and facility.fixed)
    if facility.start is not None:
        start = frame.placement_to_outer(facility.start)
        values |= {"x": start.x, "y": start.y, "rotation": start.rotation}
    return values | _given(
        ports={name: list(offset) for name, offset in facility.ports.items()},
        access_zones=list(map(_corners, facility.access_zones)),
    )


def _rules(facility: Facility) -> Values:
    return _given(
        kind="tee" if _is_tee(facility) else None,
        optional=facility.optional,
        fixed=facility.fixed,
        rotations=list(facility.rotations) if facility.rotations != QUARTER_TURNS else None,
        move_cost=facility.move_cost,
        **{"class": facility.equipment_class},
    ) | _siting(facility)


def _siting(facility: Facility) -> Values:
    """A rack distance of 0 is a rule, and an access width of 0 is none."""
    values = {name: getattr(facility, field) for name, field in SITING.items()}
    return {name: value for name, value in values.items() if value or (name, value) == ("rack_distance", 0)}


def _rack(rack: Rack, frame: Placement, geometry: bool) -> Values:
    values: Values = {"id": rack.name, "kind": "rack", "width": rack.width, "cost": rack.cost}
    points = _corners(frame.outline_to_outer(rack.start)) if rack.start and geometry else None
    return values | _given(points=points, fixed=rack.fixed)


def _via_rack(via_rack: str | None, problem: Problem) -> Values:
    is_plain = via_rack == ANY_RACK and not find_name("any", problem.racks)
    return _given(via_rack="any" if is_plain else via_rack)


def _connection(connection: Connection, problem: Problem) -> Values:
    values: Values = {"source": connection.source, "target": connection.target, "cost": connection.cost}
    values |= _given(
        source_port=connection.source_port, target_port=connection.target_port, name=connection.name
    )
    return values | _structure(connection, problem) | _via_rack(connection.via_rack, problem)


def _structure(edge: Connection | Near, problem: Problem) -> Values:
    if edge.cluster is None or edge.structure is None:
        return {}
    cost = problem.clusters[edge.cluster][edge.structure]
    return {"cluster": edge.cluster, "structure": edge.structure, "structure_cost": cost}


def _near(near: Near, problem: Problem) -> Values:
    values: Values = {"source": near.first, "target": near.second, "kind": "near", "distance": near.distance}
    return values | _structure(near, problem)


def _spacing(spacing: Spacing) -> Values:
    values: Values = {"source": spacing.first, "target": spacing.second, "kind": "spacing"}
    if spacing.distance_x == spacing.distance_y:
        return values | {"distance": spacing.distance_x}
    return values | {"distance_x": spacing.distance_x, "distance_y": spacing.distance_y}


def _own(
    element: Element,
    attributes: Mapping[str, object],
    holds: Callable[[str, object], bool],
    *,
    taken: Container[str] = (),
) -> Values:
    plain: Values = {}
    packed: Values = {}
    for name, value in attributes.items():
        is_ours = name in _TAKEN or attribute_name(element, name) or heading_key(name) in PORT_KEYS
        is_ours = is_ours or described_name(element, name) in taken
        (plain if not is_ours and not is_blank(value) and holds(name, value) else packed)[name] = value
    return plain | _given(attributes=packed)
