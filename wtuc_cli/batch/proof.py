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
from wtuc_cli.results.proof_folder import ProofFolder, open_proof_folder

_START_SHARE = 0.25  # of a time limit
_LONGEST_START_SECONDS = 120.0


@dataclass(frozen=True)
class Proof:
    solution: Solution  # bettered by what the folder held for the same problem
    seconds: float
    folder: Path | None  # None if nothing was stored
    set_aside: Path | None = None  # where the answer to another problem went
    save_error: OSError | None = None  # why the folder lacks this solution


def prove(
    config: ProblemConfig,
    out: Path,
    *,
    gap: float,
    time_limit: float | None,
    stop: threading.Event,
    watch: Callable[[Solution], None],
    warn: Callable[[str], None],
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
        return _saved(proof_folder, solution, seconds, warn)


def _saved(
    proof_folder: ProofFolder, solution: Solution, seconds: float, warn: Callable[[str], None]
) -> Proof:
    """A solve may have taken hours, so its result outlives a failure to save it."""
    best, best_seconds = proof_folder.bettered(solution, seconds)
    try:
        proof_folder.save(best, best_seconds, warn)
    except OSError as error:
        return Proof(best, seconds, None, proof_folder.set_aside, error)
    return Proof(best, seconds, proof_folder.folder, proof_folder.set_aside)
