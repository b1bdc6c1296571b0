"""The layout that the input already has."""

from collections.abc import Collection, Iterable, Mapping, Set
from dataclasses import replace

from graph_model.costs.connections import connection_length
from graph_model.geometry import Placement, Segment, line_length
from graph_model.layout import Layout
from graph_model.mains import built_mains, mains_for
from graph_model.problem import Connection, Problem
from graph_model.rides import ride_of
from graph_model.rules import is_acceptable, rack_distance
from graph_model.rules.arrangement import Arrangement
from graph_model.shapes import shape
from graph_model.tee_room import TeeRoom
from graph_model.tees import place_tees


def standing_layout(problem: Problem) -> Layout:
    """Everything where the input has it, under the cheapest structures whose facilities are on the site.

    An optional facility is part of it if it is needed or stands on the site. Where no structure of a cluster
    has all its facilities on the site, the one that lacks the fewest is taken. A tee with no valid position
    gets the best one.
    """
    site = shape(problem.site.outline)
    starts = {tag: each.start for tag, each in problem.facilities.items() if each.start and not each.is_tee}
    on_site = {
        tag
        for tag, start in starts.items()
        if problem.facilities[tag].fixed
        or shape(problem.facilities[tag].footprint(start)).intersection(site).area > 0
    }
    tees = {tag: each.start for tag, each in problem.facilities.items() if each.is_tee}
    structures = _cheapest_structures(problem, starts, on_site, tees) if problem.clusters else {}
    present = on_site.union(problem.needed_tags(structures))
    drawn = {tag: each.start for tag, each in problem.facilities.items() if each.start and tag in present}
    return with_tees(problem, Layout(drawn, structures, _standing_racks(problem)))


def with_tees(problem: Problem, layout: Layout) -> Layout:
    """The layout, with the best place for each tee that it needs and has no valid place for."""
    needed = [tag for tag in problem.needed_tags(layout.structures) if problem.facilities[tag].is_tee]
    equipment = {tag: at for tag, at in layout.placements.items() if not problem.facilities[tag].is_tee}
    tees = {tag: layout.placements.get(tag) for tag in needed}
    places = equipment | _tee_places(problem, equipment, tees, problem.active_connections(layout.structures))
    return replace(layout, placements={tag: places[tag] for tag in problem.facilities if tag in places})


def with_racks_at(problem: Problem, lines: Mapping[str, Segment], fixed: Collection[str] = ()) -> Problem:
    """With these centre lines as the input's, and these racks fixed. One that was fixed stays as it is."""
    racks = {
        name: rack if rack.fixed else replace(rack, start=lines.get(name), fixed=name in fixed)
        for name, rack in problem.racks.items()
    }
    return replace(problem, racks=racks)


def _standing_racks(problem: Problem) -> dict[str, Segment]:
    return {name: rack.start for name, rack in problem.racks.items() if rack.start}


def _cheapest_structures(
    problem: Problem, starts: dict[str, Placement], on_site: Set[str], tees: Mapping[str, Placement | None]
) -> dict[str, str]:
    """A tee with no position is priced where it best serves all the structures at once."""
    places = starts | _tee_places(problem, starts, tees, problem.connections)
    everything = Layout(places, racks=_standing_racks(problem))
    costs = {cluster: dict(structures) for cluster, structures in problem.clusters.items()}
    lacking: dict[tuple[str, str], set[str]] = {}
    lengths = _branch_lengths(problem, everything)
    for line in problem.lines:
        if line.cluster is not None and line.structure is not None:
            ends = {line.source, line.target}
            lacking.setdefault((line.cluster, line.structure), set()).update(
                ends - on_site - tees.keys() - problem.headers.keys()
            )
            if ends <= places.keys():
                lengths[id(line)] = connection_length(problem, everything, line)
            costs[line.cluster][line.structure] += line.cost * lengths.get(id(line), 0.0)
    return {
        cluster: min((len(lacking.get((cluster, name), ())), cost, name) for name, cost in by_name.items())[2]
        for cluster, by_name in costs.items()
    }


def _branch_lengths(problem: Problem, layout: Layout) -> dict[int, float]:
    """By `id`, with each main laid for the branches of all the structures at once."""
    placed = [each for each in problem.branches if problem.branch_ends(each)[1] in layout.placements]
    mains = mains_for(problem, layout, placed)
    return {id(each.connection): each.length for main in mains for each in main.branches}


def _tee_places(
    problem: Problem,
    equipment: dict[str, Placement],
    tees: Mapping[str, Placement | None],
    connections: Iterable[Connection],
) -> dict[str, Placement]:
    if not tees:
        return {}
    room = TeeRoom(problem, equipment)
    valid = {tag: Placement(at.x, at.y) for tag, at in tees.items() if at and room.allows((at.x, at.y))}
    loose = [tag for tag in tees if tag not in valid]
    return valid | place_tees(problem, room, equipment | valid, loose, connections)


def without_idle_racks(problem: Problem, layout: Layout) -> Layout:
    """Without each rack that carries nothing, and that no facility must stand by. A fixed rack stays."""
    loose = [name for name in layout.racks if not problem.racks[name].fixed]
    if not loose or not layout.placements.keys() >= set(problem.needed_tags(layout.structures)):
        return layout
    rides = (ride_of(problem, layout, each) for each in problem.active_connections(layout.structures))
    used = {each.rack for each in rides if each} | {each.rack for each in built_mains(problem, layout)}

    def too_far(candidate: Layout) -> set[tuple[str, ...]]:
        return {
            each.tags for each in rack_distance.RULE.check(Arrangement(problem, candidate, is_whole=True))
        }

    idle = (name for name in loose if name not in used)
    for name in sorted(idle, key=lambda name: -problem.racks[name].cost * line_length(layout.racks[name])):
        fewer = replace(layout, racks={key: line for key, line in layout.racks.items() if key != name})
        if too_far(fewer) == too_far(layout):
            layout = fewer
    return layout


def valid_start(problem: Problem) -> Layout | None:
    """The standing layout without the facilities and racks that it does not need, if that keeps the rules."""
    standing = standing_layout(problem)
    needed = set(problem.needed_tags(standing.structures))
    places = {tag: at for tag, at in standing.placements.items() if tag in needed}
    layout = without_idle_racks(problem, replace(standing, placements=places))
    return layout if is_acceptable(problem, layout) else None
