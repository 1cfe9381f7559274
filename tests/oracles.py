"""Slow answers that share nothing with the kernels or the MILP: SciPy and brute force."""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.store import Store

_OWN_RULES = {"min_up", "min_down", "must_run", "held_on", "held_off"}


class _Programme:
    """A programme, written one named variable and one rule at a time."""

    def __init__(self):
        self.variables, self.limits, self.equations = {("nothing",): (0, 0, 0)}, [], []

    def add(self, name, low, high, cost=0.0):
        self.variables[name] = low, high, cost

    def at_most(self, terms, limit):
        if limit < math.inf:
            self.limits.append((terms, limit))

    def _matrix(self, rules):
        columns = {name: column for column, name in enumerate(self.variables)}
        rows = np.zeros((len(rules), len(columns)))
        for row, (terms, _) in zip(rows, rules, strict=True):
            for name in terms.keys() & columns.keys():
                row[columns[name]] = terms[name]
        return rows, np.array([limit for _, limit in rules], float)

    def solve(self):
        """Linear programmes, with tangents added under each square until they price it right."""
        squares = [name for name in self.variables if name[0] == "square"]
        touching = {name: self.variables["mw", *name[1:]][:2] for name in squares}
        bounds = np.array(list(self.variables.values()), float)
        for radius in 0.25 ** np.arange(1, 30):
            for name, (low, high) in touching.items():
                for mw in np.linspace(low, high, 9):
                    self.at_most({("mw", *name[1:]): 2 * mw, name: -1}, mw**2)
            rules = *self._matrix([*self.limits, ({}, 1)]), *self._matrix(self.equations)
            best = linprog(bounds[:, 2], *rules, bounds[:, :2])
            if not best.success:
                return None
            values, error = dict(zip(self.variables, best.x, strict=True)), 0.0
            for name in squares:
                mw, (low, high, _) = values["mw", *name[1:]], self.variables["mw", *name[1:]]
                error += max(self.variables[name][2], 1) * max(0, mw**2 - values[name])
                touching[name] = mw - radius * (high - low) / 2, mw + radius * (high - low) / 2
            if error < 1e-4:
                return values
        raise AssertionError("the tangents did not close in")


def _add_unit_hour(programme, problem, on, row, hour):
    """The unit's output, its spare reach, and its cost."""
    unit = problem.units[row]
    mw, spare, cost, before = ("mw", row, hour), ("spare", row, hour), ("cost", row, hour), hour - 1
    price = problem.emission_price or 0
    programme.add(mw, unit.p_min_mw, unit.p_max_mw, unit.cost_linear + price * unit.emission_linear)
    if unit.cost_quadratic or unit.emission_quadratic:
        quadratic = unit.cost_quadratic + price * unit.emission_quadratic
        programme.add(("square", row, hour), 0, np.inf, quadratic)
    for name, points, weight in (
        (cost, unit.cost_points, 1),
        (("t", row, hour), unit.emission_points, price),
    ):
        if len(points) > 1:
            programme.add(name, -np.inf, np.inf, weight)
            for (low_mw, low), (high_mw, high) in itertools.pairwise(points):
                slope = (high - low) / (high_mw - low_mw)
                programme.at_most({mw: slope, name: -1}, slope * low_mw - low)
    reach = {mw: 1, spare: 1}
    if problem.reserve_rule == "deliverable":
        programme.add(spare, 0, np.inf)
        programme.at_most(reach, unit.p_max_mw)
    if not problem.ramps:
        return
    if hour + 1 < problem.hours and not on[row, hour + 1]:
        programme.at_most({mw: 1}, unit.shutdown_mw)
        programme.at_most(reach, unit.shutdown_reach_mw or unit.shutdown_mw)
    if not (on[row, before] if hour else unit.initial_h > 0):
        programme.at_most(reach, unit.startup_mw)
    elif hour:
        programme.at_most(reach | {("mw", row, before): -1}, unit.ramp_up_mw)
        programme.at_most({("mw", row, before): 1, mw: -1}, unit.ramp_down_mw)
    elif unit.initial_mw is not None:
        programme.at_most(reach, unit.initial_mw + unit.ramp_up_mw)
        programme.at_most({mw: -1}, unit.ramp_down_mw - unit.initial_mw)


def _farm_outputs(problem, on):
    mw = np.zeros(problem.shape)
    for row, farm in enumerate(problem.farms, len(problem.units)):
        mw[row] = farm.scheduled_mw() * on[row]
    return mw


