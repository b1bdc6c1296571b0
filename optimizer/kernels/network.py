"""A problem's facilities, connections and clusters as arrays, for every compiled search.

Facilities are numbered in the problem's order, and structures run on from one cluster to the next. A `turn`
counts quarter turns anticlockwise.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from graph_model.geometry import QUARTER_TURNS, Placement, Point, bounds, rectilinear, turn
from graph_model.layout import Layout
from graph_model.problem import Connection, Facility, Problem
from optimizer.kernels.compiled import Floats, Integers, Records, inlined
from optimizer.kernels.references import by_reference

ALWAYS = 0
"""The structure number of connections outside any cluster. It is always chosen."""

# Numbers that index arrays are unsigned, which spares Numba a test for negative indices at every use.
FACILITY = np.dtype(
    [
        ("half_width", "f8", 4),  # by turn
        ("half_depth", "f8", 4),
        ("can_turn", "u1", 4),
        ("optional", "?"),
        ("fixed", "?"),
        ("first_link", "u4"),
        ("end_link", "u4"),
    ],
    align=True,
)
LINK = np.dtype(
    [
        ("owner", "u4"),
        ("other", "u4"),
        ("structure", "u4"),
        ("cost", "f8"),
        ("own_x", "f8", 4),  # the port's offset from the centre, by turn
        ("own_y", "f8", 4),
        ("other_x", "f8", 4),
        ("other_y", "f8", 4),
    ],
    align=True,
)
SPOT = np.dtype([("x", "f8"), ("y", "f8"), ("turn", "u4"), ("placed", "?")], align=True)
"""Where a facility's centre stands."""


@by_reference
class Network(NamedTuple):
    facilities: Records
    links: Records
    """Each connection twice, once from either end, grouped by owner."""
    first_structure: Integers
    """Cluster `c` has the structures from `first_structure[c]` up to `first_structure[c + 1]`."""
    structure_cost: Floats
    """With the cost of the structure's connections from a facility to itself, which no layout changes."""


def encode_network(problem: Problem) -> Network:
    """A fixed facility is encoded as it stands: its only turn is 0, whatever its angle."""
    number = facility_numbers(problem)
    structure_cost = np.array([0.0, *(problem.clusters[c][s] for c, s in _structures(problem))])
    rows: list[tuple[Any, ...]] = []
    for one, other, structure, cost, *ports in one_way_links(problem, problem.connections):
        if one == other:
            own_x, own_y, other_x, other_y = (each[0] for each in ports)
            structure_cost[structure] += cost * rectilinear((own_x, own_y), (other_x, other_y))
            cost = 0.0  # the link remains, because it makes an optional facility needed
        rows += [(one, other, structure, cost, *ports), (other, one, structure, cost, *ports[2:], *ports[:2])]
    links = np.array(sorted(rows, key=lambda row: row[0]), dtype=LINK)
    first_link = np.searchsorted(links["owner"], np.arange(len(number) + 1))
    facilities = np.array(
        [
            (
                *zip(*_halves_by_turn(each), strict=True),
                [angle == 0 if each.fixed else angle in each.rotations for angle in QUARTER_TURNS],
                each.optional and not each.fixed,
                each.fixed,
                first_link[index],
                first_link[index + 1],
            )
            for index, each in enumerate(problem.facilities.values())
        ],
        dtype=FACILITY,
    )
    sizes = [ALWAYS + 1, *map(len, problem.clusters.values())]
    return Network(facilities, links, np.cumsum(sizes, dtype=np.int64), structure_cost)


def facility_numbers(problem: Problem) -> dict[str, int]:
    return {tag: index for index, tag in enumerate(problem.facilities)}


def structure_numbers(problem: Problem) -> dict[tuple[str | None, str | None], int]:
    """By cluster and structure."""
    return {pair: index for index, pair in enumerate([(None, None), *_structures(problem)], start=ALWAYS)}


def one_way_links(problem: Problem, connections: Iterable[Connection]) -> list[tuple[Any, ...]]:
    """The fields of a `LINK` for each, from its source."""
    number, structure = facility_numbers(problem), structure_numbers(problem)
    return [
        (
            number[each.source],
            number[each.target],
            structure[each.cluster, each.structure],
            each.cost,
            *zip(*port_by_turn(problem.facilities[each.source], each.source_port), strict=True),
            *zip(*port_by_turn(problem.facilities[each.target], each.target_port), strict=True),
        )
        for each in connections
    ]


