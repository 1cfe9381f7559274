"""Seeded problems with rules, stores that have series, and networks."""

import math
from dataclasses import replace

import numpy as np

from tests.support import operated_problem
from wtuc_cli.model.network import Branch, Link, Network
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.pricing import Account
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.solver.dispatch import dispatch_commitment

SUMS = ("output", "hours_on", "starts", "tonnes")


def with_series(rng, store, hours):
    def series(low, high):
        return tuple(rng.uniform(low, high, hours).round().tolist()) if rng.random() < 0.5 else ()

    return replace(
        store,
        charge_mw=series(store.power_mw / 3, store.power_mw),
        discharge_mw=series(0, store.power_mw),
        min_mwh=series(0, store.initial_mwh),
        inflow_mw=series(-store.power_mw / 5, store.energy_mwh / 2),
    )


def random_rule(rng, problem, kind, schedule):
    """Its limits lie near what the schedule has, so that they often bind and can often be met."""
    plants = [*problem.units, *problem.farms * (kind in ("output", "hours_on"))]
    plants += [*problem.renewables, *problem.stores] * (kind == "output")
    choices = [0, 1, 1, 2.5] + [-1] * (kind != "tonnes")
    weights = tuple((each.name, float(rng.choice(choices))) for each in plants)
    over = rng.choice([1, 2, problem.hours])
    ends = (*range(over, problem.hours, over), problem.hours)
    rule = Rule(kind, kind, weights, ends)
    hourly = Account(problem, schedule).hourly_sums(rule)
    share = float(rng.choice([0, 0, 0.1])) * (kind == "output")
    used = np.add.reduceat(hourly - share * np.array(problem.load_mw), (0, *ends[:-1]))
    is_count = kind in ("hours_on", "starts")
    step = rng.uniform(-0.5, 1, len(ends)) * (1.3 if is_count else 0.12 * np.abs(used) + 1)
    sides = {"at_most": Limit(tuple(used - step), share)}
    if kind != "tonnes" and rng.random() < 0.5:
        sides = {"at_least": Limit(tuple(used + step), share)}
        if rng.random() < 0.4:
            sides["at_most"] = Limit(tuple(used + step + 2 + 0.2 * np.abs(used)), share)
    price = rng.uniform(1, 30, len(ends)) * (30 if is_count else 1)
    return replace(rule, price=tuple(price.tolist()) if rng.random() < 0.5 else (), **sides)


def random_network(rng, problem, buses):
    """A ring with a chord, a parallel circuit, perhaps a link, and a spur, which is a bridge."""
    names = [f"B{index}" for index in range(buses)]
    ends = [(index, (index + 1) % (buses - 1)) for index in range(buses - 1)]
    ends += [(0, 1), tuple(rng.choice(buses - 1, 2, replace=False)), (1, buses - 1)]
    branches = []
    for index, (start, end) in enumerate(ends):
        limit_mw = float(rng.choice([rng.uniform(0.15, 0.6), math.inf], p=[0.8, 0.2]))
        limit_mw *= max(problem.load_mw)
        figures = rng.uniform(0.05, 0.4), limit_mw, 1.2 * limit_mw, rng.choice([0, 0, 0, 8.0])
        branches.append(Branch(f"L{index}", names[start], names[end], *map(float, figures)))
    share = rng.uniform(-0.15, 1, (buses, rng.choice([1, problem.hours]))) + np.eye(buses, 1)
    links = (Link("DC", names[0], names[-1], 15.0),) * int(rng.integers(2))
    outages = tuple(each.name for each in branches[:-1] if rng.random() < 0.6)
    return Network(tuple(names), share / share.sum(axis=0), tuple(branches), links, outages)


def on_a_network(rng, problem, buses=5):
    network = random_network(rng, problem, buses)
    placed = {
        kind: tuple(
            replace(it, bus=str(rng.choice(network.buses))) for it in getattr(problem, kind)
        )
        for kind in ("units", "farms", "renewables", "stores")
    }
    penalties = replace(problem.penalties, overload=[None, 40.0, 500.0][rng.integers(3)])
    return replace(problem, network=network, penalties=penalties, **placed)


def coupled_problem(seed, *, network=False, rules=2, **size):
    problem, rng = operated_problem(seed, **size), np.random.default_rng([seed, 3])
    stores = tuple(with_series(rng, store, problem.hours) for store in problem.stores)
    problem = replace(problem, stores=stores)
    if rng.random() < 0.4:
        problem = replace(problem, penalties=Penalties(900.0, 200.0, 60.0))
    schedule = dispatch_commitment(problem, np.ones(problem.shape, bool))
    kinds = rng.choice(SUMS, rules, replace=False).tolist()
    problem = replace(problem, rules=tuple(random_rule(rng, problem, it, schedule) for it in kinds))
    return on_a_network(rng, problem) if network else problem