def _add_stores(programme, problem):
    """With no variable for the level, which is the sum of all flows so far."""
    for row, store in enumerate(problem.stores):
        gain, start_mwh = {}, store.initial_mwh
        for hour in range(problem.hours):
            charge, discharge, spill = (
                (kind, row, hour) for kind in ("charge", "discharge", "spill")
            )
            inflow_mwh = store.inflow_mw[hour] if store.inflow_mw else 0
            programme.add(charge, 0, store.charge_mw[hour] if store.charge_mw else np.inf)
            programme.add(discharge, 0, store.discharge_mw[hour] if store.discharge_mw else np.inf)
            programme.add(spill, 0, max(0, inflow_mwh))
            programme.at_most({charge: 1, discharge: 1}, store.power_mw)
            programme.at_most({charge: store.charge_efficiency}, store.energy_mwh)
            programme.at_most({discharge: 1 / store.discharge_efficiency}, store.energy_mwh)
            gain = gain | {
                charge: store.charge_efficiency,
                discharge: -1 / store.discharge_efficiency,
                spill: -1,
            }
            start_mwh += inflow_mwh
            least_mwh = store.min_mwh[hour] if store.min_mwh else 0
            least_mwh = max(least_mwh, store.least_final_mwh if hour == problem.hours - 1 else 0)
            programme.at_most(gain, store.energy_mwh - start_mwh)
            programme.at_most({name: -each for name, each in gain.items()}, start_mwh - least_mwh)
        for step, (level_mwh, price) in enumerate(store.end_prices):
            programme.add(missing := ("missing", row, step), 0, np.inf, price)
            terms = {name: -each for name, each in gain.items()} | {missing: -1}
            programme.at_most(terms, start_mwh - level_mwh)


def _plant_terms(problem, mw, hour):
    """By name: each plant's output, as terms and a constant."""
    terms = {unit.name: ({("mw", row, hour): 1}, 0) for row, unit in enumerate(problem.units)}
    for row, farm in enumerate(problem.farms, len(problem.units)):
        terms[farm.name] = {}, mw[row, hour]
    for row, each in enumerate(problem.renewables):
        terms[each.name] = {("renewable", row, hour): 1}, 0
    for row, store in enumerate(problem.stores):
        terms[store.name] = {("discharge", row, hour): 1, ("charge", row, hour): -1}, 0
    return terms


def _rule_terms(problem, on, mw, kind, name, hour):
    if kind == "output":
        return _plant_terms(problem, mw, hour)[name]
    row = problem.names.index(name)
    if kind == "hours_on" or not on[row, hour]:
        return {}, float(on[row, hour])
    unit = problem.units[row]
    past = [unit.initial_h > 0] * abs(unit.initial_h) + on[row, :hour].tolist()
    off_h = len(list(itertools.takewhile(lambda is_on: not is_on, reversed(past))))
    if kind == "starts":
        return {}, float(off_h > 0)
    terms = {"mw": unit.emission_linear, "square": unit.emission_quadratic, "t": 1}
    fixed = unit.emission_fixed + (problem.start_tonnes(unit, off_h) if off_h else 0)
    return {(each, row, hour): weight for each, weight in terms.items()}, fixed


def _add_rules(programme, problem, on, mw):
    for rule in problem.rules:
        for period in rule.periods(problem.load_mw):
            terms, fixed, miss = {}, 0.0, ("miss", rule.name, period.first)
            for hour, (name, weight) in itertools.product(range(*period[:2]), rule.weights):
                own, constant = _rule_terms(problem, on, mw, rule.sum, name, hour)
                terms |= {key: weight * each for key, each in own.items()}
                fixed += weight * constant
            if period.price is not None:
                programme.add(miss, 0, np.inf, period.price)
            programme.at_most(terms | {miss: -1}, period.at_most - fixed)
            negated = {key: -each for key, each in terms.items()}
            programme.at_most(negated | {miss: -1}, fixed - period.at_least)


