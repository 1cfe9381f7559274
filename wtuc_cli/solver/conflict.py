"""Explains an infeasible problem: the MW that are missed, and the rules that are in conflict."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wtuc_cli.kernels.jit import BitTable, Floats
from wtuc_cli.model.checker import DEFAULT_TOLERANCE_MW, Verdict, check
from wtuc_cli.model.flows import NO_OUTAGE
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.store import Store
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.dispatch import schedule_of
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.groups import find_groups
from wtuc_cli.solver.session import Session

_KINDS = {
    "load": "the load is {} MW short",
    "surplus": "output is {} MW over the load",
    "reserve": "the reserve is {} MW short",
}
_RESERVE, _RENEWABLE_MINIMUM = "reserve", "minimum output, which may not be curtailed"
_FINAL_LEVEL, _LEAST_LEVEL = "final level", "least level and negative inflow"
_OWN_RULE, _LINES = "rule", "line limits"
# Each rule of a unit, and the change that lifts it. Later rules are lifted first, and so are
# blamed last.
_LIFTED: dict[str, dict[str, Any]] = {
    "minimum output": {"p_min_mw": 0.0},
    "must-run": {"must_run": False},
    "held hours": {"held": ()},
    "minimum up time": {"min_up_h": 1},
    "minimum down time": {"min_down_h": 1},
    "ramp-up limit": {"ramp_up_mw": math.inf},
    "ramp-down limit": {"ramp_down_mw": math.inf},
    "start-up limit": {"startup_mw": math.inf},
    "shut-down limit": {"shutdown_mw": math.inf},
}
_NEAR_ENOUGH = 1e-5  # of the most tonnes of a unit in an hour
_Rule = tuple[str, str]  # its kind, and the name of its unit or renewable


@dataclass(frozen=True)
class Shortfall:
    hour: int  # from 1
    kind: str  # "load" or "reserve" that is not met, or a "surplus" of output
    mw: float

    def __str__(self) -> str:
        return f"hour {self.hour}: {_KINDS[self.kind].format(f'{self.mw:,.10g}')}"


@dataclass(frozen=True)
class MissedLimit:
    """Of a user's rule or of a branch. The hours count from 1."""

    what: str
    hour: int
    last_hour: int
    value: float
    limit: float

    def __str__(self) -> str:
        first, last = self.hour, self.last_hour
        when = f"hour {first}" if first == last else f"hours {first} to {last}"
        side = "at most" if self.value > self.limit else "at least"
        limit = f"{side} {self.limit:,.8g}"
        return f"{when}: {self.what} comes to {self.value:,.8g}, and must be {limit}"


@dataclass(frozen=True)
class Conflict:
    """Rules that cannot all hold while the load is met. With none, the fleet is too small."""

    rules: tuple[tuple[str, tuple[str, ...]], ...]  # each kind, with the names that it binds


def least_shortfalls(
    problem: Problem, should_stop: Callable[[], bool]
) -> tuple[Shortfall | MissedLimit, ...]:
    """What the schedule that misses the least misses."""
    system, coupling = pack_coupled(problem)
    groups = find_groups(system, counted=not coupling)
    tangents, found = Tangents(system, groups, coupling=coupling), None
    is_rough = True
    while is_rough and not should_stop():
        model = Formulation(system, system.held, groups, tangents, miss_price=1, coupling=coupling)
        model.charge_only_misses()
        session = Session(highs := model.load({}))
        if not (solutions := [each for each in session.watch(should_stop) if each is not None]):
            break
        found, values, on = model, solutions[-1], model.commitment(solutions[-1])
        is_rough = session.finished and model.add_broken(highs, values)
        if tangents.tonnes and tangents.tonnes.segments["cost_quadratic"].any():
            is_rough |= _underrates_tonnes(model, tangents, on, values)
    if found is None:
        return ()
    missed_mw, kinds = found.missed_mw(values).round(4), list(_KINDS)
    places = np.argwhere(missed_mw.T > 0).tolist()
    short = [Shortfall(h + 1, kinds[kind], float(missed_mw[kind, h])) for h, kind in places]
    if not coupling:
        return tuple(short)
    mw = found.outputs_mw(values) * on[: system.units]
    schedule = schedule_of(system, on, mw, found.store_mw(values), found.placed(values))
    return (*short, *_missed_limits(problem, check(problem, schedule)))


def _underrates_tonnes(model: Formulation, fuel: Tangents, on: BitTable, values: Floats) -> bool:
    """If it does, the tangents are made to touch at its outputs."""
    assert model.rows and fuel.tonnes and model.rows.coupling.tonnes
    mw = model.outputs_mw(values) * on[: fuel.tonnes.units]
    rated = model.rows.quantities.amounts(values)[Quantity.TONNES]
    true = model.rows.coupling.tonnes.emitted(fuel.tonnes, on, mw)
    return bool((true - rated).max() > _NEAR_ENOUGH * np.abs(true).max()) and fuel.touch(on, mw)


