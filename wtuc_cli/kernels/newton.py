"""The programme of `interior_point.py`, and its Newton step.

The step comes from the normal equations (Wright, Primal-Dual Interior-Point Methods, 1997). A
piece's scaling is the inverse of its entry in the barrier's Hessian, and its `rhs` is its entry in
the right-hand side. The pieces of a cell are eliminated together, so their scalings add. What is
left is one tridiagonal solve along the chains of linked cells, and one dense solve of the Schur
complement, which has a row for each equation.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, inline
from wtuc_cli.kernels.references import by_reference

# Where a commitment has nothing to spare, equations depend on each other and a pivot is only
# rounding. Each pivot is raised by this share of its diagonal, so that it cannot blow up the rest.
_PIVOT_SHARE = 1e-14
_PIECE_GIVEN = ("slope", "curvature", "low", "high", "value", "twice")
_PIECE = np.dtype([(name, "f8") for name in (*_PIECE_GIVEN, "scaling", "rhs")], align=True)
# `twice` and `once` are the shares of a cell's scaling in pieces that count twice and once.
_CELL_FOUND = ("hessian", "twice", "once", "scaling", "carry", "rhs", "sweep", "move")
_CELL = np.dtype(
    [(name, "i8") for name in ("equation", "first", "last", "owner")]
    + [(name, "f8") for name in ("link", "rise", "fall", *_CELL_FOUND)],
    align=True,
)


@by_reference
class QuadraticProgramme(NamedTuple):
    """The caller fills `demand`, a first `price`, and the fields up to `twice` and `fall`.

    `link` and a piece's `twice` are 1 or 0. The arrays from `slack` on hold each cell's rise and
    fall, and then each piece's low and high.
    """

    pieces: Annotated[NDArray[Any], numba.from_dtype(_PIECE)[::1]]
    cells: Annotated[NDArray[Any], numba.from_dtype(_CELL)[::1]]
    schur: FloatTable
    demand: Floats
    unmet: Floats
    price: Floats
    price_move: Floats
    column: Floats
    slack: Floats
    dual: Floats
    slack_inverse: Floats
    residual: Floats
    target: Floats
    slack_move: Floats
    dual_move: Floats


class Size(NamedTuple):
    pieces: int
    cells: int
    equations: int
    stride: int  # from a cell's equation to that of a cell linked to it; 1 if nothing counts twice


def new_programme(pieces: int, cells: int, equations: int) -> QuadraticProgramme:
    return QuadraticProgramme(
        np.zeros(pieces, _PIECE),
        np.zeros(cells, _CELL),
        np.zeros((equations + 1, equations + 1)),  # the last equation has a next one too
        *np.zeros((5, equations + 1)),
        *np.zeros((7, 2 * (cells + pieces))),
    )


@inline
def factor_cells(qp: QuadraticProgramme, size: Size, damping: float) -> float:
    """Factor the tridiagonal part without a subtraction. Return the most demand that is unmet."""
    weight, inherited, worst = qp.dual_move, 0.0, 0.0
    for k in range(2 * (size.cells + size.pieces)):
        qp.slack_inverse[k] = 1 / qp.slack[k]
        weight[k] = qp.dual[k] * qp.slack_inverse[k]
    for equation in range(size.equations):
        qp.unmet[equation] = qp.demand[equation]
    for j in range(size.cells):
        cell, once, twice, value, next_value = qp.cells[j], 0.0, 0.0, 0.0, 0.0
        for k in range(cell.first, cell.last):
            piece, at = qp.pieces[k], 2 * (size.cells + k)
            piece.scaling = 1 / (piece.curvature + damping + weight[at] + weight[at + 1])
            once += (1 - piece.twice) * piece.scaling
            twice += piece.twice * piece.scaling
            value, next_value = value + piece.value, next_value + piece.twice * piece.value
        qp.unmet[cell.equation] -= value
        qp.unmet[cell.equation + 1] -= next_value
        cell.hessian = 1 / (once + twice)
        cell.once, cell.twice = once * cell.hessian, twice * cell.hessian
        own, tie = cell.hessian + inherited, 0.0
        if j + 1 < size.cells:
            tie = qp.cells[j + 1].link * (weight[2 * j + 2] + weight[2 * j + 3])
        cell.scaling = 1 / (own + tie)
        cell.carry = tie * cell.scaling
        inherited = own * cell.carry
    for equation in range(size.equations):
        worst = max(worst, abs(qp.unmet[equation]))
    return worst


@inline
def _add_multiple(target: Floats, source: Floats, factor: float) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]


@inline
def factor_equations(qp: QuadraticProgramme, size: Size) -> None:
    """Sum the chains' inverse by equation; then LDL' of its upper triangle, diagonal inverted."""
    schur, count, end, diagonal = qp.schur, size.equations, 0, 0.0
    for at in range(count):
        for other in range(count):
            schur[at, other] = 0.0
    for j in range(size.cells - 1, -1, -1):
        cell = qp.cells[j]
        at, carry, later = cell.equation, cell.carry, cell.equation + size.stride
        if carry == 0:
            end = later
        column, row = qp.column[later:end], schur[at, later:end]
        for index in range(len(column)):
            column[index] *= carry
            row[index] += column[index]
        qp.column[at] = diagonal = cell.scaling + carry * carry * diagonal
        schur[at, at] += diagonal
        if size.stride > 1:
            qp.column[at + 1] = shared = cell.twice * diagonal
            schur[at, at + 1] += shared
            schur[at + 1, at + 1] += cell.twice * (shared + cell.once / cell.hessian)
            if cell.twice > 0:
                _add_multiple(schur[at + 1, later:end], column, cell.twice)
    for at in range(count):
        qp.column[at] = _PIVOT_SHARE * schur[at, at]
    for at in range(count):
        schur[at, at] = inverse = 1 / (max(0.0, schur[at, at]) + qp.column[at])
        for later in range(at + 1, count):
            factor = -schur[at, later] * inverse
            _add_multiple(schur[later, later:count], schur[at, later:count], factor)


@inline
def _find_rhs(qp: QuadraticProgramme, size: Size) -> None:
    """Also start each equation's `price_move` as what it would lack if no cell moved."""
    barrier, following_barrier, following_dual = qp.dual_move, 0.0, 0.0
    for equation in range(size.equations):
        qp.price_move[equation] = qp.unmet[equation]
    for k in range(2 * (size.cells + size.pieces)):
        barrier[k] = qp.target[k] * qp.slack_inverse[k]
    for k in range(2 * size.cells):
        barrier[k] -= qp.dual[k] * (1 + qp.residual[k] * qp.slack_inverse[k])
    for j in range(size.cells - 1, -1, -1):
        cell, moved, moved_twice = qp.cells[j], 0.0, 0.0
        # With the links' duals in its price, a free piece has a small `rhs`, and rounds well.
        link_dual = cell.link * (qp.dual[2 * j + 1] - qp.dual[2 * j])
        price, following_dual = qp.price[cell.equation] + link_dual - following_dual, link_dual
        for k in range(cell.first, cell.last):
            piece, at = qp.pieces[k], 2 * (size.cells + k)
            margin = price + piece.twice * qp.price[cell.equation + 1] - piece.slope
            piece.rhs = margin - piece.curvature * piece.value + barrier[at] - barrier[at + 1]
            moved += piece.scaling * piece.rhs
            moved_twice += piece.twice * piece.scaling * piece.rhs
        qp.price_move[cell.equation + 1] -= moved_twice - cell.twice * moved
        link_barrier = cell.link * (barrier[2 * j + 1] - barrier[2 * j])
        cell.rhs, cell.move = moved * cell.hessian, 0.0
        cell.sweep, following_barrier = cell.rhs + link_barrier - following_barrier, link_barrier


