"""Some hours of a problem as a problem of their own, which begins where a schedule left off."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.fleet import fleet_of
from wtuc_cli.model.pricing import Account
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.rule_ranges import hourly_range
from wtuc_cli.model.schedule import Schedule, store_flows
from wtuc_cli.model.store import HARD, SERIES, Store
from wtuc_cli.model.unit import ROUNDING_MW, Unit


class State(NamedTuple):
    """What the hours before a window leave to it."""

    initial_h: NDArray[np.int64]  # by unit, as in `Unit`
    initial_mw: NDArray[np.float64]
    stays_on: NDArray[np.bool_]  # for one more hour, as a stop would take back reserve
    level_mwh: NDArray[np.float64]  # by store
    used: NDArray[np.float64]  # by rule and earlier hour: what that hour added to its sum


def window(problem: Problem, first: int, last: int, state: State | None = None) -> Problem:
    """The hours from `first` to before `last`. Only a window from hour 0 needs no state."""
    hours, units, stores = slice(first, last), problem.units, problem.stores
    units = tuple(_held_within(unit, first, last) for unit in units)
    if state:
        units = tuple(map(_carried_on, units, *(each.tolist() for each in state[:3])))
    levels_mwh = state.level_mwh.tolist() if state else [store.initial_mwh for store in stores]
    used = state.used if state else np.zeros((len(problem.rules), 0))
    return replace(
        problem,
        units=units,
        load_mw=problem.load_mw[hours],
        reserve_mw=problem.reserve_mw[hours],
        farms=tuple(replace(each, k=each.k[hours], c=each.c[hours]) for each in problem.farms),
        renewables=tuple(
            replace(each, min_mw=each.min_mw[hours], max_mw=each.max_mw[hours])
            for each in problem.renewables
        ),
        stores=tuple(
            _store_within(store, problem.hours, hours, level_mwh)
            for store, level_mwh in zip(stores, levels_mwh, strict=True)
        ),
        rules=tuple(
            _rule_within(problem, rule, first, last, own)
            for rule, own in zip(problem.rules, used, strict=True)
        ),
        network=problem.network and problem.network.during(first, last),
    )


def _held_within(unit: Unit, first: int, last: int) -> Unit:
    return replace(unit, held=tuple((h - first, on) for h, on in unit.held if first <= h < last))


def _carried_on(unit: Unit, initial_h: int, initial_mw: float, stays_on: bool) -> Unit:
    held = tuple((({0: True} if stays_on else {}) | dict(unit.held)).items())
    mw = min(unit.p_max_mw, max(unit.p_min_mw, initial_mw)) if initial_h > 0 else None
    return replace(unit, initial_h=initial_h, initial_mw=mw, held=held)


def least_levels_mwh(store: Store, hours: int) -> NDArray[np.float64]:
    """By hour: the least level from which every later `min_mwh`, and the end, can be reached."""
    limits = store.limits(hours)
    due_mwh = np.r_[limits.min_mwh[:-1], max(limits.min_mwh[-1], store.least_final_mwh)]
    gained_mwh = np.cumsum(store.charge_efficiency * limits.charge_mw + limits.inflow_mw)
    least_mwh = np.maximum.accumulate((due_mwh - gained_mwh)[::-1])[::-1] + gained_mwh
    return np.clip(least_mwh, 0, store.energy_mwh)


def level_range_mwh(store: Store, hours: int) -> tuple[float, float]:
    """The lowest and the highest level at which the store can end, by its own limits."""
    limits = store.limits(hours)
    gains_mwh = store.charge_efficiency * limits.charge_mw + limits.inflow_mw
    losses_mwh = limits.discharge_mw / store.discharge_efficiency - limits.inflow_mw
    low_mwh = high_mwh = store.initial_mwh
    for gain_mwh, loss_mwh, min_mwh in np.c_[gains_mwh, losses_mwh, limits.min_mwh].tolist():
        high_mwh = min(store.energy_mwh, high_mwh + gain_mwh)
        low_mwh = min(store.energy_mwh, max(min_mwh, low_mwh - loss_mwh))
    return min(max(low_mwh, store.least_final_mwh), high_mwh), high_mwh


def turnover_h(store: Store, hours: int) -> float:
    """The longer of the times that the store needs to fill and to empty, at its mean limits."""
    if not (store.energy_mwh and store.power_mw):
        return 0.0
    charge_mw, discharge_mw, _, inflow_mw = (each.mean() for each in store.limits(hours))
    filling_mw = store.charge_efficiency * charge_mw + inflow_mw
    emptying_mw = discharge_mw / store.discharge_efficiency - inflow_mw
    slower_mw = min(filling_mw, emptying_mw)
    return store.energy_mwh / slower_mw if slower_mw > 0 else math.inf


def _store_within(store: Store, horizon_h: int, hours: slice, level_mwh: float) -> Store:
    """Before the horizon's end, it must only stay within reach of its own later limits."""
    series = {name: getattr(store, name)[hours] for name in SERIES}
    within = replace(store, initial_mwh=level_mwh, **series)
    if hours.stop == horizon_h:
        return within
    needed_mwh = least_levels_mwh(store, horizon_h)[hours.stop - 1].item()
    return replace(within, final_mwh=needed_mwh, final_price=HARD, later_prices=())


