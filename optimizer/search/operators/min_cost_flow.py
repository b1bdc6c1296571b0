"""The linear program of one axis, solved as its dual, a minimum-cost flow, by successive shortest paths.

A node's potential is a facility's position. An arc asks for its head to be `length` beyond its tail, and
carries a flow between `least` and `most`, which are the slopes of its cost on either side. A gap is an arc
with no upper capacity. The positions are optimal when no node has an excess of flow.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.kernels.compiled import Integers, Records, inlined, subroutine
from optimizer.kernels.references import by_reference
from optimizer.search.encoding.instance import NOBODY, Instance

_TAUT = 1e-10
ARC = np.dtype(
    [
        ("tail", "i4"),
        ("head", "i4"),
        ("next_at_tail", "i4"),
        ("next_at_head", "i4"),
        ("length", "f8"),
        ("least", "f8"),
        ("most", "f8"),
        ("flow", "f8"),
    ],
    align=True,
)
NODE = np.dtype(
    [
        ("position", "f8"),
        ("low", "f8"),
        ("high", "f8"),
        ("excess", "f8"),  # of inflow over outflow
        ("distance", "f8"),
        ("first_arc", "i4"),
        ("via", "i4"),  # the arc that the shortest path arrives by
        ("queue", "i4"),  # a column of its own: the nodes reached, the finished ones first
    ],
    align=True,
)


@by_reference
class FlowNetwork(NamedTuple):
    """Room for the linear program. The last node in use is the ground: everything that does not slide."""

    nodes: Records
    arcs: Records
    node_of: Integers
    """By facility; NOBODY between calls. One entry longer, so that NOBODY, which is -1, maps to itself."""
    grain: float
    """A facility that may stand anywhere in a range ends on a multiple of this, or against another."""


def new_flow_network(instance: Instance, arcs: int) -> FlowNetwork:
    count = len(instance.bodies) + 1
    grain = 10.0 ** math.floor(math.log10(instance.bodies["size"].max() / 20))
    return FlowNetwork(np.zeros(count, NODE), np.zeros(arcs, ARC), np.full(count, NOBODY, np.int64), grain)


@inlined
def add_arc(
    nodes: Records, arcs: Records, count: int, tail: int, head: int, length: float, least: float, most: float
) -> int:
    """Returns the new count, even past the capacity."""
    if count < len(arcs):
        arc = arcs[count]
        arc.tail, arc.head, arc.length, arc.least, arc.most = tail, head, length, least, most
        arc.next_at_tail, arc.next_at_head = nodes[tail].first_arc, nodes[head].first_arc
        nodes[tail].first_arc = nodes[head].first_arc = count
    return count + 1


@subroutine
def open_gaps(nodes: Records, arcs: Records, count: int, slack: float) -> bool:
    """Push nodes apart until every gap holds within their bounds. False if that cannot be done."""
    for is_down in range(2):
        for number in range(len(nodes)):
            node = nodes[number]
            node.position = min(node.position, node.high) if is_down else max(node.position, node.low)
        passes, has_pushed = 0, True
        while has_pushed:
            passes, has_pushed = passes + 1, False
            if passes > len(nodes) + 1:
                return False  # a cycle of gaps
            for number in range(count):
                arc = arcs[number]
                missing = arc.length - nodes[arc.head].position + nodes[arc.tail].position
                if arc.most == math.inf and missing > slack:
                    nodes[arc.tail if is_down else arc.head].position += -missing if is_down else missing
                    has_pushed = True
    is_possible = True
    for number in range(len(nodes)):
        is_possible &= nodes[number].position >= nodes[number].low - slack
    return is_possible


@subroutine
def minimise(nodes: Records, arcs: Records, count: int) -> None:
    """Move the nodes, which must keep every gap, to their cheapest positions."""
    strongest = 0.0
    for number in range(len(nodes)):
        nodes[number].excess, nodes[number].distance = 0.0, math.inf
    for number in range(count):
        arc = arcs[number]
        stretch = nodes[arc.head].position - nodes[arc.tail].position - arc.length
        # An arc at its length may carry any flow. With none, there is least excess to pass on.
        arc.flow = (
            arc.least if stretch > _TAUT else arc.most if stretch < -_TAUT and arc.most < math.inf else 0.0
        )
        nodes[arc.head].excess += arc.flow
        nodes[arc.tail].excess -= arc.flow
        strongest = max(strongest, -arc.least, arc.most if arc.most < math.inf else 0.0)
    for source in range(len(nodes)):
        while nodes[source].excess > 1e-9 * strongest:
            sink = _shortest_path(nodes, arcs, source, 1e-12 * strongest)
            if sink == NOBODY:
                break
            _augment(nodes, arcs, source, sink)


@inlined
def _shortest_path(nodes: Records, arcs: Records, source: int, faint: float) -> int:
    """Dijkstra on reduced costs, to the nearest node with a deficit. It updates the potentials."""
    nodes[0].queue, nodes[source].distance = source, 0.0
    finished, reached, sink = 0, 1, NOBODY
    while finished < reached:
        nearest = finished
        for place in range(finished + 1, reached):
            if nodes[nodes[place].queue].distance < nodes[nodes[nearest].queue].distance:
                nearest = place
        here = nodes[nearest].queue
        nodes[nearest].queue, nodes[finished].queue = nodes[finished].queue, here
        finished += 1
        if nodes[here].excess < -faint:
            sink = here
            break
        number = nodes[here].first_arc
        while number != NOBODY:
            arc = arcs[number]
            is_tail = arc.tail == here
            if (arc.most - arc.flow if is_tail else arc.flow - arc.least) > faint:
                there = arc.head if is_tail else arc.tail
                stretch = nodes[arc.head].position - nodes[arc.tail].position - arc.length
                distance = nodes[here].distance + max(0.0, stretch if is_tail else -stretch)
                if distance < nodes[there].distance:
                    if nodes[there].distance == math.inf:
                        nodes[reached].queue = there
                        reached += 1
                    nodes[there].distance, nodes[there].via = distance, number
            number = arc.next_at_tail if is_tail else arc.next_at_head
    travel = 0.0 if sink == NOBODY else nodes[sink].distance
    for place in range(reached):
        node = nodes[nodes[place].queue]
        node.position += max(0.0, travel - node.distance)
        node.distance = math.inf
    return sink


@inlined
def _augment(nodes: Records, arcs: Records, source: int, sink: int) -> None:
    """Pass as much flow as the path has room for from the source to the sink."""
    amount = min(nodes[source].excess, -nodes[sink].excess)
    for applies in range(2):
        here = sink
        while here != source:
            arc = arcs[nodes[here].via]
            is_head = arc.head == here
            if applies:
                arc.flow += amount if is_head else -amount
            else:
                amount = min(amount, arc.most - arc.flow if is_head else arc.flow - arc.least)
            here = arc.tail if is_head else arc.head
    nodes[source].excess -= amount
    nodes[sink].excess += amount
