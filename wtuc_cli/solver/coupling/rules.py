"""The user's rules: a row for each limit and period."""

import math

import numpy as np

from wtuc_cli.kernels.jit import Floats
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.rule_ranges import hourly_range, plant_ranges
from wtuc_cli.solver.coupling.block import Amounts, Block, Quantity, Weights, new_rows


class RuleLimits(Block):
    """The rows are by limit, `at_most` first, and then by period."""

    def __init__(self, problem: Problem, rule: Rule) -> None:
        self.rule, self._weights = rule, _weights(problem, rule)
        weights = self._weights
        most = _most_in_an_hour(problem, rule)
        largest_mw = max(1.0, *(unit.p_max_mw for unit in problem.units))
        largest = max(np.abs(each).max(initial=0) for each in weights.values())
        self._per_mw = (largest if rule.sum == "output" else most.max() / largest_mw) or 1.0
        ends, buses = (
            np.array(rule.period_ends),
            len(problem.network.buses) if problem.network else 1,
        )
        self._sums: list[Weights] = []
        self.factors: list[float] = []  # by limit: its rows count the sum this many times
        rows = []
        for sign, limit in ((1, rule.at_most), (-1, rule.at_least)):
            if limit is None:
                continue
            counted = weights | {Quantity.LOAD: np.full(buses, -limit.times_load)}
            factor, index = sign / self._per_mw, len(self._sums)
            self._sums.append({kind: factor * it for kind, it in counted.items() if it.any()})
            self.factors.append(factor)
            rows.append(
                new_rows(
                    sum=index,
                    first=np.r_[0, ends[:-1]],
                    end=ends,
                    limit=factor * np.array(limit.values),
                    price=self._per_mw * np.array(rule.price or math.inf),
                    miss=index * len(ends) + np.arange(len(ends)),
                )
            )
            limits = np.abs(limit.values).sum() + abs(limit.times_load) * sum(problem.load_mw)
            self.most_cost += max(rule.price, default=0) * (limits + most.sum() * problem.hours)
        self.listed = np.concatenate(rows)
        self.quantities = frozenset().union(*self._sums)

    def weights(self, sum_: int) -> Weights:
        return self._sums[sum_]

    def hourly_sums(self, amounts: Amounts) -> Floats:
        """What each hour adds to the rule's sum."""
        sums = np.zeros(self.rule.period_ends[-1])
        for quantity, weights in self._weights.items():
            if weights.any():
                sums += weights @ amounts[quantity]
        return sums

    def shadow_prices(self, row_prices: Floats) -> Floats:
        """By period: the saving from loosening the limit that binds by one unit."""
        return row_prices.reshape(len(self._sums), -1).sum(axis=0) / self._per_mw


def can_bind(problem: Problem, rule: Rule) -> bool:
    """Whether some schedule might miss the rule, in any outcome. It errs towards yes."""
    limits = [limit for limit in (rule.at_least, rule.at_most) if limit]
    counts_renewables = np.any(_weights(problem, rule).get(Quantity.RENEWABLE, 0))
    if counts_renewables or any(limit.times_load for limit in limits):
        return True  # an outcome may have any wind and load
    low, high = hourly_range(problem, rule)
    return any(
        low * (it.end - it.first) < it.at_least or high * (it.end - it.first) > it.at_most
        for it in rule.periods(problem.load_mw)
    )


def _weights(problem: Problem, rule: Rule) -> Weights:
    rows = (*problem.units, *problem.farms)
    counted: dict[str, dict[Quantity, tuple]] = {
        "output": {
            Quantity.OUTPUT: rows,
            Quantity.RENEWABLE: problem.renewables,
            Quantity.STORE: problem.stores,
        },
        "hours_on": {Quantity.ON: rows},
        "starts": {Quantity.STARTS: problem.units},
        "tonnes": {Quantity.TONNES: problem.units},
    }
    by_name = dict(rule.weights)
    return {
        quantity: np.array([by_name.get(each.name, 0) for each in plants], float)
        for quantity, plants in counted[rule.sum].items()
    }


def _most_in_an_hour(problem: Problem, rule: Rule) -> Floats:
    """By plant: the most that it can add to the sum, or take from it."""
    weights, ranges = dict(rule.weights), plant_ranges(problem, rule)
    return np.abs([weights.get(name, 0) * max(-low, high) for name, (low, high) in ranges.items()])