def decode_layout(problem: Problem, spots: Records, chosen: Integers) -> Layout:
    """`chosen` has a 1 for each chosen structure, `ALWAYS` included."""
    placements = {
        tag: facility.start
        if facility.fixed and facility.start
        else Placement(round(float(spot["x"]), 9), round(float(spot["y"]), 9), 90.0 * int(spot["turn"]))
        for (tag, facility), spot in zip(problem.facilities.items(), spots, strict=True)
        if spot["placed"]
    }
    pairs = zip(_structures(problem), chosen[ALWAYS + 1 :], strict=True)
    return Layout(placements, dict(pair for pair, is_chosen in pairs if is_chosen))


def encode_layout(problem: Problem, layout: Layout) -> tuple[Records, Integers]:
    """The spots and chosen structures of a layout whose movable facilities stand at quarter turns."""
    spots = np.zeros(len(problem.facilities), dtype=SPOT)
    for index, (tag, facility) in enumerate(problem.facilities.items()):
        if placement := layout.placements.get(tag):
            quarter = 0 if facility.fixed else round(placement.rotation / 90) % 4
            spots[index] = placement.x, placement.y, quarter, True
    chosen = [True, *(layout.structures[cluster] == name for cluster, name in _structures(problem))]
    return spots, np.array(chosen, dtype=np.int64)


def _structures(problem: Problem) -> Iterator[tuple[str, str]]:
    return ((cluster, name) for cluster, names in problem.clusters.items() for name in names)


def _halves_by_turn(facility: Facility) -> list[Point]:
    """Half the width and depth of the box round its footprint."""
    if facility.fixed and facility.start:
        return [bounds(facility.footprint(Placement(0, 0, facility.start.rotation)))[2:]] * 4
    return [(facility.width / 2, facility.depth / 2), (facility.depth / 2, facility.width / 2)] * 2


def port_by_turn(facility: Facility, port: str | None) -> list[Point]:
    offset = facility.port_offset(port)
    if facility.fixed and facility.start:
        return [turn(offset, facility.start.rotation)] * 4
    return [turn(offset, angle) for angle in QUARTER_TURNS]


@inlined
def is_needed(network: Network, chosen: Integers, facility: int) -> bool:
    """Whether the chosen structures put this facility on the site."""
    each = network.facilities[facility]
    if not each.optional:
        return True
    for index in range(each.first_link, each.end_link):  # noqa: SIM110 (Numba has no generators)
        if chosen[network.links[index].structure]:
            return True
    return False


@inlined
def centre(spot: Any, axis: int) -> float:
    return float(spot.y if axis else spot.x)


@inlined
def port_offsets(link: Any, own_turn: int, other_turn: int, axis: int) -> tuple[float, float]:
    """Of a link's own port and its other one, each from its facility's centre."""
    if axis:
        return link.own_y[own_turn], link.other_y[other_turn]
    return link.own_x[own_turn], link.other_x[other_turn]


@inlined
def alignment(link: Any, own_turn: int, other_turn: int, axis: int) -> float:
    """How far the owner's centre is beyond the other's when the two ports are level."""
    own, other = port_offsets(link, own_turn, other_turn, axis)
    return other - own


@inlined
def ports_apart(link: Any, own: Any, other: Any, axis: int) -> float:
    """How far a link's own port is beyond its other one, with the two facilities at these spots."""
    own_port, other_port = port_offsets(link, own.turn, other.turn, axis)
    return centre(own, axis) + own_port - centre(other, axis) - other_port


@inlined
def link_ends(link: Any, spots: Records, axis: int) -> tuple[float, float]:
    own, other = spots[link.owner], spots[link.other]
    own_port, other_port = port_offsets(link, own.turn, other.turn, axis)
    return centre(own, axis) + own_port, centre(other, axis) + other_port


@inlined
def link_length(network: Network, spots: Records, index: int) -> float:
    link = network.links[index]
    own, other = spots[link.owner], spots[link.other]
    return abs(ports_apart(link, own, other, 0)) + abs(ports_apart(link, own, other, 1))


@inlined
def network_cost(network: Network, spots: Records, chosen: Integers) -> float:
    """Equation 1, over the connections with both ends placed."""
    total = 0.0
    for structure in range(len(chosen)):
        total += chosen[structure] * network.structure_cost[structure]
    for index in range(len(network.links)):
        link = network.links[index]
        is_placed = spots[link.owner].placed and spots[link.other].placed
        if link.owner < link.other and chosen[link.structure] and is_placed:
            total += link.cost * link_length(network, spots, index)
    return total
