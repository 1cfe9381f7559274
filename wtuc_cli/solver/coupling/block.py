"""What a block of coupling rows is.

A row holds a weighted sum of quantities, over some hours, to a limit. A block scales its rows so
that one unit is about one MW. Tolerances and prices then mean the same in every row.
"""

from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.model.unit import ROUNDING_MW

BINDING_MW = 1e-3  # a row with less room binds
NO_BRANCH = -1


class Quantity(Enum):
    """What a row can count. The comments say what the items of each are."""

    OUTPUT = auto()  # units, then farms
    ON = auto()  # units, then farms
    STARTS = auto()  # units
    TONNES = auto()  # units; convex in the output, so no weight may be negative
    RENEWABLE = auto()  # renewables
    STORE = auto()  # stores; the discharge less the charge
    DISCHARGE = auto()  # stores
    LINK = auto()  # links
    UNSERVED = auto()  # buses
    SURPLUS = auto()  # buses
    LOAD = auto()  # buses, or the one system. As it is counted, a row holds in every outcome.


OF_UNITS = (Quantity.OUTPUT, Quantity.ON, Quantity.STARTS, Quantity.TONNES)
Amounts = dict[Quantity, FloatTable]  # by item and hour
Ranges = dict[Quantity, tuple[FloatTable, FloatTable]]  # the least and the most amounts
Weights = dict[Quantity, Floats]  # by item; a quantity that is left out has none

ROW = np.dtype(
    [
        ("sum", "i8"),  # names its weights
        ("first", "i8"),
        ("end", "i8"),  # the hour after its last
        ("limit", "f8"),  # the most that the sum may be
        ("price", "f8"),  # dollars for each unit beyond that; infinite if the row is hard
        ("miss", "i8"),  # rows with the same number pay once, for the largest excess among them
        ("reward", "f8"),  # dollars for each unit under the limit; only an elastic row has one
    ]
)
Rows = NDArray[Any]


def new_rows(**fields: ArrayLike) -> Rows:
    """Rows from a value, or an array, for fields of ROW."""
    rows = np.zeros(np.broadcast(*fields.values()).size, ROW)
    for name, values in fields.items():
        rows[name] = values
    return rows


class Block:
    """It either lists its rows, or is lazy: it has too many, and names those that are broken."""

    quantities: frozenset[Quantity]
    listed: Rows = np.zeros(0, ROW)
    is_lazy = False
    most_cost = 0.0  # that its priced rows can add to any schedule

    def weights(self, sum_: int) -> Weights:
        raise NotImplementedError

    def branches(self, rows: Rows) -> NDArray[np.int64]:
        """For each of its rows: the place in the network of the branch that it limits."""
        return np.full(len(rows), NO_BRANCH)

    def broken(
        self, amounts: Amounts, hours: NDArray[np.intp], over: float = ROUNDING_MW
    ) -> tuple[Rows, Floats]:
        """Of a lazy block: for each miss in these hours the worst row, and its excess.

        That excess is `over` this, which may be as low as -BINDING_MW.
        """
        raise NotImplementedError
