"""Commits the fast-start units for one hour. In later hours they stay relaxed (relax and fix)."""

import math

import numpy as np

from wtuc_cli.kernels.jit import Floats, Ints
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.operator.view import Answer, OpenView

WHOLE = 1e-9  # a share this near 0 or 1 is whole: times a unit's MW, it is within tolerance


def commit(view: OpenView, cells: Ints, least_mw: Floats, unserved: Ints) -> Answer:
    """`cells` are the hour's columns for being on, of units whose minimum outputs are `least_mw`.

    A dive decides, unless it fails or sheds load. That is too dear to leave to a heuristic.
    """
    relaxed = view.solve()
    if relaxed.cost == math.inf or not is_partial(relaxed.values[cells]).any():
        return relaxed
    limits = view.limits[:, cells]
    best = _dive(view, cells, least_mw, relaxed)
    if best.cost < math.inf and not (best.values[unserved] > ROUNDING_MW).any():
        return best
    view.limits[:, cells] = limits
    return commit_exactly(view, cells)


def commit_exactly(view: OpenView, cells: Ints) -> Answer:
    """The cheapest answer in which these columns are whole."""
    if (best := view.solve_whole(cells)).cost < math.inf:
        view.limits[:, cells] = best.values[cells].round()
        best = view.solve()  # only a linear programme has prices
    return best


def settle_stops(view: OpenView, cells: Ints, least_mw: Floats, found: Answer) -> Answer:
    """`cells` are the next hour's, of running units that can stop only from a low output.

    A partial stop would allow an output now from which no whole stop can follow.
    """
    if not is_partial(found.values[cells]).any():
        return found
    settled = _dive(view, cells, least_mw, found)
    return settled if settled.cost < math.inf else found


def _dive(view: OpenView, cells: Ints, least_mw: Floats, node: Answer) -> Answer:
    """At each step, try with every partly committed unit on, and then rule out the least wanted.

    The idle units that are no smaller go with it, or each in turn would take its place.
    """
    best, limits = Answer(math.inf, np.zeros(0), None), view.limits[:, cells]
    while node.cost < best.cost:
        shares = node.values[cells]
        if not (partial := is_partial(shares)).any():
            return node
        view.limits[:, cells] = shares > WHOLE
        best = min(best, view.solve(), key=lambda each: each.cost)
        least = np.argmin(np.where(partial, shares, np.inf))
        limits[1, (shares <= shares[least]) & (least_mw >= least_mw[least])] = 0
        view.limits[:, cells] = limits
        node = view.solve()
    return best


def is_partial(shares: Floats) -> np.ndarray:
    return np.abs(shares - shares.round()) > WHOLE
