"""How a search shares out its effort: one set of defaults, scaled by size, crowding and connections."""

import math
from dataclasses import dataclass, replace
from itertools import cycle, islice

import numpy as np

from optimizer.search import tuning
from optimizer.search.encoding.instance import Instance

FULL = 0.95
"""With this share of the site taken, facilities can hardly do more than change places."""
CROWDED = 0.87
"""On a fuller site, how the facilities pack matters more than where a smooth model would have them."""
Cooling = tuple[tuple[float, float, float, float], ...]


@dataclass(frozen=True)
class Plan:
    is_full: bool
    start_moves: float
    """The length of the annealing that makes one start."""
    start_share: float
    """The share of a bracket that goes to making starts; the rest improves them."""
    start_begin: float
    """Where in the course of an anneal a start begins. Only a large plant needs the hottest part."""
    evolves: bool
    """Whether a long bracket crosses its starts with each other. It pays only for the routed cost."""
    repairs_starts: bool
    """Whether a shorter one recreates each start before it is judged, to clear its pipes' ways."""
    counts_slow_terms: bool
    """Whether partial anneals price the slow terms. Each move then takes time in proportion to the plant."""
    slow_begin: float
    """Where in its course an anneal of the whole plant begins to price them. It need not, but for access."""
    slow_move: float
    """What a move that prices them is worth in others."""
    cooling: Cooling
    region: tuple[int, int]
    """The fewest and most facilities that are annealed as a region."""
    region_moves: float
    """Times the square of their number."""
    region_begin: float
    """The earliest point in the course of an anneal at which a region begins."""
    kick_share: float
    """The share of improvements that ruin and recreate a few neighbours, hot."""
    recreate_share: float
    """The share of the others that ruin and recreate many; the rest anneal a region."""
    temperature_factor: float
    """A factor on every temperature."""
    penalty_factor: float
    """A factor on the price of overlap."""
    bracket_moves: float
    """The length of a bracket when there is no limit."""
    known_rack_share: float = 0.0
    """Of the starts that begin with the best layout's racks. A small plant can afford to try others."""
    hardness: tuple[float, float] = tuning.HARDNESS
    recreate_region: int = tuning.RECREATE_REGION
    recreate_moves: float = tuning.RECREATE_MOVES_EACH
    """For each facility of the region."""
    unlimited_moves: float | None = None
    """The length of a large or crowded plant's search when there is no limit. Others end when they stall."""
    placed_density: float | None = None
    """If given, a start begins with a global placement at about this density, and not with a scatter."""
    has_mains: bool = False
    """Whether that placement must allow for racks and headers."""
    remedies: tuple[tuple[int, float, float, float], ...] = tuning.REMEDIES
    compaction_moves: float = tuning.COMPACTION_MOVES
    start_cooling: Cooling | None = None
    """If it differs from that of other anneals."""
    is_crowded: bool = False
    """Whether every anneal is guided by weights on the pairs that overlap."""
    is_tight: bool = False
    """Whether access zones and spacings may be enough to make the site crowded."""

    def start_course(self, moves_each: float) -> tuple[float, float]:
        """Where a start of this length begins, and a factor on its price of overlap."""
        if not self.has_mains:
            return self.start_begin, 1.0
        haste = float(np.interp(math.log(moves_each), np.log(tuning.HASTE_MOVES_EACH), (1, 0)))
        return tuning.HASTY_BEGIN * haste, tuning.HASTY_PENALTY**haste


def make_plan(
    instance: Instance, fill: float, *, is_routed: bool, has_access: bool, has_rack: bool, has_mains: bool
) -> Plan:
    """`fill` is the share of the free site that the facilities take.

    `has_mains` says that pipes run by way of racks or headers.
    """
    plan = _plain_plan(instance, fill, is_routed)
    if has_access:
        plan = replace(plan, counts_slow_terms=True, slow_begin=0.3, slow_move=tuning.ACCESS_MOVE)
    count = int(np.count_nonzero(instance.bodies["turn_count"]))
    is_placed = count >= (tuning.LARGE_WITH_MAINS if has_mains else tuning.LARGE) and fill <= CROWDED
    if has_rack and (has_mains or not is_placed):
        plan = _along_a_rack(plan, count)
    if CROWDED < fill <= FULL and count >= tuning.FEWEST_GUIDED and not has_access:
        plan = replace(plan, is_crowded=True, unlimited_moves=tuning.CROWDED_BRACKETS * plan.bracket_moves)
    if count >= tuning.LARGE:
        slowness = tuning.ROUTED_SLOWNESS**is_routed * tuning.PLOT_PLAN_SLOWNESS**instance.is_plot_plan
        slowness *= max(1.0, count / 150) ** (has_mains or has_access)  # their moves slow with the size
        moves = min(tuning.UNLIMITED_MOVES * math.sqrt(count), tuning.MOST_UNLIMITED_MOVES)
        plan = replace(plan, unlimited_moves=moves / slowness)
    if not is_placed:
        return plan
    return _placed_along_mains(plan, count, fill) if has_mains else _globally_placed(plan, count, fill)


