"""Every component but the units, as the MILP states it. So a new one needs no edit here."""

import math

import highspy
import numpy as np

from wtuc_cli.kernels.jit import FloatTable, Ints
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.block import Amounts
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.dispatch import Stop
from wtuc_cli.solver.highs import run_or_restart
from wtuc_cli.solver.milp.components.others import add_others
from wtuc_cli.solver.milp.components.shortfalls import most_missed_mw
from wtuc_cli.solver.milp.coupling_rows import CouplingRows
from wtuc_cli.solver.milp.programme import Programme
from wtuc_cli.solver.milp.quantities import Around
from wtuc_cli.solver.price_levels import cost_scale
from wtuc_cli.solver.work import has_many_stores

DUAL, PRIMAL = 1, 4  # HiGHS's simplex strategies
_Status = highspy.HighsModelStatus


class OtherSupply:
    """A linear programme that sums what the components give into the columns `totals`.

    Those are in the order [energy or reserve, hour].
    """

    def __init__(self, system: System, coupling: Coupling | None, should_stop: Stop = None) -> None:
        self._should_stop = should_stop
        self.scale, self._hours = cost_scale(system), len(system.load_mw)
        self._milp = milp = Programme(self.scale)
        parts = add_others(milp, system, system.held, coupling=coupling)
        priced = parts.shortfalls.priced  # with a limit on these, any prices give a bound
        milp.high[priced] = np.minimum(milp.high[priced], most_missed_mw(system))
        totals, zeros = milp.columns(-np.inf, np.full((2, self._hours), np.inf)), 0 * system.load_mw
        self._hourly = [
            milp.kept_rows([(total, -1), *(term for each in terms for term in each)], zeros, zeros)
            for total, terms in zip(
                totals, ([it.output for it in parts], [it.reserve for it in parts]), strict=True
            )
        ]
        self._rows = coupling and CouplingRows(
            milp, coupling, [], parts, around=Around(coupling.least())
        )
        self.totals, self.farms = milp.places(totals).ravel(), milp.places(parts.farms.on)
        self._highs = self._load()
        if has_many_stores(system):  # ten times quicker, as it flips many bounds in one step
            self._highs.setOptionValue("simplex_strategy", DUAL)
        self._costs = np.array(self._highs.getLp().col_cost_)

    def _load(self) -> highspy.Highs:
        return self._milp.load({"presolve": "off", "simplex_strategy": PRIMAL}, whole=False)

    def load_master(self) -> tuple[highspy.Highs, Ints]:
        """A model with the listed coupling rows too, and its rows in the order of flat prices."""
        highs, rows = self._load(), [each.places for each in self._hourly]
        if self._rows:
            self._rows.load(highs)
            rows.append(self._rows.places.astype(np.int32))
        return highs, np.concatenate(rows)

    def value(self, hourly_prices: FloatTable, earned: Amounts) -> float:
        """The least that the components can cost, less what they earn at these prices.

        It is minus infinity if it is not known, as after a stop.
        """
        highs, costs, at_buses = self._highs, self._costs.copy(), 0.0
        costs[self.totals] = -self.scale * hourly_prices.ravel()
        if self._rows:
            costs -= self.scale * self._rows.quantities.earnings(earned, len(costs))
            # The model has no column for a bus, as each is at one end of its range.
            for quantity, cost in self._rows.net_costs(hourly_prices, earned).items():
                at_buses += (np.minimum(cost, 0) * self._rows.coupling.ranges[quantity][1]).sum()
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        if (status := run_or_restart(highs, self._should_stop)) != _Status.kOptimal:
            return math.inf if status == _Status.kInfeasible else -math.inf
        return highs.getObjectiveValue() / self.scale + at_buses

    def supply(self) -> tuple[FloatTable, Amounts]:
        """At the last prices: the MW of energy and reserve, and what coupling rows count."""
        values = np.array(self._highs.getSolution().col_value)
        amounts = self._rows.quantities.amounts(values) if self._rows else {}
        return values[self.totals].reshape(2, -1), amounts

    def farm_values(self) -> FloatTable:
        """By farm and hour, at the last prices: the cost of being on, less the earnings."""
        return np.array(self._highs.getSolution().col_dual)[self.farms] / self.scale
