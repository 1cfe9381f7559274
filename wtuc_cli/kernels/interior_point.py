"""Mehrotra's interior-point method for the quadratic programme of a ramped dispatch.

Each variable has a separable cost and bounds, counts towards one hour's demand, and may be linked
to the variable before it by a limit on their difference. A Newton step is then one tridiagonal
solve and one dense solve with a row for each hour.
"""

import math
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, inline, step

_MOST_ITERATIONS = 80
_GIVEN = ("slope", "curvature", "low", "high", "link", "rise", "fall", "value")
_VARIABLE = np.dtype(
    [(name, "f8") for name in (*_GIVEN, "compliance", "carry", "force", "move")] + [("hour", "i8")],
    align=True,
)


class Programme(NamedTuple):
    """The caller fills `demand`, a first `price`, and each variable's `hour` and `_GIVEN` fields.

    `link` is 1 or 0. The four inequalities of variable j (low, high, rise, fall) stand at 4j to
    4j + 3 in the arrays from `slack` on.
    """

    variables: Annotated[NDArray[Any], numba.from_dtype(_VARIABLE)[::1]]
    demand: Floats
    price: Floats
    price_move: Floats
    coupling: FloatTable
    column: Floats
    slack: Floats
    dual: Floats
    slack_inverse: Floats
    residual: Floats
    target: Floats
    slack_move: Floats
    dual_move: Floats


def new_programme(variables: int, hours: int) -> Programme:
    by_hour = np.zeros((4, hours))
    return Programme(
        np.zeros(variables, _VARIABLE),
        by_hour[0],
        by_hour[1],
        by_hour[2],
        np.zeros((hours, hours)),
        by_hour[3],
        *np.zeros((7, 4 * variables)),
    )


@inline
def _start(qp: Programme, count: int, centring: float) -> None:
    previous = 0.0
    for j in range(count):
        v = qp.variables[j]
        change, previous = v.link * (v.value - previous), v.value
        qp.slack[4 * j], qp.slack[4 * j + 1] = v.value - v.low, v.high - v.value
        qp.slack[4 * j + 2] = max(v.rise - change, (v.high - v.low) / 4)
        qp.slack[4 * j + 3] = max(v.fall + change, (v.high - v.low) / 4)
        qp.residual[4 * j] = qp.residual[4 * j + 1] = 0.0
        qp.residual[4 * j + 2] = v.rise - change - qp.slack[4 * j + 2]
        qp.residual[4 * j + 3] = v.fall + change - qp.slack[4 * j + 3]
    for k in range(4 * count):
        qp.dual[k] = centring / qp.slack[k]


@inline
def _factor_chains(qp: Programme, count: int, hours: int, damping: float) -> None:
    """Factor the tridiagonal part without a subtraction, and sum its inverse by hour."""
    for hour in range(hours):
        for other in range(hours):
            qp.coupling[hour, other] = 0.0
    weight, inherited = qp.dual_move, 0.0
    for k in range(4 * count):
        qp.slack_inverse[k] = 1 / qp.slack[k]
        weight[k] = qp.dual[k] * qp.slack_inverse[k]
    for j in range(count):
        v = qp.variables[j]
        own = v.curvature + damping + weight[4 * j] + weight[4 * j + 1] + inherited
        tie = 0.0
        if j + 1 < count:
            tie = qp.variables[j + 1].link * (weight[4 * j + 6] + weight[4 * j + 7])
        v.compliance = 1 / (own + tie)
        v.carry = tie * v.compliance
        inherited = own * v.carry
    chain_end, diagonal = 0, 0.0
    for j in range(count - 1, -1, -1):
        v = qp.variables[j]
        hour, carry = v.hour, v.carry
        if carry == 0:
            chain_end = hour + 1
        column, row = qp.column[hour + 1 : chain_end], qp.coupling[hour, hour + 1 : chain_end]
        for later in range(len(column)):
            column[later] *= carry
            row[later] += column[later]
        qp.column[hour] = diagonal = v.compliance + carry * carry * diagonal
        qp.coupling[hour, hour] += diagonal


@inline
def _factor_hours(qp: Programme, hours: int) -> None:
    """LDL' of the upper triangle, in place; the diagonal is left inverted."""
    for hour in range(hours):
        qp.column[hour] = qp.coupling[hour, hour]
    for hour in range(hours):
        inverse = 1 / max(qp.coupling[hour, hour], 1e-15 * qp.column[hour])
        qp.coupling[hour, hour] = inverse
        for later in range(hour + 1, hours):
            factor = qp.coupling[hour, later] * inverse
            source, row = qp.coupling[hour, later:hours], qp.coupling[later, later:hours]
            for index in range(len(row)):
                row[index] -= factor * source[index]


