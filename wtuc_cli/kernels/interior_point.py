"""The predictor-corrector interior-point method (Mehrotra, 1992), for a ramped dispatch.

The variables are pieces, each with a separable cost and bounds. A cell is a sum of pieces. It
counts towards the demand of one equation, and may be linked to the cell before it by a limit on
their difference. Some pieces also count in the next equation. `newton.py` finds each step.
"""

import math

from wtuc_cli.kernels.jit import inline, step
from wtuc_cli.kernels.newton import (
    QuadraticProgramme,
    Size,
    factor_cells,
    factor_equations,
    newton_step,
)

_MOST_ITERATIONS = 300
_STEP_SHARE = 0.995  # of the way to the nearest bound


@inline
def _start(qp: QuadraticProgramme, size: Size, centring: float) -> None:
    previous = 0.0
    for j in range(size.cells):
        cell, value, width = qp.cells[j], 0.0, 0.0
        for k in range(cell.first, cell.last):
            piece, at = qp.pieces[k], 2 * (size.cells + k)
            qp.slack[at], qp.slack[at + 1] = piece.value - piece.low, piece.high - piece.value
            value, width = value + piece.value, width + piece.high - piece.low
        change, previous = cell.link * (value - previous), value
        rise, fall = max(cell.rise - change, width / 4), max(cell.fall + change, width / 4)
        qp.slack[2 * j], qp.residual[2 * j] = rise, cell.rise - change - rise
        qp.slack[2 * j + 1], qp.residual[2 * j + 1] = fall, cell.fall + change - fall
    for k in range(2 * (size.cells + size.pieces)):
        qp.dual[k] = centring / qp.slack[k]


@inline
def _advance(qp: QuadraticProgramme, size: Size, length: float) -> float:
    """Take this much of the step. Return the new gap."""
    for k in range(size.pieces):
        qp.pieces[k].value += length * qp.slack_move[2 * (size.cells + k)]
    for equation in range(size.equations):
        qp.price[equation] += length * qp.price_move[equation]
    for k in range(2 * size.cells):
        qp.residual[k] *= 1 - length
    for k in range(2 * (size.cells + size.pieces)):
        qp.slack[k] += length * qp.slack_move[k]
        qp.dual[k] += length * qp.dual_move[k]
    even = odd = 0.0
    for k in range(size.cells + size.pieces):
        even += qp.slack[2 * k] * qp.dual[2 * k]
        odd += qp.slack[2 * k + 1] * qp.dual[2 * k + 1]
    return even + odd


@step
def solve_programme(
    qp: QuadraticProgramme, size: Size, centring: float, gap: float, unmet: float, damping: float
) -> tuple[int, bool]:
    """Iterate from slack * dual = `centring` until the cost is within `gap` of the least, and each
    equation within `unmet` of its demand. Return the iterations, and whether it got there.
    """
    _start(qp, size, centring)
    count = 2 * (size.cells + size.pieces)
    current_gap, infeasibility = centring * count, 1.0
    for iteration in range(_MOST_ITERATIONS):
        balanced = factor_cells(qp, size, damping) < unmet
        if balanced and current_gap < gap and infeasibility * centring < gap * 1e-3:
            return iteration, True
        if current_gap < gap and not balanced:
            gap *= 2  # so near the bounds, rounding can keep the equations from being met
        factor_equations(qp, size)
        for k in range(count):
            qp.target[k] = 0.0
        length = 1.0
        for correcting in range(2):
            if correcting:
                aim = max(max(0.02, 1 - length) ** 3 * current_gap, gap / 10) / count
                for k in range(count):
                    qp.target[k] = aim - length * qp.slack_move[k] * qp.dual_move[k]
            length = min(1.0, _STEP_SHARE / newton_step(qp, size))
        if math.isnan(qp.price_move[0]):
            break
        current_gap, infeasibility = _advance(qp, size, length), infeasibility * (1 - length)
    return _MOST_ITERATIONS, False