def _placed_along_mains(plan: Plan, count: int, fill: float) -> Plan:
    """A loose placement, as the rules are far easier to keep while closing up than to regain in a heap."""
    return replace(
        plan,
        placed_density=max(fill, tuning.MAINS_DENSITY),
        has_mains=True,
        remedies=tuple(islice(cycle(tuning.HOT_REMEDIES), count // tuning.FACILITIES_PER_HOT_REMEDY)),
        compaction_moves=tuning.PLACED_COMPACTION_MOVES,
    )


def _globally_placed(plan: Plan, count: int, fill: float) -> Plan:
    """The overall arrangement costs next to nothing, so the effort grows only in step with the plant."""
    return replace(
        plan,
        placed_density=max(fill, tuning.LOOSEST_DENSITY),
        hardness=tuning.PLACED_HARDNESS,
        compaction_moves=tuning.PLACED_COMPACTION_MOVES,
        start_cooling=tuning.PLACED_COOLING,
        start_moves=tuning.PLACED_START_MOVES_EACH * count,
        start_share=0.8,
        penalty_factor=plan.penalty_factor * max(1.0, count / 150) ** tuning.PRESSURE_BY_COUNT,
        start_begin=0.0,
        recreate_share=0.5,
        recreate_region=tuning.LARGE_RECREATE_REGION,
        recreate_moves=tuning.LARGE_RECREATE_MOVES_EACH,
    )


def _along_a_rack(plan: Plan, count: int) -> Plan:
    """Mains press the plant together, so overlap is dearer. Only a start can change the order of sections."""
    return replace(
        plan,
        cooling=tuning.RACK_COOLING,
        start_moves=max(plan.start_moves, 600 * count**2),
        start_share=max(plan.start_share, 0.7),
        start_begin=0.0,
        slow_begin=plan.slow_begin + 0.3,
        region=tuning.RACK_REGION,
        region_moves=tuning.RACK_REGION_MOVES,
        region_begin=0.5,
        recreate_share=plan.recreate_share / 10,
        temperature_factor=1.5 * plan.temperature_factor,
        penalty_factor=2.3 * plan.penalty_factor,
        known_rack_share=float(np.interp(count, (20, 60), (0.1, 0.7))),
        bracket_moves=3 * plan.bracket_moves,
    )


def _plain_plan(instance: Instance, fill: float, is_routed: bool) -> Plan:
    network = instance.network
    movable = network.facilities[~network.facilities["fixed"]]
    count = len(movable)
    largeness = float(np.interp(math.log(count), np.log((20, 100)), (0, 1)))
    crowding = float(np.interp(fill, (0.65, 0.85), (0, 1)))
    # Many connections on one facility mostly cancel out, yet press the whole plant together harder.
    density = max(1.0, float(np.mean(movable["end_link"] - movable["first_link"])) / 5)
    is_full = fill > FULL
    repairs_starts = is_routed and count < 50
    anneal_moves = max((1.5 + 3 * largeness**4) * count**3.4 + 2000, 1500 * crowding * count**2)
    return Plan(
        is_full=is_full,
        is_tight=crowding > 0,
        start_moves=150 * count**2 + 1000 if is_full else anneal_moves,
        start_share=max(0.25 + 0.35 * largeness**2, 0.45 * repairs_starts, 0.8 * crowding),
        start_begin=0.25 * (1 - largeness) * (1 - crowding / 2),
        evolves=is_routed and not is_full,
        repairs_starts=repairs_starts,
        counts_slow_terms=is_routed and count < 200,
        slow_begin=math.inf,
        slow_move=tuning.SLOW_MOVE,
        cooling=tuning.COOLING,
        region=tuning.ANNEAL_REGION,
        region_moves=tuning.ANNEAL_REGION_MOVES,
        region_begin=0.25 + 0.15 * largeness,
        kick_share=0.7 * is_routed * (1 - 0.6 * largeness),
        recreate_share=(0.8 if is_routed else 0.5) * (1 - 0.9 * largeness),
        temperature_factor=density**-0.33,
        penalty_factor=(1 + 0.7 * crowding + 0.3 * is_routed) * density**0.4,
        bracket_moves=min(3000 * count**2 * (1 + 2 * crowding) + 100_000, 100_000 * count),
    )
