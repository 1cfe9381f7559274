"""The object that an algorithm is handed. It alone counts, times and keeps the best."""

import itertools
import math
import threading
import time
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.algorithms.budget import Budget, BudgetSpent
from wtuc_cli.algorithms.evaluation.parts import choose_parts
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.algorithms.record import PricedSchedule, Record, RunResult, plan_of
from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.kernels.jit import compile_kernels
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.coupling.build import pack_coupled

# A kernel cannot be interrupted, so a call gets at most this many bits: about 10 ms of work.
_BITS_PER_CALL = 500_000
# Cycles that evaluate nothing would never spend a budget of evaluations.
_MOST_IDLE_CYCLES = 100_000
# The last dispatch of a run may go on after its time is up, for the longer of these.
_GRACE_SECONDS, _GRACE_SHARE = 1.0, 0.07
# However long the dispatch of a plan's scenarios takes, the search keeps this share of the time.
_LEAST_SEARCH_SHARE = 0.2


class Search:
    """One run on one problem.

    A string has `bits` zeros and ones: the first unit's hours, then the second's, and the farms'
    last. A string that is found to be infeasible costs more than any feasible one, and more the
    further off it is. An estimate may not show it, but a run's result is always checked.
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
        self._problem, self._shape, self._stop = problem, problem.shape, stop or threading.Event()
        parts = choose_parts(problem, repair, dispatch)
        system, coupling = pack_coupled(problem)
        self._setting = setting = RunSetting(
            problem=problem,
            system=system,
            coupling=coupling,
            repair=repair,
            look_ahead_h=parts.look_ahead_h,
            rng=repair_rng,
            is_overdue=self.is_overdue,
            raise_if_stopped=self._raise_if_stopped,
        )
        self._record = Record(self._shape, system.cost_ceiling)
        self._open, self._exact = parts.open_bits(setting), parts.exact_cost(setting)
        self._shortlist = parts.new_shortlist(setting, self._record, self._open, self._exact)
        self._always_redispatches = parts.redispatches
        self._chosen: NDArray[np.uint8] | None = None
        self._lower_bound, self._cycle_share = -math.inf, 0.0
        self._most_evaluations = budget.evaluations or math.inf
        self._started, self._most_seconds = time.perf_counter(), budget.seconds or math.inf
        self._must_time_scenarios = problem.scenarios is not None and budget.seconds is not None

    @property
    def problem(self) -> Problem:
        return self._problem

    @cached_property
    def bits(self) -> int:
        return self._shape[0] * self._shape[1]

    @cached_property
    def open_bits(self) -> NDArray[np.intp]:
        """The places in a string that are the algorithm's to choose: all, unless `guided`."""
        return self._open.places

    @property
    def evaluations(self) -> int:
        return self._record.evaluations

    @property
    def evaluations_left(self) -> float:
        """Infinite without a budget of evaluations."""
        return self._most_evaluations - self._record.evaluations

    @property
    def best_cost(self) -> float:
        return self._record.cost

    @property
    def best_string(self) -> NDArray[np.uint8]:
        return self._record.on.flatten()

    @property
    def progress(self) -> float:
        """From 0 to 1: the share used of the cycles or of the budget, whichever is larger."""
        return max(self._cycle_share, self.budget_used)

    @property
    def budget_used(self) -> float:
        """From 0 to 1; always 0 without a budget."""
        evaluated = self.evaluations / self._most_evaluations
        return min(1.0, max(evaluated, self.time_used))

    @property
    def time_used(self) -> float:
        """The share used of the budget of seconds. It can pass 1."""
        return self._seconds() / self._most_seconds

    def is_overdue(self) -> bool:
        """Whether even a last dispatch must stop. Long work of the algorithm's own can ask this."""
        grace_seconds = max(_GRACE_SECONDS, _GRACE_SHARE * self._most_seconds)
        return self._seconds() >= self._most_seconds + grace_seconds or self._stop.is_set()

    def cycles(self, count: int | None) -> Iterator[int]:
        """Count from 1 to `count`, or until the budget is spent."""
        if count is None and self._most_evaluations == self._most_seconds == math.inf:
            raise ValueError("cycles is null, so the run needs a budget to end it")
        self._record.trace_cycle(self._seconds())
        idle_cycles = 0
        for cycle in itertools.count(1) if count is None else range(1, count + 1):
            self._stop_if_spent()
            before = self.evaluations
            self._record.cycle += 1
            self._cycle_share = cycle / count if count else 0.0
            yield cycle
            self._record.trace_cycle(self._seconds())
            idle_cycles = idle_cycles + 1 if self.evaluations == before else 0
            if count is None and idle_cycles == _MOST_IDLE_CYCLES:
                return

    def random_strings(self, count: int) -> NDArray[np.uint8]:
        """Fair coin flips. Given the seed and the run, every algorithm draws the same ones."""
        strings = np.empty((count, self.bits), np.uint8)
        for string in strings:
            string[:] = self._string_rng.random(self.bits) < 0.5
        return strings

    def evaluate(self, strings: NDArray) -> NDArray[np.float64]:
        """Repair the strings in place, dispatch them, and return their costs.

        A string may also be given by its `open_bits` alone. With stores, scenarios, rules or a
        network, the costs may be estimates, which improve during the run. A cheaper variant may
        then replace a string.
        """
        commitments = self._commitments(strings)
        costs, done = np.empty(len(commitments)), 0
        while done < len(costs):
            self._stop_if_spent()
            count = int(min(1 + _BITS_PER_CALL // self.bits, self.evaluations_left))
            part, part_costs = commitments[done : done + count], costs[done : done + count]
            self._record.evaluations += len(part)
            self._open.settle(part)
            self._shortlist.rank(part, part_costs)
            if self._record.has_untraced_gain:
                if self._shortlist.has_true_costs:
                    self._record.trace_batch(part_costs, self._seconds())
                self._record.trace_gain(self._seconds())
            done += count
        self._keep_time_for_scenarios()
        if isinstance(strings, np.ndarray) and not np.may_share_memory(strings, commitments):
            repaired = commitments.reshape(len(costs), self.bits)
            repaired = repaired if strings.size == repaired.size else repaired[:, self.open_bits]
            strings[...] = repaired.reshape(strings.shape)
        return costs

    def evaluate_unrepaired(self, string: ArrayLike) -> float:
        """The cost of one string as it stands, dispatched over the whole horizon at once."""
        on = self._commitment(string)
        self.count_evaluations(1)
        # Most algorithms never come here, so these kernels are loaded late, with the clock stopped.
        paused = time.perf_counter()
        compile_kernels(self._exact.kernels(self._problem))
        self._started += time.perf_counter() - paused
        priced = self._exact.priced(on, self._stop_if_late)
        self._record.keep_priced(priced)
        self._record.trace_gain(self._seconds())
        return priced.cost

    def count_evaluations(self, count: int) -> None:
        """Charge the budget for pricing that the algorithm does by itself."""
        if count < 0:
            raise ValueError("a count of evaluations cannot be negative")
        self._stop_if_spent()
        self._record.evaluations += int(min(count, self.evaluations_left))

    def choose(self, string: ArrayLike) -> None:
        """Make this string the run's result as it stands, even if a cheaper one is known."""
        self._chosen = self._commitment(string)

    def keep_schedule(self, schedule: Schedule, cost: float) -> None:
        """Take a schedule that the algorithm has dispatched, with its ranked cost."""
        self._record.keep_priced(PricedSchedule(cost, schedule))
        self._record.trace_gain(self._seconds())

    def keep_plan(
        self, on: NDArray, cost: float, outcome_costs: Sequence[OutcomeCost] = ()
    ) -> None:
        """Take a two-stage plan. Its cost is that of these checked rows, or an estimate."""
        if outcome_costs:
            self._record.keep_priced(PricedSchedule(cost, plan_of(on), tuple(outcome_costs)))
        else:
            self._record.keep(self._commitment(on), cost, is_estimate=True)
        self._record.trace_gain(self._seconds())
        self._keep_time_for_scenarios()

    def keep_bound(self, lower_bound: float) -> None:
        """Take a cost that the algorithm has proven no schedule to be under."""
        self._lower_bound = max(self._lower_bound, float(lower_bound))

    def _commitment(self, string: ArrayLike) -> NDArray[np.uint8]:
        commitments = self._commitments(np.array(string))
        if len(commitments) != 1:
            raise ValueError(f"one string is needed here, not {len(commitments)}")
        return commitments[0]

    def _commitments(self, strings: ArrayLike) -> NDArray[np.uint8]:
        """Kernels check neither bounds nor types, so nothing reaches them without passing here."""
        given = np.asarray(strings)
        is_whole = given.shape[-1:] == (self.bits,) or given.shape[-2:] == self._shape
        if not is_whole and given.shape[-1:] != self.open_bits.shape:
            raise ValueError(f"strings must have {self.bits} bits each, not shape {given.shape}")
        if given.dtype == np.uint8:
            binary = not given.size or given.flat[given.argmax()] <= 1  # `max` is slow to start
        else:
            binary = ((given == 0) | (given == 1)).all()
        if not binary:
            raise ValueError("strings must hold only zeros and ones")
        if not given.flags.writeable:
            raise ValueError("strings are repaired in place, so they must be writable")
        if not is_whole:
            return self._open.completed(given.reshape(-1, len(self.open_bits)))
        return np.ascontiguousarray(given, np.uint8).reshape(-1, *self._shape)

    def _seconds(self) -> float:
        return time.perf_counter() - self._started + self._setting.borrowed_seconds

    def _keep_time_for_scenarios(self) -> None:
        """The dispatch of the last plan in every scenario is a part of the run."""
        if self._must_time_scenarios and self._record.cost < math.inf:
            self._must_time_scenarios = False
            left_seconds = self._most_seconds - self._exact.seconds_after_run(self._record.on)
            self._most_seconds = max(left_seconds, _LEAST_SEARCH_SHARE * self._most_seconds)

    def _raise_if_stopped(self) -> None:
        if self._stop.is_set():
            raise BudgetSpent

    def _stop_if_late(self) -> None:
        out_of_time = self._most_seconds < math.inf and self._seconds() >= self._most_seconds
        if (out_of_time or self._stop.is_set()) and self._record.cost < math.inf:
            raise BudgetSpent

    def _stop_if_spent(self) -> None:
        self._stop_if_late()
        if self.evaluations_left <= 0:
            raise BudgetSpent

    def _finish(self, redispatch: bool) -> RunResult:
        if self._chosen is not None:
            best = self._exact.priced(self._chosen)
        elif self._record.cost == math.inf:
            if self._stop.is_set():  # during the relaxation
                raise BudgetSpent
            raise RuntimeError("the algorithm ended without evaluating any string")
        else:
            best = self._shortlist.result(redispatch or self._always_redispatches)
        bound = self._lower_bound if math.isfinite(self._lower_bound) else None
        return self._record.result(best, self._seconds(), bound)