def _missed_limits(problem: Problem, verdict: Verdict) -> Iterator[MissedLimit]:
    for each in verdict.rules:
        if each.miss and each.period.price is None:
            hours = each.period.first + 1, each.period.end
            yield MissedLimit(f"the rule {each.rule}", *hours, each.value, each.limit)
    for broken in verdict.violations:
        if broken.rule == "island_balance":
            what = f"the net supply to the island of {broken.unit}"
            yield MissedLimit(what, broken.hour, broken.hour, broken.value, broken.limit)
    if problem.network and verdict.flows and problem.penalties.overload is None:
        branches, flows = problem.network.branches, verdict.flows
        for hour, row in np.argwhere(flows.excess_mw.T > DEFAULT_TOLERANCE_MW).tolist():
            what, limit_mw = f"the flow on {branches[row].name}", branches[row].limit_mw
            if (lost := flows.outage[row, hour]) != NO_OUTAGE:
                what, limit_mw = f"{what} without {branches[lost].name}", branches[row].emergency_mw
            yield MissedLimit(
                what, hour + 1, hour + 1, limit_mw + flows.excess_mw[row, hour], limit_mw
            )


def find_conflict(problem: Problem, is_infeasible: Callable[[Problem], bool]) -> Conflict:
    """Lift rules for as long as the problem stays infeasible: whole kinds first, then halves.

    If `is_infeasible` gives up and says no, the rules left are still in conflict, but may be more
    than are needed.
    """
    rules = _rules(problem)
    kept = set(rules)

    def lift(some: Sequence[_Rule]) -> bool:
        nonlocal kept
        if lifted := is_infeasible(_with_only(problem, kept.difference(some))):
            kept = kept.difference(some)
        return lifted

    def lift_halves(needed: Sequence[_Rule]) -> None:
        """Some of these rules are needed."""
        if len(needed) > 1:
            first, second = needed[: len(needed) // 2], needed[len(needed) // 2 :]
            if not (first_lifted := lift(first)):
                lift_halves(first)
            if first_lifted or not lift(second):
                lift_halves(second)

    kinds = {kind: [rule for rule in rules if rule[0] == kind] for kind, _ in rules}
    for needed in [kinds[kind] for kind in reversed(kinds) if not lift(kinds[kind])]:
        lift_halves(needed)
    names = {kind: tuple(rule[1] for rule in kinds[kind] if rule in kept) for kind in kinds}
    return Conflict(
        tuple((kind, tuple(filter(None, each))) for kind, each in names.items() if each)
    )


def _rules(problem: Problem) -> list[_Rule]:
    rules = [
        (kind, unit.name)
        for kind, change in _LIFTED.items()
        for unit in problem.units
        if replace(unit, **change) != unit and (problem.ramps or not kind.endswith("limit"))
    ]
    rules += [(_RENEWABLE_MINIMUM, each.name) for each in problem.renewables if any(each.min_mw)]
    rules += [(_FINAL_LEVEL, each.name) for each in problem.stores if each.least_final_mwh]
    rules += [(_LEAST_LEVEL, each.name) for each in problem.stores if _undrained(each) != each]
    if problem.network and (problem.penalties.overload is None or problem.network.links):
        rules.append((_LINES, ""))
    rules += [(_OWN_RULE, each.name) for each in problem.rules if not each.price]
    return [*rules, (_RESERVE, "")]


def _undrained(store: Store) -> Store:
    return replace(store, min_mwh=(), inflow_mw=tuple(max(0.0, mw) for mw in store.inflow_mw))


def _with_only(problem: Problem, rules: set[_Rule]) -> Problem:
    """The problem with every other rule lifted."""
    units = []
    for unit in problem.units:
        lifted = [change for kind, change in _LIFTED.items() if (kind, unit.name) not in rules]
        units.append(replace(unit, **{key: it[key] for it in lifted for key in it}))
    renewables = [
        each
        if (_RENEWABLE_MINIMUM, each.name) in rules
        else replace(each, min_mw=(0.0,) * problem.hours)
        for each in problem.renewables
    ]
    stores = (
        each if (_FINAL_LEVEL, each.name) in rules else replace(each, final_mwh=0.0)
        for each in problem.stores
    )
    network = problem.network
    if network and (_LINES, "") not in rules:
        branches = (
            replace(it, limit_mw=math.inf, emergency_mw=math.inf) for it in network.branches
        )
        links = (replace(it, limit_mw=math.inf, reverse_mw=None) for it in network.links)
        network = replace(network, branches=tuple(branches), links=tuple(links))
    problem = replace(
        problem,
        units=tuple(units),
        renewables=tuple(renewables),
        stores=tuple(it if (_LEAST_LEVEL, it.name) in rules else _undrained(it) for it in stores),
        rules=tuple(each for each in problem.rules if (_OWN_RULE, each.name) in rules),
        network=network,
    )
    if (_RESERVE, "") in rules:
        return problem
    return replace(
        problem,
        reserve=0.0,
        forecast_reserve=0.0,
        reserve_mw=(-math.fsum(problem.load_mw) - _called_mw(problem),) * problem.hours,
    )


def _called_mw(problem: Problem) -> float:
    return sum(farm.reserve_mw for farm in problem.farms) + sum(
        each.power_mw for each in problem.stores
    )
