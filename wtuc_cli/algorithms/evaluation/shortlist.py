"""Chooses the strings that get the cheapest dispatch of the whole horizon, which is slow."""

import math
from collections.abc import Callable

import numpy as np

from wtuc_cli.algorithms.evaluation.evaluator import Evaluator
from wtuc_cli.algorithms.record import PricedSchedule, Record
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats

# Another string may gain more from an exact dispatch than the best one did, by this factor.
_MARGIN_FACTOR = 2
# Between exact dispatches come at least this many evaluations. Where quick costs are no estimates,
# there is also one for so many bits, so that the dispatches take no longer than the rest of a run.
_LEAST_WAIT, _BITS_A_WAIT = 20, 12
# After each estimate that was right to this share, the wait grows.
_GOOD_ESTIMATE, _WAIT_GROWTH, _MOST_WAIT = 1e-3, 4, 2_000


class Shortlist:
    """Now and then, the cheapest string that has only had a quick price gets an exact one."""

    def __init__(
        self, evaluator: Evaluator, record: Record, is_overdue: Callable[[], bool]
    ) -> None:
        self._evaluator, self._record, self._is_overdue = evaluator, record, is_overdue
        self._exact_costs: dict[bytes, float] = {}
        self._last_best: PricedSchedule | None = None  # of those checked here
        self._candidate: tuple[float, BitTable] | None = None
        self._wait = self._due_at = 0  # in evaluations
        self._margin = 0.0  # by which a quick price may be too high

    def evaluate(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each in place, write its ranked cost, and keep the best."""
        evaluator, record = self._evaluator, self._record
        is_due = evaluator.checks and record.evaluations >= self._due_at and not self._is_overdue()
        if is_due and evaluator.repair == "minimal":
            self._evaluate_without_needless_mends(commitments, costs)
        else:
            evaluator.evaluate(commitments, costs)
        index = self._cheapest_new(commitments, costs) if evaluator.checks else costs.argmin()
        if index is not None:
            record.keep(commitments[index], costs[index], is_estimate=evaluator.estimates)
        if not evaluator.checks:
            return
        if index is not None and (not self._candidate or costs[index] < self._candidate[0]):
            self._candidate = costs[index], commitments[index].copy()
        if is_due and self._is_promising():
            self._check()
            self._cheapest_new(commitments, costs)

    def best(self, redispatch: bool) -> PricedSchedule:
        """The run's result."""
        evaluator, record = self._evaluator, self._record
        if not record.is_priced:
            if evaluator.problem.scenarios is None:
                self._settle(record.on, record.cost, exactly=redispatch or evaluator.ends_exactly)
            elif not record.priced:
                return evaluator.as_evaluated(record.on, record.cost)
            elif not self._is_overdue():  # an estimate cannot beat a checked cost
                return min(record.priced, evaluator.priced(record.on), key=lambda each: each.cost)
        assert record.priced
        if record.priced is self._last_best and evaluator.checks_roughly:
            record.keep_priced(evaluator.priced(record.priced.schedule.on.astype(np.uint8)))
        return record.priced

    def _evaluate_without_needless_mends(self, commitments: BitTables, costs: Floats) -> None:
        """The quick dispatch can fail on a feasible string, so the cheapest is tried as given."""
        given = commitments.copy()
        self._evaluator.evaluate(commitments, costs)
        index = costs.argmin()
        if not np.array_equal(given[index], commitments[index]):
            priced = self._evaluator.priced(given[index])
            if priced.cost < min(costs[index], self._evaluator.system.cost_ceiling):
                commitments[index], costs[index] = given[index], priced.cost
                self._exact_costs[_key(given[index])] = priced.cost
                self._record.keep_priced(priced)
            self._due_at = self._record.evaluations + max(
                _LEAST_WAIT, given[0].size // _BITS_A_WAIT
            )

    def _settle(self, on: BitTable, quick_cost: float, *, exactly: bool) -> None:
        if not self._evaluator.estimates:
            self._record.keep_priced(self._evaluator.as_evaluated(on, quick_cost))
        if exactly:
            self._record.keep_priced(self._evaluator.priced(on))

    def _cheapest_new(self, commitments: BitTables, costs: Floats) -> int | None:
        """Those that come before it get their exact costs."""
        for index in costs.argsort(kind="stable").tolist():
            cost = self._exact_costs.get(_key(commitments[index]))
            if cost is None:
                return index
            costs[index] = cost
        return None

    def _is_promising(self) -> bool:
        best_cost = self._record.priced.cost if self._record.priced else math.inf
        return self._candidate is not None and self._candidate[0] - self._margin < best_cost

    def _check(self) -> None:
        assert self._candidate
        (quick_cost, on), self._candidate = self._candidate, None
        priced = self._evaluator.checked(on)
        if not self._evaluator.estimates and priced.cost > quick_cost:  # it was cut short
            priced = self._evaluator.as_evaluated(on, quick_cost)
        self._exact_costs[_key(on)] = priced.cost
        self._record.keep_priced(priced)
        is_best, error = self._record.priced is priced, quick_cost - priced.cost
        self._last_best = priced if is_best else self._last_best
        if self._evaluator.estimates:
            self._margin, is_good = abs(error), abs(error) < _GOOD_ESTIMATE * abs(priced.cost)
            self._wait = min(_WAIT_GROWTH * self._wait, _MOST_WAIT) if is_good else 0
        else:
            self._margin = _MARGIN_FACTOR * error if is_best else self._margin
            self._wait = on.size // _BITS_A_WAIT
        self._wait = max(_LEAST_WAIT, self._wait)
        self._due_at = self._record.evaluations + self._wait


def _key(on: BitTable) -> bytes:
    return np.packbits(on).tobytes()