def _add_network(programme, problem, mw, hour):
    """In angles, with a copy of the network for each outage."""
    network, prices = problem.network, problem.penalties
    plants = (*problem.units, *problem.farms, *problem.renewables, *problem.stores)
    given, injected = _plant_terms(problem, mw, hour), {}
    for index, bus in enumerate(network.buses):
        own = [given[each.name] for each in plants if each.bus == bus]
        terms = {key: each for part, _ in own for key, each in part.items()}
        fixed_mw, load_mw = sum(each for _, each in own), problem.bus_load_mw[index, hour]
        shed, spilt = ("bus_unserved", index, hour), ("bus_surplus", index, hour)
        programme.add(shed, 0, max(0, load_mw))
        programme.add(spilt, 0, np.inf)
        output = {key: -1 for key, each in terms.items() if each > 0}
        programme.at_most(output | {spilt: 1}, fixed_mw)
        for row, link in enumerate(network.links):
            programme.add(("link", row, hour), link.least_mw, link.limit_mw)
            terms["link", row, hour] = (link.to_bus == bus) - (link.from_bus == bus)
        injected[bus] = terms | {shed: 1, spilt: -1}, load_mw - fixed_mw
    for kind in ("unserved", "surplus"):
        parts = {(f"bus_{kind}", index, hour): 1 for index in range(len(network.buses))}
        programme.equations.append((parts | {(kind, hour): -1}, 0))
    for lost in (None, *network.outages):
        nodes = {bus: dict(terms) for bus, (terms, _) in injected.items()}
        for bus in network.buses:
            programme.add(("angle", bus, lost, hour), -np.inf, np.inf)
        for branch in (each for each in network.branches if each.name != lost):
            flow, over = ("flow", branch.name, lost, hour), ("overload", branch.name, hour)
            programme.add(flow, -np.inf, np.inf)
            if prices.overload is not None:
                programme.add(over, 0, np.inf, prices.overload)
            law = {flow: 1}
            for bus, sign in ((branch.from_bus, -1), (branch.to_bus, 1)):
                law["angle", bus, lost, hour], nodes[bus][flow] = sign / branch.reactance, sign
                limit_mw = branch.emergency_mw if lost else branch.limit_mw
                programme.at_most({flow: sign, over: -1}, limit_mw)
            programme.equations.append((law, branch.shift_mw))
        programme.equations += [(nodes[bus], injected[bus][1]) for bus in network.buses]


def _add_hour(programme, problem, on, hour, farms_mw, sheds):
    rows = np.flatnonzero(on[: len(problem.units), hour]).tolist()
    for row in rows:
        _add_unit_hour(programme, problem, on, row, hour)
    for rule in ("unserved", "surplus", "reserve"):
        price = getattr(problem.penalties, rule)
        most_mw = problem.load_mw[hour] if rule == "unserved" and not problem.network else np.inf
        if price is not None and (rule, sheds) not in (("unserved", False), ("surplus", True)):
            programme.add((rule, hour), 0, most_mw, price)
    supply = {("mw", row, hour): 1 for row in rows} | {("surplus", hour): -1}
    for row, each in enumerate(problem.renewables):
        programme.add(("renewable", row, hour), each.min_mw[hour], each.max_mw[hour])
        supply["renewable", row, hour] = 1
    firm = {("unserved", hour): 1}
    for row in range(len(problem.stores)):
        firm |= {("discharge", row, hour): 1, ("charge", row, hour): -1}
    programme.equations.append((supply | firm, problem.load_mw[hour] - farms_mw))
    farms = zip(problem.farms, on[len(problem.units) :, hour], strict=True)
    due_mw = problem.required_reserve_mw(hour) + sum(f.reserve_mw for f, up in farms if up)
    if problem.reserve_rule == "deliverable":
        programme.at_most(
            {("spare", row, hour): -1 for row in rows} | {("reserve", hour): -1}, -due_mw
        )
    elif problem.stores or problem.penalties:
        held_mw = sum(problem.units[row].p_max_mw for row in rows) + 1e-7
        held_mw += sum(each.capacity_credit * each.max_mw[hour] for each in problem.renewables)
        terms = {name: -each for name, each in firm.items()} | {("reserve", hour): -1}
        programme.at_most(terms, held_mw - due_mw - problem.load_mw[hour])


def scipy_dispatch(problem, on):
    """The cheapest schedule with this commitment, or None if no outputs keep every rule that
    bears on them. Minimum times do not, nor does the capacity rule without stores or penalties.
    """
    prices = problem.penalties
    if (
        problem.reserve_rule == "capacity"
        and prices.reserve is None
        and prices.unserved
        and prices.surplus
        and not problem.network
    ):
        # Load that is shed relieves the capacity rule, so an hour must not shed and spill at once.
        ways = itertools.product([False, True], repeat=problem.hours)
        found = filter(None, (_dispatch(problem, on, sheds) for sheds in ways))
        return min(found, key=lambda schedule: check(problem, schedule, 1e-6).cost, default=None)
    return _dispatch(problem, on, [None] * problem.hours)


