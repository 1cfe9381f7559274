"""The best that a run has found, and the trace of its convergence."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.model.schedule import Schedule

# The trace has a row for each improvement, and one for the end of each of these first cycles.
_FULLY_TRACED_CYCLES = 1_000

TraceRow = tuple[int, int, float, float]  # cycle, evaluations, best cost (or inf), seconds


class PricedSchedule(NamedTuple):
    """A two-stage plan has a schedule without outputs, and a checked cost in each scenario."""

    cost: float  # ranked
    schedule: Schedule
    outcome_costs: tuple[OutcomeCost, ...] = ()


@dataclass(frozen=True)
class RunResult:
    """What a run leaves. The schedule has yet to pass the checker.

    Of a two-stage problem it holds only the commitment, which has yet to be dispatched and checked
    in each scenario unless `outcome_costs` has that. The trace holds no estimate: its cost is inf
    until that commitment is found, and then -inf, which stands for the checker's price of it.
    """

    schedule: Schedule
    evaluations: int
    seconds: float
    trace: list[TraceRow]
    lower_bound: float | None = None  # the run's own, if its algorithm proves one
    outcome_costs: tuple[OutcomeCost, ...] = ()


class _Corrected(NamedTuple):
    on: NDArray[np.uint8]
    cost: float
    found_at: int  # in evaluations


def plan_of(on: NDArray) -> Schedule:
    return Schedule(on.astype(bool), np.zeros(on.shape))


class Record:
    """Costs are ranked, so one at or over `cost_ceiling` is that of an infeasible string."""

    def __init__(self, shape: tuple[int, int], cost_ceiling: float) -> None:
        self.on, self.cost = np.zeros(shape, np.uint8), math.inf
        self.priced: PricedSchedule | None = None  # the best over the whole horizon
        self._corrected: _Corrected | None = None  # the best of the corrected estimates
        self.evaluations = self.cycle = 0
        self._found_at = 0  # in evaluations
        self._traced_cost = math.inf  # the least that is no estimate
        self._cost_ceiling = cost_ceiling
        self._trace: list[TraceRow] = []
        self.has_untraced_gain = False

    @property
    def is_priced(self) -> bool:
        return self.priced is not None and self.priced.cost == self.cost

    def keep(self, on: NDArray, cost: float, *, is_estimate: bool) -> None:
        cost = float(cost)
        if cost < self.cost:
            self.on, self.cost = on.astype(np.uint8), cost
            self._found_at, self.has_untraced_gain = self.evaluations, True
        if cost < self._traced_cost and not is_estimate:
            self._traced_cost, self.has_untraced_gain = cost, True

    def keep_priced(self, priced: PricedSchedule) -> None:
        if self.priced is None or priced.cost < self.priced.cost:
            self.priced = priced
        self._drop_estimate(priced.schedule.on)
        self.keep(self.priced.schedule.on, self.priced.cost, is_estimate=False)

    def correct_estimate(self, on: NDArray, cost: float) -> None:
        """Replace a string's estimate by a cost that is all but exact, yet has no schedule."""
        found_at = self._found_at if np.array_equal(self.on, on) else self.evaluations
        if self._corrected is None or cost < self._corrected.cost:
            self._corrected = _Corrected(on.astype(np.uint8), cost, found_at)
        self._drop_estimate(on)
        if self._corrected.cost < self.cost:
            self.on, self.cost, self._found_at = self._corrected
            self.has_untraced_gain = True
        if self.priced:
            self.keep(self.priced.schedule.on, self.priced.cost, is_estimate=False)

    def _drop_estimate(self, on: NDArray) -> None:
        if self.cost < self._traced_cost and np.array_equal(self.on, on):
            self.cost = math.inf

    def trace_batch(self, costs: NDArray[np.float64], seconds: float) -> None:
        """Add a row for each of the last strings whose exact cost was the best so far.

        So the trace is the same whether strings are evaluated one by one or many at once.
        """
        least = min(self._trace[-1][2] if self._trace else math.inf, self._cost_ceiling)
        for count, cost in enumerate(costs.tolist(), start=self.evaluations - len(costs) + 1):
            if cost < least:
                self._trace.append((self.cycle, count, cost, seconds))
                least = cost

    def trace_gain(self, seconds: float) -> None:
        """Add a row if a cheaper schedule, or a lower estimate, was found since the last one."""
        if not self.evaluations:
            return
        self.has_untraced_gain, row = False, self._row(seconds)
        if not self._trace:
            self._trace.append(row)
            return
        _, traced_at, cost, _ = self._trace[-1]
        has_new_estimate = self.cost < self._traced_cost and self._found_at > traced_at
        if row[2] < cost or has_new_estimate:
            self._trace.append(row)

    def trace_cycle(self, seconds: float) -> None:
        """Add a row for the end of a cycle, unless the last row is just that."""
        traced_at = self._trace[-1][1] if self._trace else 0
        if self.cycle <= _FULLY_TRACED_CYCLES and self.evaluations > traced_at:
            self._trace.append(self._row(seconds))

    def _trace_end(self, seconds: float) -> None:
        row = self._row(seconds)
        if self._trace and self._trace[-1][1] == self.evaluations:
            row = (self._trace.pop()[0], *row[1:])
        self._trace.append(row)

    def _row(self, seconds: float) -> TraceRow:
        cost = self._traced_cost if self._traced_cost < self._cost_ceiling else math.inf
        return self.cycle, self.evaluations, cost, seconds

    def result(self, best: PricedSchedule, seconds: float, bound: float | None) -> RunResult:
        self.evaluations = max(1, self.evaluations)  # pricing the result is one
        self._trace_end(seconds)
        trace = self._trace
        if self.cost < self._traced_cost and not best.outcome_costs:
            trace = [
                (cycle, count, -math.inf if count >= self._found_at else cost, at)
                for cycle, count, cost, at in trace
            ]
        return RunResult(best.schedule, self.evaluations, seconds, trace, bound, best.outcome_costs)
