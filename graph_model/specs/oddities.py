"""Rules that cannot hold in a whole problem, and what is allowed but more often a slip than meant."""

from collections import Counter
from collections.abc import Set

from graph_model.drawn_racks import is_square_to_axes
from graph_model.errors import Diagnostics
from graph_model.geometry import is_along_an_axis
from graph_model.names import listing
from graph_model.parts import tags_where
from graph_model.problem import Problem
from graph_model.services import ANY_RACK
from graph_model.specs.spec import Spec

_ADD_A_RACK = "add a node of kind 'rack', or draw one on PP_RACK"


def check_racks(problem: Problem, source: str, diagnostics: Diagnostics) -> None:
    for name, rack in problem.racks.items():
        if rack.fixed and rack.start and not is_along_an_axis(*rack.start):
            diagnostics.fault(source, f"the rack {name} is fixed, so it must run along the site's x or y")
    by_racks = tags_where(problem, lambda each: each.rack_distance is not None)
    if by_racks and not problem.racks and not problem.site.racks:
        diagnostics.fault(
            source, f"there is no rack for the rack_distance of {listing(by_racks)}; {_ADD_A_RACK}"
        )
    riders = {each.label: each.via_rack for each in problem.connections if each.via_rack}
    riders |= {name: each.via_rack for name, each in problem.headers.items() if each.via_rack}
    askew = sum(not is_square_to_axes(outline) for outline in problem.site.racks)
    has_limit = problem.direct_limit is not None
    if askew and (has_limit or ANY_RACK in riders.values()):
        remark = f"no pipe can ride the drawn racks that are not square to the site's axes ({askew})"
        diagnostics.warn(source, remark)
    if not problem.racks and askew == len(problem.site.racks):
        lack = "there is no rack that is square to the site's axes" if askew else "there is no rack"
        if riders:
            diagnostics.fault(source, f"{lack} for the via_rack of {listing(riders, 3)}; {_ADD_A_RACK}")
        elif has_limit:
            limit = f"the direct_limit of {problem.direct_limit:g} m"
            diagnostics.warn(source, f"{lack}, so no connection may be longer than {limit}")
    idle = [name for name, rack in problem.racks.items() if not rack.fixed and name not in riders.values()]
    if idle and not by_racks and not has_limit and ANY_RACK not in riders.values():
        remedy = "give a direct_limit, a via_rack or a rack_distance"
        diagnostics.warn(source, f"nothing uses the rack {listing(idle)}; {remedy}")


def remark_on_oddities(
    problem: Problem, spec: Spec, listed: Set[str | None], diagnostics: Diagnostics
) -> None:
    ends = Counter(tag for each in problem.lines for tag in (each.source, each.target))
    spaced = {tag for each in problem.spacings for tag in (each.first, each.second)}
    spaced |= {tag for each in problem.nears for tag in (each.first, each.second)}
    loose = [each for tag, each in problem.facilities.items() if tag not in ends and not each.fixed]
    unused = "in no line that is used" if diagnostics.skipped else "not in the spec"
    regions = {each.region for each in problem.facilities.values()}
    piped = {(each.cluster, each.structure) for each in problem.lines}
    oddities = {
        f"{unused}, so placed with no connections": [
            each.tag for each in loose if each.tag not in spaced and each.tag not in listed
        ],
        "optional, but no connection touches them, so never placed": [
            each.tag for each in loose if each.optional
        ],
        "clusters with only one structure, so with nothing to choose": [
            cluster for cluster, structures in problem.clusters.items() if len(structures) == 1
        ],
        "structures with no pipe, while their rivals have some": [
            f"{cluster}={name}"
            for cluster, structures in problem.clusters.items()
            for name in structures
            if (cluster, name) not in piped and any((cluster, other) in piped for other in structures)
        ],
        "headers with fewer than two branches, so never built": [
            name for name in problem.headers if ends[name] < 2
        ],
        "regions that no facility has as its in_region, so with no effect": [
            name for name in problem.site.regions if name not in regions
        ],
    }
    for remark, names in oddities.items():
        if names:
            diagnostics.warn(spec.source, f"{remark}: {listing(names)}")
    if not problem.lines and not problem.land_cost:
        diagnostics.warn(spec.source, "has no connections, so every layout costs the same")
    elif spec.undirected and any(each.source_port or each.target_port for each in problem.lines):
        diagnostics.warn(
            spec.source,
            "the graph is undirected, and NetworkX may have reversed edges and so swapped their ports; "
            "they are read in the order given, but a MultiDiGraph is safer",
        )
