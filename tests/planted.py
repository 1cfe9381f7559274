"""Problems built around a schedule, so that they are feasible with nothing to spare."""

from dataclasses import replace

import numpy as np

from tests.support import general_problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.schedule import Schedule


def _walk(rng, unit, hours):
    """Hours on, outputs and reach that keep the unit's rules, and mostly touch one of them."""
    on, mw, reach_mw = np.zeros(hours + 1, bool), np.zeros(hours + 1), np.zeros(hours + 1)
    on[-1], mw[-1] = unit.initial_h > 0, np.nan if unit.initial_mw is None else unit.initial_mw
    held_h = abs(unit.initial_h)
    for hour in range(hours):
        was_on, last_mw = on[hour - 1], mw[hour - 1]
        may_stop = not (held_h < unit.min_up_h or unit.must_run or last_mw > unit.shutdown_mw)
        switches = (may_stop if was_on else held_h >= unit.min_down_h) and rng.random() < 0.3
        on[hour], held_h = was_on != switches, 1 if switches else held_h + 1
        if not on[hour]:
            reach_mw[hour - 1] = min(reach_mw[hour - 1], unit.shutdown_mw)
            continue
        low_mw = np.fmax(unit.p_min_mw, last_mw - unit.ramp_down_mw) if was_on else unit.p_min_mw
        high_mw = np.fmin(unit.p_max_mw, last_mw + unit.ramp_up_mw if was_on else unit.startup_mw)
        mw[hour] = rng.choice([low_mw, high_mw, rng.uniform(low_mw, high_mw)], p=[0.4, 0.4, 0.2])
        reach_mw[hour] = high_mw
    return on[:hours], mw[:hours], reach_mw[:hours]


def planted_problem(seed, *, units, hours, forced=False):
    """A problem with ramps, and a schedule that meets its load and its reserve exactly.

    If `forced`, minimum times and must-run leave no other commitment.
    """
    problem, rng = (
        general_problem(seed, units=units, hours=hours, farms=0),
        np.random.default_rng(seed),
    )
    if forced:
        fleet = (
            replace(unit, must_run=True)
            if unit.initial_h > 0
            else replace(unit, min_down_h=hours - unit.initial_h)
            for unit in problem.units
        )
        problem = replace(problem, units=tuple(fleet))
    walks = [_walk(rng, unit, hours) for unit in problem.units]
    on, mw, reach_mw = map(np.array, zip(*walks, strict=True))
    free_mw = rng.uniform(0, 50, hours) * (seed % 2)
    max_mw = free_mw * rng.choice([1, 2], hours)
    if problem.reserve_rule == "capacity":
        reach_mw = on * np.array([[unit.p_max_mw] for unit in problem.units])
    problem = replace(
        problem,
        load_mw=tuple((mw.sum(axis=0) + free_mw).tolist()),
        reserve=0.0,
        reserve_mw=tuple((reach_mw - mw).sum(axis=0).clip(0).tolist()),
        renewables=(Renewable("R", (0.0,) * hours, tuple(max_mw.tolist())),) * (seed % 2),
    )
    return problem, Schedule(on, mw)
