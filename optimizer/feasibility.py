"""Reasons, found without searching, why a problem cannot have a layout."""

from collections import Counter
from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.errors import NoLayoutError
from graph_model.geometry import TOLERANCE, Bounds, Outline, Placement, bounds
from graph_model.names import listing
from graph_model.problem import Facility, Problem
from graph_model.rules import has_plot_plan_rules
from graph_model.shapes import grown, shape
from optimizer.contradictions import contradictions


def without_impossible_structures(problem: Problem) -> Problem:
    """Drop the structures that need a facility too big for its place; raise if no layout can exist."""
    too_big = {
        tag: reason for tag, each in problem.facilities.items() if (reason := _why_too_big(problem, each))
    }
    ruled_out = {
        (each.cluster, each.structure)
        for each in problem.lines
        if each.source in too_big or each.target in too_big
    }
    clusters = {
        cluster: {name: cost for name, cost in structures.items() if (cluster, name) not in ruled_out}
        for cluster, structures in problem.clusters.items()
    }
    to_blame = _always_needed(problem)
    for cluster, users in _tags_by_structure(problem).items():
        if not clusters[cluster]:
            to_blame.update(*users.values())
    if unavoidable := [reason for tag, reason in too_big.items() if tag in to_blame]:
        raise NoLayoutError("\n".join(unavoidable))
    problem = problem.with_clusters(clusters)
    needed, available = areas(problem)
    if needed > available * (1 + TOLERANCE):
        raise NoLayoutError(f"the facilities cannot fit: {describe_areas(problem)}")
    if has_plot_plan_rules(problem):
        always = _always_needed(problem)
        if reasons := [*_full_regions(problem, always), *contradictions(problem, always)]:
            raise NoLayoutError("\n".join(reasons))
    return problem


def areas(problem: Problem) -> tuple[float, float]:
    """The least area that the movable facilities need, and the most that they can use.

    Each facility is counted with half the clearance all round it, and so is the free part of the site.
    """
    area = {tag: _area_taken(problem, each) for tag, each in problem.facilities.items()}
    always, users = _always_needed(problem), _tags_by_structure(problem)
    # A facility that several clusters may need is left out, so that the sum stays a lower bound.
    cluster_count = Counter(tag for each in users.values() for tag in set().union(*each.values()))
    extra = {tag: size for tag, size in area.items() if tag not in always and cluster_count[tag] == 1}
    needed = sum(size for tag, size in area.items() if tag in always) + sum(
        min(sum(extra.get(tag, 0.0) for tag in sorted(tags)) for tags in each.values())
        for each in users.values()
    )
    return needed, _room(problem, shape(problem.site.outline))


def describe_areas(problem: Problem) -> str:
    return _shortage(problem, *areas(problem))


def _shortage(problem: Problem, needed: float, available: float) -> str:
    remark = f", both counted with the clearance of {problem.clearance:g} m" if problem.clearance else ""
    return f"they need an area of at least {needed:.6g} m2, and {available:.6g} m2 is available{remark}"


def _area_taken(problem: Problem, facility: Facility) -> float:
    if facility.fixed or facility.is_tee:
        return 0.0
    return (facility.width + problem.clearance) * (facility.depth + problem.clearance)


def _open_ground(problem: Problem, area: BaseGeometry) -> BaseGeometry:
    racks = (each.footprint(each.start) for each in problem.racks.values() if each.fixed and each.start)
    taken = [*problem.site.solids, *problem.site.aisles, *problem.site.racks, *racks]
    return area.difference(shapely.union_all([shape(outline) for outline in taken]))


def _room(problem: Problem, area: BaseGeometry) -> float:
    margin = problem.clearance / 2
    fixed = [
        grown(each.footprint(each.start), margin, margin)
        for each in problem.facilities.values()
        if each.fixed and each.start and not each.is_tie_in
    ]
    return float(_widened(_open_ground(problem, area), margin).difference(shapely.union_all(fixed)).area)


def _region(problem: Problem, name: str) -> BaseGeometry:
    """Its part of the site."""
    common = shape(problem.site.regions[name]).intersection(shape(problem.site.outline))
    return shapely.MultiPolygon([each for each in shapely.get_parts(common) if each.area])


def _full_regions(problem: Problem, always: set[str]) -> Iterator[str]:
    for name in problem.site.regions:
        members = [each for tag, each in problem.facilities.items() if each.region == name and tag in always]
        needed = sum(_area_taken(problem, each) for each in members)
        if needed and needed > (available := _room(problem, _region(problem, name))) * (1 + TOLERANCE):
            tags = listing([each.tag for each in members if not each.fixed])
            yield f"the region '{name}' is too full for {tags}: {_shortage(problem, needed, available)}"


def _widened(area: BaseGeometry, margin: float) -> BaseGeometry:
    """The area swept by a square of this half side."""
    if margin == 0:
        return area
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(area))
    return shapely.union_all([grown(tuple(each.exterior.coords), margin, margin) for each in triangles])


def _why_too_big(problem: Problem, facility: Facility) -> str | None:
    if facility.fixed:
        return None
    footprint = facility.footprint(Placement(0, 0))
    corners = (*footprint, *(point for zone in facility.access_zones for point in zone))
    if not _fits(facility, corners, site := bounds(problem.site.outline)):
        remark = " with its access zones" if facility.access_zones else ""
        return (
            f"{facility.tag} is too big: it measures {_size(bounds(corners))}{remark}, "
            f"and does not fit the site's {_size(site)} at any allowed rotation"
        )
    if facility.region is None or facility.is_tee:
        return None
    ground = _open_ground(problem, _region(problem, facility.region))
    if not ground.area:
        return f"{facility.tag} must stand in the region '{facility.region}', which has no free ground"
    parts = sorted(shapely.get_parts(ground), key=lambda each: -each.area)
    if any(_fits(facility, footprint, each.bounds) for each in parts):
        return None
    return (
        f"{facility.tag} is too big for the region '{facility.region}': "
        f"it measures {_size(bounds(footprint))}, "
        f"and does not fit the {_size(parts[0].bounds)} of free ground there at any allowed rotation"
    )


def _fits(facility: Facility, corners: Outline, box: Bounds) -> bool:
    left, bottom, right, top = box
    turned = (bounds(Placement(0, 0, angle).outline_to_outer(corners)) for angle in facility.rotations)
    return any(
        x1 - x0 <= right - left + TOLERANCE and y1 - y0 <= top - bottom + TOLERANCE
        for x0, y0, x1, y1 in turned
    )


def _size(box: Bounds) -> str:
    return f"{box[2] - box[0]:.6g} x {box[3] - box[1]:.6g} m"


def _tags_by_structure(problem: Problem) -> dict[str, dict[str, set[str]]]:
    users: dict[str, dict[str, set[str]]] = {
        cluster: {name: set() for name in structures} for cluster, structures in problem.clusters.items()
    }
    for each in problem.lines:
        if each.cluster is not None and each.structure is not None:
            users[each.cluster][each.structure] |= {each.source, each.target}
    return users


def _always_needed(problem: Problem) -> set[str]:
    tags = {tag for tag, each in problem.facilities.items() if not each.optional}
    tags |= {tag for each in problem.lines if each.cluster is None for tag in (each.source, each.target)}
    return tags.union(*(set.intersection(*each.values()) for each in _tags_by_structure(problem).values()))
