"""One run of any algorithm."""

import contextlib
import threading

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.budget import Budget, BudgetSpent
from wtuc_cli.algorithms.evaluation.parts import evaluation_kernels
from wtuc_cli.algorithms.record import RunResult
from wtuc_cli.algorithms.registry import require_suitable
from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.jit import Kernel, compile_kernels
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.dispatch import dispatch_kernels

_UNLIMITED = Budget()


def run_search(
    problem: Problem,
    algorithm: Algorithm,
    seed: int,
    run: int,
    budget: Budget = _UNLIMITED,
    stop: threading.Event | None = None,
    repair: Repair = DEFAULT_REPAIR,
    redispatch: bool = False,
    dispatch: Dispatch = DEFAULT_DISPATCH,
) -> RunResult:
    """Setting `stop` ends the run as if its time were up.

    With `redispatch`, the best commitment is also dispatched over the whole horizon at once.
    """
    require_suitable(type(algorithm), problem, repair, dispatch)
    compile_kernels(run_kernels(problem, algorithm, budget, repair, redispatch, dispatch))
    repair, redispatch, dispatch = _settings_for(algorithm, repair, redispatch, dispatch)
    search = Search(problem, seed, run, budget, stop, repair, dispatch)
    with contextlib.suppress(BudgetSpent):
        returned = algorithm.model_copy(deep=True).run(search)  # no run leaves state for the next
        if returned is not None:
            search.choose(returned)
    return search._finish(redispatch)


def run_kernels(
    problem: Problem,
    algorithm: Algorithm,
    budget: Budget = _UNLIMITED,
    repair: Repair = DEFAULT_REPAIR,
    redispatch: bool = False,
    dispatch: Dispatch = DEFAULT_DISPATCH,
) -> list[Kernel]:
    """The kernels that `run_search` calls with these arguments."""
    repair, redispatch, dispatch = _settings_for(algorithm, repair, redispatch, dispatch)
    kernels = []
    if algorithm._repairs_strings(problem, budget):
        kernels += evaluation_kernels(problem, repair, dispatch)
    if redispatch:
        kernels += dispatch_kernels(problem)
    return kernels + algorithm._kernels(problem)


def _settings_for(
    algorithm: Algorithm, repair: Repair, redispatch: bool, dispatch: Dispatch
) -> tuple[Repair, bool, Dispatch]:
    """An algorithm with evaluations of its own needs `evaluate` only for a first schedule."""
    if not algorithm._traits.own_evaluations:
        return repair, redispatch, dispatch
    if repair == "guided":
        repair = DEFAULT_REPAIR
    return repair, redispatch or dispatch == "look_ahead", "hourly"
