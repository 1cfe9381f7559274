"""Some hours of a problem as a problem of their own, which begins where a schedule left off."""

import itertools
from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from wtuc_cli.model.checker import unit_reach_mw
from wtuc_cli.model.pricing import switches
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule, renewable_outputs, store_flows
from wtuc_cli.model.store import Store
from wtuc_cli.model.unit import ROUNDING_MW, Unit


def window(problem: Problem, first: int, last: int) -> Problem:
    """The hours from `first` to before `last`, with the state that the whole problem begins in."""
    hours = slice(first, last)
    return replace(
        problem,
        units=tuple(_held_within(unit, first, last) for unit in problem.units),
        load_mw=problem.load_mw[hours],
        reserve_mw=problem.reserve_mw[hours],
        farms=tuple(replace(each, k=each.k[hours], c=each.c[hours]) for each in problem.farms),
        renewables=tuple(
            replace(each, min_mw=each.min_mw[hours], max_mw=each.max_mw[hours])
            for each in problem.renewables
        ),
        stores=tuple(_with_target(store, problem.hours - last) for store in problem.stores),
    )


def _held_within(unit: Unit, first: int, last: int) -> Unit:
    return replace(unit, held=tuple((h - first, on) for h, on in unit.held if first <= h < last))


def _with_target(store: Store, left_h: int) -> Store:
    """A window may not empty a store at the cost of later ones, or put its end out of reach."""
    needed_mwh = store.final_mwh - left_h * store.power_mw * store.charge_efficiency
    return replace(store, final_mwh=max(needed_mwh, min(store.initial_mwh, store.final_mwh)))


def following(later: Problem, earlier: Problem, schedule: Schedule, kept_h: int) -> Problem:
    """The later window, in the state that the first `kept_h` hours of the earlier one's leave."""
    units, last, reserved = [], kept_h - 1, _holding_reserve(earlier, schedule, kept_h - 1)
    for row, (unit, before) in enumerate(zip(later.units, earlier.units, strict=True)):
        on = schedule.on[row, :kept_h].tolist()
        since = max((hour for hour, _ in switches(before, on)), default=-abs(before.initial_h))
        if on[last]:
            mw = min(unit.p_max_mw, max(unit.p_min_mw, float(schedule.mw[row, last])))
            held = (({0: True} if row in reserved else {}) | dict(unit.held)).items()
            units.append(replace(unit, initial_h=kept_h - since, initial_mw=mw, held=tuple(held)))
        else:
            units.append(replace(unit, initial_h=since - kept_h, initial_mw=None))
    flows = zip(later.stores, earlier.stores, *store_flows(earlier, schedule), strict=True)
    stores = (
        replace(store, initial_mwh=float(before.levels_mwh(*mw)[last]))
        for store, before, *mw in flows
    )
    return replace(later, units=tuple(units), stores=tuple(stores))


def _holding_reserve(problem: Problem, schedule: Schedule, hour: int) -> set[int]:
    """The units that must stay on after this hour, as a stop would take back reserve that it needs.

    Those that would take back the least are left free, for as long as there is reserve to spare.
    """
    if not problem.ramps or problem.reserve_rule != "deliverable":
        return set()
    farms = zip(problem.farms, schedule.on[len(problem.units) :, hour], strict=True)
    spare_mw = -problem.required_reserve_mw(hour) - sum(it.reserve_mw for it, on in farms if on)
    losses = []
    for row, unit in enumerate(problem.units):
        on, mw = schedule.on[row].tolist(), schedule.mw[row].tolist()
        if on[hour]:
            reach_mw = unit_reach_mw(unit, on, mw, hour)
            spare_mw += reach_mw - mw[hour]
            if mw[hour] <= unit.shutdown_mw + ROUNDING_MW and reach_mw > unit.stop_reach_mw:
                losses.append((reach_mw - unit.stop_reach_mw, row))
    losses.sort()
    totals_mw = itertools.accumulate(loss_mw for loss_mw, _ in losses)
    return {row for (_, row), lost_mw in zip(losses, totals_mw, strict=True) if lost_mw > spare_mw}


def first_hours(problem: Problem, schedule: Schedule, hours: int) -> Schedule:
    """With the MW of every renewable and store stated."""
    tables_mw = schedule.mw, renewable_outputs(problem, schedule), *store_flows(problem, schedule)
    return Schedule(schedule.on[:, :hours], *(each[:, :hours] for each in tables_mw))


def joined(parts: Sequence[Schedule]) -> Schedule:
    """One schedule from parts that `first_hours` gave."""
    names = [field.name for field in fields(Schedule) if getattr(parts[0], field.name) is not None]
    return Schedule(*(np.hstack([getattr(part, name) for part in parts]) for name in names))
