"""`lagrangian` on ten units for a week. To compare, copy this file to another release's folder."""

import time
from dataclasses import replace
from statistics import mean

import numpy as np

from benchmarks.fleets import kazarlis
from benchmarks.measure import checked_run, gap_pct, heading, row
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.model.problem import Problem

_DAYS = 7
_MOST_RUNS = 5


def _with_unequal_days(problem: Problem) -> Problem:
    rng = np.random.default_rng(2)
    by_day = np.repeat(rng.uniform(0.85, 1, _DAYS), 24)
    load_mw = np.multiply(problem.load_mw, by_day * rng.uniform(0.98, 1, problem.hours))
    return replace(problem, load_mw=tuple(load_mw.round().tolist()))


def week(runs: int) -> None:
    equal_days = kazarlis(days=_DAYS)
    problems = {
        "seven equal days": equal_days,
        "unequal days, with ramps": replace(_with_unequal_days(equal_days), ramps=True),
    }
    heading("The paper's ten units for a week", "load", "mean cost", "gap to the bound %", "CPU s")
    for name, problem in problems.items():
        checked_run(problem, Lagrangian(), 1, evaluations=5)  # loads the kernels
        costs, bounds, cpu_seconds = [], [], []
        for number in range(1, 1 + min(runs, _MOST_RUNS)):
            started = time.process_time()
            run = checked_run(problem, Lagrangian(), number)
            cpu_seconds.append(time.process_time() - started)
            costs.append(run.cost)
            bounds.append(run.outcome.lower_bound or np.nan)
        gap = gap_pct(mean(costs), mean(bounds))
        row(name, f"{mean(costs):,.0f}", gap, f"{mean(cpu_seconds):.1f}")
