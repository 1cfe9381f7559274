"""Judges a schedule against every rule. It is plain on purpose, and shares nothing with the
kernels or the exact solver, so that a fault in either cannot hide itself.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.model.flows import NO_OUTAGE, Flows, branch_flows, bus_output_mw
from wtuc_cli.model.pricing import Account, Costs, RuleValue, Shortfalls
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule, completed, stores_output_mw
from wtuc_cli.model.unit import ROUNDING_MW, Unit

DEFAULT_TOLERANCE_MW = 0.01
STRICT_TOLERANCE_MW = 1e-5  # for the schedules that wtuc makes itself

_SYSTEM = [None]


@dataclass(frozen=True)
class Violation:
    rule: str
    unit: str | None  # or the store, bus, branch or user's rule; None for the whole system
    hour: int  # from 1
    value: float
    limit: float


@dataclass(frozen=True)
class Verdict:
    violations: tuple[Violation, ...]
    costs: Costs
    shortfalls: Shortfalls
    tonnes: float
    rules: tuple[RuleValue, ...]  # by rule and period
    flows: Flows | None  # on a network

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> float:
        return self.costs.total


def check(
    problem: Problem, schedule: Schedule, tolerance_mw: float = DEFAULT_TOLERANCE_MW
) -> Verdict:
    """List every violation, in order of hour, and price the schedule as it stands."""
    schedule, limits = completed(problem, schedule), _Limits(max(tolerance_mw, ROUNDING_MW))
    account = Account(problem, schedule)
    unserved_mw, surplus_mw = _balance(problem, schedule, limits)
    reserve_mw = _reserve(problem, schedule, account, unserved_mw, limits)
    _renewables_and_farms(problem, schedule, limits)
    _stores(problem, schedule, limits)
    _outputs(account, limits)
    limits.broken += _commitment(problem.units, account)
    if problem.ramps:
        _ramps(account, limits)
    flows = branch_flows(problem, schedule) if problem.network else None
    overload_mw = _lines(problem, schedule, flows, limits) if flows else np.zeros(problem.hours)
    rules = tuple(account.rule_values(limits.tolerance_mw))
    limits.broken += (_broken_rule(it) for it in rules if it.miss and it.period.price is None)
    shortfalls = Shortfalls(*(tuple(mw.tolist()) for mw in (unserved_mw, surplus_mw, reserve_mw)))
    return Verdict(
        violations=tuple(sorted(limits.broken, key=lambda violation: violation.hour)),
        costs=account.costs(shortfalls, overload_mw, rules, limits.tolerance_mw),
        shortfalls=shortfalls,
        tonnes=float(account.tonnes.sum()),
        rules=rules,
        flows=flows,
    )


class _Limits:
    """Compares tables, by name and hour, with their limits, and keeps the violations."""

    def __init__(self, tolerance_mw: float) -> None:
        self.tolerance_mw = tolerance_mw
        self.broken: list[Violation] = []

    def at_most(
        self,
        rule: str,
        names: Sequence[str | None],
        value: NDArray,
        limit: ArrayLike,
        where: NDArray[np.bool_] | bool = True,
    ) -> None:
        self.record(rule, names, value, limit, where & (value - self.tolerance_mw > limit))

    def at_least(
        self,
        rule: str,
        names: Sequence[str | None],
        value: NDArray,
        limit: ArrayLike,
        where: NDArray[np.bool_] | bool = True,
    ) -> None:
        self.record(rule, names, value, limit, where & (value + self.tolerance_mw < limit))

    def record(
        self,
        rule: str,
        names: Sequence[str | None],
        value: ArrayLike,
        limit: ArrayLike,
        is_broken: NDArray[np.bool_],
    ) -> None:
        if not is_broken.any():
            return
        is_broken, value, limit = np.broadcast_arrays(np.atleast_2d(is_broken), value, limit)
        for row, hour in np.argwhere(is_broken).tolist():
            figures = value[row, hour].item(), limit[row, hour].item()
            self.broken.append(Violation(rule, names[row], hour + 1, *figures))

    def beyond_tolerance(self, mw: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.where(mw > self.tolerance_mw, mw, 0.0)


def _balance(
    problem: Problem, schedule: Schedule, limits: _Limits
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The load that is shed and the surplus, by hour. Each is 0 unless it has a price."""
    assert schedule.renewable_mw is not None
    load_mw, prices = np.array(problem.load_mw, float), problem.penalties
    output_mw = schedule.mw.sum(axis=0) + schedule.renewable_mw.sum(axis=0)
    output_mw += stores_output_mw(problem, schedule)
    unserved_mw, surplus_mw = np.zeros((2, problem.hours))
    if problem.network:
        unserved_mw, surplus_mw = _missed_at_buses(problem, schedule, limits)
    else:
        if prices.unserved is not None:
            unserved_mw = limits.beyond_tolerance(np.minimum(load_mw - output_mw, load_mw))
        if prices.surplus is not None:
            surplus_mw = limits.beyond_tolerance(output_mw - load_mw)
    due_mw = load_mw - unserved_mw + surplus_mw
    is_met = np.abs(output_mw - due_mw) <= limits.tolerance_mw  # written so that NaN fails
    limits.record("balance", _SYSTEM, output_mw, due_mw, ~is_met)
    return unserved_mw, surplus_mw


