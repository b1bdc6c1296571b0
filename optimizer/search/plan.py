"""How a search shares out its effort: one set of defaults, scaled by size, crowding and connections."""

import math
from dataclasses import dataclass

import numpy as np

from optimizer.search.model import Model

FULL = 0.95
"""With this share of the site taken, facilities can hardly do more than change places."""


@dataclass(frozen=True)
class Plan:
    is_full: bool
    entry_moves: float
    """The length of the annealing that makes one entrant."""
    entry_share: float
    """The share of a tournament that goes to making entrants; the rest improves them."""
    entry_begin: float
    """Where in the course of a melt an entrant begins. Only a large plant needs the hottest part."""
    clears_entrants: bool
    """Whether each entrant is rebuilt before it is judged. Only that clears what stands in a pipe's way."""
    region_begin: float
    """The earliest point in the course of a melt at which a region begins."""
    rebuild_share: float
    """The share of improvements that remove and reinsert; the rest melt a region."""
    follows_leader: bool
    """Whether the workers end by improving one layout together. A small plant gains more from rivals."""
    warmth: float
    """A factor on every temperature."""
    stiffness: float
    """A factor on the price of overlap."""
    tournament_moves: float
    """The length of a tournament when there is no limit."""


def make_plan(model: Model, fill: float) -> Plan:
    """`fill` is the share of the free site that the facilities take."""
    network = model.network
    movable = network.facilities[~network.facilities["fixed"]]
    count = len(movable)
    largeness = float(np.interp(math.log(count), np.log((20, 100)), (0, 1)))
    crowding = float(np.interp(fill, (0.65, 0.85), (0, 1)))
    # Many connections on one facility mostly cancel out, yet press the whole plant together harder.
    density = max(1.0, float(np.mean(movable["end_link"] - movable["first_link"])) / 5)
    is_full, clears_entrants = fill > FULL, model.counts_detours and count < 50
    melt_moves = max((1.5 + 3 * largeness**4) * count**3.4 + 2000, 1500 * crowding * count**2)
    return Plan(
        is_full=is_full,
        entry_moves=150 * count**2 + 1000 if is_full else melt_moves,
        entry_share=max(0.25 + 0.35 * largeness**2, 0.45 * clears_entrants, 0.8 * crowding),
        entry_begin=0.25 * (1 - largeness) * (1 - crowding / 2),
        clears_entrants=clears_entrants,
        region_begin=0.25 + 0.15 * largeness,
        rebuild_share=(0.8 if model.counts_detours else 0.5) * (1 - 0.9 * largeness),
        follows_leader=count >= 80 and not is_full,
        warmth=density**-0.33,
        stiffness=(1 + 0.7 * crowding) * density**0.4,
        tournament_moves=min(3000 * count**2 * (1 + 2 * crowding) + 100_000, 100_000 * count),
    )