def _dispatch(problem, on, sheds):
    for row, unit in enumerate(problem.units):
        stops_at_once = problem.ramps and unit.initial_h > 0 and not on[row, 0]
        if stops_at_once and (unit.initial_mw or 0) > unit.shutdown_mw:
            return None
    mw, programme = _farm_outputs(problem, on), _Programme()
    _add_stores(programme, problem)
    for hour in range(problem.hours):
        _add_hour(programme, problem, on, hour, mw[:, hour].sum(), sheds[hour])
        if problem.network:
            _add_network(programme, problem, mw, hour)
    _add_rules(programme, problem, on, mw)
    values = programme.solve()
    if values is None:
        return None
    rows = {"renewable": problem.renewables, "charge": problem.stores, "discharge": problem.stores}
    if network := problem.network:
        rows |= {"link": network.links, "bus_unserved": network.buses, "bus_surplus": network.buses}
    tables = {"mw": mw} | {kind: np.zeros((len(it), problem.hours)) for kind, it in rows.items()}
    for (kind, *cell), value in values.items():
        if kind in tables:
            tables[kind][tuple(cell)] = value
    return Schedule(on, *tables.values())


def _allowed_hours(problem, unit):
    """Each way to run the unit that keeps its own rules, with a cost that no dispatch beats."""
    alone = Problem(
        (unit,), problem.load_mw, hot_start=problem.hot_start, emission_price=problem.emission_price
    )
    for bits in itertools.product([False, True], repeat=problem.hours):
        on = np.array([bits])
        verdict = check(alone, Schedule(on, on * unit.p_min_mw))
        if not _OWN_RULES & {violation.rule for violation in verdict.violations}:
            hourly = unit.fuel_cost(unit.p_min_mw) + (alone.emission_price or 0) * unit.tonnes(
                unit.p_min_mw
            )
            yield bits, verdict.cost - sum(bits) * hourly


def _hour_floor(problem, hour, column):
    """What the hour costs with these rows on if nothing ties it to the others; or infinity."""

    def cut(series):
        return series[hour : hour + 1]

    if problem.network and problem.reserve_rule == "capacity":  # it may shed beside a surplus
        problem = replace(problem, penalties=replace(problem.penalties, reserve=0.0))
    alone = replace(
        problem,
        units=tuple(
            replace(unit, initial_h=1 if is_on else -1, must_run=False, held=())
            for unit, is_on in zip(problem.units, column, strict=False)
        ),
        load_mw=cut(problem.load_mw),
        reserve_mw=cut(problem.reserve_mw),
        farms=tuple(replace(farm, k=cut(farm.k), c=cut(farm.c)) for farm in problem.farms),
        renewables=tuple(
            replace(each, min_mw=cut(each.min_mw), max_mw=cut(each.max_mw))
            for each in problem.renewables
        ),
        stores=tuple(
            Store(each.name, each.power_mw, 4e3 * each.power_mw, 2e3 * each.power_mw, 0)
            for each in problem.stores
        ),
        rules=(),
        network=None,
        ramps=False,
    )
    return _checked_cost(alone, np.array(column)[:, None])


def _checked_cost(problem, on):
    schedule = scipy_dispatch(problem, on)
    verdict = schedule and check(problem, schedule, 1e-5)
    return verdict.cost if verdict and verdict.feasible else math.inf


def brute_force_cost(problem):
    """The least cost over every commitment, or None if none is feasible.

    Commitments are dispatched in order of their cost without ramps, until that exceeds the best.
    """
    free = [(bits, 0.0) for bits in itertools.product([False, True], repeat=problem.hours)]
    choices = [list(_allowed_hours(problem, unit)) for unit in problem.units]
    hour_floor, candidates = functools.cache(functools.partial(_hour_floor, problem)), []
    for rows in itertools.product(*choices, *[free] * len(problem.farms)):
        on, switching = zip(*rows, strict=True)
        floor = sum(switching) + sum(map(hour_floor, itertools.count(), zip(*on, strict=True)))
        candidates.append((floor, on))
    best = math.inf
    for floor, on in sorted(candidates):
        if floor >= best + 1e-3 or floor == math.inf:
            break
        best = min(best, _checked_cost(problem, np.array(on)))
    return best if best < math.inf else None
