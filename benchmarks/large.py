"""The algorithms and `solve` on pglib-uc. Each case runs once, so the count of runs is not used."""

import math
import os
import time
from statistics import mean, median

import numpy as np

from benchmarks.egret_peer import run_egret
from benchmarks.library import BEST_KNOWN, SETS, case, case_names, moved, tenth, week
from benchmarks.measure import (
    checked_run,
    gap_pct,
    heading,
    row,
    seconds_to,
    solved,
    solver_seconds,
)
from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.nbabc import Nbabc
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.nbabc_ls import NbabcLs
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate
from wtuc_cli.inputs.pglib_library import find_case
from wtuc_cli.kernels.jit import compile_kernels
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.decomposition import Decomposition, decomposition_kernels

_SOLVE_SECONDS = 60
_PEER_SECONDS = float(os.environ.get("PEER_SECONDS", "600"))
_GAP = 0.1 / 100


def on_the_library(_: int) -> None:
    columns = ("mean gap %", "worst gap %", "cases under it", "mean s", "longest s")
    heading("lagrangian against the best known cost", "set", *columns)
    for name in SETS:
        gaps, seconds = _gaps_and_seconds(Lagrangian(), case_names(name))
        under = f"{sum(gap < 0 for gap in gaps)} of {len(gaps)}"
        times = f"{mean(seconds):.1f}", f"{max(seconds):.1f}"
        row(name, f"{mean(gaps):.4f}", f"{max(gaps):.4f}", under, *times)


def of_other_algorithms(_: int) -> None:
    algorithms = [Ga(), Nbabc(), NbabcLs(), NbabcGc(), RuinRecreate()]
    names = [type(algorithm).__name__ for algorithm in algorithms]
    heading("Median and worst gap to the best known cost % (longest s)", "set", "cases", *names)
    for name in SETS:
        cases, cells = case_names(name, None if name == "rts_gmlc" else 2), []
        for algorithm in algorithms:
            gaps, seconds = _gaps_and_seconds(algorithm, cases)
            cells.append(f"{median(gaps):.3f}, {max(gaps):.3f} ({max(seconds):.1f})")
        row(name, len(cases), *cells)


def _gaps_and_seconds(algorithm: Algorithm, cases: list[str]) -> tuple[list[float], list[float]]:
    runs = {each: checked_run(case(each), algorithm, 1) for each in cases}
    gaps = [100 * (run.cost / BEST_KNOWN[each] - 1) for each, run in runs.items()]
    return gaps, [run.outcome.seconds for run in runs.values()]


def on_moved_cases(_: int) -> None:
    title = f"lagrangian on moved loads and costs, against {_SOLVE_SECONDS} s of solve from its run"
    heading(title, "case", "gap to solve's cost %", "gap to solve's bound %", "s")
    for seed, name in enumerate(each for group in SETS for each in case_names(group, 2)):
        problem = moved(case(name), seed)
        run = checked_run(problem, Lagrangian(), 1)
        best = solved(problem, _SOLVE_SECONDS, run.outcome.schedule)
        gaps = gap_pct(run.cost, best.cost), gap_pct(run.cost, best.lower_bound)
        row(name, *gaps, f"{run.outcome.seconds:.1f}")


def certified(_: int) -> None:
    heading(
        f"The gap that solve certifies in {_SOLVE_SECONDS} s", "set", "median %", "each %", "most s"
    )
    for name in SETS:
        gaps, seconds = [], []
        for problem in map(case, case_names(name, 4)):
            compile_kernels(decomposition_kernels(problem))
            started, best = time.perf_counter(), solved(problem, _SOLVE_SECONDS)
            seconds.append(time.perf_counter() - started)
            gaps.append(100 * (1 - best.lower_bound / best.cost))
        each = ", ".join(f"{gap:.4f}" for gap in gaps)
        row(name, f"{median(gaps):.4f}", each, f"{max(seconds):.1f}")


def against_egret(_: int) -> None:
    columns = (
        "lagrangian s",
        "EGRET on HiGHS s",
        "our MILP without a start s",
        "times as fast as EGRET",
    )
    heading(f"Time to {_GAP:.1%} over the best known cost", "case", *columns)
    for name in (*case_names("ca", 2), *case_names("ferc", 2)):
        problem, target = case(name), BEST_KNOWN[name] * (1 + _GAP)
        ours = seconds_to(checked_run(problem, Lagrangian(), 1).outcome, target)
        egret = run_egret(find_case(name)[1], _PEER_SECONDS, target).seconds_to(target, 0)
        milp = solver_seconds(problem, target, _PEER_SECONDS)
        shown = [f"{s:.1f}" if s < math.inf else f"over {_PEER_SECONDS:.0f}" for s in (egret, milp)]
        ratio = f"{'over ' * math.isinf(egret)}{min(egret, _PEER_SECONDS) / ours:.0f}"
        row(name, f"{ours:.1f}", *shown, ratio)


def growth(_: int) -> None:
    heading("Seconds for the bound from prices", "case", "a tenth of the units", "all", "ratio")
    for name in (*case_names("ca", 2), *case_names("ferc", 2)):
        small, large = _bound_seconds(tenth(case(name))), _bound_seconds(case(name))
        row(name, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}")
    heading("lagrangian over 168 hours", "case", "gap to the bound from prices %", "s")
    for name in case_names("rts_gmlc", 2):
        problem = week(case(name))
        run, bound = checked_run(problem, Lagrangian(), 1), _priced(problem).bound
        row(name, gap_pct(run.cost, bound), f"{run.outcome.seconds:.1f}")


def _priced(problem: Problem) -> Decomposition:
    steps = Decomposition(pack(problem), np.random.default_rng(0), 1, lambda: None, lambda _: None)
    steps.find_prices()
    return steps


def _bound_seconds(problem: Problem) -> float:
    compile_kernels(decomposition_kernels(problem))
    started = time.perf_counter()
    _priced(problem)
    return time.perf_counter() - started
