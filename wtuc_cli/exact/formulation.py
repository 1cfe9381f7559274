"""The problem as a MILP whose cost never exceeds the true one.

It has three integers for each group and hour (on, starts, stops), the minimum-time inequalities
of Rajan and Takriti (2005), and a matching of stops to hot starts as in Knueven, Ostrowski and
Watson (2020). Tangents in perspective form stand in for the quadratic term.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.exact.groups import Group, find_groups, is_ramp_limited, split
from wtuc_cli.exact.milp import ABSENT, Columns, Milp, Term, earlier
from wtuc_cli.model.problem import ROUNDING_MW, Problem
from wtuc_cli.model.schedule import Commitment, Schedule
from wtuc_cli.model.unit import Unit

MAX_ENTRIES = 50_000_000
_FIRST_TANGENTS = 6
_OTHER_ENTRIES = 50  # for a group and hour, beside those of minimum times and hot starts
_TYPICAL_PRICE = 20.0  # costs are scaled to about this a MWh, which suits HiGHS's tolerances


def require_small_enough(problem: Problem) -> None:
    groups, hours = len(find_groups(problem)), problem.hours
    reach_h = max(max(u.min_up_h, u.min_down_h + u.cold_start_h) for u in problem.units)
    if groups * hours * (_OTHER_ENTRIES + 4 * min(reach_h, hours)) > MAX_ENTRIES:
        raise InputError(
            f"{groups:,} distinct units over {hours:,} hours are over the exact solver's "
            f"limit of {MAX_ENTRIES:,} coefficients; use fewer of either"
        )


class Formulation:
    """With `elastic`, balance and reserve may be missed, and the MW missed are the only cost."""

    def __init__(self, problem: Problem, groups: list[Group], *, elastic: bool = False) -> None:
        self.problem, self.groups, self.milp = problem, groups, Milp()
        self._hour = np.arange(problem.hours)
        self._count = np.array([[len(group.rows)] for group in groups])
        self._zero = np.zeros((len(groups), problem.hours))
        price = np.median(self._each(lambda u: abs(u.fuel_cost(u.p_max_mw)) / (u.p_max_mw or 1)))
        self.cost_scale = 0.0 if elastic else float(_TYPICAL_PRICE / (price or _TYPICAL_PRICE))
        self._commitment()
        self._output()
        self._balance_and_reserve(elastic)
        if not elastic:
            self._hot_starts()
            self._quadratic_cost()

    def _each(self, figure: Callable[[Unit], float]) -> NDArray[np.float64]:
        """One figure for each group, shaped to broadcast over hours."""
        return np.array([[figure(group.unit)] for group in self.groups], float)

    def _cost(self, figure: Callable[[Unit], float]) -> NDArray[np.float64]:
        return self.cost_scale * self._each(figure)

    def _lags(self, hours: NDArray[np.float64]) -> range:
        return range(int(min(hours.max(), self.problem.hours)))

    def _commitment(self) -> None:
        milp, count, hour, zero = self.milp, self._count, self._hour, self._zero
        held_on = hour < self._each(lambda u: np.inf if u.must_run else u.locked_on_h)
        held_off = hour < self._each(lambda u: u.locked_off_h)
        fixed_cost = self._cost(lambda u: u.cost_fixed)
        self.on = milp.columns(count * held_on, count * ~held_off, fixed_cost, whole=True)
        start_cost = self._cost(lambda u: u.cold_start_cost)
        self.starts = milp.columns(zero, count * ~held_off, start_cost, whole=True)
        stop_cost = self._cost(lambda u: u.shutdown_cost)
        self.stops = milp.columns(zero, count * ~held_on, stop_cost, whole=True)
        before = count * self._each(lambda u: u.initial_h > 0) * (hour == 0)
        change = [(self.on, 1), (earlier(self.on, 1), -1), (self.starts, -1), (self.stops, 1)]
        milp.rows(change, before, before)
        up_h = self._each(lambda u: max(1, u.min_up_h))
        recent = [(earlier(self.starts, lag), lag < up_h) for lag in self._lags(up_h)]
        milp.rows([(self.on, -1), *recent], high=0)
        down_h = self._each(lambda u: max(1, u.min_down_h))
        recent = [(earlier(self.stops, lag), lag < down_h) for lag in self._lags(down_h)]
        milp.rows([(self.on, 1), *recent], high=count)

    def _hot_starts(self) -> None:
        """Every start is charged as cold, and refunded if it is matched to a recent stop."""
        milp, count, hour = self.milp, self._count, self._hour
        refund = self._cost(lambda u: u.cold_start_cost - u.hot_start_cost)
        least_h = self._each(lambda u: max(1, u.min_down_h))
        most_h = self._each(self.problem.longest_hot_h)

        def matches(off_h: NDArray | int, possible: NDArray) -> Columns:
            hot = (least_h <= off_h) & (off_h <= most_h) & (refund > 0) & possible
            columns = np.full(hot.shape, ABSENT, np.int32)
            columns[hot] = milp.columns(0, (count * hot)[hot], -(refund * hot)[hot])
            return columns

        by_stop = {lag: matches(lag, hour + lag < len(hour)) for lag in self._lags(most_h + 1)}
        milp.rows([(self.stops, -1), *((each, 1) for each in by_stop.values())], high=0)
        initial_h = self._each(lambda u: u.initial_h)
        initial = matches(hour - initial_h, initial_h < 0)
        milp.rows([(each, 1) for each in initial.T], high=count[:, 0])
        by_start = [(earlier(each, lag), 1) for lag, each in by_stop.items()]
        milp.rows([(self.starts, -1), (initial, 1), *by_start], high=0)

    def _output(self) -> None:
        milp, on = self.milp, self.on
        p_min_mw, p_max_mw = self._each(lambda u: u.p_min_mw), self._each(lambda u: u.p_max_mw)
        rise_mw = np.minimum(self._each(lambda u: u.ramp_up_mw), p_max_mw - p_min_mw)
        fall_mw = np.minimum(self._each(lambda u: u.ramp_down_mw), p_max_mw - p_min_mw)
        limited = self._each(lambda u: is_ramp_limited(self.problem, u)) > 0
        before_mw = self._each(
            lambda u: np.nan if u.initial_mw is None or u.initial_h < 0 else u.initial_mw
        )
        before_mw = np.where(limited & (self._hour == 0), before_mw, np.nan)
        linear_cost = self._cost(lambda u: u.cost_linear)
        self.mw = mw = milp.columns(self._zero, self._count * p_max_mw, linear_cost)
        milp.rows([(mw, 1), (on, -np.fmax(p_min_mw, before_mw - fall_mw))], low=0)
        milp.rows([(mw, 1), (on, -np.fmin(p_max_mw, before_mw + rise_mw))], high=0)
        where, starts, stops = limited & (self._hour > 0), self.starts, self.stops
        rise: list[Term] = [(mw, 1), (earlier(mw, 1), -1), (on, -rise_mw)]
        milp.rows([*rise, (starts, rise_mw - p_max_mw), (stops, p_min_mw)], high=0, where=where)
        fall: list[Term] = [(mw, -1), (earlier(mw, 1), 1), (on, -fall_mw)]
        milp.rows([*fall, (starts, fall_mw + p_min_mw), (stops, -p_max_mw)], high=0, where=where)

    def _balance_and_reserve(self, elastic: bool) -> None:
        milp, problem, farms = self.milp, self.problem, self.problem.farms
        wind_mw = [farm.scheduled_mw() for farm in farms]
        wind_cost = [farm.expected_cost(mw) for farm, mw in zip(farms, wind_mw, strict=True)]
        wind_cost_scaled = self.cost_scale * np.reshape(wind_cost, (len(farms), problem.hours))
        self.farm_on = milp.columns(0, 1, wind_cost_scaled, whole=True)
        self.missed = milp.columns(np.zeros((3, problem.hours)), np.inf if elastic else 0, 1)
        short, surplus, unreserved = self.missed
        output: list[Term] = [
            *((mw, 1) for mw in self.mw),
            *zip(self.farm_on, wind_mw, strict=True),
        ]
        milp.rows([*output, (short, 1), (surplus, -1)], problem.load_mw, problem.load_mw)
        capacity = [
            *((on, group.unit.p_max_mw) for on, group in zip(self.on, self.groups, strict=True)),
            *((on, -farm.reserve_mw) for on, farm in zip(self.farm_on, farms, strict=True)),
        ]
        required_mw = np.array([*map(problem.required_capacity_mw, range(problem.hours))])
        milp.rows([*capacity, (unreserved, 1)], low=required_mw - ROUNDING_MW)

    def _quadratic_cost(self) -> None:
        self._curvature = self._cost(lambda u: u.cost_quadratic)
        self._quadratic = self.milp.columns(self._zero, np.inf, 1)
        self._touched: list[NDArray[np.float64]] = []
        p_min_mw, p_max_mw = self._each(lambda u: u.p_min_mw), self._each(lambda u: u.p_max_mw)
        for share in np.linspace(0, 1, _FIRST_TANGENTS):
            self._touch(p_min_mw + share * (p_max_mw - p_min_mw) + self._zero)

    def _touch(self, mw: NDArray[np.float64]) -> bool:
        """Add the tangents at these outputs of one unit (NaN for none) that are new."""
        new = (self._curvature > 0) & ~np.isnan(mw)
        for touched_mw in self._touched:
            new &= ~(np.abs(mw - touched_mw) < 1e-5)
        self._touched.append(np.where(new, mw, np.nan))
        slope, offset = 2 * self._curvature * mw, self._curvature * mw**2
        terms: list[Term] = [(self._quadratic, 1), (self.mw, -slope), (self.on, offset)]
        self.milp.rows(terms, low=0, where=new)
        return bool(new.any())

    def make_exact_at(self, schedule: Schedule) -> bool:
        """Price this schedule's commitment truly from now on. Return whether that is news."""
        with np.errstate(invalid="ignore"):
            return self._touch(self._summed(schedule.mw) / self._summed(schedule.on))

    def _summed(self, by_unit: NDArray) -> NDArray:
        return np.array([by_unit[group.rows].sum(axis=0) for group in self.groups])

    def start_from(self, on: Commitment) -> None:
        initial = np.array([[unit.initial_h > 0] for unit in self.problem.units], int)
        change = np.diff(on[: len(initial)].astype(int), prepend=initial)
        counts = [*map(self._summed, (on, change > 0, change < 0)), on[len(initial) :]]
        columns = np.concatenate([self.on, self.starts, self.stops, self.farm_on]).ravel()
        self.milp.highs.setSolution(len(columns), columns, np.concatenate(counts).ravel() * 1.0)

    def commitment(self, values: NDArray[np.float64]) -> Commitment:
        """The commitment that a solution's values stand for."""
        on = np.zeros(self.problem.shape, bool)
        starts, stops = (values[each].round().astype(int) for each in (self.starts, self.stops))
        for index, group in enumerate(self.groups):
            on[group.rows] = split(self.problem, group, starts[index], stops[index])
        on[len(self.problem.units) :] = values[self.farm_on] > 0.5
        return on
