"""Names the first hours that no schedule can meet, before any search is tried.

Each test is necessary, so a feasible problem is never refused. They are not sufficient: minimum
times and ramps can still make a problem infeasible, which the exact solver then explains.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.store import Store
from wtuc_cli.model.unit import ROUNDING_MW, Unit
from wtuc_cli.text import first_few

_HOURS_SHOWN = 24
_NAMES_SHOWN = 5


def require_adequate(problem: Problem, where: str = "") -> None:
    if faults := list(itertools.islice(_faults(problem), _HOURS_SHOWN)):
        raise InputError(*(where + fault for fault in faults))


def _faults(problem: Problem) -> Iterator[str]:
    capacity, least, most, charge, discharge = np.zeros((5, problem.hours))
    for unit in problem.units:
        may_run = np.arange(problem.hours) >= unit.locked_off_h
        may_run[[hour for hour, is_on in unit.held if not is_on]] = False
        capacity += may_run * unit.p_max_mw
        least += _least_mw(problem, unit)
        most += may_run * _most_mw(problem, unit)
    for limits in (store.limits(problem.hours) for store in problem.stores):
        charge, discharge = charge + limits.charge_mw, discharge + limits.discharge_mw
    deliverable, prices = problem.reserve_rule == "deliverable", problem.penalties
    free = problem.renewable_max_mw.sum(axis=0) + sum(it.scheduled_mw() for it in problem.farms)
    credited = [each.capacity_credit for each in problem.renewables] @ problem.renewable_max_mw
    others = discharge + (free if deliverable or prices.reserve is not None else credited)
    # A rule with a price may be missed.
    firm = np.multiply(problem.load_mw, prices.unserved is None)
    reserve = np.array([problem.required_reserve_mw(hour) for hour in range(problem.hours)])
    reserve *= prices.reserve is None
    short = firm + reserve - capacity - others
    slow = firm + deliverable * reserve - most - free - discharge
    excess = least + problem.renewable_min_mw.sum(axis=0) - charge - problem.load_mw
    unheld = deliverable * reserve - (most - least)
    for hour in range(problem.hours):
        if short[hour] > ROUNDING_MW:
            yield (
                f"hour {hour + 1} is {_mw(short[hour])} short: load and reserve need "
                f"{_mw(firm[hour] + reserve[hour])}, and the thermal units have "
                f"{_mw(capacity[hour])}{_beside_capacity(problem, hour, others[hour])}; "
                "lower the load or the reserve, or add capacity"
            )
        elif slow[hour] > ROUNDING_MW:
            yield (
                f"hour {hour + 1} is {_mw(slow[hour])} short: from initial_mw or from a start, the "
                f"units reach {_mw(most[hour])}; raise initial_mw, ramp_up_mw or startup_mw"
            )
        elif prices.surplus is None and excess[hour] > ROUNDING_MW:
            yield (
                f"hour {hour + 1} has {_mw(excess[hour])} too much: the load is "
                f"{_mw(problem.load_mw[hour])}, and {', and '.join(_forced(problem, hour))}"
            )
        elif unheld[hour] > ROUNDING_MW:
            yield (
                f"hour {hour + 1} is {_mw(unheld[hour])} short of reserve: the thermal units can "
                f"deliver {_mw(most[hour] - least[hour])}; lower the reserve, or add capacity"
            )
    lacking = np.maximum(short, slow)
    if problem.stores and prices.unserved is None and lacking.max() <= ROUNDING_MW:
        yield from _too_little_stored(problem.stores, np.minimum(-lacking - discharge, charge))


def _too_little_stored(stores: Sequence[Store], spare_mw: NDArray[np.float64]) -> Iterator[str]:
    """The stores as one, at their best efficiencies, and charged with all that is to spare."""
    energy_mwh = sum(store.energy_mwh for store in stores)
    level_mwh = sum(store.initial_mwh for store in stores)
    final_mwh = sum(store.least_final_mwh for store in stores)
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


def _beside_capacity(problem: Problem, hour: int, others_mw: float) -> str:
    locked = [unit.name for unit in problem.units if hour < unit.locked_off_h]
    why = f" while initial_h and min_down_h keep {_some(locked)} off" if locked else ""
    if held := [unit.name for unit in problem.units if (hour, False) in unit.held]:
        why += f"{',' * bool(why)} with {_some(held)} held off"
    return why + (f", with {_mw(others_mw)} more from renewables or stores" if others_mw else "")


def _forced(problem: Problem, hour: int) -> Iterator[str]:
    """The output that no schedule can avoid, with the keys that force it."""
    least_mw = {unit: _least_mw(problem, unit)[hour] for unit in problem.units}
    if names := [f"{it.name} ({_holding_rule(it, hour)})" for it in least_mw if least_mw[it]]:
        yield f"{_some(names)} must stay on and give at least {_mw(sum(least_mw.values()))}"
    if names := [each.name for each in problem.renewables if each.min_mw[hour]]:
        mw = problem.renewable_min_mw[:, hour].sum()
        yield f"{_some(names)} cannot be curtailed below {_mw(mw)} (curtail, min_mw)"


def _holding_rule(unit: Unit, hour: int) -> str:
    if unit.must_run or (hour, True) in unit.held:
        return "must_run" if unit.must_run else "system.held"
    if hour < unit.locked_on_h:
        return f"min_up_h of {unit.min_up_h}, after its initial_h"
    return f"shutdown_mw of {unit.shutdown_mw:g}, after its initial_mw"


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
