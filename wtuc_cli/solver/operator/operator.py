"""The operator, who knows an outcome up to the present hour, and nothing later."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.operator.expectation import Expectation, Series
from wtuc_cli.solver.operator.hard_rules import RuleKeeper, States
from wtuc_cli.solver.operator.programme import WholeProgramme
from wtuc_cli.solver.operator.rounding import commit, commit_exactly, settle_stops
from wtuc_cli.solver.operator.view import Answer, OpenView
from wtuc_cli.solver.prices import Prices


class NoDispatch(Exception):
    """A unit's own rules leave it nothing that it could do."""


class Operated(NamedTuple):
    schedule: Schedule  # after the hours that were run, it is only what was expected
    prices: Prices | None


class Operator:
    """Runs the plan `on`. The units that `forecast` has as fast-start units are not held to it.

    An outcome's schedule depends on no other outcome that was run.
    """

    def __init__(
        self, forecast: Problem, on: Commitment, correlation: float, *, load_is_certain: bool = True
    ) -> None:
        self._forecast, self._correlation = forecast, correlation
        self._on, self._load_is_certain = on[: forecast.shape[0]] != 0, load_is_certain
        self._whole = WholeProgramme(forecast, on)

    def run(self, outcome: Problem, hours: int | None = None, *, priced: bool = False) -> Operated:
        """Run the first `hours` of an outcome, and leave the rest able to keep the hard rules.

        `outcome` differs from the forecast in its load and renewables alone.
        """
        expectation = Expectation(self._forecast, outcome, self._correlation)
        hours = hours or outcome.hours
        planned_h = min(hours, expectation.foretold_h)
        planned_h = planned_h if planned_h and self._plan_is_cheaper else 0
        shift = self._worked(expectation, planned_h, hours, priced)
        shift.hand_over(hours)
        prices = shift.whole.prices(shift.duals) if priced else None
        return Operated(shift.whole.schedule(shift.values), prices)

    def on_forecast(self) -> Schedule:
        """With the fast starts made hour by hour, whatever the plan has for them."""
        shift = self._worked(
            Expectation(self._forecast, self._forecast, 0), 0, self._forecast.hours
        )
        return shift.whole.schedule(shift.values)

    @cached_property
    def _plan_is_cheaper(self) -> bool:
        """Whether, on the forecast, the plan's own fast starts beat those made hour by hour.

        If so, there is no cause to leave the plan until the forecast fails.
        """
        if not (self._whole.cells >= 0).any():
            return True
        keeper = self._new_keeper()
        if keeper and not keeper.plan_keeps_rules:
            return False
        expectation, hours = Expectation(self._forecast, self._forecast, 0), self._forecast.hours
        hourly_cost = self._worked(expectation, 0, hours).cost
        try:
            return self._worked(expectation, hours, hours).cost <= hourly_cost
        except NoDispatch:  # a plan on scenarios need not keep the rules of its fast-start units
            return False

    def _new_keeper(self) -> RuleKeeper | None:
        if self._whole.hard_rules is None:
            return None
        return RuleKeeper(self._whole.hard_rules, self._on, self._load_is_certain)

    def _worked(
        self, expectation: Expectation, planned_h: int, hours: int, priced: bool = False
    ) -> "_Shift":
        if self._whole.has_grown:  # rows that another outcome needed could tip a tie
            self._whole = WholeProgramme(self._forecast, self._on)
        shift = _Shift(self._whole, self._new_keeper(), priced)
        if planned_h:
            shift.follow(self._on, expectation.at(0), planned_h)
        for hour in range(planned_h, hours):
            shift.decide(hour, expectation.at(hour))
        return shift


