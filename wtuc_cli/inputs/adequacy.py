"""Names the hours that no schedule can meet, before any search is tried.

Each test is necessary, so a feasible problem is never refused. They are not sufficient: minimum
times and ramps can still make a problem infeasible, which the exact solver then explains.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.store import Store
from wtuc_cli.model.unit import ROUNDING_MW, Unit
from wtuc_cli.text import first_few

_HOURS_SHOWN = 48
_NAMES_SHOWN = 5


def require_adequate(problem: Problem, where: str = "") -> None:
    faults = [where + fault for fault in _faults(problem)]
    if len(faults) > _HOURS_SHOWN:
        faults[_HOURS_SHOWN:] = [f"and {len(faults) - _HOURS_SHOWN:,} more hours cannot be met"]
    if faults:
        raise InputError(*faults)


def _faults(problem: Problem) -> Iterator[str]:
    capacity, least, most = np.zeros((3, problem.hours))
    for unit in problem.units:
        may_run = np.arange(problem.hours) >= unit.locked_off_h
        may_run[[hour for hour, is_on in unit.held if not is_on]] = False
        capacity += may_run * unit.p_max_mw
        least += _least_mw(problem, unit)
        most += may_run * _most_mw(problem, unit)
    free_least, free_most, credited = np.zeros((3, problem.hours))
    for each in problem.renewables:
        free_least += each.min_mw
        free_most += each.max_mw
        credited += each.capacity_credit * np.array(each.max_mw)
    free_most += sum(farm.scheduled_mw() for farm in problem.farms)
    charge_mw, discharge_mw = np.zeros((2, problem.hours))
    for limits in (store.limits(problem.hours) for store in problem.stores):
        charge_mw += limits.charge_mw
        discharge_mw += limits.discharge_mw
    deliverable, prices = problem.reserve_rule == "deliverable", problem.penalties
    counts_all = deliverable or prices.reserve is not None
    available = capacity + discharge_mw + (free_most if counts_all else credited)
    spare = np.zeros(problem.hours)  # the most that the stores could take, or the least to give
    for hour, load_mw in enumerate(problem.load_mw):
        store_mw = discharge_mw[hour]
        firm_mw = load_mw if prices.unserved is None else 0.0  # a rule with a price may be missed
        reserve_mw = problem.required_reserve_mw(hour) if prices.reserve is None else 0.0
        held_mw = reserve_mw if deliverable else 0.0
        most_mw, least_mw = most[hour] + free_most[hour], least[hour] + free_least[hour]
        required_mw = firm_mw + reserve_mw
        spare[hour] = min(available[hour] - store_mw - required_mw, most_mw - firm_mw - held_mw)
        if required_mw > available[hour] + ROUNDING_MW:
            yield _too_little_capacity(problem, hour, required_mw, capacity[hour], available[hour])
        elif firm_mw + held_mw > most_mw + store_mw + ROUNDING_MW:
            yield _too_slow(hour, firm_mw, held_mw, most_mw + store_mw)
        elif prices.surplus is None and load_mw + charge_mw[hour] < least_mw - ROUNDING_MW:
            yield _too_much(problem, hour, least[hour], free_least[hour])
        elif deliverable and held_mw > (room_mw := most[hour] - least[hour]) + ROUNDING_MW:
            yield (
                f"hour {hour + 1} is {_mw(held_mw - room_mw)} short of reserve: it needs "
                f"{_mw(held_mw)}, and the thermal units can deliver {_mw(room_mw)}; "
                "lower the reserve, or add capacity"
            )
    if problem.stores and prices.unserved is None and (spare + discharge_mw).min() >= -ROUNDING_MW:
        yield from _too_little_stored(problem.stores, np.minimum(spare, charge_mw))


def _too_little_stored(stores: Sequence[Store], spare_mw: NDArray[np.float64]) -> Iterator[str]:
    """The stores as one, at their best efficiencies, and charged with all that is to spare."""
    energy_mwh = sum(store.energy_mwh for store in stores)
    level_mwh = sum(store.initial_mwh for store in stores)
    final_mwh = sum(store.final_mwh for store in stores)
    inflow_mw = np.sum([store.limits(len(spare_mw)).inflow_mw for store in stores], axis=0)
    gain = max(store.charge_efficiency for store in stores)
    loss = max(store.discharge_efficiency for store in stores)
    names, slack_mwh = _some([store.name for store in stores]), ROUNDING_MW * len(spare_mw)
    for hour, mw in enumerate(spare_mw.tolist(), start=1):
        change_mwh = inflow_mw[hour - 1] + (mw * gain if mw > 0 else mw / loss)
        level_mwh = min(energy_mwh, level_mwh + change_mwh)
        if level_mwh < -slack_mwh:
            yield (
                f"hour {hour} is {_mw(-level_mwh * loss)} short: it draws on storage "
                f"({names}), which is empty by then; add capacity, or energy_mwh"
            )
            return
    if level_mwh < final_mwh - slack_mwh:
        yield (
            f"storage ({names}) cannot end at its final_mwh of {final_mwh:g}: with all that load "
            f"and reserve leave to spare, it reaches {_mw(level_mwh)}h; lower final_mwh"
        )


def _too_little_capacity(
    problem: Problem, hour: int, required_mw: float, thermal_mw: float, all_mw: float
) -> str:
    locked = [unit.name for unit in problem.units if hour < unit.locked_off_h]
    why = f" while initial_h and min_down_h keep {_some(locked)} off" if locked else ""
    if held := [unit.name for unit in problem.units if (hour, False) in unit.held]:
        why += f"{',' * bool(why)} with {_some(held)} held off"
    if all_mw > thermal_mw:
        why += f", with {_mw(all_mw - thermal_mw)} more from renewables"
        why += " and stores" * bool(problem.stores)
    return (
        f"hour {hour + 1} is {_mw(required_mw - all_mw)} short: load and reserve "
        f"need {_mw(required_mw)}, and the thermal units have {_mw(thermal_mw)}{why}; "
        "lower the load or the reserve, or add capacity"
    )


def _too_slow(hour: int, load_mw: float, held_mw: float, most_mw: float) -> str:
    need = "load and reserve need" if held_mw else "the load is"
    return (
        f"hour {hour + 1} is {_mw(load_mw + held_mw - most_mw)} short: {need} "
        f"{_mw(load_mw + held_mw)}, and ramping from initial_mw or from a start reaches "
        f"{_mw(most_mw)}; raise initial_mw, ramp_up_mw or startup_mw"
    )


def _too_much(problem: Problem, hour: int, thermal_mw: float, renewable_mw: float) -> str:
    causes: list[str] = []
    keys: list[str] = []
    if thermal_mw:
        held = [u for u in problem.units if hour < _held_h(problem, u) or (hour, True) in u.held]
        rules = {unit.name: _holding_rule(unit, hour) for unit in held}
        names = _some([f"{name} ({rule})" for name, (rule, _) in rules.items()])
        causes.append(f"{names} must stay on and give at least {_mw(thermal_mw)}")
        keys += dict.fromkeys(key for _, columns in rules.values() for key in columns)
        falling = any(_least_mw(problem, unit)[hour] > unit.p_min_mw for unit in held)
        keys += ["initial_mw", "ramp_down_mw"] * falling + ["p_min_mw"]
    if renewable_mw:
        names = _some([each.name for each in problem.renewables if each.min_mw[hour]])
        causes.append(f"{names} cannot be curtailed below {_mw(renewable_mw)}")
        keys += ["curtail", "min_mw"]
    load_mw, keys = problem.load_mw[hour], list(dict.fromkeys(keys))
    return (
        f"hour {hour + 1} has {_mw(thermal_mw + renewable_mw - load_mw)} too much: the load is "
        f"{_mw(load_mw)}, and {', and '.join(causes)}; check {', '.join(keys[:-1])} and {keys[-1]}"
    )


def _holding_rule(unit: Unit, hour: int) -> tuple[str, tuple[str, ...]]:
    """Why a unit that cannot be off in this hour is on, and the columns that say so."""
    if unit.must_run:
        return "must run", ("must_run",)
    if (hour, True) in unit.held:
        return "held on", ("system.held",)
    if hour < unit.locked_on_h:
        return f"minimum up time of {unit.min_up_h} h", ("min_up_h", "initial_h")
    return f"shut-down limit of {_mw(unit.shutdown_mw)}", ("shutdown_mw", "initial_mw")


def _held_h(problem: Problem, unit: Unit) -> int:
    """The first hours, in which the unit is on in every schedule."""
    if unit.must_run:
        return problem.hours
    return int(min(max(unit.locked_on_h, unit.descent_h(_start_mw(problem, unit))), problem.hours))


def _start_mw(problem: Problem, unit: Unit) -> float | None:
    return unit.initial_mw if problem.ramps and unit.initial_h > 0 else None


def _least_mw(problem: Problem, unit: Unit) -> NDArray[np.float64]:
    least, held_h = np.zeros(problem.hours), _held_h(problem, unit)
    least[:held_h] = least[[hour for hour, is_on in unit.held if is_on]] = unit.p_min_mw
    if (start_mw := _start_mw(problem, unit)) is not None:
        falling = start_mw - unit.ramp_down_mw * np.arange(1, held_h + 1)
        least[:held_h] = np.maximum(falling, unit.p_min_mw)
    return least


def _most_mw(problem: Problem, unit: Unit) -> NDArray[np.float64]:
    """The most that the unit can reach, by staying on or from its earliest start."""
    hours, rise_mw = np.arange(problem.hours), min(unit.ramp_up_mw, unit.p_max_mw)
    if unit.initial_h < 0:
        staying, first = np.zeros(problem.hours), unit.locked_off_h
    elif (start_mw := _start_mw(problem, unit)) is not None:
        staying = start_mw + rise_mw * (hours + 1)
        first = _held_h(problem, unit) + max(unit.min_down_h, 1)
    else:
        return np.full(problem.hours, float(unit.p_max_mw))
    starting = unit.startup_mw + rise_mw * (hours - first) if problem.ramps else math.inf
    return np.minimum(np.maximum(staying, np.where(hours >= first, starting, 0)), unit.p_max_mw)


def _some(names: list[str]) -> str:
    return first_few(names, _NAMES_SHOWN)


def _mw(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".") + " MW"