def _missed_at_buses(
    problem: Problem, schedule: Schedule, limits: _Limits
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A bus sheds at most its load, and its surplus is at most its output."""
    unserved_mw, surplus_mw, prices = schedule.unserved_mw, schedule.surplus_mw, problem.penalties
    assert problem.network and unserved_mw is not None and surplus_mw is not None
    for rule, mw, price, most_mw in (
        ("bus_unserved", unserved_mw, prices.unserved, problem.bus_load_mw),
        ("bus_surplus", surplus_mw, prices.surplus, bus_output_mw(problem, schedule)),
    ):
        most_mw = np.maximum(most_mw, 0) * (price is not None)
        limits.at_least(rule, problem.network.buses, mw, 0.0)
        limits.at_most(rule, problem.network.buses, mw, most_mw)
    return unserved_mw.sum(axis=0), surplus_mw.sum(axis=0)


def _reserve(
    problem: Problem,
    schedule: Schedule,
    account: Account,
    unserved_mw: NDArray[np.float64],
    limits: _Limits,
) -> NDArray[np.float64]:
    """The reserve that is missing by hour, if it has a price."""
    fleet, on, mw, hours = account.fleet, account.on, account.mw, range(problem.hours)
    if problem.reserve_rule == "deliverable":
        rule, due_mw = "deliverable_reserve", np.array([*map(problem.required_reserve_mw, hours)])
        reach_mw = fleet.reach_mw(on, mw) if problem.ramps else fleet.p_max_mw
        held_mw = (on * np.maximum(reach_mw - mw, 0)).sum(axis=0)  # an excess breaks its own rule
    else:
        rule, due_mw = "reserve", [*map(problem.required_capacity_mw, hours)] - unserved_mw
        credits = np.array([each.capacity_credit for each in problem.renewables])
        held_mw = (on * fleet.p_max_mw).sum(axis=0) + stores_output_mw(problem, schedule)
        held_mw += credits @ problem.renewable_max_mw
    due_mw = due_mw + np.array([it.reserve_mw for it in problem.farms]) @ schedule.on[len(on) :]
    if problem.penalties.reserve is not None:
        return limits.beyond_tolerance(due_mw - held_mw)
    limits.at_least(rule, _SYSTEM, held_mw, due_mw)
    return np.zeros(problem.hours)


def _renewables_and_farms(problem: Problem, schedule: Schedule, limits: _Limits) -> None:
    assert schedule.renewable_mw is not None
    names = [each.name for each in problem.renewables]
    limits.at_least("renewable_min", names, schedule.renewable_mw, problem.renewable_min_mw)
    limits.at_most("renewable_max", names, schedule.renewable_mw, problem.renewable_max_mw)
    for row, farm in enumerate(problem.farms, start=len(problem.units)):
        mw, due_mw = schedule.mw[row], farm.scheduled_mw() * schedule.on[row]
        is_off = np.abs(mw - due_mw) > limits.tolerance_mw
        limits.record("wind_power", [farm.name], mw, due_mw, is_off)


def _stores(problem: Problem, schedule: Schedule, limits: _Limits) -> None:
    assert schedule.charge_mw is not None and schedule.discharge_mw is not None
    is_last = np.arange(problem.hours) == problem.hours - 1
    for store, charge_mw, discharge_mw in zip(
        problem.stores, schedule.charge_mw, schedule.discharge_mw, strict=True
    ):
        name, own = [store.name], store.limits(problem.hours)
        level_mwh = store.levels_mwh(charge_mw, discharge_mw)
        limits.at_least("store_negative", name, np.minimum(charge_mw, discharge_mw), 0.0)
        limits.at_most("store_power", name, charge_mw + discharge_mw, store.power_mw)
        for rule, mw, most_mw in (
            ("store_charge", charge_mw, own.charge_mw),
            ("store_discharge", discharge_mw, own.discharge_mw),
        ):
            limits.at_most(rule, name, mw, most_mw, most_mw < store.power_mw)
        limits.at_least("store_empty", name, level_mwh, own.min_mwh)
        limits.at_most("store_full", name, level_mwh, store.energy_mwh)
        if store.least_final_mwh > 0:
            limits.at_least("store_final", name, level_mwh, store.least_final_mwh, is_last)


def _outputs(account: Account, limits: _Limits) -> None:
    fleet, on, mw = account.fleet, account.on, account.mw
    is_running = np.abs(mw) > limits.tolerance_mw
    limits.record("output_while_off", fleet.names, mw, 0.0, is_running & ~on)
    limits.at_least("p_min", fleet.names, mw, fleet.p_min_mw, on)
    limits.at_most("p_max", fleet.names, mw, fleet.p_max_mw, on)
    limits.record("must_run", fleet.names, 0, 1, fleet.must_run & ~on)


def _commitment(units: Sequence[Unit], account: Account) -> Iterator[Violation]:
    for row, hour, is_start, held_h in account.switches:
        unit = units[row]
        rule, least_h = ("min_down", unit.min_down_h) if is_start else ("min_up", unit.min_up_h)
        if held_h < least_h:
            yield Violation(rule, unit.name, hour + 1, held_h, least_h)
    for row, unit in enumerate(units):
        for hour, is_on in unit.held:
            if account.on[row, hour] != is_on:
                rule = "held_on" if is_on else "held_off"
                yield Violation(rule, unit.name, hour + 1, int(not is_on), int(is_on))


def _ramps(account: Account, limits: _Limits) -> None:
    fleet, on, mw = account.fleet, account.on, account.mw
    was_on, before_mw = fleet.on_before(on), fleet.mw_before(mw)
    limits.at_most("ramp_up", fleet.names, mw - before_mw, fleet.ramp_up_mw, was_on & on)
    limits.at_most("ramp_down", fleet.names, before_mw - mw, fleet.ramp_down_mw, was_on & on)
    limits.at_most("startup_limit", fleet.names, mw, fleet.startup_mw, ~was_on & on)
    # A stop is reported in the last hour on, or in hour 1 if that lies before the horizon.
    stops = _Limits(limits.tolerance_mw)
    stops.at_most("shutdown_limit", fleet.names, before_mw, fleet.shutdown_mw, was_on & ~on)
    limits.broken += (replace(each, hour=max(each.hour - 1, 1)) for each in stops.broken)


def _lines(
    problem: Problem, schedule: Schedule, flows: Flows, limits: _Limits
) -> NDArray[np.float64]:
    """The overload of all branches by hour, if it has a price. A link's limit is always hard."""
    assert problem.network and schedule.link_mw is not None
    branches, links = problem.network.branches, problem.network.links
    forward_mw = np.array([link.limit_mw for link in links])[:, None]
    reverse_mw = np.array([abs(link.least_mw) for link in links])[:, None]
    most_mw = np.where(schedule.link_mw < 0, reverse_mw, forward_mw)
    limits.at_most("link_limit", [it.name for it in links], np.abs(schedule.link_mw), most_mw)
    if len(references := problem.network.reference_buses) > 1:
        names = [problem.network.buses[bus] for bus in references]
        is_met = np.abs(flows.imbalance_mw) <= limits.tolerance_mw
        limits.record("island_balance", names, flows.imbalance_mw, 0.0, ~is_met)
    overload_mw = limits.beyond_tolerance(flows.excess_mw)
    # Without a balance there is no power flow: it would depend on which bus is listed first.
    unbalanced = [it for it in limits.broken if it.rule in ("balance", "island_balance")]
    overload_mw[:, [it.hour - 1 for it in unbalanced]] = 0
    if problem.penalties.overload is not None:
        return overload_mw.sum(axis=0)
    for row, hour in np.argwhere(overload_mw).tolist():
        branch, lost = branches[row], flows.outage[row, hour]
        rule, name, limit_mw = "branch_limit", branch.name, branch.limit_mw
        if lost != NO_OUTAGE:
            rule, limit_mw = "emergency_limit", branch.emergency_mw
            name += f" without {branches[lost].name}"
        flow_mw = limit_mw + overload_mw[row, hour].item()
        limits.broken.append(Violation(rule, name, hour + 1, flow_mw, limit_mw))
    return np.zeros(problem.hours)


def _broken_rule(missed: RuleValue) -> Violation:
    side = "rule_at_most" if missed.value > missed.period.at_most else "rule_at_least"
    return Violation(side, missed.rule, missed.period.first + 1, missed.value, missed.limit)
