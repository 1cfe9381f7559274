"""The paper's four and `random_search` under `repair: guided`, on the 56 cases of pglib-uc.

Each run is appended to a file under results/, so a benchmark resumes where it was stopped. Delete
that file to begin again. ONLY, a regular expression, chooses a part by "CASE ALGORITHM".
"""

import contextlib
import csv
import functools
import itertools
import math
import os
import re
import threading
import time
from collections.abc import Callable
from statistics import mean, median

from benchmarks.fleets import ROOT
from benchmarks.library import BEST_KNOWN, SETS, case, moved
from benchmarks.measure import SEED, checked_run, heading, row
from wtuc_cli.algorithms.budget import Budget, BudgetSpent
from wtuc_cli.algorithms.evaluation.guide import guide_to
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.record import RunResult
from wtuc_cli.algorithms.registry import find_algorithm
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.algorithms.search import Search
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.problem import Problem

_ALGORITHMS = ("nbabc_gc", "nbabc_ls", "nbabc", "ga", "random_search")
_TARGET_GAP = 0.01

# From a case, an algorithm and a run: the gap as a share, and the seconds.
Measure = Callable[[str, str, int], tuple[float, float]]


def against_best_known(runs: int) -> None:
    problem_of = functools.lru_cache(1)(case)

    def measure(name: str, algorithm: str, run: int) -> tuple[float, float]:
        return _guided(problem_of(name), algorithm, run, BEST_KNOWN[name])

    _tabulate("against_best_known", _ALGORITHMS, runs, measure)


def on_moved_cases(runs: int) -> None:
    """Loads and costs are moved at random, and the gap is to the cost of `lagrangian`."""

    @functools.lru_cache(1)
    def with_cost(name: str) -> tuple[Problem, float]:
        problem = moved(case(name), SEED)
        return problem, checked_run(problem, Lagrangian(), 1).cost

    def measure(name: str, algorithm: str, run: int) -> tuple[float, float]:
        problem, cost = with_cost(name)
        return _guided(problem, algorithm, run, cost)

    _tabulate("on_moved_cases", _ALGORITHMS[:4], runs, measure)


def until_within_one_percent(runs: int) -> None:
    """A quick test of every case, as given and moved. The gaps are to the relaxation's bound.

    A run stops within 1% of that bound, as it is then sure to end within 1% of `lagrangian`.
    """
    for title, change in (("given", lambda it: it), ("moved", lambda it: moved(it, SEED))):
        problem_of = functools.lru_cache(1)(lambda name, change=change: change(case(name)))
        measure = functools.partial(_until_within_target, problem_of)
        _tabulate(f"until_within_one_percent.{title}", _ALGORITHMS[:4], runs, measure)


class _StopAtCost(threading.Event):
    """Is set once the search has a cost that is low enough."""

    search: Search
    cost: float

    def is_set(self) -> bool:
        return self.search.best_cost <= self.cost


def _until_within_target(
    problem_of: Callable[[str], Problem], name: str, algorithm: str, run: int
) -> tuple[float, float]:
    problem, stop = problem_of(name), _StopAtCost()
    bound = guide_to(problem, lambda: None).bound
    stop.search = search = Search(problem, SEED, run, Budget(), stop, "guided")
    stop.cost = (1 + _TARGET_GAP) * bound
    with contextlib.suppress(BudgetSpent):
        find_algorithm(algorithm, ROOT).load()().run(search)
    result = search._finish(redispatch=False)
    return _gap(problem, result, bound), result.seconds


def commitments_come_back(runs: int) -> None:
    """How much dearer `evaluate` finds the commitment of `lagrangian`, under `repair: minimal`."""

    def measure(name: str, algorithm: str, run: int) -> tuple[float, float]:
        best = checked_run(problem := case(name), Lagrangian(), run)
        search, started = (
            Search(problem, SEED, run, Budget(), repair="minimal"),
            time.process_time(),
        )
        (cost,) = search.evaluate(best.outcome.schedule.on.copy())
        return cost / best.cost - 1, time.process_time() - started

    _tabulate("commitments_come_back", ("lagrangian",), runs, measure)


def _guided(problem: Problem, algorithm: str, run: int, reference: float) -> tuple[float, float]:
    """The seconds include the relaxation."""
    result = run_search(
        problem, find_algorithm(algorithm, ROOT).load()(), SEED, run, repair="guided"
    )
    return _gap(problem, result, reference), result.seconds


def _gap(problem: Problem, result: RunResult, reference: float) -> float:
    verdict = check(problem, result.schedule, STRICT_TOLERANCE_MW)
    return verdict.cost / reference - 1 if verdict.feasible else math.inf


def _tabulate(title: str, algorithms: tuple[str, ...], runs: int, measure: Measure) -> None:
    path = ROOT / "results" / f"guided.{title}.csv"
    with path.open("a+", newline="", buffering=1) as file:
        file.seek(0)
        done = {(*line[:2], int(line[2])): tuple(map(float, line[3:])) for line in csv.reader(file)}
        for key in itertools.product(BEST_KNOWN, algorithms, range(1, runs + 1)):
            if key not in done and re.search(os.environ.get("ONLY", ""), f"{key[0]} {key[1]}"):
                done[key] = measure(*key)
                csv.writer(file).writerow([*key, *done[key]])
    heading(title, "algorithm", "cases", "runs", "median gap %", "worst gap %", "s a run")
    for algorithm, prefix in itertools.product(algorithms, ("", *SETS)):
        found = [
            it for key, it in done.items() if key[0].startswith(prefix) and key[1] == algorithm
        ]
        if found:
            gaps, seconds = zip(*found, strict=True)
            figures = 100 * median(gaps), 100 * max(gaps), mean(seconds)
            row(algorithm, prefix or "all", len(found), *(f"{it:z.3f}" for it in figures))
