"""Plot plan rules that contradict each other, or the site, whatever the layout. Each reason is a proof.

What fixed facilities break among themselves is no reason: it is reported, and the rest is laid out.
"""

from collections.abc import Callable, Iterator, Set

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.access import Reach
from graph_model.drawn_racks import rack_network
from graph_model.geometry import TOLERANCE, Placement, Point, axis_of, bounds, normal_angle
from graph_model.group_places import with_whole_groups
from graph_model.names import listing
from graph_model.problem import Facility, Problem
from graph_model.rules import Violation, is_among_fixed, violations_among
from graph_model.services import ANY_RACK, Rack
from graph_model.shapes import hull, shape

_End = tuple[str, str | None]
"""A tag and a port."""


def contradictions(problem: Problem, needed: Set[str]) -> list[str]:
    """`needed` are the tags that every choice of structures needs."""
    present = {tag: each for tag, each in problem.facilities.items() if each.fixed or tag in needed}
    finders = _nears, _rows, _rigid_groups, _rack_distances, _taps, _access
    return [reason for find in finders for reason in find(problem, present)]


def _nears(problem: Problem, present: dict[str, Facility]) -> Iterator[str]:
    for near in problem.nears:
        first, second = present.get(near.first), present.get(near.second)
        if near.cluster is not None or not first or not second or (first.fixed and second.fixed):
            continue
        gaps = [
            (float(_confines(problem, first).distance(_confines(problem, second))), "where they may stand")
        ]
        if not (first.is_tee or second.is_tee):
            gap = min(problem.axis_gaps(first, second))
            gaps.append((gap, "the clearance" if gap == problem.clearance else "their pair spacing"))
            table = problem.spacing_table.between(first.equipment_class, second.equipment_class)
            gaps.append((table, "the spacing table"))
        least, cause = max(gaps)
        if least > near.distance + TOLERANCE:
            pair = f"{near.first} and {near.second} must be within {near.distance:g} m"
            yield f"{pair}, but {cause} keeps them {least:.4g} m apart"


def _confines(problem: Problem, facility: Facility) -> BaseGeometry:
    if facility.fixed and facility.start:
        return hull(facility.footprint(facility.start))
    return shape(problem.site.regions[facility.region] if facility.region else problem.site.outline)


def _groups(
    present: dict[str, Facility], name_of: Callable[[Facility], str | None]
) -> Iterator[tuple[str, list[Facility]]]:
    """Those with a movable member."""
    names = (name for each in present.values() if not each.fixed and (name := name_of(each)))
    for name in dict.fromkeys(names):
        yield name, [each for each in present.values() if name_of(each) == name]


def _angles(facility: Facility) -> set[float]:
    if facility.fixed and facility.start:
        return {normal_angle(facility.start.rotation)}
    return set(facility.rotations)


def _rows(problem: Problem, present: dict[str, Facility]) -> Iterator[str]:
    for name, members in _groups(present, lambda each: each.row):
        if not set.intersection(*map(_angles, members)):
            angles = {
                each.tag: " or ".join(f"{angle:g}" for angle in sorted(_angles(each))) for each in members
            }
            allowed = listing([f"{tag} at {text}" for tag, text in angles.items()])
            yield f"the row '{name}' needs one rotation, and its members have none in common: {allowed}"
        elif held := {each.tag: each.start for each in members if each.fixed and each.start}:
            broken = (each for each in violations_among(problem, held) if each.rule == "row")
            yield from (f"{each.message}, and these are fixed" for each in broken)


def _rigid_groups(problem: Problem, present: dict[str, Facility]) -> Iterator[str]:
    for name, members in _groups(present, lambda each: each.rigid_group):
        leader = min(members, key=lambda each: not each.fixed)
        if leader.start is None:
            continue
        places = (Placement(leader.start.x, leader.start.y, angle) for angle in sorted(_angles(leader)))
        if faults := min((_faults_at(problem, present, leader, at) for at in places), key=len):
            remark = f"as {leader.tag} is fixed" if leader.fixed else "however it is turned"
            yield f"the rigid group '{name}' breaks a rule as it is drawn, {remark}: {faults[0].message}"


