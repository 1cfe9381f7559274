"""Slow answers that share nothing with the kernels or the MILP: SciPy and brute force."""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule

_OWN_RULES = {"min_up", "min_down", "must_run"}


class _Programme:
    """A programme, written one named variable and one rule at a time."""

    def __init__(self):
        self.variables, self.limits, self.equations = {}, [], []

    def add(self, name, low, high, cost=0.0):
        self.variables[name] = low, high, cost

    def at_most(self, terms, limit):
        if limit < math.inf:
            self.limits.append((terms, limit))

    def _matrix(self, rules):
        columns = {name: column for column, name in enumerate(self.variables)}
        rows = np.zeros((len(rules), len(columns)))
        for row, (terms, _) in zip(rows, rules, strict=True):
            for name in terms.keys() & columns.keys():
                row[columns[name]] = terms[name]
        return rows, np.array([limit for _, limit in rules], float)

    def solve(self):
        """Linear programmes, with tangents added under each square until they price it right."""
        squares = [name for name in self.variables if name[0] == "square"]
        touching = {name: self.variables["mw", *name[1:]][:2] for name in squares}
        bounds = np.array(list(self.variables.values()), float)
        for radius in 0.25 ** np.arange(1, 30):
            for name, (low, high) in touching.items():
                for mw in np.linspace(low, high, 9):
                    self.at_most({("mw", *name[1:]): 2 * mw, name: -1}, mw**2)
            rules = *self._matrix([*self.limits, ({}, 1)]), *self._matrix(self.equations)
            best = linprog(bounds[:, 2], *rules, bounds[:, :2])
            if not best.success:
                return None
            values, error = dict(zip(self.variables, best.x, strict=True)), 0.0
            for name in squares:
                mw, (low, high, _) = values["mw", *name[1:]], self.variables["mw", *name[1:]]
                error += self.variables[name][2] * (mw**2 - values[name])
                touching[name] = mw - radius * (high - low) / 2, mw + radius * (high - low) / 2
            if error < 1e-4:
                return values
        raise AssertionError("the tangents did not close in")


def _add_unit_hour(programme, problem, on, row, hour):
    """The unit's output, its spare reach, and its cost."""
    unit = problem.units[row]
    mw, spare, cost, before = ("mw", row, hour), ("spare", row, hour), ("cost", row, hour), hour - 1
    programme.add(mw, unit.p_min_mw, unit.p_max_mw, unit.cost_linear)
    if unit.cost_quadratic:
        programme.add(("square", row, hour), 0, np.inf, unit.cost_quadratic)
    if len(unit.cost_points) > 1:
        programme.add(cost, -np.inf, np.inf, 1)
        for (low_mw, low_cost), (high_mw, high_cost) in itertools.pairwise(unit.cost_points):
            slope = (high_cost - low_cost) / (high_mw - low_mw)
            programme.at_most({mw: slope, cost: -1}, slope * low_mw - low_cost)
    reach = {mw: 1, spare: 1}
    if problem.reserve_rule == "deliverable":
        programme.add(spare, 0, np.inf)
        programme.at_most(reach, unit.p_max_mw)
    if not problem.ramps:
        return
    if hour + 1 < problem.hours and not on[row, hour + 1]:
        programme.at_most(reach, unit.shutdown_mw)
    if not (on[row, before] if hour else unit.initial_h > 0):
        programme.at_most(reach, unit.startup_mw)
    elif hour:
        programme.at_most(reach | {("mw", row, before): -1}, unit.ramp_up_mw)
        programme.at_most({("mw", row, before): 1, mw: -1}, unit.ramp_down_mw)
    elif unit.initial_mw is not None:
        programme.at_most(reach, unit.initial_mw + unit.ramp_up_mw)
        programme.at_most({mw: -1}, unit.ramp_down_mw - unit.initial_mw)


def _farm_outputs(problem, on):
    mw = np.zeros(problem.shape)
    for row, farm in enumerate(problem.farms, len(problem.units)):
        mw[row] = farm.scheduled_mw() * on[row]
    return mw


