"""Smaller or warmer problems made from a layout, for searching on from it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from graph_model.geometry import Outline, Placement, bounds, rectangle
from graph_model.group_places import with_whole_groups
from graph_model.layout import Layout
from graph_model.problem import Facility, Problem, Spacing
from graph_model.rules import has_plot_plan_rules
from graph_model.standing import with_racks_at


def starting_from(problem: Problem, layout: Layout) -> Problem:
    """The problem with `layout` as its input. A facility that has moved has already paid for it."""
    places = with_whole_groups(problem, layout.placements)

    def restarted(facility: Facility) -> Facility:
        place = places.get(facility.tag, facility.start if facility.rigid_group else None)
        is_at_home = place is None or (facility.start is not None and place.coincides(facility.start))
        if facility.fixed or (is_at_home and facility.move_cost):
            return facility
        return replace(facility, start=place, move_cost=0.0)

    facilities = {tag: restarted(each) for tag, each in problem.facilities.items()}
    return with_racks_at(replace(problem, facilities=facilities), layout.racks)


def moving_only(problem: Problem, layout: Layout, free: Collection[str]) -> Problem:
    """The part of the problem that concerns the `free` facilities, with the rest where `layout` has it.

    A facility that only has to be kept clear of becomes a keep-out, which is far quicker to set up. Not so
    under the plot plan rules: the racks, which stay free, and the ways in serve the whole unit.
    """
    if has_plot_plan_rules(problem):
        whole = starting_from(problem, layout)
        held = {
            tag: replace(whole.facilities[tag], fixed=True) for tag in layout.placements if tag not in free
        }
        return replace(whole, facilities={**whole.facilities, **held})
    connections = tuple(each for each in problem.connections if each.source in free or each.target in free)
    spacings = (each for each in problem.spacings if each.first in free or each.second in free)
    involved = {tag for each in connections for tag in (each.source, each.target)}
    involved.update(tag for each in spacings for tag in (each.first, each.second))
    classes = {problem.facilities[tag].equipment_class for tag in free}
    facilities, keep_outs = {}, list(problem.site.keep_outs)
    for tag, each in starting_from(problem, layout).facilities.items():
        if tag in free or each.fixed:
            facilities[tag] = each
        elif (place := layout.placements.get(tag)) is not None:
            has_rule = any(problem.spacing_table.between(each.equipment_class, other) for other in classes)
            if tag in involved or has_rule or each.access_zones or each.is_tee:
                facilities[tag] = replace(each, fixed=True)
            else:
                keep_outs.append(_with_clearance(each, place, problem.clearance))
    touched = {each.cluster for each in connections}
    return replace(
        problem,
        site=replace(problem.site, keep_outs=tuple(keep_outs)),
        facilities=facilities,
        connections=connections,
        clusters={name: each for name, each in problem.clusters.items() if name in touched},
        clearance=0.0,  # the keep-outs and the pairs have it, and widening the site by it is slow
        spacings=tuple(_pair_spacings(problem, facilities, free)),
    )


def _pair_spacings(
    problem: Problem, facilities: Mapping[str, Facility], free: Collection[str]
) -> Iterator[Spacing]:
    for first, second in combinations(facilities.values(), 2):
        if (first.tag in free or second.tag in free) and any(gaps := problem.axis_gaps(first, second)):
            yield Spacing(first.tag, second.tag, *gaps)


def _with_clearance(facility: Facility, place: Placement, clearance: float) -> Outline:
    left, bottom, right, top = bounds(facility.footprint(place))
    return rectangle(left - clearance, bottom - clearance, right + clearance, top + clearance)
