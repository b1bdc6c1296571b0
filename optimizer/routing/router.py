"""Routes a layout: its direct pipes, the lines that ride its racks, and its headers."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from graph_model.geometry import Line, Placement, rectangle
from graph_model.layout import HeaderTree, Layout, Pipe, Routing
from graph_model.mains import Main
from graph_model.problem import Connection, Facility, Problem, Site
from graph_model.rack_loads import lane_keys
from graph_model.rides import ride_of
from graph_model.wanted_pipes import is_placed, placed_mains, wanted_branches
from optimizer.routing.decks import deck_areas, find_decks
from optimizer.routing.free_mains import branch_leg, route_mains
from optimizer.routing.legs import find_routes
from optimizer.routing.regions import rack_areas
from optimizer.routing.riding import Feeder, Passenger, RackPlan
from optimizer.routing.settings import RouteSettings
from optimizer.routing.terrain import Terrain
from optimizer.routing.trees import grow_tree


def route_pipes(problem: Problem, layout: Layout, settings: RouteSettings = RouteSettings()) -> Routing:  # noqa: B008
    """The same input always gives the same pipes, in the order of the problem's connections."""
    terrain = Terrain(problem, layout, settings)
    active = problem.active_connections(layout.structures)
    placed = [number for number, each in enumerate(active) if is_placed(problem, layout, each)]
    routes, trees = _route(terrain, [active[number] for number in placed], placed_mains(problem, layout))
    found = dict(zip(placed, routes, strict=True))
    drawn = {id(branch.connection) for tree in trees for branch in tree.branches}
    return Routing(
        pipes=tuple(Pipe(active[number], points) for number, points in found.items() if points),
        unrouted=(
            *(each for number, each in enumerate(active) if not found.get(number)),
            *(each for each in wanted_branches(problem, layout) if id(each) not in drawn),
        ),
        headers=tuple(trees),
        tie_ins=terrain.tie_ins,
    )


def load_router() -> None:
    """Load the kernels from the cache, or compile them."""
    ends = {"A": Placement(1.0, 1.0), "B": Placement(3.0, 3.0)}
    facilities = {tag: Facility(tag, 1.0, 1.0) for tag in ends}
    problem = Problem(Site(rectangle(0.0, 0.0, 4.0, 4.0)), facilities, (Connection("A", "B"),))
    route_pipes(problem, Layout(ends, {}))


def _route(
    terrain: Terrain, connections: Sequence[Connection], mains: Sequence[Main]
) -> tuple[list[Line], list[HeaderTree]]:
    """Free mains are laid first, and then all that ends at a port. What finds its rack blocked goes free."""
    riders, rack_mains, is_drawn_rack_used = _passengers(terrain, connections, mains)
    plan = RackPlan([*rack_mains.values(), *riders.values()], terrain.settings)
    decks = Counter(deck for each in plan.passengers for deck in each.decks)
    areas = [*terrain.areas, *deck_areas(terrain, decks)]
    if not is_drawn_rack_used:  # then it attracts every pipe
        areas += rack_areas(terrain.problem.site.racks)
    free = [main for main in mains if main.header.name not in rack_mains]
    free_lines = dict(
        zip((main.header.name for main in free), route_mains(terrain, areas, free, list(decks)), strict=True)
    )

    direct = [terrain.leg(each) for number, each in enumerate(connections) if number not in riders]
    branches = [
        branch_leg(terrain.ports(each.connection)[0], each.connection.cost, line, main.header.name)
        for main in free
        if (line := free_lines[main.header.name])
        for each in main.branches
    ]
    feeders = plan.legs()
    found = iter(
        find_routes(areas, [*feeders, *direct, *branches], terrain.settings, list(free_lines.values()))
    )
    plan.settle(list(islice(found, len(feeders))))

    routes = [plan.rider(riders[each]) if each in riders else next(found) for each in range(len(connections))]
    trees = []
    for main in mains:
        if main.header.name in rack_mains:
            trees.append(grow_tree(main, *plan.header(rack_mains[main.header.name])))
        elif line := free_lines[main.header.name]:
            trees.append(grow_tree(main, line, list(islice(found, len(main.branches)))))
    return routes, [tree for tree in trees if tree]


def _passengers(
    terrain: Terrain, connections: Sequence[Connection], mains: Sequence[Main]
) -> tuple[dict[int, Passenger], dict[str, Passenger], bool]:
    """The riders by number, the mains on racks by name, and whether any takes a drawn rack."""
    problem, layout = terrain.problem, terrain.layout
    rides = {n: ride for n, each in enumerate(connections) if (ride := ride_of(problem, layout, each))}
    mains = [main for main in mains if main.is_on_rack]
    ways = [
        *((each.rack, each.along) for each in rides.values()),
        *((each.rack, each.line) for each in mains),
    ]
    if not ways:
        return {}, {}, False
    taken = find_decks(terrain, ways)
    keys = lane_keys(problem, [connections[number] for number in rides])
    riders, headers = {}, {}
    for number, key, decks in zip(rides, keys, taken, strict=False):
        if decks:
            ends = zip(terrain.ports(connections[number]), (decks[0], decks[-1]), strict=True)
            riders[number] = Passenger(
                key, decks, [Feeder(port, connections[number].cost, deck) for port, deck in ends]
            )
    for main, decks in zip(mains, taken[len(rides) :], strict=True):
        if decks:
            lines = (each.connection for each in main.branches)
            feeders = [Feeder(terrain.ports(each)[0], each.cost, decks[0]) for each in lines]
            headers[main.header.name] = Passenger(main.header.name, decks, feeders, main.header.name)
    return riders, headers, any(rack is None for rack, _ in ways)
