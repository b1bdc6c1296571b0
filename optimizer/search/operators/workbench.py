"""One worker's kernels and their scratch space, behind plain Python methods."""

import copy
from dataclasses import dataclass

import numpy as np

from optimizer.kernels.compiled import Floats, Integers, Records
from optimizer.kernels.rng import Rng
from optimizer.search import tuning
from optimizer.search.encoding.instance import NOBODY, Instance, X, Y
from optimizer.search.encoding.plot_plan import RACK_ENDS
from optimizer.search.operators.compaction import DONE, TOO_MANY_ARCS, compact
from optimizer.search.operators.min_cost_flow import new_flow_network
from optimizer.search.operators.ruin_recreate import construct
from optimizer.search.state.overlap import overlap_depths
from optimizer.search.state.state import new_state, reindex
from optimizer.search.terms.interface import evaluate, locate_breaches


@dataclass(frozen=True)
class Snapshot:
    cost: float
    estimate: float
    """The kernels' cost. Under the routed objective, the judge replaces `cost` with the true one."""
    spots: Records
    chosen: Integers
    keeps_rules: bool
    """The priced ones. No snapshot has an overlap."""
    operator: str = ""
    """The one that made it."""

    def is_same(self, other: "Snapshot") -> bool:
        return self.estimate == other.estimate and np.array_equal(self.spots, other.spots)


class Workbench:
    def __init__(self, instance: Instance, site: Floats, rng: Rng) -> None:
        self.instance = instance._replace(terms=copy.deepcopy(instance.terms))  # a term may remember things
        self.site = site
        self.state = new_state(instance, site, rng)
        self.movable = np.flatnonzero(instance.bodies["turn_count"]).astype(np.int64)
        self.movers = self.movable
        """Those of the movable facilities that are free just now."""
        self.flow = new_flow_network(instance, len(self.state.kinks))

    def snapshot(self) -> Snapshot:
        cost, breach = evaluate(self.instance, self.state)
        return Snapshot(cost, cost, self.state.spots.copy(), self.state.chosen.copy(), breach <= 0)

    def load(self, spots: Records, chosen: Integers) -> None:
        """Take up a layout, with every movable facility free."""
        self.state.spots[:], self.state.chosen[:] = spots, chosen
        self.free(self.movable)
        reindex(self.instance, self.state)

    def free(self, facilities: Integers) -> None:
        """Let these facilities move, and no others."""
        self.movers = facilities
        self.state.is_free[:] = False
        self.state.is_free[facilities] = True

    def placed(self, spots: Records) -> Integers:
        """The movable facilities that are on the site."""
        return np.compress(spots["placed"][self.movable], self.movable)

    def overlaps(self) -> Floats:
        depths = np.empty(len(self.instance.bodies))
        overlap_depths(self.instance, self.state, depths)
        return depths

    def culprits(self, layout: Snapshot) -> Integers:
        """The facilities that have a part in a breach. Ends of racks count only if nothing else does."""
        self.load(layout.spots, layout.chosen)
        breaches = np.empty(len(self.instance.bodies))
        evaluate(self.instance, self.state)
        locate_breaches(self.instance, self.state, breaches)
        found = np.flatnonzero((breaches > 0) & layout.spots["placed"])
        equipment = found[self.instance.parties[found] != RACK_ENDS]
        return equipment if len(equipment) else found

    def insert_missing(self, order: Integers, *, packs: bool = False) -> bool:
        return construct(self.instance, self.state, order, packs) == NOBODY

    def compact_once(self) -> bool:
        """Slide the free facilities along x, then along y. False if overlaps remain."""
        self._compact_along(X)
        if not self._compact_along(Y):
            self._compact_along(X)
        return not self.overlaps().any()

    def lift_deepest(self) -> list[int]:
        """Take off the site some of the facilities that overlap most for their size."""
        shares = self.overlaps() / np.maximum(self.instance.bodies["size"], self.flow.grain) ** 2
        count = 1 + np.count_nonzero(shares) // tuning.OVERLAPS_PER_LIFT
        lifted = np.argsort(-shares, kind="stable")[:count]
        self.state.spots["placed"][lifted] = False
        reindex(self.instance, self.state)
        return list(lifted)

    def _compact_along(self, axis: int) -> bool:
        while (outcome := compact(self.instance, self.state, self.flow, self.movers, axis)) == TOO_MANY_ARCS:
            self.flow = new_flow_network(self.instance, 4 * len(self.flow.arcs))
            self.state = self.state._replace(kinks=np.zeros(len(self.flow.arcs), self.state.kinks.dtype))
        return outcome == DONE
