"""One run, from its job to the text of its files. A worker touches no file but a checkpoint."""

import functools
import gc
import math
import pickle
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.budget import Budget, BudgetSpent
from wtuc_cli.algorithms.record import RunResult
from wtuc_cli.algorithms.registry import AlgorithmSource
from wtuc_cli.algorithms.repair_rule import Dispatch, Repair
from wtuc_cli.algorithms.run import run_kernels, run_search
from wtuc_cli.batch.observer import DayWatcher
from wtuc_cli.kernels.jit import Kernel, compile_kernels
from wtuc_cli.model.problem import Problem
from wtuc_cli.results import layout
from wtuc_cli.results.details import priced_files
from wtuc_cli.results.records import RunRecord
from wtuc_cli.results.run_files import Finished, convergence_csv
from wtuc_cli.results.verdicts import checked
from wtuc_cli.solver.dispatch import dispatch_kernels
from wtuc_cli.uncertainty.history import DAY_H
from wtuc_cli.uncertainty.rolling import Rolling

# A search leaves its arrays in reference cycles, and Python, which cannot see their size, frees
# them late. Runs longer than these pay for a collection of the young objects, and of all.
_YOUNG_COLLECTION_SECONDS, _FULL_COLLECTION_SECONDS = 0.1, 1.0
_loading = threading.Lock()  # the threads of a Dask worker share its modules
_COLLECTING_SECONDS = 0.2  # between collections, so that a short batch hardly pays for any


@dataclass(frozen=True)
class Job:
    """All that the runs of one experiment need."""

    problem: Problem
    source: AlgorithmSource
    parameters: dict[str, Any]
    seed: int
    budget: Budget
    repair: Repair
    redispatch: bool
    dispatch: Dispatch
    folder: Path  # only for the checkpoints of a rolling run
    rolling: Rolling | None = None
    on_day: DayWatcher | None = None

    def kernels(self, algorithm: Algorithm) -> list[Kernel]:
        """The kernels that one of its runs calls."""
        problems, kernels = [self.problem], []
        if self.rolling:
            from wtuc_cli.algorithms.rolling import typical_windows  # this needs HiGHS

            problems = typical_windows(self.rolling)
            kernels += dispatch_kernels(self.problem)
        for problem in problems:
            kernels += run_kernels(
                problem, algorithm, self.budget, self.repair, self.redispatch, self.dispatch
            )
        return kernels

    def search(
        self,
        problem: Problem,
        algorithm: Algorithm,
        seed: int,
        run: int,
        stop: threading.Event | None,
    ) -> RunResult:
        settings = self.repair, self.redispatch, self.dispatch
        result = run_search(problem, algorithm, seed, run, self.budget, stop, *settings)
        if result.seconds > _YOUNG_COLLECTION_SECONDS:
            gc.collect(2 if result.seconds > _FULL_COLLECTION_SECONDS else 1)
        return result


@functools.lru_cache(maxsize=2)
def _unpack(pickled: bytes) -> tuple[Job, Algorithm]:
    with _loading:
        job: Job = pickle.loads(pickled)
        return job, job.source.load().model_validate(job.parameters)


class _Collector:
    """A finished search leaves large arrays in cycles of few objects. Python counts only objects,
    and would free them after hundreds of runs.
    """

    def __init__(self) -> None:
        self._due: float | None = None

    def collect_if_due(self) -> None:
        now = time.monotonic()
        if self._due is not None and now < self._due:
            return
        if self._due is not None:
            gc.collect(1)  # the older generation holds the imports, and is slow to search
        self._due = now + _COLLECTING_SECONDS


_collector = _Collector()


def finish(pickled_job: bytes, run: int, stop: threading.Event | None) -> Finished:
    _collector.collect_if_due()
    job, algorithm = _unpack(pickled_job)
    problem, two_stage = job.problem, job.problem.scenarios is not None
    priced: dict[str, str] = {}
    if job.rolling:
        result, priced = _rolled(job, job.rolling, algorithm, run, stop)
    else:
        result = job.search(problem, algorithm, job.seed, run, stop)
    started = time.perf_counter()
    best = checked(problem, result.schedule, result.outcome_costs)
    seconds, last_seconds = result.seconds, result.trace[-1][3]
    if two_stage:  # the exact dispatch is then a part of the run
        seconds = last_seconds = seconds + time.perf_counter() - started
    feasible = best.verdict.feasible
    least = best.cost if feasible else math.inf  # no trace may claim less than this
    trace = [(cycle, count, max(cost, least), at) for cycle, count, cost, at in result.trace]
    trace[-1] = (*trace[-1][:2], least, last_seconds)
    bound = result.lower_bound
    record = RunRecord(
        run,
        job.seed,
        best.cost,
        feasible,
        int(result.evaluations),
        round(seconds, 6),
        bound,
        *best.mean_and_tail,
    )
    return Finished(record, best.csv(), convergence_csv(trace), best.outcome_costs, priced)


def _rolled(
    job: Job, rolling: Rolling, algorithm: Algorithm, run: int, stop: threading.Event | None
) -> tuple[RunResult, dict[str, str]]:
    """With the files of its prices."""
    from wtuc_cli.batch.rolling import rolled  # other runs may have no need of HiGHS

    compile_kernels(job.kernels(algorithm))

    def plan(window: Problem, first: int) -> RunResult:
        if stop and stop.is_set():
            raise BudgetSpent
        if job.on_day:
            job.on_day(run, first // DAY_H + 1, math.ceil(job.problem.hours / DAY_H))
        seed = job.seed + (first << 64)  # over any seed of a config
        return job.search(window, algorithm, seed, run, stop)

    result, prices = rolled(rolling, plan, layout.checkpoint_path(job.folder, run))
    return result, priced_files(job.problem, result.schedule, prices)
