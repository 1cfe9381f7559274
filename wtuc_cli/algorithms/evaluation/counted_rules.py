"""Rules on hours on and on starts. They need no dispatch, so they are counted exactly."""

from dataclasses import replace

import numpy as np

from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.kernels.annealing.typical import typical_unit
from wtuc_cli.kernels.jit import BitTables, Floats, FloatTable, without_type_checks
from wtuc_cli.kernels.repair.counts import meet_counts
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.build import pack_coupled


def counted_rules(problem: Problem) -> tuple[Rule, ...]:
    """Return the rules that a string decides. It does not decide a scenario's fast starts."""
    fast = {unit.name for unit in problem.units if problem.scenarios and unit.fast_start}
    return tuple(
        rule
        for rule in problem.rules
        if rule.sum in ("hours_on", "starts")
        and not any(weight for name, weight in rule.weights if name in fast)
    )


class CountedRules:
    """`system` is the one on which the strings are repaired."""

    KERNELS = (meet_counts,)

    def __init__(self, setting: RunSetting, system: System) -> None:
        problem = replace(setting.problem, rules=counted_rules(setting.problem), network=None)
        _, coupling = pack_coupled(in_scenario(problem, 0) if problem.scenarios else problem)
        assert coupling
        self._system, self._ceiling = system, setting.system.cost_ceiling
        self._rows = rows = coupling.rows
        sums, self._sum_of_row = np.unique(rows["sum"], return_inverse=True)
        self._limits = -coupling.excess(coupling.least(), rows)  # with the load's part taken off
        self._weights = np.zeros((2, len(sums), len(system.rows)))  # [on or starts, sum, row]
        for table, quantity in zip(self._weights, (Quantity.ON, Quantity.STARTS), strict=True):
            if count := coupling.items.get(quantity):
                table[:, :count] = coupling.weights(quantity)[sums]
        self._hourly_limits = self._limits_to_meet()
        self._meet_counts = without_type_checks(meet_counts)

    @property
    def can_meet_some(self) -> bool:
        """Whether `meet` has anything to do."""
        return bool(np.isfinite(self._hourly_limits).any())

    def meet(self, given: BitTables, repaired: BitTables) -> None:
        """Make repaired strings meet the limits of single hours, first by undoing the repair."""
        on_weights, start_weights = self._weights
        limits = self._hourly_limits
        self._meet_counts(self._system, on_weights, start_weights, limits, given, repaired)

    def correct(self, commitments: BitTables, costs: Floats) -> None:
        """Add what each pays for priced rules, and rank a broken hard one as infeasible."""
        rows = self._rows
        excess = self._sums(commitments) - self._limits
        excess *= excess > ROUNDING_MW * (rows["end"] - rows["first"])
        is_hard = np.isinf(rows["price"])
        violation = excess @ is_hard
        as_infeasible = np.maximum(costs, self._ceiling) + violation * self._ceiling
        costs += excess @ np.where(is_hard, 0, rows["price"])
        np.copyto(costs, as_infeasible, where=violation > 0)

    def _limits_to_meet(self) -> FloatTable:
        """By sum and hour: each limit of one hour, unless a miss is cheaper than running a unit."""
        rows, system = self._rows, self._system
        largest_weight = np.abs(self._weights).max(axis=(0, 2), initial=0)[self._sum_of_row]
        is_met = (rows["end"] - rows["first"] == 1) & (largest_weight > 0)
        miss_cost = rows["price"][is_met] * largest_weight[is_met]
        is_met[is_met] = miss_cost > typical_unit(system).hour_cost
        limits = np.full((self._weights.shape[1], len(system.load_mw)), np.inf)
        limits[self._sum_of_row[is_met], rows["first"][is_met]] = self._limits[is_met]
        return limits

    def _sums(self, commitments: BitTables) -> FloatTable:
        """By commitment and row of a rule: its weighted hours on and starts."""
        on_weights, start_weights = self._weights
        running = np.zeros((len(commitments), len(on_weights), 1 + commitments.shape[2]))
        running[..., 1:] = on_weights @ commitments
        if start_weights.any():
            was_on = np.roll(commitments, 1, axis=2)
            was_on[..., 0] = self._system.rows["initial_h"] > 0
            running[..., 1:] += start_weights @ (commitments > was_on)
        running = running.cumsum(axis=2)
        ends, firsts = self._rows["end"], self._rows["first"]
        return running[:, self._sum_of_row, ends] - running[:, self._sum_of_row, firsts]