def _faults_at(
    problem: Problem, present: dict[str, Facility], leader: Facility, at: Placement
) -> list[Violation]:
    """Of a group that can move, only those that would move with it."""
    group = with_whole_groups(problem, {leader.tag: at})
    found = violations_among(problem, {tag: place for tag, place in group.items() if tag in present})
    mendable = (each for each in found if not is_among_fixed(problem, each))
    return [each for each in mendable if leader.fixed or len(each.tags) > 1 or each.rule == "rotation"]


def _rack_distances(problem: Problem, present: dict[str, Facility]) -> Iterator[str]:
    bound = [each for each in present.values() if each.rack_distance is not None and not each.fixed]
    if not bound or problem.has_movable_rack:
        return
    lying = [hull(each.footprint(each.start)) for each in problem.racks.values() if each.start]
    if not (racks := [*lying, *map(shape, problem.site.racks)]):
        yield f"there is no rack, and one must stand near {listing([each.tag for each in bound])}"
        return
    for each in bound:
        least, most = (
            float(shapely.distance(racks, _confines(problem, each)).min()),
            each.rack_distance or 0.0,
        )
        if least > most + TOLERANCE:
            place = f"the region '{each.region}'" if each.region else "the site"
            yield f"{each.tag} must be within {most:g} m of a rack, but {place} is {least:.4g} m from any"


def _taps(problem: Problem, present: dict[str, Facility]) -> Iterator[str]:
    for subject, via_rack, ends in _riders(problem):
        if via_rack == ANY_RACK and rack_network(problem.site.racks).stretches:
            continue
        held = {
            tag: each.start.to_outer(each.port_offset(port))
            for tag, port in ends
            if (each := problem.facilities[tag]).fixed and each.start
        }
        racks = [rack for name, rack in problem.racks.items() if via_rack in (name, ANY_RACK)]
        if not racks:
            yield f"{subject} must ride a rack, and there is none along the site's axes"
        elif all(beyond := [_out_of_reach(problem, rack, held) for rack in racks]):
            how = "is fixed, and does not" if racks[0].fixed else "lies on the site, and so cannot"
            yield f"{subject} must ride the rack {racks[0].name}, which {how} reach {listing(beyond[0])}"


def _riders(problem: Problem) -> Iterator[tuple[str, str, list[_End]]]:
    """What rides a rack under every choice of structures: its name, its `via_rack` and its ends."""
    for line in problem.connections:
        ends = [(line.source, line.source_port), (line.target, line.target_port)]
        can_change = problem.has_movable_rack or not all(problem.facilities[tag].fixed for tag, _ in ends)
        if line.via_rack and line.cluster is None and can_change:
            yield line.label, line.via_rack, ends
    branches = [problem.branch_ends(each) for each in problem.branches if each.cluster is None]
    for name, header in problem.headers.items():
        ends = [(tag, port) for main, tag, port in branches if main == name]
        if header.via_rack and len(ends) > 1:
            yield f"the header {name}", header.via_rack, ends


def _out_of_reach(problem: Problem, rack: Rack, ports: dict[str, Point]) -> list[str]:
    """Nothing, if along either axis that it may take it can reach them all."""
    line = rack.start if rack.fixed else None
    box = bounds(line or problem.site.outline)
    beyond = [
        [
            tag
            for tag, at in ports.items()
            if not box[axis] - TOLERANCE <= at[axis] <= box[axis + 2] + TOLERANCE
        ]
        for axis in ((axis_of(line),) if line else (0, 1))
    ]
    return list(dict.fromkeys(tag for tags in beyond for tag in tags)) if all(beyond) else []


def _access(problem: Problem, present: dict[str, Facility]) -> Iterator[str]:
    held = {tag: each.start for tag, each in present.items() if each.fixed and each.start}
    movable = [each for each in present.values() if each.access_width and not each.fixed and not each.is_tee]
    for width in sorted({each.access_width for each in movable}):
        if Reach(problem, held, width).area.is_empty:
            tags = listing([each.tag for each in movable if each.access_width == width])
            yield f"no square of {width:g} m can come onto the site, and that is the access_width of {tags}"
