"""One exact solve, from a start by `ruin_recreate` to its results folder."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.config.problems import ProblemConfig
from wtuc_cli.exact.formulation import require_small_enough
from wtuc_cli.exact.solver import Solution, solve
from wtuc_cli.results.proof_folder import open_proof_folder

_START_SHARE = 0.25  # of a time limit
_LONGEST_START_SECONDS = 120.0


@dataclass(frozen=True)
class Proof:
    solution: Solution  # bettered by what the folder held for the same problem
    seconds: float
    folder: Path | None  # None if there was nothing to store
    set_aside: Path | None = None  # where the answer to another problem went


def prove(
    config: ProblemConfig,
    out: Path,
    *,
    gap: float,
    time_limit: float | None,
    stop: threading.Event,
    watch: Callable[[Solution], None],
) -> Proof:
    require_small_enough(config.problem)
    with open_proof_folder(config, out) as proof_folder:
        started = time.monotonic()
        deadline = started + (math.inf if time_limit is None else time_limit)
        start_seconds = max(1e-6, min(_LONGEST_START_SECONDS, _START_SHARE * (deadline - started)))
        budget = Budget(seconds=start_seconds)
        start = run_search(config.problem, RuinRecreate(), 1, 1, budget, stop)
        solution = solve(
            config.problem,
            start=start.schedule.on,
            gap=gap,
            should_stop=lambda: stop.is_set() or time.monotonic() >= deadline,
            watch=watch,
        )
        seconds = time.monotonic() - started
        if solution.schedule is None and not math.isfinite(solution.lower_bound):
            return Proof(solution, seconds, None)
        set_aside = proof_folder.set_aside_other_answer()
        return Proof(proof_folder.save(solution, seconds), seconds, proof_folder.folder, set_aside)
