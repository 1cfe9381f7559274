"""One exact solve, from a first schedule to its results folder."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.random_search import RandomSearch
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate
from wtuc_cli.algorithms.run import run_kernels, run_search
from wtuc_cli.config.problems import ProblemConfig
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.results.details import write_details
from wtuc_cli.results.proof_folder import ProofFolder, open_proof_folder
from wtuc_cli.solver.background import Background, still_running
from wtuc_cli.solver.decomposition import MOST_HOURS
from wtuc_cli.solver.milp.formulation import require_small_enough
from wtuc_cli.solver.solve import SMALL_CELLS, Solution, solve, solve_kernels

_START_SHARE = 0.25  # of a time limit
_LONGEST_START_SECONDS = 120.0
_HOURS_ANNEALED_A_SECOND = 2_000  # annealing that is cut shorter may end infeasible
_QUICKLY_PROVEN_CELLS = 300  # units times hours: the proof is over before the annealer has compiled
_GRACE_SECONDS = 0.3  # for the solver to end by itself, once it should stop
_CELLS_SAVED_A_SECOND = 400_000  # checked and written
_SAVE_SECONDS = 5.0  # between two saves of the best so far
_SAVE_SHARE = 0.05  # of the time, at most, where saving is slow


@dataclass(frozen=True)
class Proof:
    solution: Solution  # bettered by what the folder held for the same problem
    seconds: float
    folder: Path | None  # None if nothing was stored
    set_aside: Path | None = None  # where the answer to another problem went
    save_error: OSError | None = None  # why the folder lacks this solution
    out_of_memory: bool = False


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
    """The solver works in a thread. So no step of it can hold up a stop, or a save of its best."""
    problem, latest = config.problem, Solution()
    if problem.hours > MOST_HOURS:
        require_small_enough(pack(problem))

    def should_stop() -> bool:
        return stop.is_set() or time.monotonic() >= deadline

    def note_progress(solution: Solution) -> None:
        nonlocal latest
        latest = solution
        if not should_stop():
            watch(solution)

    def work() -> None:
        start = _first_schedule(problem, deadline - started, stop)
        note_progress(
            solve(problem, start=start, gap=gap, should_stop=should_stop, watch=note_progress)
        )

    with open_proof_folder(config, out) as proof_folder:
        started, saved, out_of_memory = time.monotonic(), latest, False
        deadline = started + (
            math.inf if time_limit is None else _solving_seconds(problem, time_limit)
        )
        next_save = started + _SAVE_SECONDS
        try:
            for _ in Background(work).ticks(should_stop, _GRACE_SECONDS):
                now = time.monotonic()
                if now >= next_save and now + _SAVE_SECONDS < deadline and _is_news(latest, saved):
                    _saved(proof_folder, saved := latest, now - started, warn)
                    next_save = now + max(_SAVE_SECONDS, (time.monotonic() - now) / _SAVE_SHARE)
        except MemoryError:
            out_of_memory = True
        proof = Proof(latest, time.monotonic() - started, None)
        if _is_news(proof.solution, Solution()):
            try:
                proof = _saved(proof_folder, proof.solution, proof.seconds, warn)
            except MemoryError:
                if not out_of_memory:  # otherwise the error below tells of it
                    raise
        refuting = latest if proof.solution.refuted_bound is None else proof.solution
        refuting.warn_if_refuted(lambda text: warn(f"{config.name}: {text}"))
        if proof.folder and not (stop.is_set() or out_of_memory or still_running()):
            write_details(proof.folder, problem, time_limit, warn)
        return replace(proof, out_of_memory=out_of_memory)


def proof_kernels(problem: Problem) -> list[Kernel]:
    """The kernels that `prove` calls, which are to be compiled before its time limit runs."""
    kernels = solve_kernels(problem)
    if plain := _problem_to_start_from(problem):
        kernels += run_kernels(plain, starter(plain))
    return kernels


def starter(problem: Problem, seconds: float = math.inf) -> Algorithm:
    """Gives the first schedule: any repaired string, or a good one where prices do less well."""
    cells = math.prod(problem.shape)
    is_large = problem.hours <= MOST_HOURS and cells > SMALL_CELLS
    is_tiny = cells <= _QUICKLY_PROVEN_CELLS
    if is_large or is_tiny or seconds < problem.hours / _HOURS_ANNEALED_A_SECOND:
        return RandomSearch.model_validate({"cycles": 0})
    return RuinRecreate()


def _problem_to_start_from(problem: Problem) -> Problem | None:
    """A first schedule is only a hint, so it is sought without what the starter may refuse."""
    if problem.scenarios is not None or problem.network:
        return None  # the solver has a plan sooner than such a hint could be dispatched
    units = tuple(replace(unit, held=()) for unit in problem.units)
    return replace(problem, units=units, penalties=Penalties(), stores=(), rules=())


def _first_schedule(problem: Problem, seconds: float, stop: threading.Event) -> Schedule | None:
    plain = _problem_to_start_from(problem)
    if plain is None:
        return None
    seconds = max(1e-6, min(_LONGEST_START_SECONDS, _START_SHARE * seconds))
    return run_search(plain, starter(plain, seconds), 1, 1, Budget(seconds=seconds), stop).schedule


def _solving_seconds(problem: Problem, time_limit: float) -> float:
    """Up to a third of the limit is kept for saving a very large schedule."""
    return time_limit - min(time_limit / 3, math.prod(problem.shape) / _CELLS_SAVED_A_SECOND)


def _is_news(solution: Solution, known: Solution) -> bool:
    return solution.cost < known.cost or solution.lower_bound > known.lower_bound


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
