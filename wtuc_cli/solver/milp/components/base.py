"""What the parts of the model have in common: the two rows of each hour."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.milp.programme import KeptRows, Programme, Term


class Component:
    """It adds its own columns and rows to a programme, and offers terms to the hourly rows.

    The terms have hours as their first axis.
    """

    output: list[Term]  # MW towards the load
    reserve: list[Term]  # MW towards the reserve rule: spare MW, or else capacity

    def counted(self, quantity: Quantity) -> list[Term]:
        """Its terms of a quantity that coupling rows count. These are by item, and then by hour."""
        return []

    def items(self, own: NDArray) -> NDArray:
        """The numbers that some of its own items have in the system."""
        return own

    def output_and_reserve(self) -> list[Term]:
        return [*self.output, *self.reserve]

    def cover(self, system: System) -> list[Term]:
        """Its terms in the hour's second row."""
        return self.output_and_reserve() if system.deliverable else self.reserve


class HourlyRows(NamedTuple):
    balance: KeptRows
    cover: KeptRows  # of the load and the reserve together


def add_hourly_rows(milp: Programme, system: System, parts: Sequence[Component]) -> HourlyRows:
    """Deliverable reserve has the balance added to it. The row then reads as a knapsack, as that
    of the capacity rule does, and HiGHS draws cuts from it.
    """
    load_mw, cover_mw = demands_mw(system)
    output = [term for part in parts for term in part.output]
    cover = [term for part in parts for term in part.cover(system)]
    return HourlyRows(
        milp.kept_rows(output, load_mw, load_mw), milp.kept_rows(cover, cover_mw, np.inf)
    )


def demands_mw(system: System) -> FloatTable:
    """What the two hourly rows must reach."""
    if system.deliverable:
        return np.array([system.load_mw, system.load_mw + system.reserve_mw])
    # Half of the rounding, since a store fills the row exactly, to HiGHS's own tolerance.
    return np.array([system.load_mw, system.required_mw - ROUNDING_MW / 2])


def by_hour(term: Term) -> Term:
    """The term with its second axis, which must be the hours, first."""
    columns, weights = term
    return columns.swapaxes(0, 1), np.broadcast_to(weights, columns.shape).swapaxes(0, 1)
