"""Some hours of a problem as a problem of their own, which begins where a schedule left off."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.fleet import fleet_of
from wtuc_cli.model.pricing import Account
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.schedule import Schedule, store_flows
from wtuc_cli.model.store import SERIES, Store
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
            _rule_within(rule, problem.load_mw, first, last, own)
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


def _store_within(store: Store, horizon_h: int, hours: slice, level_mwh: float) -> Store:
    """A window may not empty a store at the cost of later ones, or put their limits out of reach.

    So it ends at the level that the horizon begins and ends with, if it can get there.
    """
    series = {name: getattr(store, name)[hours] for name in SERIES}
    limits, most_mwh = store.limits(horizon_h), level_mwh
    for gain_mwh in store.charge_efficiency * limits.charge_mw[hours] + limits.inflow_mw[hours]:
        most_mwh = min(store.energy_mwh, most_mwh + gain_mwh)
    needed_mwh = least_levels_mwh(store, horizon_h)[hours.stop - 1]
    final_mwh = float(max(needed_mwh, min(store.initial_mwh, store.final_mwh, most_mwh)))
    return replace(store, initial_mwh=level_mwh, final_mwh=final_mwh, **series)


def _rule_within(
    rule: Rule, load_mw: tuple[float, ...], first: int, last: int, used: NDArray[np.float64]
) -> Rule:
    """Of what is left of a period's limit, the window gets the share of its hours."""
    periods = [it for it in rule.periods(load_mw) if it.first < last and it.end > first]

    def remainder(name: str) -> Limit | None:
        if getattr(rule, name) is None:
            return None
        values = []
        for period in periods:
            start, left = max(period.first, first), getattr(period, name)
            left -= float(used[period.first :].sum())
            values.append(left * (min(period.end, last) - start) / (period.end - start))
        return Limit(tuple(values))

    return replace(
        rule,
        period_ends=tuple(min(period.end, last) - first for period in periods),
        at_least=remainder("at_least"),
        at_most=remainder("at_most"),
        price=tuple(period.price for period in periods if period.price is not None),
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
