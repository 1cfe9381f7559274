"""Side by side with pymoo and with HiGHS."""

import math
from statistics import mean, median

from benchmarks.fleets import best_known, kazarlis, mixed, shipped
from benchmarks.measure import checked_run, gap_pct, heading, row, seconds_to, solver_seconds
from examples.pymoo_ga import PymooGa
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate
from wtuc_cli.model.problem import Problem

_EVALUATIONS = 6_000
_GAP = 0.005 / 100
_HIGHS_SECONDS = 180


def against_pymoo(runs: int) -> None:
    """Runs alternate, so that a change in the machine's speed falls on all alike."""
    problem, optimum = shipped("ga"), best_known(wind=True)
    entrants = {
        "pymoo's GA": (PymooGa(cycles=None), _EVALUATIONS),
        "ga": (Ga(cycles=None), _EVALUATIONS),
        "nbabc_gc": (NbabcGc(), None),
    }
    rounds = [
        [checked_run(problem, algorithm, run, budget) for algorithm, budget in entrants.values()]
        for run in range(1, runs + 1)
    ]
    columns = ("algorithm", "evaluations", "mean gap %", "s a run", "times as fast as pymoo")
    heading(f"The paper's problem on one evaluator, {runs} runs", *columns)
    pymoo_seconds = mean(each[0].outcome.seconds for each in rounds)
    for name, done in zip(entrants, zip(*rounds, strict=True), strict=True):
        seconds = mean(run.outcome.seconds for run in done)
        evaluations = f"{mean(run.outcome.evaluations for run in done):,.0f}"
        gap = gap_pct(mean(run.cost for run in done), optimum)
        row(name, evaluations, gap, f"{seconds:.3f}", f"{pymoo_seconds / seconds:.1f}")


def against_highs(runs: int) -> None:
    columns = ("problem", "runs that reach it", "median s", "whole run s", "HiGHS s", "ratio")
    heading(f"Time to {_GAP:.3%} over the best known cost, {runs} runs", *columns)
    cases = {
        "100 units": (kazarlis(10), best_known(copies=10)),
        "mixed100": (mixed(100), best_known("mixed100")),
    }
    for name, (problem, reference) in cases.items():
        target = reference * (1 + _GAP)
        timed = [_search_seconds(problem, run, target) for run in range(1, runs + 1)]
        reaching, whole = zip(*timed, strict=True)
        ours, theirs = (
            median(reaching),
            min(_HIGHS_SECONDS, solver_seconds(problem, target, _HIGHS_SECONDS)),
        )
        over = "over " * (theirs >= _HIGHS_SECONDS)
        times = [f"{ours:.2f}", f"{mean(whole):.2f}", f"{over}{theirs:.1f}"]
        row(name, sum(map(math.isfinite, reaching)), *times, f"{over}{theirs / ours:.0f}")


def _search_seconds(problem: Problem, run: int, target: float) -> tuple[float, float]:
    """To the target, and the whole run's."""
    outcome = checked_run(problem, RuinRecreate(), run).outcome
    return seconds_to(outcome, target), outcome.seconds
