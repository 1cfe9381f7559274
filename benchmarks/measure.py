"""Checked runs, timed commands, and the tables that show them."""

import contextlib
import math
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.algorithms.search import RunResult
from wtuc_cli.kernels.jit import compile_kernels
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.background import still_running
from wtuc_cli.solver.solve import Solution, solve, solve_kernels

SEED = 1


@dataclass(frozen=True)
class Run:
    cost: float  # the checker's
    outcome: RunResult


def checked_run(
    problem: Problem, algorithm: Algorithm, run: int, evaluations: int | None = None
) -> Run:
    outcome = run_search(problem, algorithm, SEED, run, Budget(evaluations=evaluations))
    verdict = check(problem, outcome.schedule, STRICT_TOLERANCE_MW)
    if not verdict.feasible:
        raise RuntimeError(f"run {run} of {algorithm!r} is infeasible: {verdict.violations[0]}")
    return Run(verdict.cost, outcome)


def checked_runs(problem: Problem, algorithm: Algorithm, runs: int) -> list[Run]:
    return [checked_run(problem, algorithm, run) for run in range(1, runs + 1)]


def seconds_to(outcome: RunResult, target: float) -> float:
    return next((seconds for *_, cost, seconds in outcome.trace if cost <= target), math.inf)


def solved(problem: Problem, seconds: float, start: Schedule | None = None) -> Solution:
    compile_kernels(solve_kernels(problem))
    deadline = time.monotonic() + seconds
    return solve(problem, start=start, should_stop=lambda: time.monotonic() > deadline)


def solver_seconds(problem: Problem, target: float, most_seconds: float) -> float:
    """Our MILP on HiGHS, with every unit named, no start and no prices, until it reaches a cost."""
    compile_kernels(solve_kernels(problem))
    started, reached = time.perf_counter(), []

    def watch(best: Solution) -> None:
        if best.cost <= target:
            reached.append(time.perf_counter() - started)

    def should_stop() -> bool:
        return bool(reached) or time.perf_counter() - started > most_seconds

    solve(problem, should_stop=should_stop, watch=watch, count_identical=False, use_prices=False)
    while still_running():  # or it would slow what is measured next
        time.sleep(0.1)
    return min(reached, default=math.inf)


def gap_pct(cost: float, reference: float) -> str:
    return f"{100 * (cost - reference) / reference:z.4f}"


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float  # of all its processes; 0 on Windows
    main_mb: float  # peak resident memory, sampled
    worker_mb: float


def command(
    *arguments: object, env: dict[str, str] | None = None, checkout: Path | None = None
) -> Usage:
    """Run `wtuc` as a user does; with `checkout`, the release in that folder."""
    words = [sys.executable, "-m", "wtuc_cli", *map(str, arguments)]
    main_bytes = worker_bytes = 0
    with tempfile.TemporaryFile("w+") as said:
        started, cpu_before = time.perf_counter(), _cpu_seconds_of_children()
        variables = os.environ | (env or {})
        process = psutil.Popen(words, stdout=said, stderr=said, env=variables, cwd=checkout)
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
                main_bytes = max(main_bytes, process.memory_info().rss)
                workers = [child.memory_info().rss for child in process.children()]
                worker_bytes = max([worker_bytes, *workers])
                process.wait(0.2)
        seconds = time.perf_counter() - started
        if process.returncode:
            said.seek(0)
            raise RuntimeError(f"{' '.join(words)} failed:\n{said.read()}")
    cpu_seconds = _cpu_seconds_of_children() - cpu_before
    return Usage(seconds, cpu_seconds, main_bytes / 1e6, worker_bytes / 1e6)


def _cpu_seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="wtuc-bench-") as folder:
        yield Path(folder)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
