"""A short text that is equal for two problems exactly when they are the same problem.

Stored results are compared by it for ever, so the digest of an existing problem must never change:
a new feature of the model may add to the description only where the feature is used.
"""

import hashlib
import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.farm import Farm
from wtuc_cli.model.network import Link, Network
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.store import SERIES, Store
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import digest


def fingerprint(problem: Problem) -> str:
    required_mw = map(problem.required_capacity_mw, range(problem.hours))
    lines = [_spell(problem.load_mw), _spell(required_mw), *sorted(describe_rows(problem))]
    lines += sorted(describe_renewables(problem))
    if problem.reserve_rule != "capacity":
        lines.append(problem.reserve_rule)
    lines += sorted(describe_stores(problem))
    if penalties := problem.penalties:
        prices = penalties.unserved, penalties.surplus, penalties.reserve
        lines.append(f"penalties {_spell(-1 if price is None else price for price in prices)}")
    lines += sorted(_rule(problem, rule) for rule in problem.rules)
    if problem.network:
        lines += _network(problem, problem.network)
    if (scenarios := problem.scenarios) is not None:
        lines.append(f"scenarios {_spell(scenarios.probability.tolist())}")
        if scenarios.load_mw is not None:  # the reserve then follows each scenario's load
            lines.append(f"load {_table(scenarios.load_mw)} {_spell([problem.reserve])}")
        if problem.risk and problem.risk.weight:
            lines.append(f"risk {_spell([problem.risk.weight, problem.risk.tail])}")
    return digest("\n".join(lines))


def describe_rows(problem: Problem) -> list[str]:
    """Each unit and farm, by all that bears on cost and feasibility: not by name."""
    farms = (_farm(farm) + _scenarios(problem, farm.name) for farm in problem.farms)
    texts = [*(_unit(problem, unit) for unit in problem.units), *farms]
    return _placed(problem, [*problem.units, *problem.farms], texts)


def describe_renewables(problem: Problem) -> list[str]:
    texts = [_renewable(problem, each) for each in problem.renewables]
    return _placed(problem, problem.renewables, texts)


def describe_stores(problem: Problem) -> list[str]:
    return _placed(problem, problem.stores, [_store(store) for store in problem.stores])


def describe_links(problem: Problem) -> list[str]:
    links = problem.network.links if problem.network else ()
    return [_link(link) for link in links]


def _link(link: Link) -> str:
    text = f"link {link.from_bus!r} {link.to_bus!r} {_spell([link.limit_mw])}"
    if link.least_mw != -link.limit_mw:
        text += f" reverse {_spell([-link.least_mw])}"
    return text


def _placed(
    problem: Problem, plants: Iterable[Unit | Farm | Renewable | Store], texts: list[str]
) -> list[str]:
    """Each text, with the plant's bus and its weight in each rule."""
    rules = sorted(problem.rules, key=lambda rule: (_rule(problem, rule), rule.name))
    weights = [dict(rule.weights) for rule in rules]
    return [
        text
        + (f" bus {plant.bus!r}" if problem.network else "")
        + (f" weights {_spell(it.get(plant.name, 0) for it in weights)}" if rules else "")
        for plant, text in zip(plants, texts, strict=True)
    ]


def _rule(problem: Problem, rule: Rule) -> str:
    """Its weights go with the plants. A limit follows a scenario's load only by `times_load`."""
    limits = [number for period in rule.periods(problem.load_mw) for number in period[:4]]
    if problem.scenarios is not None and problem.scenarios.load_mw is not None:
        limits += [limit.times_load if limit else 0 for limit in (rule.at_least, rule.at_most)]
    return f"rule {rule.sum} {_spell(limits)} price {_spell(rule.price)}"


def _network(problem: Problem, network: Network) -> list[str]:
    """The names of buses count, but not their order, nor the names of branches and links."""
    order = sorted(range(len(network.buses)), key=network.buses.__getitem__)
    lines = [f"buses {sorted(network.buses)} {_table(problem.bus_load_mw[order])}"]
    lines += sorted(describe_links(problem))
    outages = set(network.outages)
    lines += sorted(
        f"branch {it.from_bus!r} {it.to_bus!r} {it.name in outages} "
        + _spell([it.reactance, it.shift_mw, it.limit_mw, it.emergency_mw if outages else 0])
        for it in network.branches
    )
    if problem.penalties.overload is not None:
        lines.append(f"overload {_spell([problem.penalties.overload])}")
    return lines


