"""Random picks: of one thing, which is NOBODY if none is found, and of the group that a move touches."""

from optimizer.kernels.compiled import inlined
from optimizer.kernels.network import is_needed, link_length
from optimizer.kernels.rng import below, uniform
from optimizer.search import tuning
from optimizer.search.encoding.instance import NOBODY, Instance, X, Y
from optimizer.search.state.state import SearchState, find_nearby, group_size, join_group


@inlined
def spread(state: SearchState, reach: float) -> float:
    return (2 * uniform(state.rng) - 1) * reach


@inlined
def any_turn(instance: Instance, state: SearchState, facility: int) -> int:
    body = instance.bodies[facility]
    return int(body.turns[below(state.rng, body.turn_count)])


@inlined
def any_link(instance: Instance, state: SearchState, facility: int) -> int:
    """One of its active links."""
    each = instance.network.facilities[facility]
    count = each.end_link - each.first_link
    for _ in range(min(2 * count, tuning.LINK_DRAWS)):
        link = each.first_link + below(state.rng, count)
        if state.chosen[instance.network.links[link].structure]:
            return int(link)
    return NOBODY


@inlined
def facility_at(instance: Instance, state: SearchState, x: float, y: float, reach: float) -> int:
    """The free facility outside the group whose footprint is nearest to a point, if one is about in reach."""
    nearest, least = NOBODY, 1e300
    for found in range(find_nearby(state, x, y, reach, reach)):
        box = state.nearby[found]
        extent = state.extents[box]
        owner = extent.owner
        distance = max(abs(x - extent.centre[X]) - extent.half[X], abs(y - extent.centre[Y]) - extent.half[Y])
        is_footprint = owner != NOBODY and box == instance.bodies[owner].first_box
        if distance < least and is_footprint and state.is_free[owner] and not state.in_group[owner]:
            nearest, least = owner, distance
    return nearest


@inlined
def pick_partner(instance: Instance, state: SearchState, facility: int) -> None:
    """A facility that stands where this one would like to: near something that it is connected to."""
    link, size = any_link(instance, state, facility), instance.bodies[facility].size
    is_local = link == NOBODY or uniform(state.rng) < tuning.LOCAL_SWAP_SHARE
    near = state.spots[facility if is_local else instance.network.links[link].other]
    x, y = near.x + spread(state, tuning.SWAP_REACH * size), near.y + spread(state, tuning.SWAP_REACH * size)
    join_group(state, facility_at(instance, state, x, y, size / 2))


@inlined
def pick_row(instance: Instance, state: SearchState, facility: int, heading: int) -> None:
    """The next few facilities straight ahead."""
    axis, sign = heading % 2, 1 - 2 * (heading // 2)
    for _ in range(int(tuning.LONGEST_ROW ** uniform(state.rng))):
        last = state.extents[instance.bodies[facility].first_box]
        ahead = sign * 1.01 * (last.half[axis] + instance.gaps[last.kind, last.kind, axis])
        x, y = last.centre[X] + ahead * (1 - axis), last.centre[Y] + ahead * axis
        facility = facility_at(instance, state, x, y, 0.0)
        if facility == NOBODY:
            return
        join_group(state, facility)


@inlined
def pick_train(instance: Instance, state: SearchState, facility: int) -> None:
    """Facilities joined to this one by short connections."""
    wanted = 2 + below(state.rng, tuning.LARGEST_GROUP - 1)
    for _ in range(2 * wanted):
        link = any_link(instance, state, state.group[below(state.rng, group_size(state))])
        longest = tuning.TRAIN_REACH * instance.bodies[facility].size * uniform(state.rng)
        if link != NOBODY and link_length(instance.network, state.spots, link) < longest:
            join_group(state, instance.network.links[link].other)
            if group_size(state) == wanted:
                return


@inlined
def pick_switch(instance: Instance, state: SearchState, facility: int) -> bool:
    """Plan a change of structure in one of a facility's clusters. Those that come or go join the group."""
    network, pending = instance.network, state.pending[0]
    each = network.facilities[facility]
    if each.end_link == each.first_link:
        return False
    structure = network.links[each.first_link + below(state.rng, each.end_link - each.first_link)].structure
    if structure < network.first_structure[0]:
        return False
    cluster = 0
    while network.first_structure[cluster + 1] <= structure:
        cluster += 1
    first = network.first_structure[cluster]
    count = network.first_structure[cluster + 1] - first
    if count == 1:
        return False
    old = first
    while not state.chosen[old]:
        old += 1
    new = first + (old - first + 1 + below(state.rng, count - 1)) % count
    pending.old_structure, pending.new_structure = old, new
    state.chosen[old], state.chosen[new] = 0, 1
    is_possible = True
    for position in range(instance.first_structure_link[first], instance.first_structure_link[first + count]):
        owner = network.links[instance.structure_links[position]].owner
        if is_needed(network, state.chosen, owner) != state.spots[owner].placed:
            is_possible &= state.is_free[owner]
            join_group(state, owner)
    state.chosen[old], state.chosen[new] = 1, 0
    return is_possible
