"""Proves the optimum. Prices give a schedule and a bound, and on a forecast they rule out most
cells. A MILP decides the rest.
"""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.kernels.jit import BitTable, Kernel
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.holds import hold_conflicts
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.conflict import find_conflict, least_shortfalls
from wtuc_cli.solver.decomposition import MOST_HOURS, Decomposition, decomposition_kernels
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.prover import SMALL_CELLS as SMALL_CELLS
from wtuc_cli.solver.prover import Done, Prover
from wtuc_cli.solver.prover import Solution as Solution
from wtuc_cli.solver.two_stage.finish import finish
from wtuc_cli.solver.two_stage.planner import TwoStagePlanner, two_stage_kernels

# Of units times hours times scenarios. Far beyond it, HiGHS needs minutes for its first bound.
MOST_CELLS = 15_000
_MOST_NETWORK_CELLS = 400_000  # only the MILP plans scenarios on a network, so it is tried further
_BRIEF_EFFORT = 0.2  # of the search on scenarios, where the MILP follows
_SMALL_PATIENCE = 2  # sub-MILPs in a row that gain nothing
_SAME_COST = 1e-9  # as a share
_TIE_DOLLARS = 1e-4  # far under the cent that a proof allows
# On a large problem the MILP gains slowly, so the search goes on first, mostly for the bound.
_EFFORTS, _LATER_TREE_SHARE = (1, 2, 4), 0.35
_EXPLAINING_SECONDS = 30  # for the shortfalls of an infeasible problem, and again for its conflict
_TINY_CELLS = 100  # for which HiGHS alone tells at once whether there is a schedule
_TRIAL_SECONDS = 5  # to learn whether it stays infeasible with some rules lifted


def solve_kernels(problem: Problem) -> list[Kernel]:
    """The kernels that `solve` calls on this problem."""
    if problem.scenarios is None:
        return decomposition_kernels(problem)
    return two_stage_kernels(problem)


def solve(
    problem: Problem,
    *,
    start: Schedule | None = None,
    gap: float = 0.0,
    should_stop: Callable[[], bool] = lambda: False,
    watch: Callable[[Solution], None] = lambda _: None,
    count_identical: bool = True,
    use_prices: bool = True,
) -> Solution:
    """The best schedule and bound by the time that they meet, or `should_stop` says so."""
    if any(hold_conflicts(problem)):
        raise InputError(*hold_conflicts(problem))
    prover = Prover(problem, gap, should_stop, watch)
    if start is not None:
        if problem.scenarios is None:
            prover.offer(start)
        prover.consider(start.on)
    _prove(prover, count_identical, use_prices)
    if not prover.best.infeasible:
        return _with_least_link_flow(problem, prover.best, should_stop)
    if problem.scenarios is not None:  # it can be explained if one of them is infeasible alone
        outcomes = (in_scenario(problem, index) for index in range(len(problem.scenarios)))
        give_up = _or_after(_EXPLAINING_SECONDS, should_stop)
        if not (alone := next((it for it in outcomes if _is_infeasible(it, give_up)), None)):
            return prover.best
        problem = alone
    shortfalls = least_shortfalls(problem, _or_after(_EXPLAINING_SECONDS, should_stop))
    give_up = _or_after(_EXPLAINING_SECONDS, should_stop)
    conflict = find_conflict(problem, lambda lifted: _is_infeasible(lifted, give_up))
    return Solution(infeasible=True, shortfalls=shortfalls, conflict=conflict)


def _with_least_link_flow(
    problem: Problem, best: Solution, should_stop: Callable[[], bool]
) -> Solution:
    """A sub-MILP's schedule may send power in a circle, which a full dispatch never does."""
    link_mw = best.schedule.link_mw if best.schedule else None
    if best.schedule is None or link_mw is None or not link_mw.any() or should_stop():
        return best
    schedule = dispatch_commitment(problem, best.schedule.on, should_stop)
    verdict = check(problem, schedule, STRICT_TOLERANCE_MW)
    if not verdict.feasible or verdict.cost > best.cost + _TIE_DOLLARS:
        return best
    return replace(best, schedule=schedule, cost=verdict.cost).with_bound(best.lower_bound)


