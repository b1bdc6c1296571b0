"""Simulated annealing in which facilities may overlap, at a price.

While overlap is cheap, facilities pass through each other and the overall arrangement stays fluid. That is
what remove-and-reinsert cannot do.
"""

import numpy as np

from optimizer.kernels.compiled import Integers, Records, inlined, kernel
from optimizer.kernels.rng import below, exponential
from optimizer.search.encoding.instance import NOBODY, Instance
from optimizer.search.operators.moves import NUDGE, SLIDE, make_move, pick_group
from optimizer.search.operators.nudge import nudge
from optimizer.search.state.overlap import group_overlap
from optimizer.search.state.state import (
    SearchState,
    apply_switch,
    end_move,
    group_size,
    is_home,
    undo_move,
    update_group_boxes,
)
from optimizer.search.terms import interface as terms

STAGE = np.dtype(
    [
        ("temperature", "f8"),
        ("area_price", "f8"),
        ("depth_price", "f8"),
        ("strictness", "f8"),
        ("counts_slow_terms", "?"),
    ],
    align=True,
)


@kernel
def anneal(
    instance: Instance, state: SearchState, movers: Integers, mix: Integers, stages: Records, moves: int
) -> tuple[float, float]:
    """Try `moves` moves at each stage. Returns the change in cost and penalty, and all its ups and downs.

    Facilities and moves take turns. That mixes sooner than drawing them, and the processor foresees it.
    """
    net_change = activity = 0.0
    place, slot = below(state.rng, len(movers)), below(state.rng, len(mix))
    terms.slow_total(instance, state)
    for number in range(len(stages)):
        stage = stages[number : number + 1]
        state.pending[0].strictness = min(stage[0].strictness, instance.breach_price)
        for _ in range(moves):
            place, slot = place + 1, slot + 1
            if slot == len(mix):  # skip at random, or a facility might always get the same moves
                place, slot = place + below(state.rng, 2), 0
            while place >= len(movers):
                place -= len(movers)
            facility, move, heading = movers[place], mix[slot], below(state.rng, 4)
            if not state.spots[facility].placed:
                continue
            threshold = stage[0].temperature * exponential(state.rng)
            if move == NUDGE and not (stage[0].counts_slow_terms or _is_held(instance, state, facility)):
                change = nudge(instance, state, facility, heading % 2, stage, threshold)
            else:
                is_possible = pick_group(instance, state, move, facility, heading)
                change = _attempt(instance, state, move, heading, stage, threshold) if is_possible else 0.0
                end_move(state)
            net_change, activity = net_change + change, activity + abs(change)
    state.pending[0].strictness = instance.breach_price
    return net_change, activity


@inlined
def _is_held(instance: Instance, state: SearchState, facility: int) -> bool:
    return is_home(instance, state, facility) or terms.companion_count(instance, state, facility) > 0


@inlined
def _attempt(
    instance: Instance, state: SearchState, move: int, heading: int, stage: Records, threshold: float
) -> float:
    """Returns the change in cost and overlap penalty: none, if the move is refused."""
    area_price, depth_price = stage[0].area_price, stage[0].depth_price
    pending, picked = state.pending[0], group_size(state)
    terms.join_companions(instance, state, heading % 2 if move in (NUDGE, SLIDE) else NOBODY)
    change = -terms.group_cost(instance, state) - group_overlap(instance, state, area_price, depth_price)
    apply_switch(state)
    everyone, pending.group_size = group_size(state), picked
    make_move(instance, state, move, heading, stage[0].temperature)
    pending.group_size = everyone
    terms.bring_companions(instance, state)
    change += terms.group_cost(instance, state)
    cutoff = threshold + (terms.most_relief(instance, state) if stage[0].counts_slow_terms else 0.0)
    if change > cutoff:  # too dear even with no overlap, so the index need not hear of it
        undo_move(state)
        return 0.0
    update_group_boxes(instance, state)
    change += group_overlap(instance, state, area_price, depth_price)
    is_refused = change > cutoff
    if stage[0].counts_slow_terms and not is_refused:
        change += terms.slow_change(instance, state)
        is_refused = change > threshold
        if not is_refused:
            terms.accept_move(instance, state)
    if is_refused:
        undo_move(state)
        update_group_boxes(instance, state)
        return 0.0
    return change
