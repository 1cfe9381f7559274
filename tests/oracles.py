"""Slow answers that share nothing with the kernels or the MILP: SciPy and brute force."""

import itertools

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, minimize

from wtuc_cli.model.checker import check
from wtuc_cli.model.schedule import Schedule

_COMMITMENT_RULES = {"min_up", "min_down", "must_run", "reserve"}


def scipy_dispatch(problem, on):
    """The cheapest schedule with this commitment, or None if it cannot balance."""
    mw = np.zeros(problem.shape)
    for row, farm in enumerate(problem.farms, len(problem.units)):
        mw[row] = farm.scheduled_mw() * on[row]
    net_mw = np.array(problem.load_mw) - mw.sum(axis=0)
    cells = [tuple(cell) for cell in np.argwhere(on[: len(problem.units)]).tolist()]
    if not cells:
        return Schedule(on, mw) if np.allclose(net_mw, 0) else None
    units = [problem.units[row] for row, _ in cells]
    low, high = np.array([(unit.p_min_mw, unit.p_max_mw) for unit in units], float).T
    balance = np.array([[hour == t for _, hour in cells] for t in range(problem.hours)], float)
    ramps, limits = [np.zeros(len(cells))], [1.0]
    for index, ((row, hour), unit) in enumerate(zip(cells, units, strict=True)):
        change, before_mw = np.eye(len(cells))[index], 0.0
        if problem.ramps and (row, hour - 1) in cells:
            change[index - 1] = -1
        elif problem.ramps and hour == 0 and unit.initial_mw is not None:
            before_mw = unit.initial_mw
        else:
            continue
        ramps += [change, -change]
        limits += [min(1e6, unit.ramp_up_mw + before_mw), min(1e6, unit.ramp_down_mw - before_mw)]
    linear, quadratic = np.array([(u.cost_linear, u.cost_quadratic) for u in units], float).T
    start = linprog(linear, ramps, limits, balance, net_mw, np.c_[low, high])
    if not start.success:
        return None
    used = balance.any(axis=1)
    best = minimize(
        lambda x: ((linear + quadratic * x) @ x, linear + 2 * quadratic * x),
        start.x,
        jac=True,
        method="SLSQP",
        bounds=Bounds(low, high),
        constraints=[
            LinearConstraint(balance[used], net_mw[used], net_mw[used]),
            LinearConstraint(np.array(ramps), ub=limits),
        ],
        options={"ftol": 1e-12, "maxiter": 500},
    )
    mw[tuple(zip(*cells, strict=True))] = best.x
    return Schedule(on, mw)


def brute_force_cost(problem):
    """The least cost over every commitment, or None if none is feasible."""
    costs = []
    for bits in itertools.product([False, True], repeat=problem.shape[0] * problem.hours):
        on = np.array(bits).reshape(problem.shape)
        broken = {v.rule for v in check(problem, Schedule(on, on * 0.0), 1e-6).violations}
        schedule = None if broken & _COMMITMENT_RULES else scipy_dispatch(problem, on)
        if schedule is not None:
            costs.append(check(problem, schedule).cost)
    return min(costs, default=None)