class _Shift:
    """One outcome at work. `values` are what was done so far, and then what is expected."""

    def __init__(self, whole: WholeProgramme, keeper: RuleKeeper | None, priced: bool) -> None:
        self.whole, self._keeper, self._priced = whole, keeper, priced
        self.values, self.duals = whole.on_forecast.copy(), np.zeros(len(whole.matrix.row_first))
        self._view: OpenView | None = None

    @property
    def cost(self) -> float:
        return float(self.whole.matrix.cost @ self.values)

    def follow(self, on: Commitment, series: Series, hours: int) -> None:
        """Dispatch the whole horizon with the planned fast starts, and run the first `hours`."""
        is_free, lacks_rows = self.whole.cells >= 0, True
        while lacks_rows:
            view = self._opened(0, self.whole.hours, series)
            view.limits[:, view.places(self.whole.cells[is_free])] = on[: len(is_free)][is_free]
            self._take(view, view.solve(), 0)
            lacks_rows = self._added_rows(slice(None))
        self.whole.fill_pieces_in_order(self.values, slice(None))
        if self._keeper:
            schedule = self.whole.schedule(self.values)
            for hour in range(hours):
                self._keeper.settle(hour, schedule, {})

    def decide(self, hour: int, series: Series) -> None:
        """Set this hour. It is set again for as long as it puts a hard rule out of reach."""
        ordered: States = {}
        self._optimise(hour, series, ordered)
        if self._keeper is None:
            return
        self._keeper.learn_load(hour, series.load_mw)
        while more := self._keeper.settle(hour, self.whole.schedule(self.values), ordered):
            ordered |= more
            self._optimise(hour, series, ordered)

    def hand_over(self, first: int) -> None:
        """From this hour on, expect a commitment that keeps the hard rules."""
        if self._keeper:
            expected = self.whole.schedule(self.values).on
            for cell, is_on in self._keeper.rest(first, expected).items():
                self.values[self.whole.cells[cell]] = is_on

    def _optimise(self, hour: int, series: Series, ordered: States) -> None:
        span, lacks_rows = self.whole.span(hour), True
        while lacks_rows:
            view = self._opened(*span, series)
            view.hold(hour, self.values)
            for cell, is_on in ordered.items():
                view.limits[:, view.places(self.whole.cells[cell])] = is_on
            limits, answer = view.limits.copy(), self._committed(view, hour)
            if answer.solution is None:
                view.limits = limits
                view.allow_rounding()
                answer = self._committed(view, hour)
            self._take(view, answer, hour)
            lacks_rows = self._added_rows(slice(hour, span[1]))
        self.whole.fill_pieces_in_order(self.values, slice(hour, hour + 1))

    def _committed(self, view: OpenView, hour: int) -> Answer:
        whole, unserved = self.whole, self.whole.unserved[hour : hour + 1]
        (units,) = np.nonzero(whole.cells[:, hour] >= 0)
        if not len(units):
            return view.solve()
        cells, rows = view.places(whole.cells[units, hour]), whole.rows[units]
        shed, limits = view.places(unserved[unserved >= 0]), view.limits.copy()
        found = commit(view, cells, rows["p_min_mw"], shed)
        if found.solution is None or hour + 1 == whole.hours:
            return found
        view.limits[:, cells] = is_on = found.values[cells] > 0.5
        later = whole.cells[units, hour + 1]
        stops_low = (later >= 0) & (rows["shutdown_mw"] < rows["p_max_mw"])
        may_stop = is_on & stops_low
        settled = settle_stops(
            view, view.places(later[may_stop]), rows["p_min_mw"][may_stop], found
        )
        if settled.values[shed].sum() <= found.values[shed].sum() + ROUNDING_MW:
            return settled
        view.limits = limits  # a stop holds an output down, so another unit may be needed now
        exact = commit_exactly(view, np.r_[cells, view.places(later[stops_low])])
        return min(settled, exact, key=lambda each: each.cost)

    def _opened(self, first: int, end: int, series: Series) -> OpenView:
        view = self.whole.view(first, end)
        if self._view is None or self._view.view is not view:
            self._view = OpenView(view)
        self._view.expect(self.whole.limits(series))
        return self._view

    def _take(self, opened: OpenView, answer: Answer, hour: int) -> None:
        if answer.solution is None:
            raise NoDispatch(f"in hour {hour + 1}, no dispatch keeps every unit's own rules")
        view = opened.view
        self.values[view.columns] = answer.values
        if self._priced:
            is_open = self.whole.matrix.row_hour[view.rows] >= hour
            self.duals[view.rows[is_open]] = np.array(answer.solution.row_dual)[is_open]

    def _added_rows(self, hours: slice) -> bool:
        if not self.whole.add_broken(self.values, hours):
            return False
        matrix = self.whole.matrix
        self.values = np.pad(self.values, (0, len(matrix.cost) - len(self.values)))
        self.duals = np.pad(self.duals, (0, len(matrix.row_first) - len(self.duals)))
        return True
