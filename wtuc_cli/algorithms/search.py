"""The object that an algorithm is handed. It alone counts, times and keeps the best."""

import itertools
import math
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.algorithms.budget import Budget, BudgetSpent
from wtuc_cli.algorithms.declaration import is_always_redispatched
from wtuc_cli.algorithms.evaluation.evaluator import (
    Evaluator,
    PricedSchedule,
    import_kernels,
    plan_of,
)
from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.kernels.jit import load_kernels
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.model.schedule import Schedule

# A kernel cannot be interrupted, so a call gets at most this many bits: about 10 ms of work.
_BITS_PER_CALL = 500_000
# Past this many cycles, the trace keeps only those that improve the best cost.
_FULLY_TRACED_CYCLES = 1_000
# Cycles that evaluate nothing would never spend a budget of evaluations.
_MOST_IDLE_CYCLES = 100_000
# The last dispatch of a run may go on after its time is up, for the longer of these.
_GRACE_SECONDS, _GRACE_SHARE = 1.0, 0.07

TraceRow = tuple[int, int, float, float]  # cycle, evaluations, best cost (or inf), seconds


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


class Search:
    """One run on one problem.

    A string has `bits` zeros and ones: the first unit's hours, then the second's, and the farms'
    last. An infeasible string costs more than any feasible one, and more the further off it is.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int,
        run: int,
        budget: Budget,
        stop: threading.Event | None = None,
        repair: Repair = DEFAULT_REPAIR,
        dispatch: Dispatch = DEFAULT_DISPATCH,
    ) -> None:
        streams = np.random.SeedSequence(seed, spawn_key=(run,)).spawn(3)
        self.rng, self._string_rng, repair_rng = map(np.random.default_rng, streams)
        self._problem, self._shape = problem, problem.shape
        self._evaluator = Evaluator(problem, repair_rng, repair, self.is_overdue)
        self._evaluations, self._most_evaluations = 0, budget.evaluations or math.inf
        self._cycle, self._cycle_share = 0, 0.0
        self._best, self._best_cost = np.zeros(self.bits, np.uint8), math.inf
        self._best_found_at = 0  # in evaluations
        self._traced_cost = math.inf  # the least that is no estimate
        self._best_priced: PricedSchedule | None = None  # over the whole horizon
        self._chosen: NDArray[np.uint8] | None = None
        self._lower_bound = -math.inf
        self._trace: list[TraceRow] = []
        self._stop = stop or threading.Event()
        self._started, self._most_seconds = time.perf_counter(), budget.seconds or math.inf

    @property
    def problem(self) -> Problem:
        return self._problem

    @property
    def bits(self) -> int:
        return self._shape[0] * self._shape[1]

    @property
    def evaluations(self) -> int:
        return self._evaluations

    @property
    def evaluations_left(self) -> float:
        """Infinite without a budget of evaluations."""
        return self._most_evaluations - self._evaluations

    @property
    def best_cost(self) -> float:
        return self._best_cost

    @property
    def best_string(self) -> NDArray[np.uint8]:
        return self._best.copy()

    @property
    def progress(self) -> float:
        """From 0 to 1: the share used of the cycles or of the budget, whichever is larger."""
        return max(self._cycle_share, self.budget_used)

    @property
    def budget_used(self) -> float:
        """From 0 to 1; always 0 without a budget."""
        evaluated = self._evaluations / self._most_evaluations
        return min(1.0, max(evaluated, self.time_used))

    def cycles(self, count: int | None) -> Iterator[int]:
        """Count from 1 to `count`, or until the budget is spent, tracing the best cost."""
        if count is None and self._most_evaluations == self._most_seconds == math.inf:
            raise ValueError("cycles is null, so the run needs a budget to end it")
        self._record()
        idle_cycles = 0
        for cycle in itertools.count(1) if count is None else range(1, count + 1):
            self._stop_if_spent()
            before = self._evaluations
            self._cycle += 1
            self._cycle_share = cycle / count if count else 0.0
            yield cycle
            self._record()
            idle_cycles = idle_cycles + 1 if self._evaluations == before else 0
            if count is None and idle_cycles == _MOST_IDLE_CYCLES:
                return

    def random_strings(self, count: int) -> NDArray[np.uint8]:
        """Fair coin flips. Given the seed and the run, every algorithm draws the same ones."""
        strings = np.empty((count, self.bits), np.uint8)
        for string in strings:
            string[:] = self._string_rng.random(self.bits) < 0.5
        return strings

    def evaluate(self, strings: NDArray) -> NDArray[np.float64]:
        """Repair the strings in place, dispatch them hour by hour, and return their costs.

        In a two-stage problem these are means over the scenarios, and may be estimates.
        """
        commitments = self._commitments(strings)
        costs, done = np.empty(len(commitments)), 0
        while done < len(costs):
            self._stop_if_spent()
            count = int(min(1 + _BITS_PER_CALL // self.bits, self.evaluations_left))
            part, part_costs = commitments[done : done + count], costs[done : done + count]
            cheapest = self._evaluator.evaluate(part, part_costs)
            self._evaluations += len(part)
            self._keep_if_best(part[cheapest], part_costs[cheapest], self._evaluator.estimates)
            done += count
        if isinstance(strings, np.ndarray) and not np.may_share_memory(strings, commitments):
            strings[...] = commitments.reshape(strings.shape)
        return costs

    def evaluate_unrepaired(self, string: ArrayLike) -> float:
        """The cost of one string as it stands, dispatched over the whole horizon at once."""
        on = self._commitment(string)
        self.count_evaluations(1)
        # Most algorithms never come here, so these kernels are loaded late, with the clock stopped.
        paused = time.perf_counter()
        import_kernels(self._problem, exact=True)
        load_kernels(lambda: None)
        self._started += time.perf_counter() - paused
        priced = self._evaluator.priced(on, self._stop_if_late)
        self._keep_priced(priced)
        return priced.cost

    def count_evaluations(self, count: int) -> None:
        """Charge the budget for pricing that the algorithm does by itself."""
        if count < 0:
            raise ValueError("a count of evaluations cannot be negative")
        self._stop_if_spent()
        self._evaluations += int(min(count, self.evaluations_left))

    def choose(self, string: ArrayLike) -> None:
        """Make this string the run's result as it stands, even if a cheaper one is known."""
        self._chosen = self._commitment(string)

    def _commitment(self, string: ArrayLike) -> NDArray[np.uint8]:
        commitments = self._commitments(np.array(string))
        if len(commitments) != 1:
            raise ValueError(f"one string is needed here, not {len(commitments)}")
        return commitments[0]

    def _commitments(self, strings: ArrayLike) -> NDArray[np.uint8]:
        """Kernels check neither bounds nor types, so nothing reaches them without passing here."""
        given = np.asarray(strings)
        if given.shape[-1:] != (self.bits,) and given.shape[-2:] != self._shape:
            raise ValueError(f"strings must have {self.bits} bits each, not shape {given.shape}")
        if given.dtype == np.uint8:
            binary = given.max(initial=0) <= 1
        else:
            binary = ((given == 0) | (given == 1)).all()
        if not binary:
            raise ValueError("strings must hold only zeros and ones")
        if not given.flags.writeable:
            raise ValueError("strings are repaired in place, so they must be writable")
        return np.ascontiguousarray(given, np.uint8).reshape(-1, *self._shape)

    def _keep_if_best(self, on: NDArray, cost: float, is_estimate: bool) -> None:
        if cost < self._best_cost:
            self._best, self._best_cost = on.astype(np.uint8).ravel(), float(cost)
            self._best_found_at = self._evaluations
        if cost < self._traced_cost and not is_estimate:
            self._traced_cost = float(cost)

    def _keep_priced(self, priced: PricedSchedule) -> None:
        self._keep_if_best(priced.schedule.on, priced.cost, is_estimate=False)
        if self._best_priced is None or priced.cost < self._best_priced.cost:
            self._best_priced = priced

    def keep_schedule(self, schedule: Schedule, cost: float) -> None:
        """Take a schedule that the algorithm has dispatched, with its ranked cost."""
        if cost < self._best_cost:
            self._keep_priced(PricedSchedule(cost, schedule))
            self._record()

    def keep_plan(
        self, on: NDArray, cost: float, outcome_costs: Sequence[OutcomeCost] = ()
    ) -> None:
        """Take a two-stage plan. Its cost is the mean of these checked rows, or an estimate."""
        if outcome_costs:
            self._keep_priced(PricedSchedule(cost, plan_of(on), tuple(outcome_costs)))
        else:
            self._keep_if_best(on, cost, is_estimate=True)
        self._record()

    def keep_bound(self, lower_bound: float) -> None:
        """Take a cost that the algorithm has proven no schedule to be under."""
        self._lower_bound = max(self._lower_bound, float(lower_bound))

    def _seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def time_used(self) -> float:
        """The share used of the budget of seconds. It can pass 1."""
        return self._seconds() / self._most_seconds

    def is_overdue(self) -> bool:
        """Whether even a last dispatch must stop. Hand this to long work that calls no other."""
        grace_seconds = max(_GRACE_SECONDS, _GRACE_SHARE * self._most_seconds)
        return self._seconds() >= self._most_seconds + grace_seconds or self._stop.is_set()

    def _stop_if_late(self) -> None:
        out_of_time = self._seconds() >= self._most_seconds or self._stop.is_set()
        if out_of_time and self._best_cost < math.inf:
            raise BudgetSpent

    def _stop_if_spent(self) -> None:
        self._stop_if_late()
        if self.evaluations_left <= 0:
            raise BudgetSpent

    def _record(self, last: bool = False) -> None:
        is_feasible = self._traced_cost < self._evaluator.system.cost_ceiling
        cost = self._traced_cost if is_feasible else math.inf
        if not self._evaluations or (self._trace and self._trace[-1][1] == self._evaluations):
            return
        if (
            last
            or len(self._trace) <= _FULLY_TRACED_CYCLES
            or cost < self._trace[-1][2]
            or (self._best_cost < self._traced_cost and self._best_found_at > self._trace[-1][1])
        ):
            self._trace.append((self._cycle, self._evaluations, cost, self._seconds()))

    _keep_schedule, _keep_plan, _keep_bound = keep_schedule, keep_plan, keep_bound
    _is_overdue = is_overdue

    def _finish(self, redispatch: bool) -> RunResult:
        if self._chosen is not None:
            self._best_cost = self._traced_cost = math.inf
            self._best_priced = None
            self._keep_priced(self._evaluator.priced(self._chosen))
            self._evaluations = max(1, self._evaluations)
        if self._best_cost == math.inf:
            raise RuntimeError("the algorithm ended without evaluating any string")
        self._record(last=True)
        seconds, best = self._seconds(), self._settled()
        unasked = is_always_redispatched(self._problem)
        is_due = redispatch or (unasked and best is not self._best_priced)
        if is_due and self._problem.scenarios is None:
            whole = self._evaluator.priced(best.schedule.on.astype(np.uint8))
            best = min(best, whole, key=lambda each: each.cost)
        if redispatch or unasked:  # that was a part of the run
            seconds = self._seconds()
            self._trace[-1] = (*self._trace[-1][:3], seconds)
        if self._best_cost < self._traced_cost and not best.outcome_costs:
            self._trace = [
                (cycle, count, -math.inf if count >= self._best_found_at else cost, at)
                for cycle, count, cost, at in self._trace
            ]
        bound = self._lower_bound if math.isfinite(self._lower_bound) else None
        return RunResult(
            best.schedule, self._evaluations, seconds, self._trace, bound, best.outcome_costs
        )

    def _settled(self) -> PricedSchedule:
        on, priced = self._best.reshape(self._shape), self._best_priced
        if priced and priced.cost == self._best_cost:
            return priced
        if priced and priced.outcome_costs:  # an estimate cannot beat a checked cost
            if self.is_overdue() or np.array_equal(on, priced.schedule.on):
                return priced
            return min(priced, self._evaluator.priced(on), key=lambda each: each.cost)
        return self._evaluator.as_evaluated(on, self._best_cost)
