"""One run of any algorithm."""

import contextlib
import threading

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.budget import Budget, BudgetSpent
from wtuc_cli.algorithms.evaluation.evaluator import import_kernels
from wtuc_cli.algorithms.record import RunResult
from wtuc_cli.algorithms.registry import require_suitable
from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.jit import load_kernels
from wtuc_cli.model.problem import Problem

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
    if algorithm._traits.own_evaluations:  # it needs `evaluate` only for a schedule to begin with
        repair = DEFAULT_REPAIR if repair == "guided" else repair
        redispatch, dispatch = redispatch or dispatch == "look_ahead", "hourly"
    import_kernels(problem, repair, dispatch, exact=redispatch)
    load_kernels(lambda: None)  # before the clock starts
    search = Search(problem, seed, run, budget, stop, repair, dispatch)
    with contextlib.suppress(BudgetSpent):
        returned = algorithm.model_copy(deep=True).run(search)  # no run leaves state for the next
        if returned is not None:
            search.choose(returned)
    return search._finish(redispatch)
