"""Seeded problems of several days, with reservoirs and rules that outlast a window."""

from dataclasses import replace

import numpy as np

from tests.support import make_unit
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.pricing import Account
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.store import Store
from wtuc_cli.solver.solve import solve

GAP = 5e-4  # to which `solve` works


def _unit(rng, row):
    """Each is more expensive, cleaner and quicker than the one before."""
    most_mw, start_cost = float(rng.integers(60, 140)), float(rng.integers(100, 900))
    return make_unit(
        f"G{row}",
        p_min_mw=round(most_mw * rng.uniform(0.1, 0.4)),
        p_max_mw=most_mw,
        cost_fixed=float(rng.integers(50, 300)),
        cost_linear=15 + 14 * row + rng.uniform(0, 10),
        cost_quadratic=0,
        min_up_h=int(rng.integers(1, 7 - row)),
        min_down_h=int(rng.integers(1, 7 - row)),
        hot_start_cost=start_cost,
        cold_start_cost=start_cost,
        initial_h=8 if row < 2 else -8,
        emission_linear=1 - 0.2 * row,
    )


def _reservoir(rng, name, days, day_h):
    power_mw = float(rng.integers(20, 70))
    energy_mwh = round(power_mw * day_h * rng.uniform(0.5, 4))
    inflow_mw = np.repeat(power_mw * rng.uniform(0, 0.9, days) * (rng.random(days) < 0.6), day_h)
    initial_mwh = round(energy_mwh * rng.uniform(0.2, 0.9))
    pumps = rng.random() < 0.3
    return Store(
        name,
        power_mw,
        energy_mwh,
        initial_mwh,
        round(initial_mwh * rng.choice([1, 0.4])),
        charge_efficiency=0.8,
        charge_mw=() if pumps else (0.0,) * len(inflow_mw),
        inflow_mw=tuple(inflow_mw.round().tolist()),
    )


def _rule(rng, problem, kind, schedule, day_h):
    """Its limit lies near what the optimum without it uses. Half of them are hard."""
    named = problem.units if kind == "tonnes" else [problem.units[rng.integers(len(problem.units))]]
    over_h = int(rng.choice([problem.hours, problem.hours // day_h // 2 * day_h]))
    ends = (*range(over_h, problem.hours - day_h, over_h), problem.hours)
    rule = Rule(kind, kind, tuple((unit.name, 1.0) for unit in named), ends)
    used = np.add.reduceat(Account(problem, schedule).hourly_sums(rule), (0, *ends[:-1]))
    if kind in ("output", "hours_on") and rng.random() < 0.3:
        more = (0.15 * np.diff([0, *ends])) * (40 if kind == "output" else 1)
        rule = replace(rule, at_least=Limit(tuple((used + more).round().tolist())))
    else:
        share = rng.uniform(0.93, 1.02) if kind == "tonnes" else rng.uniform(0.5, 1.1)
        rule = replace(rule, at_most=Limit(tuple((share * used).round().tolist())))
    price = {"tonnes": 300.0, "output": 300.0, "hours_on": 5e3, "starts": 2e4}[kind]
    return replace(rule, price=(price,) * len(ends) if rng.random() < 0.5 else ())


def long_problem(seed, days=7, day_h=24):
    """The peak may need the reservoirs, so some of these problems have no feasible schedule."""
    rng = np.random.default_rng([seed, 7])
    units = tuple(_unit(rng, row) for row in range(rng.integers(3, 5)))
    stores = tuple(_reservoir(rng, f"Dam{index}", days, day_h) for index in range(rng.integers(3)))
    peak_mw = sum(unit.p_max_mw for unit in units) + sum(each.power_mw for each in stores) / 2
    daily = 0.72 - 0.28 * np.cos(np.arange(day_h) * 2 * np.pi / day_h)
    load_mw = np.outer(rng.uniform(0.55, 0.98, days), peak_mw * daily).round().ravel()
    penalties = Penalties(unserved=3_000.0) if rng.random() < 0.3 else Penalties()
    problem = Problem(units, load_mw.tolist(), stores=stores, penalties=penalties, emission_price=0)
    free = solve(problem, gap=10 * GAP, use_prices=False).schedule
    if free is None:
        return problem
    count = rng.integers(0 if stores else 1, 3)
    kinds = rng.choice(["output", "hours_on", "starts", "tonnes"], count, replace=False).tolist()
    return replace(problem, rules=tuple(_rule(rng, problem, it, free, day_h) for it in kinds))
