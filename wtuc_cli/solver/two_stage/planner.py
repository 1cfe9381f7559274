"""The steps of the two-stage method, which `lagrangian` and `solve` both take."""

import contextlib
import math
import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wtuc_cli.kernels.jit import BitTable, Floats, Kernel
from wtuc_cli.kernels.two_stage import descent, market, stages
from wtuc_cli.kernels.two_stage.responses import respond
from wtuc_cli.kernels.two_stage.scenarios import pack_scenarios
from wtuc_cli.kernels.two_stage.stores import best_outputs
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.effort import EFFORT
from wtuc_cli.solver.recourse import replay_kernels
from wtuc_cli.solver.relaxation.branch_and_price import BranchAndPrice
from wtuc_cli.solver.relaxation.branching import PseudoCosts
from wtuc_cli.solver.two_stage.ascent import ascend
from wtuc_cli.solver.two_stage.dual_function import DualFunction, Multipliers, Recourse
from wtuc_cli.solver.two_stage.generation import CutsAndColumns, Leaf, Stuck
from wtuc_cli.solver.two_stage.hourly import Start
from wtuc_cli.solver.two_stage.local_search import LocalSearch
from wtuc_cli.solver.two_stage.parameters import ROUNDS, SEARCH, STEPS
from wtuc_cli.solver.two_stage.rows import ScenarioRows
from wtuc_cli.solver.two_stage.second_stage import second_stage_of
from wtuc_cli.solver.work import Work

_UNPRICED = sys.float_info.max
_BRANCH, _DIVE, _KICK = range(3)  # the kinds of step, in the order of `SEARCH.shares`


def two_stage_kernels(problem: Problem) -> list[Kernel]:
    """The kernels that make a plan for this problem's scenarios, and price it in each of them."""
    kernels: list[Kernel] = [
        stages.plan_at_cuts,
        stages.add_plans,
        stages.weigh_changes,
        stages.price_switches,
        market.clear_hours,
        market.make_cuts,
        market.add_bin_costs,
        descent.replan_in_turn,
        respond,
    ]
    if problem.stores:
        kernels.append(best_outputs)
    return kernels + replay_kernels(problem)


