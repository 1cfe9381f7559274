"""Seeded small problems that mix stores, rules, lines, penalties and scenarios, against `solve`."""

import json
import math
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.measure import SEED, heading, row, solved
from tests.solver.coupled_problems import coupled_problem
from tests.solver.two_stage.problems import with_everything
from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.declaration import features
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.model.problem import Problem
from wtuc_cli.results.verdicts import checked

TUNING_SEEDS = range(200)
HELD_OUT_SEEDS = range(1_000, 1_200)  # only the number of variants drawn was tried on two of these
_SOLVER_SECONDS = 20
_OPTIMA = Path(tempfile.gettempdir()) / "wtuc-mixed-optima"  # a file for each problem solved


@dataclass(frozen=True)
class Result:
    seed: int
    problem: Problem
    gap_pct: float  # over the optimum; infinite if the run's schedule is infeasible
    cpu_seconds: float


def mixed_problem(seed: int) -> Problem:
    """Make a problem of three to five units. A third have a network, and a third scenarios."""
    rng = np.random.default_rng([seed, 5])
    options = {
        "units": int(rng.integers(3, 6)),
        "hours": int(rng.choice([6, 8, 12, 24])),
        "farms": int(rng.integers(2)),
        "ramps": bool(rng.integers(2)),
        "rules": int(rng.integers(3)),
    }
    if seed % 3 == 2:
        fast_starts = int(rng.choice([0, 0, 1, 2]))
        return with_everything(seed, int(rng.integers(2, 5)), fast_starts, **options)
    return coupled_problem(seed, network=seed % 3 == 1, **options)


def optimum(problem: Problem) -> float:
    """Return the cost that `solve` finds, or infinity if it finds no schedule. It is kept."""
    path = _OPTIMA / f"{fingerprint(problem)}.json"
    if not path.exists():
        solution = solved(problem, _SOLVER_SECONDS)
        _OPTIMA.mkdir(exist_ok=True)
        path.write_text(json.dumps({"cost": solution.cost, "bound": solution.lower_bound}))
    return json.loads(path.read_text())["cost"]


def results(algorithm: Algorithm, seeds: Iterable[int], run: int = 1) -> Iterator[Result]:
    """Run the algorithm once on each of these problems that has a schedule."""
    for seed in seeds:
        problem = mixed_problem(seed)
        least_cost = optimum(problem)
        if least_cost == math.inf:
            continue
        started = time.process_time()
        outcome = run_search(problem, algorithm, SEED, run)
        cpu_seconds = time.process_time() - started
        found = checked(problem, outcome.schedule, outcome.outcome_costs)
        gap_pct = math.inf
        if found.verdict.feasible:
            gap_pct = 100 * (found.cost - least_cost) / abs(least_cost)
        yield Result(seed, problem, gap_pct, cpu_seconds)


def nbabc_gc(runs: int) -> None:
    _report(NbabcGc(), runs)


def lagrangian(runs: int) -> None:
    _report(Lagrangian(), runs)


def _report(algorithm: Algorithm, runs: int) -> None:
    found = [it for run in range(1, runs + 1) for it in results(algorithm, HELD_OUT_SEEDS, run)]
    columns = "problems", "runs", "infeasible", "over 0.5%", "over 1%", "worst %", "CPU s a run"
    heading(f"{type(algorithm).__name__} on small mixed problems", *columns)
    _summary_row("all", found)
    for feature in ("stores", "rules", "a network", "penalties", "scenarios"):
        _summary_row(f"with {feature}", [it for it in found if feature in features(it.problem)])


def _summary_row(name: str, found: list[Result]) -> None:
    gaps_pct = np.array([each.gap_pct for each in found])
    counts = np.isinf(gaps_pct).sum(), (gaps_pct > 0.5).sum(), (gaps_pct > 1).sum()
    cpu_seconds = np.mean([each.cpu_seconds for each in found])
    row(name, len(found), *counts, f"{gaps_pct.max():.2f}", f"{cpu_seconds:.2f}")
