"""Keeps the best string, and chooses those that get their exact cost, which is slow to find."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from wtuc_cli.algorithms.evaluation.exact_costs import ExactCost
from wtuc_cli.algorithms.evaluation.hourly_costs import HourByHour
from wtuc_cli.algorithms.evaluation.prices import ShadowPrices
from wtuc_cli.algorithms.evaluation.quick_cost import QuickCost
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.algorithms.record import PricedSchedule, Record, plan_of
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats
from wtuc_cli.kernels.system import as_schedule

# Another string may gain more from an exact dispatch than the best one did, by this factor.
_MARGIN_FACTOR = 2
# Between exact dispatches come at least this many evaluations, and one for so many bits, so that
# the dispatches take no longer than the rest of a run.
_LEAST_WAIT = 20
_BITS_A_WAIT = 12
# Where wind is curtailed for ramps, a quick cost can be over 1% too high, and then ranks strings
# badly. After an error of this share, the wait is at most so many evaluations for each hour.
_LARGE_ERROR = 0.005
_SHORT_WAIT_AN_HOUR = 5


def least_wait(setting: RunSetting) -> int:
    """Return the fewest evaluations between two strings that are shortlisted."""
    return max(_LEAST_WAIT, setting.system.held.size // _BITS_A_WAIT)


class Shortlist:
    """Trusts the quick cost. Only the run's last best string may get its exact cost."""

    has_true_costs = True  # whether each cost that `rank` gives is that of a checked schedule

    def __init__(
        self,
        setting: RunSetting,
        record: Record,
        new_quick_cost: Callable[[ShadowPrices], QuickCost],
        find_prices: Callable[[RunSetting], ShadowPrices],
        exact: ExactCost,
    ) -> None:
        self._setting, self._record, self._exact = setting, record, exact
        self._new_quick_cost, self._find_prices = new_quick_cost, find_prices

    def rank(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each string in place, write its ranked cost, and keep the best."""
        self._quick.repair_and_price(commitments, costs)
        index = costs.argmin()
        self._record.keep(commitments[index], costs[index], is_estimate=not self.has_true_costs)

    def result(self, redispatch: bool) -> PricedSchedule:
        """Return the run's best schedule, with its exact cost if `redispatch` is set."""
        record = self._record
        if not record.is_priced:
            record.keep_priced(self._dispatched_hourly(record.on, record.cost))
            if redispatch:
                record.keep_priced(self._exact.priced(record.on))
        assert record.priced
        return record.priced

    @cached_property
    def _quick(self) -> QuickCost:
        """It is built late, since some algorithms evaluate no string."""
        return self._new_quick_cost(self._find_prices(self._setting))

    def _dispatched_hourly(self, on: BitTable, quick_cost: float) -> PricedSchedule:
        hourly = self._quick.hourly
        assert isinstance(hourly, HourByHour)
        return PricedSchedule(quick_cost, as_schedule(hourly.system, on, hourly.outputs_mw(on)))


class RampShortlist(Shortlist):
    """Under ramps, a dispatch of the whole horizon may be cheaper than the quick one.

    So now and then, the cheapest string that has not had one gets it.
    """

    def __init__(
        self,
        setting: RunSetting,
        record: Record,
        new_quick_cost: Callable[[ShadowPrices], QuickCost],
        find_prices: Callable[[RunSetting], ShadowPrices],
        exact: ExactCost,
    ) -> None:
        super().__init__(setting, record, new_quick_cost, find_prices, exact)
        self._exact_costs: dict[bytes, float] = {}
        self._candidate: tuple[float, BitTable] | None = None  # its quick cost, and the string
        self._due_at = 0  # in evaluations
        self._margin = 0.0  # by which a quick cost may be too high

    def rank(self, commitments: BitTables, costs: Floats) -> None:
        self._price_quickly(commitments, costs)
        index = self._cheapest_new(commitments, costs)
        if index is not None:
            self._record.keep(commitments[index], costs[index], is_estimate=False)
            if not self._candidate or costs[index] < self._candidate[0]:
                self._candidate = costs[index], commitments[index].copy()
        if self._is_due() and self._is_promising():
            self._dispatch_candidate()
            self._cheapest_new(commitments, costs)

    def _price_quickly(self, commitments: BitTables, costs: Floats) -> None:
        self._quick.repair_and_price(commitments, costs)

    def _cheapest_new(self, commitments: BitTables, costs: Floats) -> int | None:
        """Find the cheapest that has had no exact cost. Those before it get theirs."""
        for index in costs.argsort(kind="stable").tolist():
            cost = self._exact_costs.get(string_key(commitments[index]))
            if cost is None:
                return index
            costs[index] = cost
        return None

    def _is_due(self) -> bool:
        return self._record.evaluations >= self._due_at and not self._setting.is_overdue()

    def _is_promising(self) -> bool:
        best_cost = self._record.priced.cost if self._record.priced else math.inf
        return self._candidate is not None and self._candidate[0] - self._margin < best_cost

    def _dispatch_candidate(self) -> None:
        assert self._candidate
        quick_cost, on = self._candidate
        self._candidate = None
        priced = self._exact.priced(on)
        if priced.cost > quick_cost:  # the dispatch was cut short
            priced = self._dispatched_hourly(on, quick_cost)
        self._keep(on, priced)
        error = quick_cost - priced.cost
        if self._record.priced is priced:
            self._margin = _MARGIN_FACTOR * error
        wait = least_wait(self._setting)
        if error > _LARGE_ERROR * abs(priced.cost):
            wait = min(wait, max(_LEAST_WAIT, _SHORT_WAIT_AN_HOUR * on.shape[1]))
        self._due_at = self._record.evaluations + wait

    def _keep(self, on: BitTable, priced: PricedSchedule) -> None:
        self._exact_costs[string_key(on)] = priced.cost
        self._record.keep_priced(priced)


class UnmendedShortlist(RampShortlist):
    """The quick dispatch can mend a feasible string, which `repair: minimal` should not do.

    So the cheapest string is also tried as it was given.
    """

    _trial_due_at = 0  # in evaluations

    def _price_quickly(self, commitments: BitTables, costs: Floats) -> None:
        given = commitments.copy()
        self._quick.repair_and_price(commitments, costs)
        index = costs.argmin()
        is_due = self._record.evaluations >= self._trial_due_at and not self._setting.is_overdue()
        if not is_due or np.array_equal(given[index], commitments[index]):
            return
        priced = self._exact.priced(given[index])
        if priced.cost < min(costs[index], self._setting.system.cost_ceiling):
            commitments[index], costs[index] = given[index], priced.cost
            self._keep(given[index], priced)
        self._trial_due_at = self._record.evaluations + least_wait(self._setting)


class PlanShortlist(Shortlist):
    """For scenarios. The last best plan is dispatched in each of them once the run has ended."""

    def result(self, redispatch: bool) -> PricedSchedule:
        return best_plan(self._setting, self._record, self._exact)


class EstimatedPlanShortlist(PlanShortlist):
    """The same where the quick cost is an estimate, but scenarios are too many to learn from."""

    has_true_costs = False


def best_plan(setting: RunSetting, record: Record, exact: ExactCost) -> PricedSchedule:
    """Return the best two-stage plan. An estimate alone cannot beat a checked cost."""
    if record.priced is None:
        return PricedSchedule(record.cost, plan_of(record.on))
    if record.is_priced or setting.is_overdue():
        return record.priced
    return min(record.priced, exact.priced(record.on), key=lambda each: each.cost)


def string_key(on: BitTable) -> bytes:
    """Return the bits packed, so that they can be looked up."""
    return np.packbits(on).tobytes()
