"""Small two-stage problems that mix every rule, and their optima by brute force."""

import itertools
import math
from dataclasses import replace

import numpy as np

from tests.oracles import _allowed_hours, brute_force_cost
from tests.solver.coupled_problems import coupled_problem
from tests.support import operated_problem
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.realisation import in_scenario, with_scenarios
from wtuc_cli.solver.recourse import replay, with_plan_held
from wtuc_cli.solver.two_stage.planner import TwoStagePlanner


def random_two_stage(seed, count, fast, **size):
    """Its first units are fast. The scenarios differ in weight, and for odd seeds in load."""
    return _uncertain(operated_problem(seed, **size), seed, count, fast)


def with_everything(seed, count, fast, **options):
    """The same with rules and stores that have series, and mostly with aversion to risk."""
    problem, rng = coupled_problem(seed, **options), np.random.default_rng([seed, 4])
    rules, units = [], {unit.name for unit in problem.units}
    for rule in problem.rules:
        if rule.sum in ("output", "tonnes"):
            rules.append(replace(rule, price=rule.price or (40.0,) * len(rule.period_ends)))
        else:  # in an outcome, a farm has no hours on
            rules.append(replace(rule, weights=tuple(it for it in rule.weights if it[0] in units)))
    risk = Risk(float(rng.choice([0.3, 1])), float(rng.choice([0.05, 0.6])))
    problem = _uncertain(replace(problem, rules=tuple(rules)), seed, count, fast)
    return replace(problem, risk=risk if rng.random() < 0.7 else None)


def _uncertain(problem, seed, count, fast):
    rng = np.random.default_rng([seed, 3])
    units = (replace(unit, fast_start=row < fast) for row, unit in enumerate(problem.units))
    names = tuple(each.name for each in (*problem.renewables[:1], *problem.farms))
    mw = rng.uniform(0, 0.4, (count, len(names), problem.hours)) * problem.load_mw
    load_mw = rng.uniform(0.7, 1.3, (count, problem.hours)) * problem.load_mw if seed % 2 else None
    labels = tuple(map(str, range(count)))
    outcomes = Outcomes(labels, rng.dirichlet(np.ones(count)), names, mw, load_mw)
    return with_scenarios(replace(problem, units=tuple(units)), outcomes)


def cost_over_scenarios(problem, costs):
    """With CVaR as the least over its threshold, which is not how the model computes it."""
    if not np.isfinite(costs).all():
        return math.inf
    chance, risk = problem.scenarios.probability, problem.risk or Risk(0)
    tail = min(
        edge + chance @ np.maximum(np.subtract(costs, edge), 0) / risk.tail for edge in costs
    )
    return (1 - risk.weight) * (chance @ costs) + risk.weight * tail


def two_stage_by_brute_force(problem):
    """The least cost over every plan, with each scenario's fast starts by brute force too."""
    choices = [
        [bits for bits, _ in _allowed_hours(problem, unit)][: 1 if unit.fast_start else None]
        for unit in problem.units
    ]
    outcomes = [in_scenario(problem, index) for index in range(len(problem.scenarios))]
    best = math.inf
    for on in map(np.array, itertools.product(*choices)):
        costs = [brute_force_cost(with_plan_held(each, on)) for each in outcomes]
        best = min(best, math.inf if None in costs else cost_over_scenarios(problem, costs))
    return best


def planned(problem, effort=0.05):
    """The search alone, with nothing to finish it."""
    planner = TwoStagePlanner(problem, np.random.default_rng(0), effort, lambda: None)
    planner.start()
    while planner.improve(planner.allowed_work):
        pass
    return planner


def by_lagrangian(problem, **parameters):
    """The cost of a whole run, and its bound."""
    found = run_search(problem, Lagrangian(**parameters), 1, 1)
    return replayed_cost(problem, found.schedule.on), found.lower_bound


def replayed_cost(problem, on):
    """Infinite if the plan breaks a hard rule."""
    verdicts = [each.verdict for each in replay(problem, on)]
    return cost_over_scenarios(problem, [it.cost if it.feasible else math.inf for it in verdicts])