def _is_infeasible(problem: Problem, should_stop: Callable[[], bool]) -> bool:
    if should_stop():
        return False
    give_up = _or_after(_TRIAL_SECONDS, should_stop)
    prover: Prover = Prover(problem, 0, lambda: prover.best.schedule is not None or give_up())
    _prove(prover, count_identical=True, use_prices=prover.system.held.size > _TINY_CELLS)
    return prover.best.infeasible


def _or_after(seconds: float, should_stop: Callable[[], bool]) -> Callable[[], bool]:
    deadline = time.monotonic() + seconds
    return lambda: should_stop() or time.monotonic() >= deadline


def _prove(prover: Prover, count_identical: bool, use_prices: bool) -> None:
    problem, held = prover.problem, prover.system.held
    cells = held.size * len(problem.scenarios or ())
    fits = cells <= (_MOST_NETWORK_CELLS if problem.network else MOST_CELLS)
    if problem.hours > MOST_HOURS and not fits:
        raise InputError(
            f"a two-stage problem of this size is solved for at most {MOST_HOURS} hours, and "
            f"this one has {problem.hours:,}; use `rolling`, or a shorter horizon"
        )
    if problem.network and not fits:
        raise InputError(
            f"scenarios on a network are solved for at most {_MOST_NETWORK_CELLS:,} units times "
            f"hours times scenarios, and this problem has {cells:,}; use fewer scenarios"
        )
    with contextlib.suppress(Done):
        if use_prices and problem.hours <= MOST_HOURS:
            if problem.scenarios is None:
                held = _narrow_by_prices(prover)
            else:
                _plan_on_scenarios(prover, (_BRIEF_EFFORT,) if fits else _EFFORTS[::2])
        if fits or not use_prices:
            prover.solve_milp(held, count_identical)


def _narrow_by_prices(prover: Prover) -> BitTable:
    steps: Decomposition = Decomposition(
        prover.system,
        np.random.default_rng(0),
        effort=1,
        on_step=lambda: prover.go_on_from(steps.bound),
        on_schedule=prover.keep,
        coupling=prover.coupling,
    )
    steps.find_prices()
    prover.go_on_from(steps.bound)
    if prover.best.schedule:
        steps.consider(prover.best.schedule.on.astype(np.uint8))
    if prover.system.held.size <= SMALL_CELLS:
        _search_briefly(steps)
    else:
        _search_at_length(steps)
    prover.searched = prover.best.schedule is not None
    prover.go_on_from(steps.bound)
    del prover.underpriced[:-1]
    return steps.fixed_cells(prover.best.cost) if prover.best.schedule else prover.system.held


def _search_briefly(steps: Decomposition) -> None:
    steps.round_up()
    assert steps.best
    idle_rounds, cost = 0, steps.best.cost
    while idle_rounds < _SMALL_PATIENCE and steps.improve(steps.allowed_work):
        idle_rounds = 0 if steps.best.cost < cost - _SAME_COST * abs(cost) else idle_rounds + 1
        cost = steps.best.cost


def _search_at_length(steps: Decomposition) -> None:
    steps.branch()
    steps.round_up()
    for effort in _EFFORTS:
        steps.effort = effort
        if effort > 1:
            steps.branch(_LATER_TREE_SHARE)
        while steps.improve(steps.allowed_work):
            pass
        steps.polish()


def _plan_on_scenarios(prover: Prover, efforts: tuple[float, ...]) -> None:
    """The best plan is checked in every scenario after the first dive, and after each effort."""

    def go_on() -> None:
        prover.go_on_from(planner.bound)

    planner = TwoStagePlanner(prover.problem, np.random.default_rng(0), efforts[0], go_on)
    try:
        planner.start()
    finally:
        prover.consider(planner.plan)
    for planner.effort in efforts:
        while planner.improve(planner.allowed_work):
            pass
        prover.consider(planner.plan)
        go_on()
    if len(efforts) > 1:  # no MILP of all the scenarios will follow
        finish(prover, planner, go_on)
    prover.searched = not (prover.fast.any() or prover.coupling or prover.problem.stores)
