"""A mixed-integer programme, built from whole arrays of columns and rows.

Fixed columns, and rows that cannot bind, never reach HiGHS. So a programme in which little is free
is small, whatever the size of the problem.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.highs import Options, new_highs, require_ok

Columns = NDArray[np.int32]
Term = tuple[Columns, Any]  # columns and their coefficients
ZERO = 0  # the column that is always zero

_ROUNDING = 1e-9


class KeptRows(NamedTuple):
    """Rows that always reach HiGHS, so that their limits can change and their duals be read."""

    places: NDArray[np.int32]  # their numbers in HiGHS
    fixed: NDArray[np.float64]  # the sum of their fixed columns, which HiGHS's limits leave out


class Programme:
    """Every cost that is added counts `weight` times, as for the probability of a scenario."""

    def __init__(self, cost_scale: float) -> None:
        self.low, self.high, self._cost = np.zeros((3, 1))
        self._whole, self.free = np.zeros((2, 1), bool)
        self.hour = np.full(1, -1)  # by column: the hour that settles it, or -1
        self._rows: list[tuple[NDArray, ...]] = []
        self.cost_scale, self.weight = cost_scale, 1.0

    def columns(
        self,
        low: ArrayLike,
        high: ArrayLike,
        cost: ArrayLike = 0.0,
        *,
        whole: bool = False,
        kept: ArrayLike = False,
        later_h: ArrayLike = 0,
    ) -> Columns:
        """New columns, in the shape that the arguments broadcast to.

        Their hours are the second axis, or the only one, and they are settled `later_h` after it.
        Those that are `kept` reach HiGHS even if they are fixed, so that their limits can change.
        """
        low, high, cost, kept, later_h = np.broadcast_arrays(low, high, cost, kept, later_h)
        real = (low != 0) | (high != 0) | kept
        hour = np.nonzero(real)[min(1, real.ndim - 1)] if real.ndim else -1
        low, high, cost = low[real], high[real], self.weight * cost[real]
        columns = np.full(real.shape, ZERO, np.int32)
        columns[real] = np.arange(len(low)) + len(self.low)
        self.low, self.high = np.append(self.low, low), np.append(self.high, high)
        self._cost = np.append(self._cost, cost)
        self.free = np.append(self.free, (low < high) | kept[real])
        self._whole = np.append(self._whole, np.full(len(low), whole))
        self.hour = np.append(self.hour, hour + later_h[real])
        return columns

    def charge(self, columns: Columns, cost: NDArray) -> None:
        real = columns != ZERO
        self._cost[columns[real]] += self.weight * np.broadcast_to(cost, real.shape)[real]

    def waive_costs(self, but: Columns) -> None:
        self._cost *= np.isin(np.arange(len(self._cost)), but)

    def rows(
        self, where: NDArray[np.bool_], terms: Sequence[Term], low: ArrayLike, high: ArrayLike
    ) -> None:
        """`low <= sum of weight * column <= high` at each place chosen.

        Columns with more axes than `where` are summed over the further ones.
        """
        if where.any():
            self._add_rows(where, terms, low, high, kept=False)

    def kept_rows(self, terms: Sequence[Term], low: NDArray, high: ArrayLike) -> KeptRows:
        """A row for each of `low`."""
        first = sum(len(lows) for lows, *_ in self._rows)
        fixed = self._add_rows(np.ones(len(low), bool), terms, low, high, kept=True)
        return KeptRows(np.arange(first, first + len(low), dtype=np.int32), fixed)

    def _add_rows(
        self,
        where: NDArray[np.bool_],
        terms: Sequence[Term],
        low: ArrayLike,
        high: ArrayLike,
        *,
        kept: bool,
    ) -> NDArray[np.float64]:
        count = int(where.sum())

        def chosen(values: ArrayLike, shape: tuple[int, ...]) -> NDArray:
            return np.broadcast_to(values, shape)[where].reshape(count, -1)

        shapes = [where.shape + columns.shape[where.ndim :] for columns, _ in terms]
        pairs = list(zip(terms, shapes, strict=True))
        columns = np.hstack([chosen(columns, shape) for (columns, _), shape in pairs])
        weights = np.hstack([chosen(weights, shape) for (_, weights), shape in pairs])
        row, place = np.nonzero((columns != ZERO) & (np.abs(weights) > _ROUNDING))
        columns, weights = columns[row, place], weights[row, place].astype(float)
        ends = weights * self.low[columns], weights * self.high[columns]
        free = self.free[columns]
        least, most, fixed = (
            np.bincount(row, each, count)
            for each in (np.minimum(*ends), np.maximum(*ends), np.where(free, 0, ends[0]))
        )
        low, high = chosen(low, where.shape)[:, 0], chosen(high, where.shape)[:, 0]
        # Where nothing can mend it, a miss within rounding must not make the programme infeasible.
        low = np.where(most > low - ROUNDING_MW, np.minimum(low, most), low)
        high = np.where(least < high + ROUNDING_MW, np.maximum(high, least), high)
        binding = (least < low - _ROUNDING) | (most > high + _ROUNDING) | kept
        used = free & binding[row]
        lengths = np.bincount(row[used], minlength=count)[binding]
        limits = (low - fixed)[binding], (high - fixed)[binding]
        self._rows.append((*limits, lengths, columns[used], weights[used]))
        return fixed.astype(float)

    @property
    def has_whole_columns(self) -> bool:
        return bool((self._whole & self.free).any())

    def load(self, options: Options, *, whole: bool = True) -> highspy.Highs:
        highs, free = new_highs(options), self.free
        none = (np.zeros(0),) * 2 + (np.zeros(0, int),) * 2 + (np.zeros(0),)
        low, high, lengths, columns, weights = map(
            np.concatenate, zip(none, *self._rows, strict=True)
        )
        count, cost = int(free.sum()), self.cost_scale * self._cost
        # One whole column more, so that HiGHS takes even a forced problem for a MILP.
        model: list[Any] = [count + 1, len(low), len(weights), highspy.MatrixFormat.kRowwise]
        model += [highspy.ObjSense.kMinimize, float((cost[~free] * self.low[~free]).sum())]
        model += [np.r_[each[free], 0] for each in (cost, self.low, self.high)]
        model += [low, high, np.r_[0, lengths.cumsum()].astype(np.int32)]
        model += [self.places(columns), weights]
        model += [(np.r_[self._whole[free], True] & whole).astype(np.int32)]
        require_ok(highs.passModel(*model))
        return highs

    def all_values(self, free_values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Every column's value, from those of the columns that HiGHS has."""
        values = self.low.copy()
        values[self.free] = free_values[: np.count_nonzero(self.free)]
        return values

    def places(self, columns: Columns) -> Columns:
        """The numbers that these columns have in HiGHS, or -1 for those that are fixed."""
        return np.where(self.free, self.free.cumsum() - 1, -1).astype(np.int32)[columns]

    def suggest(self, highs: highspy.Highs, columns: Columns, values: NDArray) -> None:
        """Give HiGHS a start for these columns. It works out the rest."""
        places = self.places(columns)
        free = places >= 0
        highs.setSolution(int(free.sum()), places[free], values[free].astype(float))


def earlier(columns: Columns, hours: int) -> Columns:
    """Each hour's column from this many hours before. Hours are the second axis."""
    shifted = np.full_like(columns, ZERO)
    shifted[:, hours:] = columns[:, : max(0, columns.shape[1] - hours)]
    return shifted


def recent(columns: Columns, hours: int) -> Columns:
    """[group, hour, lag]: the columns of this hour and the hours before it."""
    padded = np.pad(columns, ((0, 0), (hours - 1, 0)), constant_values=ZERO)
    return sliding_window_view(padded, hours, axis=1)[:, :, ::-1]


def coming(columns: Columns, hours: int) -> Columns:
    """[group, hour, lead]: the columns of the next hour and the hours after it."""
    padded = np.pad(columns[:, 1:], ((0, 0), (0, hours)), constant_values=ZERO)
    return sliding_window_view(padded, hours, axis=1)
