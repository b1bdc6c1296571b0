"""A price on each facility that its vehicle cannot reach. Any move may wall in one far away."""

from typing import NamedTuple

from graph_model.problem import Problem
from optimizer.kernels.compiled import inlined, subroutine
from optimizer.search import tuning
from optimizer.search.encoding.instance import NOBODY, Instance
from optimizer.search.state.state import SearchState
from optimizer.search.terms.access.free_space import flood
from optimizer.search.terms.access.gates import is_harmless, keep_gates
from optimizer.search.terms.access.stops import find_stop, keep_stop, still_serves
from optimizer.search.terms.access.survey import (
    Survey,
    new_survey,
    set_sides,
)
from optimizer.search.terms.interface import term


@term
class Access(NamedTuple):
    survey: Survey
    length: float
    """The metres of breach that each counts for."""

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Access | None":
        length = tuning.WALLED_IN_LENGTH * float(instance.bodies["size"].mean())
        return cls(new_survey(problem, instance), length) if instance.is_plot_plan else None

    def slow_total(self, instance: Instance, state: SearchState) -> float:
        _resurvey(self.survey, instance, state, False, NOBODY)
        _accept(self.survey)
        return _price(self, state, self.survey.walled_in[0])

    def breach(self, instance: Instance, state: SearchState) -> float:
        return float(self.survey.walled_in[0])

    def breach_at(self, instance: Instance, state: SearchState, facility: int) -> float:
        targets, stops, count = self.survey.targets, self.survey.stops, 0.0
        for number in range(len(targets)):
            count += (targets[number].facility == facility) & ~stops[number].is_reached
        return count

    def most_relief(self, instance: Instance, state: SearchState) -> float:
        return _price(self, state, min(self.survey.walled_in[0], tuning.MOST_FREED))

    def slow_change(self, instance: Instance, state: SearchState) -> float:
        _resurvey(self.survey, instance, state, True, NOBODY)
        return _price(self, state, self.survey.walled_in[1] - self.survey.walled_in[0])

    def accept_move(self, instance: Instance, state: SearchState) -> None:
        _accept(self.survey)

    def add_layout_kinks(self, instance: Instance, state: SearchState, axis: int) -> None:
        _resurvey(self.survey, instance, state, False, axis)


@inlined
def _price(access: Access, state: SearchState, count: float) -> float:
    return float(state.pending[0].strictness * access.length * count)


@inlined
def _accept(survey: Survey) -> None:
    survey.walled_in[0] = survey.walled_in[1]
    for number in range(len(survey.stops)):
        survey.stops[number] = survey.trial_stops[number]


@subroutine
def _resurvey(survey: Survey, instance: Instance, state: SearchState, is_move: bool, kink_axis: int) -> None:
    """Find the trial stops. Only after a move are the old ones of use. With an axis, add kinks along it."""
    vehicle, walled_in, is_unchanged = NOBODY, 0, False
    for number in range(len(survey.targets)):
        target, stop = survey.targets[number], survey.trial_stops[number]
        if target.vehicle != vehicle:
            vehicle = target.vehicle
            set_sides(survey, state, vehicle)
            is_unchanged = is_move and is_harmless(survey, instance, state, vehicle)
            if not is_unchanged:
                flood(survey.space, vehicle, len(survey.nearby))
            if kink_axis != NOBODY:
                keep_gates(survey, instance, state, vehicle, kink_axis)
        survey.trial_stops[number] = survey.stops[number]
        spot = state.spots[target.facility]
        if not spot.placed:
            continue
        if not (is_unchanged or (is_move and still_serves(survey, instance, state, target, stop))):
            find_stop(survey, spot, target, stop, kink_axis != NOBODY)
        walled_in += not stop.is_reached
        if kink_axis != NOBODY and stop.is_reached:
            keep_stop(survey, instance, state, target, stop, kink_axis)
    survey.walled_in[1] = walled_in