def _unit(problem: Problem, unit: Unit) -> str:
    coefficients = (unit.cost_fixed, unit.cost_linear, unit.cost_quadratic)
    hot_and_cold = (unit.hot_start_cost, unit.cold_start_cost, problem.longest_hot_h(unit))
    numbers = [
        *(unit.p_min_mw, unit.p_max_mw, *(() if unit.cost_points else coefficients)),
        *(max(unit.min_up_h, 1), max(unit.min_down_h, 1), unit.initial_h, unit.must_run),
        *(() if unit.start_tiers or unit.start_tau_h is not None else hot_and_cold),
        unit.shutdown_cost,
    ]
    if problem.ramps and min(unit.ramp_up_mw, unit.ramp_down_mw) < math.inf:
        numbers += [unit.ramp_up_mw, unit.ramp_down_mw]
        if unit.initial_h > 0 and unit.initial_mw is not None:
            numbers.append(unit.initial_mw)
    additions = "".join(f" {name} {_spell(values)}" for name, values in _additions(problem, unit))
    return f"unit {_spell(numbers)}{additions}"


def _additions(problem: Problem, unit: Unit) -> Iterator[tuple[str, Iterable[float]]]:
    if unit.cost_points:
        yield "points", itertools.chain(*unit.cost_points)
    if unit.start_tiers:
        yield "tiers", itertools.chain(*unit.start_tiers)
    elif unit.start_tau_h is not None:
        yield "exponential", (unit.start_sigma, unit.start_delta, unit.start_tau_h)
    if problem.ramps and unit.startup_mw < unit.p_max_mw:
        yield "startup", [unit.startup_mw]
    if problem.ramps and unit.shutdown_mw < unit.p_max_mw:
        if unit.initial_h > 0 and unit.initial_mw is not None:
            yield "shutdown", [unit.shutdown_mw, unit.initial_mw]
        else:
            yield "shutdown", [unit.shutdown_mw]
        if problem.reserve_rule == "deliverable" and unit.stop_reach_mw > unit.shutdown_mw:
            yield "reach", [min(unit.stop_reach_mw, unit.p_max_mw)]
    if unit.held:
        yield "held", itertools.chain(*unit.held)
    if unit.fast_start and problem.scenarios is not None:
        yield "fast", ()
    price = problem.emission_price or 0.0
    if price or any(rule.sum == "tonnes" for rule in problem.rules):
        rates = (unit.emission_fixed, unit.emission_linear, unit.emission_quadratic)
        yield "emissions", [price, *rates, *itertools.chain(*unit.emission_points)]
        yield "start emissions", [unit.start_emission, *unit.start_emission_tiers]


def _renewable(problem: Problem, renewable: Renewable) -> str:
    credit = renewable.capacity_credit if problem.reserve_rule == "capacity" else 0.0
    text = f"renewable {_spell([credit, *renewable.min_mw, *renewable.max_mw])}"
    paid = f" paid {_spell([renewable.direct_cost])}" if renewable.direct_cost else ""
    return text + paid + _scenarios(problem, renewable.name)


def _store(store: Store) -> str:
    sizes = (store.power_mw, store.energy_mwh, store.initial_mwh, store.final_mwh)
    text = f"store {_spell([*sizes, store.charge_efficiency, store.discharge_efficiency])}"
    if store.end_prices:
        text += f" end prices {_spell(itertools.chain(*store.end_prices))}"
    series = {name: getattr(store, name) for name in SERIES}
    return text + "".join(f" {name} {_spell(mw)}" for name, mw in series.items() if mw)


def _scenarios(problem: Problem, source: str) -> str:
    scenarios = problem.scenarios
    if scenarios is None or source not in scenarios.sources:
        return ""
    return f" scenarios {_table(scenarios.mw[:, scenarios.sources.index(source)])}"


def _table(mw: NDArray[np.float64]) -> str:
    """In whole watts, as spelling out a large table would be slow."""
    return hashlib.sha256(np.rint(mw * 1e6).astype("<i8").tobytes()).hexdigest()


def _farm(farm: Farm) -> str:
    swept_air = farm.turbines * farm.rotor_diameter_m**2 * farm.air_density * farm.power_coefficient
    numbers = [
        *(farm.capacity_mw, swept_air, farm.cut_in_speed, farm.rated_speed, farm.cut_out_speed),
        *(farm.direct_cost, farm.over_cost, farm.under_cost, farm.reserve_fraction),
        *farm.k,
        *farm.c,
    ]
    return f"farm {_spell(numbers)}"


def _spell(numbers: Iterable[float]) -> str:
    """Ten digits hide rounding, as in 1.1 * 900 against 900 + 90. Adding 0.0 turns -0.0 into 0."""
    return ",".join(f"{number + 0.0:.10g}" for number in numbers)