class TwoStagePlanner:
    """`on_step` is called every few milliseconds, and may raise to end the search.

    `cost` is that of the best `plan` in the hourly model. No plan costs less than `bound` in the
    problem itself. A network is left out, which can only lower the cost.
    """

    def __init__(
        self, problem: Problem, rng: np.random.Generator, effort: float, on_step: Callable[[], None]
    ) -> None:
        stores = tuple(each for each in problem.stores if each.power_mw and each.energy_mwh)
        self._problem = problem = replace(problem, stores=stores, network=None)
        first, coupling = pack_coupled(in_scenario(problem, 0))
        self._system, self._scenarios = system, scenarios = pack_scenarios(problem, first)
        fast = np.array([unit.fast_start for unit in problem.units])
        self._second = second_stage_of(
            system, scenarios, ScenarioRows(system, coupling), fast, problem.risk
        )
        self.rng, self.effort, self.work = rng, effort, Work(system, on_step)
        self._start = self._second.model(scenarios.probability).priority_lists()
        self._plans, self.cost, self.bound = self._start.plans, _UNPRICED, -math.inf
        self._tree: BranchAndPrice[Leaf] | None = None  # none once the search is over
        self._spent = np.zeros(len(SEARCH.shares))

    @property
    def plan(self) -> BitTable:
        """The farms are on in it, and the fast units only when they must be."""
        on = np.ones(self._problem.shape, np.uint8)
        on[: len(self._plans)] = (self._plans > 0) | self._second.unavoidable
        return on

    @property
    def likely_bound(self) -> float:
        """What would bound the problem if `plan` were the best in the model. It is no proof."""
        return self._second.problem_bound(self.cost)

    @property
    def allowed_work(self) -> float:
        """The ascent, which is not counted, takes the place of half of it."""
        return SEARCH.work * self.effort / (1 + self._second.has_recourse)

    def start(self) -> None:
        """Solve the relaxation, dive from it to a plan, and bound the problem itself. If that
        shows what the model had to guess at, do the first two again.
        """
        second = self._second
        dual = DualFunction(self._problem, self._system, self._scenarios, second.rows, second.fast)
        steps = STEPS.count(self.effort) if second.has_recourse else 1
        try:
            weights, prices = self._relax(None)
            for bound, mean_recourse in ascend(dual, prices, weights, steps):
                recourse = mean_recourse
                self.bound = max(self.bound, bound)
                self.work.bounded()
            if second.has_recourse:
                self._relax(recourse)
        except Stuck:  # a descent needs no linear programme
            self._keep(*self._search.descended(self._start.plans, self._system.priority))

    def improve(self, most_work: float) -> bool:
        """Branch, dive or kick once. Return False instead if there is no work or no hope left."""
        cutoff = self.cost - EFFORT.good_enough_gap * abs(self.cost) / self.effort
        tree, done = self._tree, self.work.done
        if done >= most_work or not tree or tree.bound >= cutoff:
            return False
        step = (self._spent / SEARCH.shares).argmin()
        self._tree = None
        with contextlib.suppress(Stuck):
            if step == _KICK:
                self._keep(*self._search.kicked(self._plans))
            elif step == _DIVE:
                self._dive(tree.leaves[0], self.rng.choice(SEARCH.dive_powers))
            elif not tree.branch(cutoff, most_work):  # the best leaf is whole
                self._dive(tree.leaves[0], power=1)
                return False
            self._take(tree)
        self._spent[step] += self.work.done - done
        return True

    def _relax(self, recourse: Recourse | None) -> tuple[Floats, Multipliers]:
        """Return the scenarios' weights and prices.

        Under risk, the weights move towards those that make the mix dearest, by the steps of Frank
        and Wolfe (1956). Any such weights give a true bound.
        """
        risk, probability = self._problem.risk, self._scenarios.probability
        weights, around, self._tree = probability, self._start.supplies, None
        for turn in range(1, ROUNDS.reweightings + 1):
            model = self._second.model(weights, recourse)
            self._search: LocalSearch = LocalSearch(model, self.rng, self.work)
            if recourse and turn == 1:  # the rows may have changed the offers
                around = model.priority_lists().supplies
                self._start = Start(self._start.plans, around)
            self._generation = generation = CutsAndColumns(model, self._start, self.work)
            root, mix = generation.root(), generation.mix
            supply = model.supply(mix.units, mix.plans, mix.shares)
            self._start = Start(generation.nearest(root.shares), [supply, *around])
            if not risk or turn == ROUNDS.reweightings:
                break
            costs = model.scenario_costs(supply)
            change = risk.reweighted(costs, probability) - weights
            if change @ costs <= ROUNDS.tolerance * abs(root.bound):
                break
            weights = weights + change * (1 - ROUNDS.least_weight) * 2 / (turn + 1)
        prices = self._second.prices(model, generation.duals)
        self.cost = _UNPRICED / 2  # an earlier model's costs do not compare with this one's
        self._dive(root, power=1)
        self._take(BranchAndPrice(generation, PseudoCosts(self._system), root, self._system.units))
        return weights, prices

    def _take(self, tree: BranchAndPrice[Leaf]) -> None:
        self._tree = tree
        self.bound = max(self.bound, self._second.problem_bound(tree.bound))

    def _dive(self, leaf: Leaf, power: float) -> None:
        plans, cost = self._search.descended(*self._generation.dive(leaf, power, self.rng))
        self._search.note(leaf.shares, plans)
        self._keep(plans, cost)

    def _keep(self, plans: BitTable, cost: float) -> None:
        if cost < self.cost:
            self._plans, self.cost = plans, cost
