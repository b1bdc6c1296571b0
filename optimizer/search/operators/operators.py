"""The ways of getting to a valid layout. Each gives None when it ends on an invalid one, or time runs out."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from optimizer.kernels.compiled import Integers, Records
from optimizer.search import tuning
from optimizer.search.budget import Budget
from optimizer.search.encoding.plot_plan import RACK_ENDS
from optimizer.search.operators.annealer import Annealer
from optimizer.search.operators.crossover import crossover, new_grid
from optimizer.search.operators.global_placement import place
from optimizer.search.operators.rack_placement import place_along_racks
from optimizer.search.operators.regions import by_distance, with_partners
from optimizer.search.operators.ruin_recreate import Best, ruin_and_recreate
from optimizer.search.operators.starts import grow, pack, press_onto_site, scatter
from optimizer.search.operators.workbench import Snapshot, Workbench
from optimizer.search.plan import Plan

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made", Snapshot, Snapshot | None)


def recorded(
    operator: Callable[Concatenate["Operators", Arguments], Made],
) -> Callable[Concatenate["Operators", Arguments], Made]:
    """Count an operator's time, and sign what it makes."""

    @wraps(operator)
    def run(operators: "Operators", /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Made:
        with operators.budget.recorder.timing(operator.__name__):
            layout = operator(operators, *arguments, **keywords)
        return layout and replace(layout, operator=operator.__name__)

    return run


class Operators:
    def __init__(self, bench: Workbench, plan: Plan, budget: Budget, rng: np.random.Generator) -> None:
        self.bench, self.plan, self.budget, self.rng = bench, plan, budget, rng
        bodies = bench.instance.bodies[bench.movable]
        self._size, self._grid = float(bodies["size"].mean()), new_grid()
        self.scale = plan.temperature_factor * float(bodies["pull"].mean() * self._size)
        """The unit of temperature: about the cost of moving a facility by its own size."""
        self._annealer = Annealer(bench, plan, budget, rng, self.scale)
        self.separation = self._annealer.separation
        self._partial_slow_begin = 0.0 if plan.counts_slow_terms else math.inf

    def is_bare(self, layout: Snapshot) -> bool:
        """Whether its structures need none of the movable facilities."""
        return not len(self.bench.placed(layout.spots))

    @recorded
    def construct(self) -> Snapshot | None:
        """Grow a layout or, if there is no room for that, pack one, in ever less strict order of size."""
        bench, rng, budget = self.bench, self.rng, self.budget
        for attempt in range(tuning.PACKING_ATTEMPTS):
            budget.moves += tuning.CONSTRUCTION_MOVES_EACH * len(bench.movable)
            if (attempt == 0 and grow(bench, rng)) or pack(bench, rng, attempt / tuning.PACKING_ATTEMPTS):
                return bench.snapshot()
            if budget.is_over:
                break
        return None

    @recorded
    def anneal_all(self, moves: float, best: Snapshot | None = None) -> Snapshot | None:
        """A new layout, from nothing but perhaps the racks of the best so far: few ever change direction."""
        bench, moves = self.bench, self._strew(moves, best)
        begin, penalty_factor = self.plan.start_course(moves / len(bench.movable))
        for _ in range(tuning.MOST_ANNEALS):
            self._annealer.with_overlap(
                bench.movable, moves, begin, penalty_factor, self.plan.slow_begin, self.plan.start_cooling
            )
            if self.budget.is_over:
                break
            if bench.compact_once():
                if self.budget.is_over:  # that took the last of the time, and the layout is valid
                    return bench.snapshot()
                break
            # Jammed against the site's edges: warm it a little, with dearer overlap.
            moves, begin = tuning.REHEAT_EFFORT * moves, tuning.REHEAT_BEGIN
            penalty_factor *= tuning.REHEAT_PENALTY
        return self._remedied(self.separation.after_start(self._settle(bench.movable), best))

    def _strew(self, moves: float, best: Snapshot | None) -> float:
        """Put every facility where a start of this length takes it up. Gives the moves left to anneal."""
        bench, plan, rng = self.bench, self.plan, self.rng
        if plan.placed_density is not None:
            return self._place(plan.placed_density, moves, best)
        # A hurried anneal cannot sort out a scatter, so it starts from a grown layout instead.
        if moves > tuning.HURRIED * plan.start_moves or not grow(bench, rng):
            scatter(bench, rng)
        if (known := self._known_racks(best)) is not None:
            bench.load(
                np.where(bench.instance.parties == RACK_ENDS, known, bench.state.spots), bench.state.chosen
            )
        return moves

    def _known_racks(self, best: Snapshot | None) -> Records | None:
        """The best layout's spots, if this start is to take its racks."""
        has_racks = (self.bench.instance.parties == RACK_ENDS).any()
        return best.spots if best and has_racks and self.rng.random() < self.plan.known_rack_share else None

    def _place(self, density: float, moves: float, best: Snapshot | None) -> float:
        """Spend some of a start's moves on global placement. Gives the rest, less the time to compact."""
        bench, count, left = self.bench, len(self.bench.movable), self.budget.moves_left()
        moves = min(moves, max(left / 4, left - self.plan.compaction_moves * count**2, 1.0))
        placing = float(
            np.clip(tuning.PLACING_MOVES_EACH * count, *np.multiply(tuning.PLACING_SHARES, moves))
        )
        if self.plan.has_mains:
            places = place_along_racks(
                bench,
                density,
                placing,
                self.budget,
                self.rng,
                known=self._known_racks(best),
                is_roomy=best is None,
            )
        else:
            places = place(bench, density, placing, self.budget, self.rng)
        scatter(bench, self.rng, places)
        return moves - placing

    def try_speed(self) -> None:
        """Anneal for a moment, so that `Budget` knows how many moves a second is worth."""
        scatter(self.bench, self.rng)
        if self.plan.placed_density is not None:
            self.budget.reset_speed()  # constructing a large plant takes far longer than it counts for
        self._annealer.with_overlap(
            self.bench.movable, min(self._annealer.slice, self.plan.start_moves), 0.5, 1.0, math.inf
        )

    @recorded
    def anneal_region(self, layout: Snapshot, count: int, begin: float, moves: float) -> Snapshot | None:
        """Anneal some neighbouring facilities while the others stand still."""
        return self._anneal_region(layout, by_distance(self.bench, self.rng, layout), count, begin, moves)

    @recorded
    def crossover(self, recipient: Snapshot, donor: Snapshot, begin: float, moves: float) -> Snapshot | None:
        """Give a layout a branch of another, and anneal the whole a little to mend the seam."""
        bench = self.bench
        bench.load(recipient.spots, recipient.chosen)
        root = int(self.rng.choice(bench.placed(donor.spots)))
        crossover(bench.instance, bench.state, self._grid, donor.spots, donor.chosen, root)
        press_onto_site(bench)
        self.budget.moves += tuning.CROSSOVER_MOVES_EACH * len(bench.movable)
        if bench.overlaps().sum() > tuning.MISFIT * self._size * math.sqrt(len(bench.movable)):
            return None
        self._annealer.with_overlap(bench.movable, moves, begin, 1.0, self._partial_slow_begin)
        return self._settle(bench.movable)

    @recorded
    def ruin_and_recreate(self, layout: Snapshot, count: int, heat: float, moves: float) -> Snapshot:
        """Remove and reinsert among some neighbouring facilities, cooling from `heat`. Gives the best met."""
        if self.is_bare(layout):
            return layout
        bench, budget = self.bench, self.budget
        bench.load(layout.spots, layout.chosen)
        movers = with_partners(bench, layout, by_distance(bench, self.rng, layout)[:count])
        bench.free(movers)
        best, began = Best(layout.spots.copy(), layout.chosen.copy(), np.zeros(1)), budget.moves
        tries = math.ceil(
            min(moves / tuning.RECREATE_STAGES, self._annealer.slice)
            / (tuning.REINSERTION_MOVES + len(movers))
        )
        while (progress := (budget.moves - began) / moves) < 1 and not budget.is_over:
            temperature = heat * self.scale / tuning.RECREATE_COOLING**progress
            pushes = ruin_and_recreate(
                bench.instance, bench.state, bench.flow, movers, temperature, tries, best
            )
            budget.moves += tries * tuning.REINSERTION_MOVES + pushes * len(movers) * tuning.PUSH_MOVES_EACH
        bench.load(best.spots, best.chosen)
        return bench.snapshot()

    @recorded
    def permute(self, layout: Snapshot, begin: float, moves: float) -> Snapshot | None:
        """Anneal by changing places, with no overlap at all: the way to search a full site."""
        bench = self.bench
        bench.load(layout.spots, layout.chosen)
        self._annealer.permute(begin, moves)
        return None if bench.overlaps().any() else bench.snapshot()

    def _anneal_region(
        self,
        layout: Snapshot,
        nearest: Integers,
        count: int,
        begin: float,
        moves: float,
        penalty_factor: float = 1.0,
    ) -> Snapshot | None:
        self.bench.load(layout.spots, layout.chosen)
        movers = with_partners(self.bench, layout, nearest[:count])
        self._annealer.with_overlap(movers, moves, begin, penalty_factor, self._partial_slow_begin)
        around = nearest[count : tuning.SETTLED_SURROUNDINGS * count]
        return self._settle(np.concatenate([movers, around[~np.isin(around, movers)]]))

    def _remedied(self, layout: Snapshot | None) -> Snapshot | None:
        """Anneal regions round what breaks a priced rule, or a breach would hide a good start."""
        for count, begin, penalty_factor, effort in self.plan.remedies:
            if layout is None or layout.keeps_rules or self.budget.is_over or self.is_bare(layout):
                break
            culprits = self.bench.culprits(layout)
            middle = self.rng.choice(culprits) if len(culprits) else None
            nearest = by_distance(self.bench, self.rng, layout, middle)
            moves = effort * self.plan.region_moves * min(count, len(nearest)) ** 2
            mended = self._anneal_region(layout, nearest, count, begin, moves, penalty_factor)
            layout = mended if mended and mended.cost < layout.cost else layout
        return layout

    def _settle(self, facilities: Integers) -> Snapshot | None:
        """Remove the overlaps by sliding these facilities or, failing that, by moving some elsewhere."""
        bench, budget = self.bench, self.budget
        bench.free(facilities)
        lifted: list[int] = []
        while not budget.is_over and not bench.compact_once():
            lifted += bench.lift_deepest()
        largest_first = sorted(lifted, key=lambda each: -bench.instance.bodies["size"][each])
        if budget.is_over or not bench.insert_missing(np.array(largest_first, dtype=np.int64)):
            return None
        layout = bench.snapshot()
        while not budget.is_over and bench.compact_once():
            previous, layout = layout, bench.snapshot()
            if layout.cost > previous.cost * (1 + 1e-9):  # by a cost that the kinks do not show
                layout = previous
            if layout.cost >= previous.cost * (1 - tuning.SETTLED_GAIN):
                break
        budget.moves += tuning.SETTLE_MOVES_EACH * len(facilities) + len(bench.movable)
        return layout
