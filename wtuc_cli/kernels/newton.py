"""The programme of `interior_point.py`, and its Newton step.

A variable's compliance is how far a unit of force moves it. The pieces of a cell lie side by side,
so their compliances add. What is left is one tridiagonal solve along the chains of linked cells,
and one dense solve with a row for each equation.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, inline

# Where a commitment has nothing to spare, equations depend on each other and a pivot is only
# rounding. Each pivot is raised by this share of its diagonal, so that it cannot blow up the rest.
_PIVOT_SHARE = 1e-14
_PIECE_GIVEN = ("slope", "curvature", "low", "high", "value", "twice")
_PIECE = np.dtype([(name, "f8") for name in (*_PIECE_GIVEN, "compliance", "force")], align=True)
# `twice` and `once` are the shares of a cell's compliance in pieces that count twice and once.
_CELL_FOUND = ("stiffness", "twice", "once", "compliance", "carry", "force", "sweep", "move")
_CELL = np.dtype(
    [(name, "i8") for name in ("equation", "first", "last", "owner")]
    + [(name, "f8") for name in ("link", "rise", "fall", *_CELL_FOUND)],
    align=True,
)


class Programme(NamedTuple):
    """The caller fills `demand`, a first `price`, and the fields up to `twice` and `fall`.

    `link` and a piece's `twice` are 1 or 0. The arrays from `slack` on hold each cell's rise and
    fall, and then each piece's low and high.
    """

    pieces: Annotated[NDArray[Any], numba.from_dtype(_PIECE)[::1]]
    cells: Annotated[NDArray[Any], numba.from_dtype(_CELL)[::1]]
    coupling: FloatTable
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


def new_programme(pieces: int, cells: int, equations: int) -> Programme:
    return Programme(
        np.zeros(pieces, _PIECE),
        np.zeros(cells, _CELL),
        np.zeros((equations + 1, equations + 1)),  # the last equation has a next one too
        *np.zeros((5, equations + 1)),
        *np.zeros((7, 2 * (cells + pieces))),
    )


@inline
def factor_cells(qp: Programme, size: Size, damping: float) -> float:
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
            piece.compliance = 1 / (piece.curvature + damping + weight[at] + weight[at + 1])
            once += (1 - piece.twice) * piece.compliance
            twice += piece.twice * piece.compliance
            value, next_value = value + piece.value, next_value + piece.twice * piece.value
        qp.unmet[cell.equation] -= value
        qp.unmet[cell.equation + 1] -= next_value
        cell.stiffness = 1 / (once + twice)
        cell.once, cell.twice = once * cell.stiffness, twice * cell.stiffness
        own, tie = cell.stiffness + inherited, 0.0
        if j + 1 < size.cells:
            tie = qp.cells[j + 1].link * (weight[2 * j + 2] + weight[2 * j + 3])
        cell.compliance = 1 / (own + tie)
        cell.carry = tie * cell.compliance
        inherited = own * cell.carry
    for equation in range(size.equations):
        worst = max(worst, abs(qp.unmet[equation]))
    return worst


@inline
def _add_multiple(target: Floats, source: Floats, factor: float) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]


@inline
def factor_equations(qp: Programme, size: Size) -> None:
    """Sum the chains' inverse by equation; then LDL' of its upper triangle, diagonal inverted."""
    coupling, count, end, diagonal = qp.coupling, size.equations, 0, 0.0
    for at in range(count):
        for other in range(count):
            coupling[at, other] = 0.0
    for j in range(size.cells - 1, -1, -1):
        cell = qp.cells[j]
        at, carry, later = cell.equation, cell.carry, cell.equation + size.stride
        if carry == 0:
            end = later
        column, row = qp.column[later:end], coupling[at, later:end]
        for index in range(len(column)):
            column[index] *= carry
            row[index] += column[index]
        qp.column[at] = diagonal = cell.compliance + carry * carry * diagonal
        coupling[at, at] += diagonal
        if size.stride > 1:
            qp.column[at + 1] = shared = cell.twice * diagonal
            coupling[at, at + 1] += shared
            coupling[at + 1, at + 1] += cell.twice * (shared + cell.once / cell.stiffness)
            if cell.twice > 0:
                _add_multiple(coupling[at + 1, later:end], column, cell.twice)
    for at in range(count):
        qp.column[at] = _PIVOT_SHARE * coupling[at, at]
    for at in range(count):
        coupling[at, at] = inverse = 1 / (max(0.0, coupling[at, at]) + qp.column[at])
        for later in range(at + 1, count):
            factor = -coupling[at, later] * inverse
            _add_multiple(coupling[later, later:count], coupling[at, later:count], factor)


@inline
def _find_forces(qp: Programme, size: Size) -> None:
    """Also start each equation's `price_move` as what it would lack if no cell moved."""
    pull, following_pull, following_dual = qp.dual_move, 0.0, 0.0
    for equation in range(size.equations):
        qp.price_move[equation] = qp.unmet[equation]
    for k in range(2 * (size.cells + size.pieces)):
        pull[k] = qp.target[k] * qp.slack_inverse[k]
    for k in range(2 * size.cells):
        pull[k] -= qp.dual[k] * (1 + qp.residual[k] * qp.slack_inverse[k])
    for j in range(size.cells - 1, -1, -1):
        cell, moved, moved_twice = qp.cells[j], 0.0, 0.0
        # With the links' duals in its price, a free piece feels a small force, and rounds well.
        link_dual = cell.link * (qp.dual[2 * j + 1] - qp.dual[2 * j])
        price, following_dual = qp.price[cell.equation] + link_dual - following_dual, link_dual
        for k in range(cell.first, cell.last):
            piece, at = qp.pieces[k], 2 * (size.cells + k)
            margin = price + piece.twice * qp.price[cell.equation + 1] - piece.slope
            piece.force = margin - piece.curvature * piece.value + pull[at] - pull[at + 1]
            moved += piece.compliance * piece.force
            moved_twice += piece.twice * piece.compliance * piece.force
        qp.price_move[cell.equation + 1] -= moved_twice - cell.twice * moved
        link_pull = cell.link * (pull[2 * j + 1] - pull[2 * j])
        cell.force, cell.move = moved * cell.stiffness, 0.0
        cell.sweep, following_pull = cell.force + link_pull - following_pull, link_pull


@inline
def _solve_chains(qp: Programme, size: Size) -> None:
    """Add to each cell's `move` what the forces in `sweep` do."""
    carried = following = 0.0
    for j in range(size.cells):
        cell = qp.cells[j]
        cell.sweep += carried
        carried = cell.carry * cell.sweep
    for j in range(size.cells - 1, -1, -1):
        cell = qp.cells[j]
        following = cell.sweep * cell.compliance + cell.carry * following
        cell.move += following


@inline
def _solve_equations(qp: Programme, size: Size) -> None:
    """Find the `price_move` that meets what the cells' moves leave, and its force on each cell."""
    move, factor, count = qp.price_move, qp.coupling, size.equations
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
def newton_step(qp: Programme, size: Size) -> float:
    """The move towards slack * dual = target. Return the inverse of the longest safe step."""
    _find_forces(qp, size)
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
            force = (
                piece.force - cell.force + next_move * (cell.once if piece.twice else -cell.twice)
            )
            move = piece.compliance * (force + cell.move * cell.stiffness)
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
