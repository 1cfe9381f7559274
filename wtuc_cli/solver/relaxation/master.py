"""The restricted master: a linear programme that mixes each unit's known plans.

What each priced row asks for can also be bought and sold at the edges of a box, which holds the
programme's prices inside it. A column is a plan's difference from its unit's first plan: plans
share most hours, so the matrix is sparse.

The rows are those of `OtherSupply`, then the units and the limits.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, Ints
from wtuc_cli.kernels.prices.plans import Plans
from wtuc_cli.solver.highs import add_columns, iterations, run
from wtuc_cli.solver.relaxation.other_supply import DUAL, PRIMAL
from wtuc_cli.solver.relaxation.pricing import ENERGY, RESERVE, CountLimit, Prices, Pricing
from wtuc_cli.solver.work import Work

_NEGLIGIBLE_MW = 1e-8
_ROUNDING = 1e-6
_SPARE_LIMITS = 10  # rows of other branches that stay, since the next branch may need them


class MasterSolution(NamedTuple):
    """The programme's solution."""

    cost: float
    prices: Prices
    at_box: NDArray[np.bool_]  # the flat prices that the box holds back
    shares: FloatTable  # by row and hour: the share of the mix that is on


class Master:
    """`breach_cost` is charged for each unit by which limits are missed."""

    def __init__(self, pricing: Pricing, work: Work, breach_cost: float) -> None:
        self._pricing, self._work, self._scale = pricing, work, pricing.others.scale
        system, plans = pricing.system, pricing.plans
        self._first = Plans(*(each.copy() for each in plans))
        self._first_on, self._first_supply = plans.on.astype(np.int8), pricing.supply()
        # By plan: its unit, its hours on less those of the first plan, and its rounds unused.
        self._units, self._idle = np.zeros((2, 0), np.int64)
        self._changes = self._first_on[:0]
        self._limits: list[CountLimit] = []
        self._unit_duals = np.zeros(system.units)
        self._highs, self._priced = pricing.others.load_master()
        highs, self._strategy = self._highs, PRIMAL

        given, totals = self._first_supply.sum(axis=0), pricing.others.totals
        unmet_mw = pricing.demand_mw - given[: len(totals)].reshape(2, -1)
        most_mw = np.r_[unmet_mw[ENERGY], unmet_mw[RESERVE] + np.inf]
        highs.changeColsBounds(len(totals), totals, unmet_mw.ravel(), most_mw)
        rows = self._priced[len(totals) :].astype(np.int32)
        unmet = np.array(highs.getLp().row_lower_)[rows] - given[len(totals) :]
        highs.changeRowsBounds(len(rows), rows, unmet, unmet + np.inf)  # type: ignore[attr-defined]
        self._first_unit, none = highs.getNumRow(), np.zeros(0, np.int32)
        self._first_limit, ones = self._first_unit + system.units, np.ones(system.units)
        highs.addRows(system.units, -np.inf * ones, ones, 0, none, none, np.zeros(0))
        self._trades = np.arange(2 * len(given), dtype=np.int32) + highs.getNumCol()
        for sign in (1, -1):
            self._add_columns(0, self._priced[:, None], sign)
        self._breach = highs.getNumCol()
        self._add_columns(breach_cost, self._priced[:1, None], 0)
        self._first_plan = highs.getNumCol()

    def _add_columns(self, cost: Any, rows: NDArray, weights: Any) -> None:
        weights = np.broadcast_to(weights, rows.shape)
        used = np.nonzero(np.abs(weights) > _NEGLIGIBLE_MW)
        cost = self._scale * (np.zeros(len(rows)) + cost)
        add_columns(self._highs, cost, np.inf, (used[0], rows[used], weights[used]))

    def add_plans(self, units: Ints) -> None:
        """Add the latest plans of these units."""
        plans, count = self._pricing.plans, len(units)
        change_mw = self._pricing.supply(units) - self._first_supply[units]
        changes = plans.on[units].astype(np.int8) - self._first_on[units]
        counted = [self._counted(limit, units, changes) for limit in self._limits]
        weights = np.column_stack([change_mw, np.ones(count), *counted])
        rows = np.r_[self._priced, self._first_unit, self._first_limit + np.arange(len(counted))]
        rows = np.tile(rows, (count, 1))
        rows[:, len(self._priced)] += units
        self._add_columns(plans.cost[units] - self._first.cost[units], rows, weights)
        self._units, self._changes = np.r_[self._units, units], np.r_[self._changes, changes]
        self._idle = np.r_[self._idle, np.zeros(count, np.int64)]

    def forget(self, rounds: int) -> None:
        """Drop the plans that have gone unused for this many rounds."""
        kept = self._idle < rounds
        columns = np.flatnonzero(~kept).astype(np.int32) + self._first_plan
        self._highs.deleteCols(len(columns), columns)
        self._units, self._changes = self._units[kept], self._changes[kept]
        self._idle = self._idle[kept]

    def set_limits(self, limits: Sequence[CountLimit]) -> None:
        highs = self._highs
        spare = [index for index, limit in enumerate(self._limits) if limit not in limits]
        if len(spare) > _SPARE_LIMITS:
            highs.deleteRows(len(spare), np.array(spare, np.int32) + self._first_limit)
            self._limits = [limit for limit in self._limits if limit in limits]
        for limit in limits:
            if limit not in self._limits:
                weights = self._counted(limit, self._units, self._changes)
                columns = np.r_[self._breach, np.flatnonzero(weights) + self._first_plan]
                entries = columns.astype(np.int32), np.r_[1.0, weights[weights != 0]]
                highs.addRow(-np.inf, np.inf, len(columns), *entries)
                self._limits.append(limit)
        for row, limit in enumerate(self._limits, self._first_limit):
            more = limit.on - int(self._first_on[limit.units, limit.hour].sum())
            highs.changeRowBounds(row, limit.sign * more if limit in limits else -np.inf, np.inf)
        self._strategy = DUAL if limits else PRIMAL

    def _counted(self, limit: CountLimit, units: Ints, changes: NDArray[np.int8]) -> Floats:
        signs = np.zeros(len(self._first_on))
        signs[list(limit.units)] = limit.sign
        return signs[units] * changes[:, limit.hour]

    def solve(self, low: Floats, high: Floats) -> MasterSolution | None:
        """The cheapest mix with prices in this box, or None if HiGHS fails."""
        highs, cost = self._highs, self._scale * np.r_[high, -low]
        highs.changeColsCost(len(cost), self._trades, cost)
        if not self._run():
            highs.clearSolver()
            if not self._run():
                return None
        solution = highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual) / self._scale
        weights = values[self._first_plan :]
        unused = (np.array(solution.col_dual[self._first_plan :]) > _ROUNDING) & (weights == 0)
        self._idle = np.where(unused, self._idle + 1, 0)
        flat, self._unit_duals, by_limit = np.split(duals, [self._first_unit, self._first_limit])
        flat = np.clip(flat[self._priced], self._pricing.least, self._pricing.most)
        priced = zip(self._limits, by_limit.tolist(), strict=True)
        limits = tuple(each for each in priced if each[1] > _ROUNDING / self._scale)
        prices = Prices.from_flat(flat, self._first_on.shape[1])._replace(limits=limits)
        bought, sold = values[self._trades].reshape(2, -1) > _ROUNDING
        bought, sold = bought & (high < self._pricing.most), sold & (low > self._pricing.least)
        shares, (used,) = self._first_on.astype(float), np.nonzero(weights)
        np.add.at(shares, self._units[used], weights[used, None] * self._changes[used])
        shares = np.r_[shares, values[self._pricing.others.farms]]
        total = highs.getObjectiveValue() / self._scale + self._first.cost.sum()
        return MasterSolution(float(total), prices, bought | sold, shares)

    def _run(self) -> bool:
        highs = self._highs
        highs.setOptionValue("simplex_strategy", self._strategy)
        status = run(highs, self._work.should_stop)
        self._strategy = PRIMAL  # new plans and prices leave the last mix feasible
        self._work.mixed(highs.getNumNz(), iterations(highs))
        return status == highspy.HighsModelStatus.kOptimal

    def gains(self, prices: Prices) -> Floats:
        """By unit: how much its latest plan beats its mix, both at the last mix's prices."""
        earnings = self._pricing.earnings(self._first, prices)
        return self._first.cost - earnings + self._unit_duals - self._pricing.plans.value
