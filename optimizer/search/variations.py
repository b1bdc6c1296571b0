"""The ways of varying a valid layout, and how often each is tried."""

from optimizer.search.operators import Operators
from optimizer.search.workbench import Snapshot

# Regions are counted in facilities, and heats in the operators' `scale`.
SHUFFLE_SHARE = 0.7
SHUFFLE_BEGIN = (0.2, 0.7)
REBUILD_REGION = 30
REBUILD_MOVES_EACH = 7000
REBUILD_HEAT = 0.22
MELT_REGION = (8, 28)
MELT_BEGIN_SPREAD = 0.3
MELT_MOVES = 35
"""Times the square of the number of facilities in the region."""


def vary(operators: Operators, layout: Snapshot, most_moves: float) -> Snapshot | None:
    plan, dice = operators.plan, operators.dice
    if not layout.spots["placed"][operators.bench.movable].any():
        return operators.melt_all(min(most_moves, plan.entry_moves))
    if plan.is_full and dice.random() < SHUFFLE_SHARE:
        return operators.shuffle(layout, dice.uniform(*SHUFFLE_BEGIN), min(most_moves, plan.entry_moves))
    if dice.random() < plan.rebuild_share:
        count = min(len(operators.bench.movable), REBUILD_REGION)
        heat = REBUILD_HEAT * dice.lognormal(0.0, 0.4)
        return operators.rebuild(layout, count, heat, min(most_moves, REBUILD_MOVES_EACH * count))
    count = min(len(operators.bench.movable), int(dice.integers(*MELT_REGION, endpoint=True)))
    begin = plan.region_begin + dice.uniform(0.0, MELT_BEGIN_SPREAD)
    return operators.melt_region(layout, count, begin, MELT_MOVES * count**2)


def cleared(operators: Operators, layout: Snapshot, moves: float) -> Snapshot:
    """Rebuilt, which is the only way to clear what stands in a pipe's way."""
    return operators.rebuild(layout, REBUILD_REGION, REBUILD_HEAT / 2, moves)
