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
    """Check the planner's plan, and try others until the best can be trusted.

    `on_step` is called before each further step, and may raise.
    """
    prover.consider(planner.plan)
    prover.raise_bound(planner.bound)
    if prover.fast.any() and not _is_trusted(prover, planner):
        _try_without_fast_starts(prover, planner, on_step)
    scenarios_that_fit = int(FINISH.cells * planner.effort) // planner.plan.size
    if scenarios_that_fit and not _is_trusted(prover, planner):
        on_step()
        _try_the_extensive_form(prover, planner, scenarios_that_fit)


def _is_small(problem: Problem, planner: TwoStagePlanner) -> bool:
    assert problem.scenarios
    return planner.plan.size * len(problem.scenarios) <= FINISH.small_cells * min(planner.effort, 1)


def _is_trusted(prover: Prover, planner: TwoStagePlanner) -> bool:
    """Tell whether the best checked plan is near enough to the optimum to end the search."""
    best = prover.best
    if _is_small(prover.problem, planner):
        return best.within(FINISH.small_gap)
    if best.within(FINISH.trusted_gap):
        return True
    if best.schedule is None:
        return False
    # A gap that remains when the model prices its plan well is the fault of the bound.
    return abs(best.cost - planner.likely_bound) <= FINISH.trusted_gap * abs(best.cost)


def _try_without_fast_starts(
    prover: Prover, planner: TwoStagePlanner, on_step: Callable[[], None]
) -> None:
    """Plan the fast units with the others. Such a plan costs what the model says, or less."""
    units = tuple(replace(unit, fast_start=False) for unit in prover.problem.units)
    problem = replace(prover.problem, units=units)
    cautious = TwoStagePlanner(problem, planner.rng, planner.effort, on_step)
    cautious.start()
    if cautious.cost < prover.best.cost:
        prover.consider(cautious.plan)


def _try_the_extensive_form(prover: Prover, planner: TwoStagePlanner, count: int) -> None:
    """Solve the MILP of at most `count` scenarios. With all of them, it raises the bound too."""
    problem = prover.problem
    assert problem.scenarios
    solver = prover
    if count < len(problem.scenarios):
        reduced = _represented(problem, prover.best.outcome_costs, count)
        solver = Prover(reduced, 0, prover.should_stop)
        solver.consider(planner.plan)
    with contextlib.suppress(Done):
        solver.solve_milp(limits={"mip_rel_gap": FINISH.gap, "mip_max_nodes": FINISH.nodes})
    if solver.best.schedule and not prover.should_stop():
        prover.consider(solver.best.schedule.on)


def _represented(problem: Problem, rows: tuple[OutcomeCost, ...], count: int) -> Problem:
    """Keep one scenario for each stratum of a plan's costs. The dearer strata are the finer."""
    assert problem.scenarios
    probability = problem.scenarios.probability
    costs = np.array([row.cost for row in rows]) if rows else np.zeros_like(probability)
    order = np.argsort(costs, kind="stable")
    # Half of the mass follows the probability, and half the share of the cost over the cheapest.
    excess = costs - costs.min()
    mean_excess = probability @ excess or 1
    mass = (probability * (excess + mean_excess))[order]
    midpoints = mass.cumsum() - mass / 2
    strata = (count * midpoints / mass.sum()).astype(int).clip(max=count - 1)
    groups = np.split(order, np.flatnonzero(np.diff(strata)) + 1)
    chosen = problem.scenarios.chosen([group[len(group) // 2] for group in groups])
    weights = np.array([probability[group].sum() for group in groups])
    return replace(problem, scenarios=replace(chosen, probability=weights))
