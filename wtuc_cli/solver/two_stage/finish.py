"""Checks a plan in every scenario, and seeks a better one if the hourly model may have misled.

That model takes fast units for a smooth supply and does not see the ramps, and the Lagrangian bound
is as blind to a unit's size. Both matter most on a few units, where a MILP is quick.
"""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.solver.prover import Done, Prover
from wtuc_cli.solver.two_stage.parameters import FINISH
from wtuc_cli.solver.two_stage.planner import TwoStagePlanner


def is_worth_finishing(planner: TwoStagePlanner) -> bool:
    """At a low effort, as in a rolling run, the check would take many times as long as the plan."""
    effort = max(planner.effort, FINISH.least_effort)
    return effort >= 1 or planner.plan.size <= FINISH.cells * effort


def finish(prover: Prover, planner: TwoStagePlanner, on_step: Callable[[], None]) -> None:
    """`on_step` is called before each further step, and may raise."""
    problem = prover.problem
    prover.consider(planner.plan)
    prover.raise_bound(planner.bound)
    if prover.best.within(FINISH.trusted_gap):
        return
    if prover.fast.any():  # a plan that needs no fast start costs what the model says
        units = tuple(replace(unit, fast_start=False) for unit in problem.units)
        cautious = TwoStagePlanner(
            replace(problem, units=units), planner.rng, planner.effort, on_step
        )
        cautious.start()
        if cautious.cost < prover.best.cost:
            prover.consider(cautious.plan)
    count = int(FINISH.cells * planner.effort) // planner.plan.size
    if count and not prover.best.within(FINISH.trusted_gap):
        on_step()
        assert problem.scenarios
        fewer = prover
        if count < len(problem.scenarios):
            fewer = Prover(
                _represented(problem, prover.best.outcome_costs, count), 0, prover.should_stop
            )
            fewer.consider(planner.plan)
        with contextlib.suppress(Done):
            fewer.solve_milp(limits={"mip_rel_gap": FINISH.gap, "mip_max_nodes": FINISH.nodes})
        if fewer.best.schedule and not prover.should_stop():
            prover.consider(fewer.best.schedule.on)


def _represented(problem: Problem, rows: tuple[OutcomeCost, ...], count: int) -> Problem:
    """With one scenario for each stratum of a plan's costs. The dearer strata are the finer."""
    assert problem.scenarios
    probability = problem.scenarios.probability
    costs = np.array([row.cost for row in rows]) if rows else 0 * probability
    order = np.argsort(costs, kind="stable")
    excess = costs - costs.min()
    mass = (probability * (excess + (probability @ excess or 1)))[order]
    strata = (count * (mass.cumsum() - mass / 2) / mass.sum()).astype(int).clip(max=count - 1)
    groups = np.split(order, np.flatnonzero(np.diff(strata)) + 1)
    chosen = problem.scenarios.chosen([group[len(group) // 2] for group in groups])
    weights = np.array([probability[group].sum() for group in groups])
    return replace(problem, scenarios=replace(chosen, probability=weights))
