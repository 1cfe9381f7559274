"""Checks on values, whatever their headings said. A failed one stops a run until it is silenced."""

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_DURATION_H
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import first_few
from wtuc_cli.uncertainty.history import History

Check = Literal[
    "small_load",
    "zero_load",
    "free_unit",
    "slow_ramp",
    "small_cost",
    "outcome_size",
    "history_scale",
    "history_size",
    "history_apart",
]

# No case of pglib-uc or RTS-GMLC, and none of the literature's ten units, comes near these.
_SMALL_LOAD = 0.02  # of the capacity; a load in GW, or per unit of 100 MW, is under it
_MUCH_FREE = 0.005  # of the capacity; a real market has a few units that bid nothing
_SLOW_RAMP_H = 24  # from the minimum to the maximum
_LARGE_UNIT_MW = 100
_SMALL_START, _SMALL_FIXED = 0.015, 0.001  # of the cost of an hour at full output
_SMALL_OUTCOME = 0.02  # of the forecast's peak, which outcomes in GW or per unit stay under
_LARGE_OUTCOME = 3  # times the peak of both the forecast and the load, which outcomes in kW pass
_ROUNDED_RATING = 1.01  # times a farm's capacity
_OTHER_SCALE = 2  # no forecast is out by such a factor on average
_BEYOND_HISTORY = 1.1  # a forecast this many times the history's peak is of a larger plant
_SAME_SERIES = 0.02  # of its peak: how far a forecast may lie, on average, from the history's
_MOST_NAMED = 5


class Suspicion(NamedTuple):
    check: Check
    text: str


def require_plausible(
    found: Iterable[Suspicion], silence: Collection[str], *, has_flag: bool = False
) -> None:
    """Refuse all that is not silenced, in one go. With `has_flag`, a replay may be the caller."""
    if failed := [each for each in found if each.check not in silence]:
        checks = list(dict.fromkeys([*silence, *(each.check for each in failed)]))
        flag = f" (for `replay --outcomes`, --silence {checks[-1]})" * has_flag
        raise InputError(
            *(f"{each.text} (check {each.check})" for each in failed),
            f"if these values are right, say so{flag}:\n"
            f"  system:\n    silence: [{', '.join(checks)}]",
        )


def suspicions(problem: Problem, origins: Mapping[str, str]) -> Iterator[Suspicion]:
    """`origins` tells which heading gave each of our columns."""

    def named(*fields: str) -> str:
        origin = next((origins[field] for field in fields if field in origins), repr(fields[0]))
        return fields[0] if origin == repr(fields[0]) else f"{fields[0]} (from {origin})"

    cold_start = functools.partial(problem.start_cost, hours_off=MAX_DURATION_H)
    units, peak_mw = problem.units, max(problem.load_mw)
    capacity_mw = sum(unit.p_max_mw for unit in units)
    if peak_mw < _SMALL_LOAD * capacity_mw:
        text = f"{named('load_mw')} peaks at {peak_mw:,g} MW, beside {capacity_mw:,g} MW of units"
        yield Suspicion("small_load", f"{text}; check its column, and that both are in MW")
    free = [u for u in units if not (u.must_run or u.fuel_cost(u.p_min_mw) or _full_hour(u))]
    if sum(unit.p_max_mw for unit in free) > _MUCH_FREE * capacity_mw:
        text = f"thermal units that cost nothing can give their maximum at will: {_names(free)}"
        yield Suspicion("free_unit", f"{text}; wind and sun belong under `renewables`")
    for name in ("ramp_up_mw", "ramp_down_mw") if problem.ramps else ():
        if slow := [u for u in units if u.p_max_mw - u.p_min_mw > _SLOW_RAMP_H * getattr(u, name)]:
            text = f"{named(name, 'ramp_mw')} is as low as {min(getattr(u, name) for u in slow):g}"
            effect = f"{_names(slow)} cannot go between minimum and maximum in a day"
            yield Suspicion("slow_ramp", f"{text} MW/h, so {effect}; inf is no limit")
    for what, cost, share in (
        (named("start_cost", "cold_start_cost"), cold_start, _SMALL_START),
        (named("cost_fixed"), lambda u: u.cost_fixed, _SMALL_FIXED),
    ):
        large = [unit for unit in units if unit.p_max_mw >= _LARGE_UNIT_MW and cost(unit) > 0]
        small = [unit for unit in large if cost(unit) < share * _full_hour(unit)]
        if 2 * len(small) > len(large):  # a column in another unit is small for most of them
            unit = small[0]
            text = f"{what} is only ${cost(unit):g} for the {unit.p_max_mw:g} MW of {unit.name}"
            yield Suspicion("small_cost", f"{text}; if it is per MW, multiply it with `times`")