@inline
def _solve_chains(qp: QuadraticProgramme, size: Size) -> None:
    """Add to each cell's `move` the solution for the right-hand side in `sweep`."""
    carried = following = 0.0
    for j in range(size.cells):
        cell = qp.cells[j]
        cell.sweep += carried
        carried = cell.carry * cell.sweep
    for j in range(size.cells - 1, -1, -1):
        cell = qp.cells[j]
        following = cell.sweep * cell.scaling + cell.carry * following
        cell.move += following


@inline
def _solve_equations(qp: QuadraticProgramme, size: Size) -> None:
    """Find the `price_move` that meets what the cells' moves leave. Its effect goes in `sweep`."""
    move, factor, count = qp.price_move, qp.schur, size.equations
    for j in range(size.cells):
        cell = qp.cells[j]
        move[cell.equation] -= cell.move
        move[cell.equation + 1] -= cell.twice * cell.move
    for at in range(count):
        _add_multiple(move[at + 1 : count], factor[at, at + 1 : count], -move[at] * factor[at, at])
    for at in range(count - 1, -1, -1):
        rest = move[at]
        for later in range(count - 1, at, -1):
            rest -= factor[at, later] * move[later]
        move[at] = rest * factor[at, at]
    move[count] = 0.0
    for j in range(size.cells):
        cell = qp.cells[j]
        cell.sweep = move[cell.equation] + cell.twice * move[cell.equation + 1]


@inline
def newton_step(qp: QuadraticProgramme, size: Size) -> float:
    """The move towards slack * dual = target. Return the inverse of the longest safe step."""
    _find_rhs(qp, size)
    for priced in range(2):
        if priced:
            _solve_equations(qp, size)
        _solve_chains(qp, size)
    previous = 0.0
    for j in range(size.cells):
        cell = qp.cells[j]
        change, previous = cell.link * (cell.move - previous), cell.move
        qp.slack_move[2 * j] = qp.residual[2 * j] - change
        qp.slack_move[2 * j + 1] = qp.residual[2 * j + 1] + change
        next_move = qp.price_move[cell.equation + 1]
        for k in range(cell.first, cell.last):
            piece, at = qp.pieces[k], 2 * (size.cells + k)
            rhs = piece.rhs - cell.rhs + next_move * (cell.once if piece.twice else -cell.twice)
            move = piece.scaling * (rhs + cell.move * cell.hessian)
            qp.slack_move[at], qp.slack_move[at + 1] = move, -move
    # Positive doubles order like their bits, and a maximum of integers vectorises.
    steepest = np.float64(1e-9).view(np.int64)
    for k in range(2 * (size.cells + size.pieces)):
        aimed = (qp.target[k] - qp.dual[k] * qp.slack_move[k]) * qp.slack_inverse[k]
        qp.dual_move[k] = aimed - qp.dual[k]
        slack_fall = np.float64(-qp.slack_move[k] * qp.slack_inverse[k]).view(np.int64)
        dual_fall = np.float64(-qp.dual_move[k] / qp.dual[k]).view(np.int64)
        steepest = max(steepest, slack_fall, dual_fall)
    return np.int64(steepest).view(np.float64)
