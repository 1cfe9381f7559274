"""Cuts from lazy rows, which are simple flow covers (Padberg, Van Roy and Wolsey, 1985).

A linear programme commits just the share of a unit that its line can carry, and so pays only that
share of its running costs. But a unit that is a share on can use only that share of the line.
"""

import numpy as np

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.solver.coupling.block import Amounts, Block, Quantity, Ranges, Rows, Weights

_WHOLE = 1e-4  # a share this near to 0 or 1 counts as whole
_LEAST_DEPTH_MW = 0.1


class FlowCovers(Block):
    """A cut reads `sum over some units of (weight * output - room * on) <= 0`. It shares the miss
    of its row. `room` is what the row leaves if all else is as far out of the way as it can be.

    `ranges` must cover every quantity that the rows count. The cuts hold only within them.
    """

    quantities = frozenset({Quantity.OUTPUT, Quantity.ON})

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._least: dict[int, Floats] = {}  # by the sum of a row, and hour
        self._names: dict[tuple[int, bytes, float], int] = {}
        self._sums: list[Weights] = []

    def weights(self, sum_: int) -> Weights:
        return self._sums[sum_]

    def cuts(self, rows: Rows, missed: Floats, weights: Amounts, amounts: Amounts) -> Rows:
        """Those that the amounts break, of these hourly rows. `weights` are by sum and item."""
        mw, on = (amounts[each].T[rows["first"]] for each in (Quantity.OUTPUT, Quantity.ON))
        factors = weights[Quantity.OUTPUT][rows["sum"]]
        places = rows[["sum", "first"]].tolist()
        room = rows["limit"] - np.array([self._least_of(it, hour, weights) for it, hour in places])
        room = np.where(np.isfinite(room), room, -1)  # as beside a link without a limit
        beyond: FloatTable = factors * mw - room[:, None] * on
        chosen = (beyond > 0) & (np.abs(on - 0.5) < 0.5 - _WHOLE) & (room[:, None] >= 0)
        (broken,) = np.nonzero((beyond * chosen).sum(axis=1) > missed + _LEAST_DEPTH_MW)
        cuts = rows[broken]
        for cut, index in zip(cuts, broken, strict=True):
            units, rounded = chosen[index], np.ceil(room[index] * 1e3) / 1e3
            name = int(cut["sum"]), np.flatnonzero(units).tobytes(), rounded
            cut["sum"], cut["limit"] = self._names.setdefault(name, len(self._names)), 0
            if len(self._sums) < len(self._names):
                own = {Quantity.OUTPUT: factors[index] * units, Quantity.ON: -rounded * units}
                self._sums.append(own)
        return cuts

    def _least_of(self, sum_: int, hour: int, weights: Amounts) -> float:
        if sum_ not in self._least:
            self._least[sum_] = least = np.zeros(self._ranges[Quantity.OUTPUT][0].shape[1])
            for quantity, (low, high) in self._ranges.items():
                weight = weights[quantity][sum_]
                least += (
                    weight[weight > 0] @ low[weight > 0] + weight[weight < 0] @ high[weight < 0]
                )
        return self._least[sum_][hour]
