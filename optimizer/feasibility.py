"""Reasons, found without searching, why a problem cannot have a layout."""

from collections import Counter

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.errors import NoLayoutError
from graph_model.geometry import TOLERANCE, Placement, bounds
from graph_model.problem import Facility, Problem
from graph_model.shapes import grown, shape


def without_impossible_structures(problem: Problem) -> Problem:
    """Drop the structures that need a facility too big for the site; raise if no layout can exist."""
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
    return problem


def areas(problem: Problem) -> tuple[float, float]:
    """The least area that the movable facilities need, and the most that they can use.

    Each facility is counted with half the clearance all round it, and so is the free part of the site.
    """
    margin = problem.clearance / 2
    taken = [*problem.site.solids, *problem.site.aisles, *problem.site.racks]
    free = shape(problem.site.outline).difference(shapely.union_all([shape(outline) for outline in taken]))
    fixed = [
        grown(each.footprint(each.start), margin, margin)
        for each in problem.facilities.values()
        if each.fixed and each.start and not each.is_tie_in
    ]
    available = _widened(free, margin).difference(shapely.union_all(fixed)).area
    area = {
        tag: (each.width + 2 * margin) * (each.depth + 2 * margin)
        for tag, each in problem.facilities.items()
        if not each.fixed and not each.is_tee
    }
    always, users = _always_needed(problem), _tags_by_structure(problem)
    # A facility that several clusters may need is left out, so that the sum stays a lower bound.
    cluster_count = Counter(tag for each in users.values() for tag in set().union(*each.values()))
    extra = {tag: size for tag, size in area.items() if tag not in always and cluster_count[tag] == 1}
    needed = sum(size for tag, size in area.items() if tag in always) + sum(
        min(sum(extra.get(tag, 0.0) for tag in sorted(tags)) for tags in each.values())
        for each in users.values()
    )
    return needed, available


def describe_areas(problem: Problem) -> str:
    needed, available = areas(problem)
    remark = f", both counted with the clearance of {problem.clearance:g} m" if problem.clearance else ""
    return f"they need an area of at least {needed:.6g} m2, and {available:.6g} m2 is available{remark}"


def _widened(area: BaseGeometry, margin: float) -> BaseGeometry:
    """The area swept by a square of this half side."""
    if margin == 0:
        return area
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(area))
    return shapely.union_all([grown(tuple(each.exterior.coords), margin, margin) for each in triangles])


def _why_too_big(problem: Problem, facility: Facility) -> str | None:
    if facility.fixed:
        return None
    left, bottom, right, top = bounds(problem.site.outline)
    width, depth = right - left, top - bottom
    corners = (
        *facility.footprint(Placement(0, 0)),
        *(point for zone in facility.access_zones for point in zone),
    )
    for angle in facility.rotations:
        x0, y0, x1, y1 = bounds(Placement(0, 0, angle).outline_to_outer(corners))
        if x1 - x0 <= width + TOLERANCE and y1 - y0 <= depth + TOLERANCE:
            return None
    x0, y0, x1, y1 = bounds(corners)
    remark = " with its access zones" if facility.access_zones else ""
    return (
        f"{facility.tag} is too big: it measures {x1 - x0:.6g} x {y1 - y0:.6g} m{remark}, "
        f"and does not fit the site's {width:.6g} x {depth:.6g} m at any allowed rotation"
    )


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