@inline
def _solve_chains(qp: Programme, count: int) -> None:
    """Set each variable's `move` from its `force` and its hour's `price_move`."""
    carried = 0.0
    for j in range(count):
        v = qp.variables[j]
        v.move = v.force + qp.price_move[v.hour] + carried
        carried = v.carry * v.move
    following = 0.0
    for j in range(count - 1, -1, -1):
        v = qp.variables[j]
        v.move = following = v.move * v.compliance + v.carry * following


@inline
def _solve_hours(qp: Programme, hours: int) -> None:
    move, factor = qp.price_move, qp.coupling
    for hour in range(hours):
        scaled = move[hour] * factor[hour, hour]
        for later in range(hour + 1, hours):
            move[later] -= factor[hour, later] * scaled
    for hour in range(hours - 1, -1, -1):
        rest = move[hour]
        for later in range(hours - 1, hour, -1):
            rest -= factor[hour, later] * move[later]
        move[hour] = rest * factor[hour, hour]


@inline
def _newton_step(qp: Programme, count: int, hours: int) -> float:
    """The move towards slack * dual = target. Return the inverse of the longest safe step."""
    pull, following = qp.dual_move, 0.0
    for k in range(4 * count):
        pull[k] = (qp.target[k] - qp.dual[k] * qp.residual[k]) * qp.slack_inverse[k]
    for j in range(count - 1, -1, -1):
        v = qp.variables[j]
        ramp = v.link * (pull[4 * j + 3] - pull[4 * j + 2])
        margin = qp.price[v.hour] - v.slope - v.curvature * v.value
        v.force, following = margin + pull[4 * j] - pull[4 * j + 1] + ramp - following, ramp
    for hour in range(hours):
        qp.price_move[hour] = 0.0
    _solve_chains(qp, count)
    for hour in range(hours):
        qp.price_move[hour] = qp.demand[hour]
    for j in range(count):
        qp.price_move[qp.variables[j].hour] -= qp.variables[j].value + qp.variables[j].move
    _solve_hours(qp, hours)
    _solve_chains(qp, count)

    previous = 0.0
    for j in range(count):
        v = qp.variables[j]
        change, previous = v.link * (v.move - previous), v.move
        qp.slack_move[4 * j], qp.slack_move[4 * j + 1] = v.move, -v.move
        qp.slack_move[4 * j + 2] = qp.residual[4 * j + 2] - change
        qp.slack_move[4 * j + 3] = qp.residual[4 * j + 3] + change
    # Positive doubles order like their bits, and a maximum of integers vectorises.
    steepest = np.float64(1e-9).view(np.int64)
    for k in range(4 * count):
        aimed = (qp.target[k] - qp.dual[k] * qp.slack_move[k]) * qp.slack_inverse[k]
        qp.dual_move[k] = aimed - qp.dual[k]
        slack_fall = np.float64(-qp.slack_move[k] * qp.slack_inverse[k]).view(np.int64)
        dual_fall = np.float64(-qp.dual_move[k] / qp.dual[k]).view(np.int64)
        steepest = max(steepest, slack_fall, dual_fall)
    return np.int64(steepest).view(np.float64)


@inline
def _gap(qp: Programme, count: int) -> float:
    low = high = rise = fall = 0.0
    for j in range(count):
        low += qp.slack[4 * j] * qp.dual[4 * j]
        high += qp.slack[4 * j + 1] * qp.dual[4 * j + 1]
        rise += qp.slack[4 * j + 2] * qp.dual[4 * j + 2]
        fall += qp.slack[4 * j + 3] * qp.dual[4 * j + 3]
    return low + high + rise + fall


@step
def solve_programme(
    qp: Programme, count: int, hours: int, centring: float, gap: float, damping: float
) -> None:
    """Iterate from slack * dual = `centring` until the cost is within `gap` of the least."""
    _start(qp, count, centring)
    current_gap, infeasibility = centring * 4 * count, 1.0
    for _ in range(_MOST_ITERATIONS):
        if current_gap < gap and infeasibility * centring < gap * 1e-3:
            return
        _factor_chains(qp, count, hours, damping)
        _factor_hours(qp, hours)
        for k in range(4 * count):
            qp.target[k] = 0.0
        length = 1.0
        for correcting in range(2):
            if correcting:
                aim = max(max(0.02, 1 - length) ** 3 * current_gap, gap / 10) / (4 * count)
                for k in range(4 * count):
                    qp.target[k] = aim - length * qp.slack_move[k] * qp.dual_move[k]
            length = min(1.0, 0.995 / _newton_step(qp, count, hours))
        if math.isnan(qp.price_move[0]):
            return
        for j in range(count):
            qp.variables[j].value += length * qp.variables[j].move
        for hour in range(hours):
            qp.price[hour] += length * qp.price_move[hour]
        for k in range(4 * count):
            qp.slack[k] += length * qp.slack_move[k]
            qp.dual[k] += length * qp.dual_move[k]
            qp.residual[k] *= 1 - length
        current_gap, infeasibility = _gap(qp, count), infeasibility * (1 - length)
