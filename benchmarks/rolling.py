"""Rolling runs on a true forecast, against `solve` on the whole horizon."""

import time
from statistics import mean

from benchmarks.measure import SEED, heading, row, solved
from tests.algorithms.long_problems import long_problem
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.rolling import InfeasibleWindow, Progress, roll
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.sources import Uncertainty

_SOLVE_SECONDS = 10
_FIRST_SEED = 100  # the method was developed on lower seeds


def _rolled_cost(problem: Problem) -> float | None:
    """None if the run finds no feasible schedule."""
    rolling, algorithm = Rolling(problem, 24, 24, Uncertainty()), Lagrangian(effort=0.1)
    try:
        *_, done = roll(rolling, lambda it, _: run_search(it, algorithm, SEED, 1), Progress())
    except InfeasibleWindow:
        return None
    verdict = check(problem, done.result(rolling)[0].schedule, STRICT_TOLERANCE_MW)
    return verdict.cost if verdict.feasible else None


def _compare(seeds: range, days: int) -> None:
    title = f"{days} days with reservoirs and long rules, against {_SOLVE_SECONDS} s of solve"
    heading(title, "seed", "stores", "rules", "gap to solve's cost %", "CPU s")
    gaps, failed = [], 0
    for seed in seeds:
        problem = long_problem(seed, days)
        if (best := solved(problem, _SOLVE_SECONDS)).schedule is None:
            continue
        started, cost = time.process_time(), _rolled_cost(problem)
        if cost is None:
            failed += 1
        else:
            gaps.append(100 * (cost / best.cost - 1))
        rules = ", ".join(f"{'priced' if it.price else 'hard'} {it.sum}" for it in problem.rules)
        gap = "infeasible" if cost is None else f"{gaps[-1]:.3f}"
        row(seed, len(problem.stores), rules, gap, f"{time.process_time() - started:.1f}")
    print(f"\n{failed} are infeasible, and {len(gaps)} feasible.")
    print(f"Their mean gap is {mean(gaps):.3f}%, and the worst {max(gaps):.3f}%.")


def weeks(runs: int) -> None:
    _compare(range(_FIRST_SEED, _FIRST_SEED + runs), days=7)
