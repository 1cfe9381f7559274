import contextlib
import logging
import math
from functools import partial

import numpy as np
from pydantic import Field

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.declaration import Feature, Scope, Traits
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.kernels.system import OFF, System
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.decomposition import MOST_HOURS, Decomposition, decomposition_kernels
from wtuc_cli.solver.effort import EFFORT
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.groups import find_groups
from wtuc_cli.solver.prover import SMALL_CELLS, Done, Prover
from wtuc_cli.solver.two_stage.finish import finish, is_worth_finishing
from wtuc_cli.solver.two_stage.planner import TwoStagePlanner, two_stage_kernels

_log = logging.getLogger("wtuc")
_FEATURES: frozenset[Feature] = frozenset(
    {
        "penalties",
        "held units",
        "stores",
        "stores with hourly limits",
        "rules",
        "a network",
        "scenarios",
        "risk",
        "rules and scenarios",
    }
)
_ROOT_ONLY = {"mip_max_nodes": 1, "mip_pscost_minreliable": 0}  # and with no strong branching


def _starts_from_a_repair(problem: Problem, has_budget: bool) -> bool:
    """Only a budget can end a run before the relaxation gives a schedule. With coupling rows or
    stores, a repair would take too long.
    """
    return has_budget and not (problem.rules or problem.network or problem.stores)


def _keep_a_first_schedule(search: Search, system: System, coupling: Coupling | None) -> None:
    """Keep a schedule with all units on, or a repair of it, so that any budget has a result."""
    on = (system.held != OFF).astype(np.uint8)
    has_budget = search.evaluations_left < math.inf or search.time_used > 0
    if _starts_from_a_repair(search.problem, has_budget):
        search.evaluate(on)
    elif len(system.stores) and not coupling:
        search.evaluate_unrepaired(on)
    else:
        search.count_evaluations(1)
        first = Incumbent.priced(system, on, hour_by_hour_outputs(system, on), coupling=coupling)
        search.keep_schedule(first.schedule(system), first.cost)


def _is_late(search: Search) -> bool:
    """Whether the budget of seconds is spent, or the run is told to stop."""
    return search.time_used >= 1 or search.is_overdue()


def _is_mostly_copies(system: System, coupling: Coupling | None) -> bool:
    if system.held.size > SMALL_CELLS:
        return False
    return 2 * len(set(find_groups(system, coupling=coupling))) <= system.units


class Lagrangian(Algorithm):
    """Lagrangian relaxation by column generation, and a large neighbourhood search from it."""

    _scope = Scope(_FEATURES, most_hours=MOST_HOURS)
    _traits = Traits("Lagrangian", own_evaluations=True)

    cycles: int | None = Field(
        default=10_000,
        ge=0,
        description="the most sub-MILPs; null runs until the budget is spent",
    )
    effort: float = Field(default=1, gt=0, le=1e6, description="scales the work of a run")

    def _kernels(self, problem: Problem) -> list[Kernel]:
        if problem.scenarios is None:
            return decomposition_kernels(problem)
        return two_stage_kernels(problem)

    def _repairs_strings(self, problem: Problem, budget: Budget) -> bool:
        return problem.scenarios is None and _starts_from_a_repair(problem, budget != Budget())

    def run(self, search: Search) -> None:
        if search.problem.scenarios is not None:
            return self._plan_for_scenarios(search)
        system, coupling = pack_coupled(search.problem)
        _keep_a_first_schedule(search, system, coupling)

        def count_step() -> None:
            search.keep_bound(steps.bound)
            search.count_evaluations(1)

        steps: Decomposition = Decomposition(
            system,
            search.rng,
            self.effort,
            on_step=count_step,
            on_schedule=lambda best: search.keep_schedule(best.schedule(system), best.cost),
            should_stop=search.is_overdue,
            coupling=coupling,
            is_late=partial(_is_late, search),
        )
        steps.find_prices()
        if self.cycles != 0 and _is_mostly_copies(system, coupling):
            self._start_by_counting(search, steps)
        else:
            steps.branch()
            steps.round_up()
        for _ in search.cycles(self.cycles):
            if not steps.improve(math.inf if self.cycles is None else steps.allowed_work):
                break
        steps.polish()
        search.keep_bound(steps.bound)

    def _start_by_counting(self, search: Search, steps: Decomposition) -> None:
        """Neighbourhoods waste their work on the permutations of identical units. The MILP counts
        them instead, and from a fair start its root mostly finds the optimum.
        """
        steps.round_up()
        while steps.improve(self.effort * EFFORT.before_counting):
            pass
        if steps.settled or not steps.best:
            return
        gap = EFFORT.good_enough_gap / self.effort
        prover = Prover(search.problem, gap, partial(_is_late, search))
        prover.keep(steps.best)
        with contextlib.suppress(Done):
            prover.solve_milp(limits=_ROOT_ONLY)
        prover.best.warn_if_refuted(_log.warning)
        if prover.best.schedule:
            steps.known_bound = prover.best.lower_bound
            steps.consider(prover.best.schedule.on.astype(np.uint8))

    def _plan_for_scenarios(self, search: Search) -> None:
        def count_step() -> None:
            search.keep_bound(planner.bound)
            search.count_evaluations(1)

        def improve(most_work: float) -> None:
            for _ in cycles:
                if not planner.improve(most_work):
                    return

        search.count_evaluations(1)  # for the first plan, by priority list
        planner = TwoStagePlanner(search.problem, search.rng, self.effort, count_step)
        prover = Prover(search.problem, 0, partial(_is_late, search))
        search.keep_plan(planner.plan, planner.cost)
        cycles = search.cycles(self.cycles)
        try:
            planner.start()
            improve(planner.allowed_work)
            if is_worth_finishing(planner):
                finish(prover, planner, count_step)
            if self.cycles is None:
                improve(math.inf)
        finally:
            prover.best.warn_if_refuted(_log.warning)
            if (best := prover.best).schedule:
                search.keep_plan(best.schedule.on, best.cost, best.outcome_costs)
            if not (best.schedule and prover.has_replayed(planner.plan)):
                search.keep_plan(planner.plan, planner.cost)
            search.keep_bound(max(best.lower_bound, planner.bound))
