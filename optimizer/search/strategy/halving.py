"""Successive halving: many quick starts, of which ever fewer are improved for ever longer.

A bracket is one such round, from its starts to its winner. Brackets repeat until the budget is spent.
"""

import math
from collections.abc import Callable

from optimizer.search import tuning
from optimizer.search.operators.operators import Operators
from optimizer.search.operators.starts import keep_homes
from optimizer.search.operators.workbench import Snapshot
from optimizer.search.strategy.population import Population
from optimizer.search.strategy.variations import offspring, repaired, vary

Judge = Callable[[Snapshot], Snapshot]
Polish = Callable[[Snapshot, float], Snapshot]
"""Last touches to a layout, within this many moves."""


class SuccessiveHalving:
    def __init__(
        self, operators: Operators, judge: Judge, polish: Polish | None, on_best: Callable[[Snapshot], None]
    ) -> None:
        self._on_best = on_best
        self.best: Snapshot | None = None
        self._operators, self._judge, self._polish = operators, judge, polish
        self._plan, self._budget, self._rng = operators.plan, operators.budget, operators.rng
        self._count = len(operators.bench.movable)
        self._compaction_moves = self._plan.compaction_moves * self._count**2

    def run(self, start: Snapshot | None) -> None:
        plan, budget, bench = self._plan, self._budget, self._operators.bench
        if start is None and keep_homes(bench, self._rng):
            start = bench.snapshot()
        seeded = [] if start is None else [self._offer(start)]
        self._construct()
        self._operators.try_speed()
        seeded = [self._improve_quickly(layout) for layout in seeded]
        if plan.unlimited_moves is None:
            self._start_quickly()
            self._run_equal_brackets(seeded)
        elif budget.monitor.is_unlimited:
            self._run_doubling_brackets(plan.unlimited_moves)
        else:
            if plan.has_mains:
                self._start_until_valid(tuning.SHORTEST_BRACKET_MOVES_EACH * self._count)
            longest = min(plan.start_moves / plan.start_share, budget.moves_left()) / tuning.EARLY_GROWTH
            self._run_growing_brackets(longest, tuning.EARLY_GROWTH)
            self._run_equal_brackets(seeded)

    def _improve_quickly(self, start: Snapshot) -> Snapshot:
        """New starts can take long to beat a fair layout, and the user who gave it is watching."""
        share = tuning.QUICK_SHARE * self._budget.moves_left()
        if share < tuning.QUICK_MOVES_EACH * self._count:
            return start
        return self._improve(
            start, min(tuning.GIVEN_START_MOVES_EACH * self._count, tuning.MOST_GIVEN_START_MOVES, share)
        )

    def _start_quickly(self) -> None:
        """A fair layout early, in case of Ctrl-C."""
        plan, quick = self._plan, tuning.QUICK_MOVES_EACH * self._count
        if quick < min(plan.start_moves, tuning.QUICK_SHARE * self._budget.moves_left()):
            self._new_start(quick, repairs=plan.repairs_starts)
        if self._operators.bench.instance.is_plot_plan:
            self._start_until_valid(quick)

    def _start_until_valid(self, moves: float) -> None:
        """Ever longer starts, since construction seldom keeps priced rules."""
        while self.best is None and self._is_brief(moves):
            self._new_start(moves, repairs=False)
            moves *= 2

    def _run_doubling_brackets(self, moves: float) -> None:
        """Whenever this is stopped, it has finished a bracket of at least a quarter of its work so far."""
        budget = self._budget
        budget.most_moves = budget.expected_moves = moves
        # Workers end their brackets at different times, so that one of them has done so lately.
        longest = moves / 2 ** self._rng.uniform(1.0, 2.0)
        self._run_growing_brackets(longest, 2)
        while self.best is None and longest < self._plan.bracket_moves:  # better late than no layout
            longest *= 2
            budget.most_moves = budget.expected_moves = budget.moves + longest
            self._run_bracket(longest, [])
        if self.best is not None:
            self._finish(self.best, budget.moves_left(), tuning.POLISH_SHARE * budget.moves_left())

    def _run_growing_brackets(self, longest: float, growth: float) -> None:
        if longest >= max(tuning.SHORTEST_BRACKET_MOVES_EACH * self._count, 2 * self._compaction_moves):
            self._run_growing_brackets(longest / growth, growth)
            self._run_bracket(longest, [])

    def _run_equal_brackets(self, seeded: list[Snapshot]) -> None:
        plan, budget = self._plan, self._budget
        is_unlimited, idle = budget.monitor.is_unlimited, 0
        longest = (
            (tuning.MOST_STARTS / tuning.POPULATION) ** 2
            if plan.evolves
            else tuning.MOST_STARTS / plan.start_share
        )
        moves = plan.bracket_moves if is_unlimited else longest * plan.start_moves
        is_long = moves > tuning.FEWEST_STARTS * plan.start_moves
        later_moves = moves if is_long else moves / 2
        while not budget.is_over and not (is_unlimited and idle >= tuning.PATIENCE):
            before = self.best.cost if self.best else math.inf
            if is_unlimited:
                budget.expected_moves = budget.moves + (tuning.PATIENCE - idle) * later_moves
            if seeded or self.best is None or is_long:
                self._run_bracket(moves, seeded)
            else:
                self._improve(self.best, later_moves)
            seeded = []
            idle = 0 if self.best and self.best.cost < before * (1 - tuning.WORTHWHILE) else idle + 1

    def _is_brief(self, moves: float) -> bool:
        return not self._budget.is_over and 4 * moves < min(
            2 * self._plan.start_moves, self._budget.moves_left()
        )

    def _construct(self) -> None:
        if layout := self._operators.construct():
            self._offer(layout)

    def _run_bracket(self, moves: float, candidates: list[Snapshot]) -> None:
        """One bracket of about this many moves, or as many as are left, by successive halving."""
        plan, budget = self._plan, self._budget
        moves = budget.rounded_to_limit(moves)
        end, population = budget.moves + moves, tuning.POPULATION * math.sqrt(moves / plan.start_moves)
        if plan.evolves and population >= tuning.SMALLEST_POPULATION:
            candidates += self._starts(population * plan.start_moves, repairs=False)
            candidates = self._evolve(candidates, budget.rounded_to_limit(end - budget.moves))
        else:
            candidates += self._starts(plan.start_share * moves, repairs=plan.repairs_starts)
        if self.best is not None and (not candidates or plan.start_share * moves < plan.start_moves / 2):
            candidates.append(self.best)
        while candidates and not budget.is_over:
            candidates, left = self._better_half(candidates), budget.rounded_to_limit(end - budget.moves)
            if len(candidates) == 1:
                self._finish(candidates[0], left, tuning.POLISH_SHARE * moves)
                return
            rounds = math.ceil(math.log2(len(candidates))) + 1
            candidates = [self._improve(layout, left / rounds / len(candidates)) for layout in candidates]

    def _finish(self, winner: Snapshot, moves: float, polish_moves: float) -> None:
        if self._polish is None:
            self._improve(winner, moves)
        else:
            self._keep(self._polish(self._improve(winner, moves - polish_moves), polish_moves))

    def _starts(self, moves: float, *, repairs: bool) -> list[Snapshot]:
        each = moves / max(1, round(moves / self._plan.start_moves))
        last_start, starts = self._budget.moves + moves - each / 2, []
        while self._budget.moves < last_start and self._can_start():
            starts.append(self._new_start(each, repairs=repairs))
        return [layout for layout in starts if layout]

    def _evolve(self, candidates: list[Snapshot], moves: float) -> list[Snapshot]:
        """Spend most of these moves on a genetic algorithm, by the estimates alone. Gives the best few."""
        if len(candidates) <= tuning.FINALISTS:
            return candidates
        operators, budget = self._operators, self._budget
        population = Population(candidates, ~operators.bench.instance.network.facilities["optional"])
        end = budget.moves + moves
        while (
            min(end - budget.moves, budget.moves_left()) > (1 - tuning.EVOLUTION_SHARE) * moves
            and not budget.is_over
        ):
            if child := offspring(operators, *population.parents(self._rng)):
                is_record = child.estimate < population.least_estimate * (1 - 1e-9)
                population.admit(self._offer(child) if is_record else child)
        judged = [self._offer(each) for each in population.members if not budget.is_over]
        return sorted(judged, key=lambda each: each.cost)[: tuning.FINALISTS]

    def _better_half(self, candidates: list[Snapshot]) -> list[Snapshot]:
        """Without twins, and without those too far behind to catch up."""
        distinct = sorted(
            {f"{each.cost:.9g}": each for each in candidates}.values(), key=lambda each: each.cost
        )
        limit = distinct[0].cost + tuning.OUT_OF_REACH * self._operators.scale * math.sqrt(self._count)
        return [each for each in distinct[: math.ceil(len(distinct) / 2)] if each.cost <= limit]

    def _can_start(self) -> bool:
        """Compacting a whole plant cannot be interrupted, so it is not begun just before the limit."""
        has_time = self.best is None or self._budget.moves_left() > self._compaction_moves
        return has_time and not self._budget.is_over

    def _new_start(self, moves: float, *, repairs: bool) -> Snapshot | None:
        operators = self._operators
        if self.best is None:
            self._construct()
        if self._plan.is_full and self.best is not None and self._rng.random() < tuning.PERMUTED_STARTS:
            layout = operators.permute(self.best, self._rng.uniform(*tuning.PERMUTED_START_BEGIN), moves)
        elif (layout := operators.anneal_all(moves, self.best)) and repairs:
            layout = repaired(operators, layout, tuning.REPAIR_EFFORT * moves)
        return layout and self._offer(layout)

    def _improve(self, layout: Snapshot, moves: float) -> Snapshot:
        """Vary a layout again and again, accepting small losses at first. Gives the best met."""
        operators, budget, best = self._operators, self._budget, layout
        end = budget.moves + moves
        while (left := end - budget.moves) > 0 and not budget.is_over:
            threshold = tuning.ACCEPTANCE_HEAT * operators.scale * left / moves * self._rng.exponential()
            layout = self._accepted(layout, vary(operators, layout, left), threshold)
            best = min(best, layout, key=lambda each: each.cost)
        return best

    def _accepted(self, layout: Snapshot, candidate: Snapshot | None, threshold: float) -> Snapshot:
        """The candidate, if it costs at most the threshold more."""
        # Judging can be slow, so the estimate must be promising: of the part that it misses, some may go.
        cutoff = threshold + min(layout.cost - layout.estimate, tuning.ESTIMATE_SLACK * self._operators.scale)
        if not candidate or candidate.estimate > layout.estimate + cutoff or candidate.is_same(layout):
            return layout
        candidate = self._offer(candidate)
        return candidate if candidate.cost <= layout.cost + threshold else layout

    def _offer(self, layout: Snapshot) -> Snapshot:
        return self._keep(self._judge(layout))

    def _keep(self, layout: Snapshot) -> Snapshot:
        """Remember a judged layout if it is the best so far."""
        if layout.keeps_rules and (self.best is None or layout.cost < self.best.cost * (1 - 1e-12)):
            if self.best is not None:
                self._budget.recorder.gains[layout.operator] += self.best.cost - layout.cost
            self.best = layout
            self._on_best(layout)
        return layout
