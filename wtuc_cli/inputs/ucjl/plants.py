"""The format's generators and storage units, as units, renewables, rules and stores."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from wtuc_cli.inputs.ucjl.layout import NO_LIMIT_MW, Profiled, Storage, Thermal
from wtuc_cli.inputs.units.checks import contradictions, without_rounding
from wtuc_cli.model.checker import DEFAULT_TOLERANCE_MW
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.store import Store
from wtuc_cli.model.unit import ROUNDING_MW, Unit

Value = TypeVar("Value")


def by_hour(values: list[Value], hours: int) -> tuple[Value, ...]:
    return tuple(values * hours if len(values) == 1 else values)


def as_unit(name: str, given: Thermal, hours: int) -> Unit:
    low_mw, high_mw = given.curve_mw[0], given.curve_mw[-1]
    held = {hour: on for hour, on in enumerate(by_hour(given.status, hours)) if on is not None}
    if not all(given.must_run):
        held |= {hour: True for hour, must in enumerate(by_hour(given.must_run, hours)) if must}
    # Ramps bind the output above the minimum, in a start and a stop too. The shut-down limit
    # binds the output alone, and not the reserve.
    startup_mw = min(max(given.startup_mw, low_mw), low_mw + given.ramp_up_mw)
    shutdown_mw = min(given.shutdown_mw, low_mw + given.ramp_down_mw)
    if shutdown_mw < low_mw:  # once on, it can never stop
        shutdown_mw = 0.0
    initial_mw = min(max(given.initial_mw, low_mw), high_mw)
    if abs(initial_mw - given.initial_mw) > DEFAULT_TOLERANCE_MW:  # then it is no rounding
        initial_mw = given.initial_mw
    unit = Unit(
        name=name,
        p_min_mw=low_mw,
        p_max_mw=high_mw,
        cost_fixed=0.0,
        cost_linear=0.0,
        cost_quadratic=0.0,
        min_up_h=given.min_up_h,
        min_down_h=given.min_down_h,
        hot_start_cost=0.0,
        cold_start_cost=0.0,
        cold_start_h=0,
        initial_h=given.initial_h,
        ramp_up_mw=_limit(given.ramp_up_mw),
        ramp_down_mw=_limit(given.ramp_down_mw),
        initial_mw=initial_mw if given.initial_h > 0 else None,
        must_run=all(given.must_run),
        cost_points=tuple(zip(given.curve_mw, given.curve_cost, strict=False)),
        start_tiers=tuple(zip(given.start_off_h, given.start_cost, strict=False)),
        startup_mw=_limit(startup_mw),
        shutdown_mw=_limit(shutdown_mw),
        shutdown_reach_mw=high_mw if high_mw > shutdown_mw + ROUNDING_MW else None,
        held=tuple(sorted(held.items())),
        bus=given.bus,
    )
    return without_rounding(_never_stopping(unit, hours) if shutdown_mw < low_mw else unit)


def _never_stopping(unit: Unit, hours: int) -> Unit:
    """The same rule in the model's terms: a minimum up time that outlasts the horizon."""
    min_up_h = max(unit.initial_h, 0) + hours
    return replace(unit, min_up_h=min_up_h, shutdown_mw=math.inf, shutdown_reach_mw=None)


def _limit(mw: float) -> float:
    return math.inf if mw >= NO_LIMIT_MW else mw


def unit_faults(given: Thermal, unit: Unit) -> Iterator[str]:
    if len(given.curve_mw) != len(given.curve_cost):
        yield "its production cost curve needs as many dollars as MW"
    if len(given.start_off_h) != len(given.start_cost):
        yield "it needs as many start-up costs as delays"
    for column, why in contradictions(unit, ramps=True):
        if column != "p_max_mw":  # the public cases have units of 0 MW
            yield f"{column}: {why}"


def as_renewable(name: str, given: Profiled, hours: int) -> Renewable:
    return Renewable(
        name, by_hour(given.min_mw, hours), by_hour(given.max_mw, hours), bus=given.bus
    )


def as_cost(name: str, given: Profiled, hours: int) -> Rule:
    """A renewable is free, so its price is that of a rule that allows it no output."""
    return Rule(
        name=f"Cost of {name}",
        sum="output",
        weights=((name, 1.0),),
        period_ends=tuple(range(1, hours + 1)),
        at_most=Limit((0.0,) * hours),
        price=by_hour(given.price, hours),
    )


def as_store(name: str, given: Storage, hours: int) -> Store:
    return Store(
        name=name,
        power_mw=max(given.charge_mw) + max(given.discharge_mw),  # it may do both at once
        energy_mwh=given.energy_mwh,
        initial_mwh=given.initial_mwh,
        final_mwh=given.final_mwh,
        charge_efficiency=given.charge_efficiency,
        discharge_efficiency=given.discharge_efficiency,
        charge_mw=by_hour(given.charge_mw, hours),
        discharge_mw=by_hour(given.discharge_mw, hours),
        min_mwh=by_hour(given.min_mwh, hours) if any(given.min_mwh) else (),
        bus=given.bus,
    )