def _rule_within(
    problem: Problem, rule: Rule, first: int, last: int, used: NDArray[np.float64]
) -> Rule:
    """Each period keeps what the earlier hours have left of its limits.

    In a period that goes on after the window, a hard limit only rules out what no later hours
    could make up for. A price is not yet due: it is a part of the window's outlook.
    """
    periods = [it for it in rule.periods(problem.load_mw) if it.first < last and it.end > first]
    later_h = np.array([max(0, period.end - last) for period in periods])
    earlier = np.array([used[period.first :].sum() for period in periods])
    least, most = hourly_range(problem, rule)
    at_least = np.array([period.at_least for period in periods]) - earlier - most * later_h
    at_most = np.array([period.at_most for period in periods]) - earlier - least * later_h
    prices = (0.0 if it.end > last else it.price for it in periods if it.price is not None)
    return replace(
        rule,
        period_ends=tuple(min(period.end, last) - first for period in periods),
        at_least=rule.at_least and Limit(tuple(at_least.tolist())),
        at_most=rule.at_most and Limit(tuple(at_most.tolist())),
        price=tuple(prices),
    )


def state_after(problem: Problem, schedule: Schedule, kept_h: int, before: State | None) -> State:
    """What the first `kept_h` hours of a window's schedule leave."""
    account, last = Account(problem, schedule), kept_h - 1
    since = np.array([-abs(unit.initial_h) for unit in problem.units])
    for switch in account.switches:
        if switch.hour < kept_h:
            since[switch.row] = switch.hour
    flows = zip(problem.stores, *store_flows(problem, schedule), strict=True)
    levels_mwh = [store.levels_mwh(*(it[:kept_h] for it in mw))[-1] for store, *mw in flows]
    used = np.reshape([account.hourly_sums(rule)[:kept_h] for rule in problem.rules], (-1, kept_h))
    return State(
        initial_h=np.where(account.on[:, last], kept_h - since, since - kept_h),
        initial_mw=account.mw[:, last],
        stays_on=_holding_reserve(problem, schedule, last),
        level_mwh=np.array(levels_mwh),
        used=np.hstack([before.used, used]) if before else used,
    )


def _holding_reserve(problem: Problem, schedule: Schedule, hour: int) -> NDArray[np.bool_]:
    """The units that must stay on after this hour, as a stop would take back reserve that it needs.

    Those that would take back the least are left free, for as long as there is reserve to spare.
    """
    fleet, units = fleet_of(problem.units), len(problem.units)
    stays_on = np.zeros(units, bool)
    if not problem.ramps or problem.reserve_rule != "deliverable":
        return stays_on
    on, mw = schedule.on[:units, hour], schedule.mw[:units, hour]
    reach_mw = fleet.reach_mw(schedule.on[:units], schedule.mw[:units])[:, hour]
    called_mw = np.dot([farm.reserve_mw for farm in problem.farms], schedule.on[units:, hour])
    spare_mw = (reach_mw - mw)[on].sum() - problem.required_reserve_mw(hour) - called_mw
    could_stop = on & (mw <= fleet.shutdown_mw[:, 0] + ROUNDING_MW)
    loss_mw = np.where(could_stop, np.maximum(reach_mw - fleet.stop_reach_mw[:, 0], 0), 0)
    order = np.argsort(loss_mw, kind="stable")
    stays_on[order] = (np.cumsum(loss_mw[order]) > spare_mw) & (loss_mw[order] > 0)
    return stays_on
