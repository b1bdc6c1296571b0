"""The course of the search: many quick layouts, of which ever fewer are improved for ever longer."""

import math
from collections.abc import Callable

from optimizer.search.operators import Operators
from optimizer.search.starts import grow, keep_homes, pack
from optimizer.search.variations import cleared, vary
from optimizer.search.workbench import Snapshot

Judge = Callable[[Snapshot], Snapshot]

MOST_ENTRANTS = 48
FEWEST_ENTRANTS = 4
"""With no limit, a further tournament is held only if it is as long as this many entrants."""
QUICK_MOVES_EACH = 2000
PACKING_ATTEMPTS = 20
CONSTRUCTION_MOVES_EACH = 30
SHUFFLED_SHARE = 0.95
"""The share of entrants on a full site that are shuffled from the best layout; the rest are melted."""
CLEARING = 1.5
"""The moves that go to clearing an entrant, for each that went to making it."""
ACCEPTANCE_HEAT = 0.13
"""For accepting a variation that costs more, in the operators' `scale`."""
HOPELESS = 0.25
"""The lead that improving cannot make up, in `scale` times the square root of the number of facilities."""
PATIENCE = 3
"""With no limit, the search stops after this many tournaments without a gain worth having."""
WORTHWHILE = 0.002


class Tournaments:
    def __init__(self, operators: Operators, judge: Judge) -> None:
        self.best: Snapshot | None = None
        self._operators, self._judge = operators, judge
        self._plan, self._pace, self._dice = operators.plan, operators.pace, operators.dice
        self._count = len(operators.bench.movable)

    def run(self, start: Snapshot | None) -> None:
        plan, pace, bench = self._plan, self._pace, self._operators.bench
        if start is None and keep_homes(bench, self._dice):
            start = bench.snapshot()
        seeded = [] if start is None else [self._offer(start)]
        self._construct()
        self._operators.try_speed()
        quick = QUICK_MOVES_EACH * self._count
        if quick < min(plan.entry_moves, pace.moves_left() / 10):  # a fair layout early, in case of Ctrl-C
            self._enter(quick)
        is_unlimited, idle = pace.watch.is_unlimited, 0
        moves = plan.tournament_moves if is_unlimited else MOST_ENTRANTS * plan.entry_moves / plan.entry_share
        while not pace.is_over and not (is_unlimited and idle >= PATIENCE):
            before = self.best.cost if self.best else math.inf
            if seeded or self.best is None or moves > FEWEST_ENTRANTS * plan.entry_moves:
                self._hold(moves, seeded)
            else:
                self._improve(self.best, moves / 2)
            seeded = []
            idle = 0 if self.best and self.best.cost < before * (1 - WORTHWHILE) else idle + 1

    def _construct(self) -> None:
        """Grow a layout or, if there is no room for that, pack one, in ever less strict order of size."""
        bench, dice, pace = self._operators.bench, self._dice, self._pace
        pace.moves += CONSTRUCTION_MOVES_EACH * self._count
        is_built = grow(bench, dice) or pack(bench, dice, 0.0)
        for attempt in range(1, PACKING_ATTEMPTS):
            if is_built or pace.is_over:
                break
            pace.moves += CONSTRUCTION_MOVES_EACH * self._count
            is_built = pack(bench, dice, attempt / PACKING_ATTEMPTS)
        if is_built:
            self._offer(bench.snapshot())

    def _hold(self, moves: float, field: list[Snapshot]) -> None:
        """One tournament of about this many moves, or as many as are left, by successive halving."""
        plan, pace = self._plan, self._pace
        moves = pace.rounded_to_limit(moves)
        end, entry_budget = pace.moves + moves, plan.entry_share * moves
        each = entry_budget / max(1, round(entry_budget / plan.entry_moves))
        last_entry = pace.moves + entry_budget - each / 2
        while pace.moves < last_entry and self._can_enter():
            field += filter(None, [self._enter(each)])
        if self.best is not None and (not field or each < plan.entry_moves / 2):
            field.append(self.best)
        while field and not pace.is_over:
            field, left = self._better_half(field), pace.rounded_to_limit(end - pace.moves)
            if len(field) == 1:
                self._improve(field[0], left, follows=plan.follows_leader)
                return
            rounds = math.ceil(math.log2(len(field))) + 1
            field = [self._improve(layout, left / rounds / len(field)) for layout in field]

    def _better_half(self, field: list[Snapshot]) -> list[Snapshot]:
        """Without twins, and without those too far behind to catch up."""
        distinct = sorted({f"{each.cost:.9g}": each for each in field}.values(), key=lambda each: each.cost)
        limit = distinct[0].cost + HOPELESS * self._operators.scale * math.sqrt(self._count)
        return [each for each in distinct[: math.ceil(len(distinct) / 2)] if each.cost <= limit]

    def _can_enter(self) -> bool:
        """Compacting a whole plant cannot be interrupted, so it is not begun just before the limit."""
        has_time = self.best is None or self._pace.moves_left() > 2 * self._count**2
        return has_time and not self._pace.is_over

    def _enter(self, moves: float) -> Snapshot | None:
        operators = self._operators
        if self.best is None:
            self._construct()
        if self._plan.is_full and self.best is not None and self._dice.random() < SHUFFLED_SHARE:
            layout = operators.shuffle(self.best, self._dice.uniform(0.0, 0.3), moves)
        elif (layout := operators.melt_all(moves)) and self._plan.clears_entrants:
            layout = cleared(operators, layout, CLEARING * moves)
        return layout and self._offer(layout)

    def _improve(self, layout: Snapshot, moves: float, *, follows: bool = False) -> Snapshot:
        """Vary a layout again and again, accepting small losses at first. Gives the best met.

        With `follows`, go on from another worker's layout whenever that is better.
        """
        operators, pace, best = self._operators, self._pace, layout
        end = pace.moves + moves
        while (left := end - pace.moves) > 0 and not pace.is_over:
            if follows and (leader := self._leader()) and leader.cost < best.cost:
                best = layout = self.best = leader
            allowance = ACCEPTANCE_HEAT * operators.scale * left / moves * self._dice.exponential()
            layout = self._accepted(layout, vary(operators, layout, left), allowance)
            best = min(best, layout, key=lambda each: each.cost)
        return best

    def _accepted(self, layout: Snapshot, candidate: Snapshot | None, allowance: float) -> Snapshot:
        """The candidate, if it costs at most the allowance more."""
        # Judging can be slow, so the estimate must give hope: of the part that it misses, some may go.
        hope = allowance + min(layout.cost - layout.estimate, 2 * self._operators.scale)
        if not candidate or candidate.estimate > layout.estimate + hope or candidate.is_same(layout):
            return layout
        candidate = self._offer(candidate)
        return candidate if candidate.cost <= layout.cost + allowance else layout

    def _leader(self) -> Snapshot | None:
        """The best layout of any worker. That depends on timing, so only a run against the clock asks."""
        watch = self._pace.watch
        is_timed = watch.time_limit is not None and watch.iterations is None
        return leader if is_timed and isinstance(leader := watch.leader, Snapshot) else None

    def _offer(self, layout: Snapshot) -> Snapshot:
        """Have a layout judged, and keep it if it is the best so far."""
        layout = self._judge(layout)
        if self.best is None or layout.cost < self.best.cost * (1 - 1e-12):
            self.best = layout
            self._pace.watch.report(layout.cost, layout)
        return layout
