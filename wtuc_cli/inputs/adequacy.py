"""Names the hours that no schedule can meet, before any search is tried.

Each test is necessary, so a feasible problem is never refused. They are not sufficient: minimum
times and ramps can still make a problem infeasible, which the exact solver then explains.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import ROUNDING_MW, Problem
from wtuc_cli.model.unit import Unit

_HOURS_SHOWN = 48
_NAMES_SHOWN = 5


def require_adequate(problem: Problem) -> None:
    faults = list(_faults(problem))
    if len(faults) > _HOURS_SHOWN:
        faults[_HOURS_SHOWN:] = [f"and {len(faults) - _HOURS_SHOWN:,} more hours cannot be met"]
    if faults:
        raise InputError(*faults)


def _faults(problem: Problem) -> Iterator[str]:
    capacity, least, most = np.zeros((3, problem.hours))
    for unit in problem.units:
        capacity[unit.locked_off_h :] += unit.p_max_mw
        least += _least_mw(problem, unit)
        most += _most_mw(problem, unit)
    most += sum(farm.scheduled_mw() for farm in problem.farms)
    for hour, load_mw in enumerate(problem.load_mw):
        required_mw = problem.required_capacity_mw(hour)
        if required_mw > capacity[hour] + ROUNDING_MW:
            locked = [unit.name for unit in problem.units if hour < unit.locked_off_h]
            why = f" while initial_h and min_down_h keep {_some(locked)} off" if locked else ""
            yield (
                f"hour {hour + 1} is {_mw(required_mw - capacity[hour])} short: load and reserve "
                f"need {_mw(required_mw)}, and the thermal units have {_mw(capacity[hour])}{why}; "
                "lower the load or the reserve, or add capacity"
            )
        elif load_mw > most[hour] + ROUNDING_MW:
            yield (
                f"hour {hour + 1} is {_mw(load_mw - most[hour])} short: the load is "
                f"{_mw(load_mw)}, and ramping from initial_mw reaches {_mw(most[hour])}; "
                "raise initial_mw or ramp_up_mw"
            )
        elif load_mw < least[hour] - ROUNDING_MW:
            held = [u.name for u in problem.units if u.must_run or hour < u.locked_on_h]
            yield (
                f"hour {hour + 1} has {_mw(least[hour] - load_mw)} too much: the load is "
                f"{_mw(load_mw)}, and {_some(held)} must stay on and give at least "
                f"{_mw(least[hour])}; check must_run, initial_h, initial_mw and p_min_mw"
            )


def _held_h(problem: Problem, unit: Unit) -> int:
    return problem.hours if unit.must_run else min(unit.locked_on_h, problem.hours)


def _start_mw(problem: Problem, unit: Unit) -> float | None:
    return unit.initial_mw if problem.ramps and unit.initial_h > 0 else None


def _least_mw(problem: Problem, unit: Unit) -> NDArray[np.float64]:
    least, held_h = np.zeros(problem.hours), _held_h(problem, unit)
    least[:held_h] = unit.p_min_mw
    if (start_mw := _start_mw(problem, unit)) is not None:
        falling = start_mw - unit.ramp_down_mw * np.arange(1, held_h + 1)
        least[:held_h] = np.maximum(falling, unit.p_min_mw)
    return least


def _most_mw(problem: Problem, unit: Unit) -> NDArray[np.float64]:
    most = np.full(problem.hours, float(unit.p_max_mw))
    most[: unit.locked_off_h] = 0
    if (start_mw := _start_mw(problem, unit)) is not None:
        # A unit escapes its ramp by stopping and starting again, which takes this long.
        bound_h = min(_held_h(problem, unit) + max(unit.min_down_h, 1), problem.hours)
        rising = start_mw + unit.ramp_up_mw * np.arange(1, bound_h + 1)
        most[:bound_h] = np.minimum(rising, unit.p_max_mw)
    return most


def _some(names: list[str]) -> str:
    rest = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + rest


def _mw(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".") + " MW"
