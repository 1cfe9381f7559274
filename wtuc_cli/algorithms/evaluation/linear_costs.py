"""Exact costs from a linear programme that is kept, and that gives a cut with each."""

import math
from functools import cached_property

import numpy as np

from wtuc_cli.algorithms.evaluation.each_scenario import EachScenario
from wtuc_cli.algorithms.evaluation.exact_costs import CoupledDispatch, Lesson
from wtuc_cli.algorithms.evaluation.prices import ShadowPrices
from wtuc_cli.algorithms.evaluation.programme import FAST_START_GAP, KeptProgramme, Solved
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.algorithms.record import PricedSchedule
from wtuc_cli.kernels.jit import BitTable, FloatTable

_MOST_MISSED_MW = 1e9  # for a string that has no dispatch at all
_SURE_SHARE = 0.75  # whole fast starts are taken to add this share of the least that they have
# After a few seconds' work, they are taken to add what they did to the best plan. That is safe only
# if what they have added differs by less than this share of the cost.
_MILP_ITERATIONS = 12_000
_STEADY_SHARE = 0.02
_MOST_MILP_ITERATIONS = 100_000  # if it is not safe; after that, the best plan stays
_SAME_DOLLARS = 1e-4


def relaxed_prices(setting: RunSetting) -> ShadowPrices:
    """Return the prices of the linear relaxation on the forecast, or none if it has no answer."""
    relaxation = setting.forecast_programme.relaxation
    return relaxation.prices if relaxation else ShadowPrices.none(setting)


class LinearProgramme(CoupledDispatch):
    """On a forecast."""

    def relaxed_commitment(self) -> FloatTable | None:
        relaxation = self._setting.forecast_programme.relaxation
        return relaxation.shares if relaxation else None

    def lesson(self, on: BitTable, best_cost: float) -> Lesson | None:
        programme, system = self._setting.forecast_programme, self._setting.system
        solved = programme.dispatch(on)
        if solved is None:
            return None
        lesson = _lesson(programme, solved, system.cost_ceiling)
        if lesson.cost >= best_cost:
            return lesson
        found = programme.incumbent(on)
        if not solved.misses and found.cost < system.cost_ceiling:
            priced = PricedSchedule(found.cost, found.schedule(system))
            return lesson._replace(cost=priced.cost, priced=priced)
        # The programme's chords may miss a limit on tonnes that can just be met. It may also shed
        # load beside a surplus, which the model forbids. So the full dispatch has the last word.
        priced = self.priced(on)
        if solved.misses and priced.cost >= system.cost_ceiling:
            return lesson._replace(priced=priced._replace(cost=lesson.cost))
        return lesson._replace(cost=priced.cost, cost_in_cuts=priced.cost, priced=priced)

    def refined(self, rough: PricedSchedule) -> PricedSchedule:
        """The programme cuts quadratic costs into few chords, and lets stores cycle for nothing."""
        exact = self.priced(rough.schedule.on.astype(np.uint8))
        return exact if exact.cost <= rough.cost + _SAME_DOLLARS else rough


class ScenarioProgramme(EachScenario):
    """In all scenarios at once."""

    def __init__(self, setting: RunSetting) -> None:
        super().__init__(setting)
        self._added_costs: list[float] = []  # by whole fast starts, to each plan that had them
        self._best_added_cost = 0.0  # to the best plan

    def relaxed_commitment(self) -> FloatTable | None:
        relaxation = self._programme.relaxation
        return relaxation.shares if relaxation else None

    def has_loose_cuts(self) -> bool:
        """The cuts let fast-start units be partly on."""
        return self._programme.has_fast_starts

    def lesson(self, on: BitTable, best_cost: float) -> Lesson | None:
        programme, ceiling = self._programme, self._setting.system.cost_ceiling
        solved = programme.dispatch(on)
        if solved is None:
            return None
        if programme.has_fast_starts and not solved.misses:
            solved = self._with_whole_starts(solved, best_cost if best_cost < ceiling else math.inf)
        return _lesson(programme, solved, ceiling)

    def _with_whole_starts(self, relaxed: Solved, best_cost: float) -> Solved:
        """Solve the slow MILP of the fast starts only where the plan is likely to beat the best."""
        if self._can_guess_added_cost(relaxed.cost):
            return relaxed._replace(cost=relaxed.cost + self._best_added_cost)
        if self._programme.milp_iterations > _MOST_MILP_ITERATIONS and best_cost < math.inf:
            return relaxed._replace(cost=max(relaxed.cost, best_cost))
        likely_cost = relaxed.cost + _SURE_SHARE * min(self._added_costs, default=0.0)
        to_beat = best_cost - FAST_START_GAP * abs(relaxed.cost)
        if likely_cost >= to_beat:
            return relaxed._replace(cost=max(likely_cost, best_cost))
        whole = self._programme.cost_with_whole_starts(to_beat)
        if not whole.misses and whole.cost != to_beat:  # it was not cut off
            self._added_costs.append(whole.cost - relaxed.cost)
        if whole.cost >= to_beat:
            whole = whole._replace(cost=max(whole.cost, best_cost))
        else:
            self._best_added_cost = whole.cost - relaxed.cost
        return whole._replace(cut=relaxed.cut)

    def _can_guess_added_cost(self, cost: float) -> bool:
        """Whether the MILP has had its share of work, and has added about the same to each plan."""
        if not self._added_costs or self._programme.milp_iterations < _MILP_ITERATIONS:
            return False
        return max(self._added_costs) - min(self._added_costs) < _STEADY_SHARE * abs(cost)

    @cached_property
    def _programme(self) -> KeptProgramme:
        return KeptProgramme(self._setting.problem, self._setting.is_overdue)


def _lesson(programme: KeptProgramme, solved: Solved, ceiling: float) -> Lesson:
    if not solved.misses:
        return Lesson(solved.cost, solved.cost, programme.store_mw(), solved.cut)
    missed_mw = min(abs(solved.cost) / programme.miss_price, _MOST_MISSED_MW)
    # A feasible string beats this one even if it costs more, so the cuts must leave it room.
    cost_in_cuts = solved.cost + programme.miss_price
    return Lesson(ceiling * (1 + missed_mw), cost_in_cuts, programme.store_mw(), solved.cut)