def outcome_suspicions(outcomes: Outcomes, problem: Problem, file: str) -> Iterator[Suspicion]:
    """Outcomes that are of another size than the plants or the load that they stand for."""
    forecast_mw = {each.name: max(each.max_mw) for each in problem.renewables}
    rated_mw = {farm.name: farm.capacity_mw for farm in problem.farms}
    load_mw, advice = max(problem.load_mw), "check that they are in MW"
    for name, peak_mw in zip(outcomes.sources, outcomes.mw.max(axis=(0, 2)), strict=True):
        if name in rated_mw:
            own_mw, most_mw = rated_mw[name], _ROUNDED_RATING * rated_mw[name]
            beside = f"a capacity of {own_mw:,g} MW"
        else:
            own_mw, most_mw = forecast_mw[name], _LARGE_OUTCOME * max(forecast_mw[name], load_mw)
            beside = f"a forecast of at most {own_mw:,g} MW and a load of {load_mw:,g} MW"
        if peak_mw > most_mw or 0 < peak_mw < _SMALL_OUTCOME * own_mw:
            text = f"{file}: the outcomes of {name} reach {peak_mw:,g} MW, beside {beside}"
            yield Suspicion("outcome_size", f"{text}; {advice}")
    if outcomes.load_mw is not None:
        means_mw = float(outcomes.load_mw.mean()), float(np.mean(problem.load_mw))
        if max(means_mw) > _OTHER_SCALE * min(means_mw):
            text = f"{file}: the outcomes of the load have a mean of {means_mw[0]:,g} MW"
            yield Suspicion("outcome_size", f"{text}, and the load of {means_mw[1]:,g}; {advice}")


def history_suspicions(
    history: History, start: int | None, problem: Problem
) -> Iterator[Suspicion]:
    """`start` is the history's number for hour 1, if it is known."""
    past_mw = history.during(history.forecast_mw, start, problem.hours)
    series = {each.name: np.array(each.max_mw) for each in problem.renewables}
    known = history.known
    for plant, name in enumerate(history.names):
        own_mw, peak_mw = series[name], np.nanmax(history.forecast_mw[plant])
        apart_mw = 0 if past_mw is None else np.abs(past_mw[plant] - own_mw).mean()
        means_mw = [mw[plant, known].mean() for mw in (history.forecast_mw, history.actual_mw)]
        if max(means_mw) > _OTHER_SCALE * min(means_mw):
            yield Suspicion(
                "history_scale",
                f"the past forecast of {name} has a mean of {means_mw[0]:.4g} MW, and what came of "
                f"{means_mw[1]:.4g}; check that both series have the same unit and times",
            )
        elif own_mw.max() > _BEYOND_HISTORY * peak_mw:
            yield Suspicion(
                "history_size",
                f"{name} reaches {own_mw.max():g} MW, and its past forecasts only {peak_mw:g}; if "
                "the plant has grown, scale both series of its history with `times`",
            )
        elif apart_mw > _SAME_SERIES * peak_mw:
            yield Suspicion(
                "history_apart",
                f"in the planned hours, the history's forecast of {name} and the renewable's own "
                f"series are {apart_mw:,.1f} MW apart on average; check uncertainty.start, the "
                "zones and `times`",
            )


def _full_hour(unit: Unit) -> float:
    return unit.fuel_cost(unit.p_max_mw)


def _names(units: list[Unit]) -> str:
    return first_few([unit.name for unit in units], _MOST_NAMED)
