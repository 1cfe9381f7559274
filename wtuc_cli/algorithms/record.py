"""The best that a run has found, and the trace of its convergence."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.model.schedule import Schedule

# Past this many cycles, the trace keeps only those that improve the best cost.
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


def plan_of(on: NDArray) -> Schedule:
    return Schedule(on.astype(bool), np.zeros(on.shape))


class Record:
    """Costs are ranked, so one at or over `cost_ceiling` is that of an infeasible string."""

    def __init__(self, shape: tuple[int, int], cost_ceiling: float) -> None:
        self.on, self.cost = np.zeros(shape, np.uint8), math.inf
        self.priced: PricedSchedule | None = None  # the best over the whole horizon
        self.evaluations = self.cycle = 0
        self._found_at = 0  # in evaluations
        self._traced_cost = math.inf  # the least that is no estimate
        self._cost_ceiling = cost_ceiling
        self._trace: list[TraceRow] = []

    @property
    def is_priced(self) -> bool:
        return self.priced is not None and self.priced.cost == self.cost

    def keep(self, on: NDArray, cost: float, *, is_estimate: bool) -> None:
        cost = float(cost)
        if cost < self.cost:
            self.on, self.cost = on.astype(np.uint8), cost
            self._found_at = self.evaluations
        if cost < self._traced_cost and not is_estimate:
            self._traced_cost = cost

    def keep_priced(self, priced: PricedSchedule) -> None:
        if self.priced is None or priced.cost < self.priced.cost:
            self.priced = priced
        if self.cost < self._traced_cost and np.array_equal(self.on, priced.schedule.on):
            self.cost = math.inf  # that estimate is superseded
        self.keep(self.priced.schedule.on, self.priced.cost, is_estimate=False)

    def trace(self, seconds: float, *, last: bool = False) -> None:
        trace = self._trace
        cost = self._traced_cost if self._traced_cost < self._cost_ceiling else math.inf
        if last and trace and trace[-1][1] == self.evaluations:
            trace[-1] = (*trace[-1][:2], cost, seconds)
        if not self.evaluations or (trace and trace[-1][1] == self.evaluations):
            return
        if (
            last
            or len(trace) <= _FULLY_TRACED_CYCLES
            or cost < trace[-1][2]
            or (self.cost < self._traced_cost and self._found_at > trace[-1][1])
        ):
            trace.append((self.cycle, self.evaluations, cost, seconds))

    def result(self, best: PricedSchedule, seconds: float, bound: float | None) -> RunResult:
        self.evaluations = max(1, self.evaluations)  # pricing the result is one
        self.trace(seconds, last=True)
        trace = self._trace
        if self.cost < self._traced_cost and not best.outcome_costs:
            trace = [
                (cycle, count, -math.inf if count >= self._found_at else cost, at)
                for cycle, count, cost, at in trace
            ]
        return RunResult(best.schedule, self.evaluations, seconds, trace, bound, best.outcome_costs)