def scipy_dispatch(problem, on):
    """The cheapest schedule with this commitment, or None if no outputs keep every rule that
    bears on them. Minimum times and the capacity rule do not.
    """
    for row, unit in enumerate(problem.units):
        stops_at_once = problem.ramps and unit.initial_h > 0 and not on[row, 0]
        if stops_at_once and (unit.initial_mw or 0) > unit.shutdown_mw:
            return None
    mw, programme = _farm_outputs(problem, on), _Programme()
    for hour in range(problem.hours):
        rows = np.flatnonzero(on[: len(problem.units), hour]).tolist()
        for row in rows:
            _add_unit_hour(programme, problem, on, row, hour)
        least_mw = sum(each.min_mw[hour] for each in problem.renewables)
        most_mw = sum(each.max_mw[hour] for each in problem.renewables)
        programme.add(("renewable", hour), least_mw, most_mw + 1e-9)
        supply = {("mw", row, hour): 1 for row in rows} | {("renewable", hour): 1}
        programme.equations.append((supply, problem.load_mw[hour] - mw[:, hour].sum()))
        if problem.reserve_rule == "deliverable":
            farms = zip(problem.farms, on[len(problem.units) :, hour], strict=True)
            due_mw = problem.required_reserve_mw(hour) + sum(f.reserve_mw for f, up in farms if up)
            programme.at_most({("spare", row, hour): -1 for row in rows}, -due_mw)
    values = programme.solve()
    if values is None:
        return None
    for (kind, *cell), value in values.items():
        if kind == "mw":
            mw[tuple(cell)] = value
    return Schedule(on, mw)


def _allowed_hours(problem, unit):
    """Each way to run the unit that keeps its own rules, with a cost that no dispatch beats."""
    alone = Problem((unit,), problem.load_mw, hot_start=problem.hot_start)
    for bits in itertools.product([False, True], repeat=problem.hours):
        on = np.array([bits])
        verdict = check(alone, Schedule(on, on * unit.p_min_mw))
        if not _OWN_RULES & {violation.rule for violation in verdict.violations}:
            yield bits, verdict.cost - sum(bits) * unit.fuel_cost(unit.p_min_mw)


def _hour_floor(problem, hour, column):
    """What the hour costs with these rows on if nothing ties it to the others; or infinity."""

    def cut(series):
        return series[hour : hour + 1]

    alone = replace(
        problem,
        units=tuple(
            replace(unit, initial_h=1 if is_on else -1, must_run=False)
            for unit, is_on in zip(problem.units, column, strict=False)
        ),
        load_mw=cut(problem.load_mw),
        reserve_mw=cut(problem.reserve_mw),
        farms=tuple(replace(farm, k=cut(farm.k), c=cut(farm.c)) for farm in problem.farms),
        renewables=tuple(
            replace(each, min_mw=cut(each.min_mw), max_mw=cut(each.max_mw))
            for each in problem.renewables
        ),
        ramps=False,
    )
    return _checked_cost(alone, np.array(column)[:, None])


def _checked_cost(problem, on):
    schedule = scipy_dispatch(problem, on)
    verdict = schedule and check(problem, schedule, 1e-6)
    return verdict.cost if verdict and verdict.feasible else math.inf


def brute_force_cost(problem):
    """The least cost over every commitment, or None if none is feasible.

    Commitments are dispatched in order of their cost without ramps, until that exceeds the best.
    """
    free = [(bits, 0.0) for bits in itertools.product([False, True], repeat=problem.hours)]
    choices = [list(_allowed_hours(problem, unit)) for unit in problem.units]
    hour_floor, candidates = functools.cache(functools.partial(_hour_floor, problem)), []
    for rows in itertools.product(*choices, *[free] * len(problem.farms)):
        on, switching = zip(*rows, strict=True)
        floor = sum(switching) + sum(map(hour_floor, itertools.count(), zip(*on, strict=True)))
        candidates.append((floor, on))
    best = math.inf
    for floor, on in sorted(candidates):
        if floor >= best + 1e-3 or floor == math.inf:
            break
        best = min(best, _checked_cost(problem, np.array(on)))
    return best if best < math.inf else None
