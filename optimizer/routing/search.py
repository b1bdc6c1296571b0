"""A* over node and heading. A state is `4 * node + heading`; prices are in metres of pipe."""

from typing import NamedTuple

import numpy as np

from graph_model.geometry import TOLERANCE
from optimizer.kernels.compiled import Floats, Records, inlined, subroutine
from optimizer.routing.graph import NUISANCE, SAVING, Graph, node_at
from optimizer.routing.heap import pop, push
from optimizer.routing.regions import NONE

_SETTLED = -1.0
_TIE_BREAK = 1 + 1e-9
"""Among the many equally short routes, follow one to its end rather than all of them."""


class Prices(NamedTuple):
    bend: float
    askew: float
    """For leaving or reaching a port other than square to its face."""
    jog: float
    """For a run of no length between two bends. It falls to nothing at `shortest_leg`."""
    shortest_leg: float
    crossing: float
    nuisance: float
    """What a unit of an edge's NUISANCE toll counts for."""
    lowest_rate: float
    """No metre costs less, which keeps the estimate a lower bound."""


@subroutine
def find_route(graph: Graph, ends: Records, prices: Prices, corners: Floats) -> int:
    """Write the corners of the cheapest route between two ports, and return their number: 0 if none."""
    nodes, counts, source = graph.nodes, graph.counts[0], node_at(graph, ends[0].at)
    counts.searches += 1
    is_to_a_point = ends[1].low[0] == ends[1].high[0] and ends[1].low[1] == ends[1].high[1]
    if source == NONE or (is_to_a_point and node_at(graph, ends[1].at) == NONE):
        return 0
    for heading in range(4):
        nodes[source].price[heading] = _SETTLED
    nodes[source].search = counts.searches
    state, price, waiting = 4 * source, 0.0, 0
    while not _has_arrived(nodes, state >> 2, ends):
        here, arrival = state >> 2, state & 3
        for heading in range(4):
            there = nodes[here].neighbour[heading]
            if there == NONE or (heading == arrival ^ 2 and here != source):
                continue
            total = price + _step_price(graph, ends, prices, here, there, heading)
            leg = abs(nodes[there].at[heading & 1] - nodes[here].at[heading & 1])
            if here == source:
                leg = np.inf  # a stub is no jog
                total += 0.0 if ends[0].square >> heading & 1 else prices.askew
            elif heading != arrival:
                total += _bend_price(prices, nodes[here].leg[arrival])
            else:
                leg += nodes[here].leg[arrival]
                total += prices.crossing * nodes[here].is_passed[1 - (heading & 1)]
            if _has_arrived(nodes, there, ends) and not ends[1].square >> (heading ^ 2) & 1:
                total += prices.askew
            if _improves(nodes, counts.searches, there, heading, total):
                nodes[there].price[heading], nodes[there].previous[heading] = total, state
                nodes[there].leg[heading] = leg
                estimate = _estimate(nodes, there, heading, ends, prices)
                waiting = push(graph.heap, waiting, total + estimate, 4 * there + heading)
        price = _SETTLED
        while price == _SETTLED:
            if not waiting:
                return 0
            state, waiting = pop(graph.heap, waiting)
            price = nodes[state >> 2].price[state & 3]
        nodes[state >> 2].price[state & 3] = _SETTLED
    return _trace_back(nodes, source, state, corners)


@inlined
def _has_arrived(nodes: Records, index: int, ends: Records) -> bool:
    at, low, high = nodes[index].at, ends[1].low, ends[1].high
    return bool(max(low[0] - at[0], at[0] - high[0], low[1] - at[1], at[1] - high[1]) <= TOLERANCE)


@inlined
def _step_price(graph: Graph, ends: Records, prices: Prices, here: int, there: int, heading: int) -> float:
    axis = heading & 1
    edge = graph.edges[2 * (here if heading < 2 else there) + axis]
    if edge.host != NONE and edge.host != ends[0].host and edge.host != ends[1].host:
        return np.inf
    length: float = abs(graph.nodes[there].at[axis] - graph.nodes[here].at[axis])
    price: float = length - edge.toll[SAVING]
    nuisance: float = edge.toll[NUISANCE]
    if edge.shared_in == graph.counts[0].searches:
        nuisance = -price * max(ends[0].discount, ends[1].discount)
    return price + prices.nuisance * nuisance


@inlined
def _bend_price(prices: Prices, leg: float) -> float:
    shortfall = 1 - leg / prices.shortest_leg if leg < prices.shortest_leg else 0.0
    return prices.bend + prices.jog * shortfall


@inlined
def _improves(nodes: Records, search: int, index: int, heading: int, price: float) -> bool:
    node = nodes[index]
    if node.search != search:
        node.search = search
        for each in range(4):
            node.price[each] = np.inf
    return bool(price < node.price[heading])


@inlined
def _estimate(nodes: Records, index: int, heading: int, ends: Records, prices: Prices) -> float:
    """The distance left at the lowest rate, and one bend unless the target lies straight ahead."""
    axis, at, low, high = heading & 1, nodes[index].at, ends[1].aim_low, ends[1].aim_high
    ahead: float = (min(max(at[axis], low[axis]), high[axis]) - at[axis]) * (1 if heading < 2 else -1)
    aside: float = max(low[1 - axis] - at[1 - axis], at[1 - axis] - high[1 - axis], 0.0)
    rate: float = prices.lowest_rate * (1 - prices.nuisance * ends[1].discount)
    bends = prices.bend if aside > TOLERANCE or ahead < -TOLERANCE else 0.0
    return (abs(ahead) + aside) * rate * _TIE_BREAK + bends


@subroutine
def _trace_back(nodes: Records, source: int, state: int, corners: Floats) -> int:
    """Write the corners from the target back to the source, and mark the nodes that the route passes."""
    count, leaving = 0, NONE
    while True:
        index, heading = state >> 2, state & 3
        node = nodes[index]
        if heading != leaving or index == source:
            corners[count, 0], corners[count, 1] = node.at[0], node.at[1]
            count += 1
        else:
            node.is_passed[heading & 1] = True
        if index == source:
            return count
        state, leaving = node.previous[heading], heading
