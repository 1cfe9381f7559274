"""The true cost of a two-stage plan: it is dispatched and checked in each scenario."""

import time
from collections.abc import Callable

from wtuc_cli.algorithms.evaluation.exact_costs import ExactCost
from wtuc_cli.algorithms.record import PricedSchedule, plan_of
from wtuc_cli.kernels.jit import BitTable, Kernel
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.risk import minimised_cost
from wtuc_cli.solver.recourse import replay, replay_kernels

_TIMED_SCENARIOS = 3


class EachScenario(ExactCost):
    @staticmethod
    def kernels(problem: Problem) -> list[Kernel]:
        return replay_kernels(problem)

    def priced(self, on: BitTable, on_progress: Callable[[], None] | None = None) -> PricedSchedule:
        problem, rows = self._setting.problem, []
        for each in replay(problem, on > 0):
            if faults := len(each.verdict.violations):
                return PricedSchedule(self._setting.system.cost_ceiling * (1 + faults), plan_of(on))
            rows.append(each.row)
            if on_progress:
                on_progress()
        return PricedSchedule(minimised_cost(rows, problem.risk), plan_of(on), tuple(rows))

    def seconds_after_run(self, on: BitTable) -> float:
        """Judge by the first scenarios."""
        problem = self._setting.problem
        count = len(problem.scenarios or ())
        replayed = replay(problem, on > 0, range(min(count, 1 + _TIMED_SCENARIOS)))
        times = [time.perf_counter() for _ in replayed]  # the first also builds the model
        return count * (times[-1] - times[0]) / max(1, len(times) - 1)
