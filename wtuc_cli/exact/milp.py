"""A mixed-integer programme in HiGHS, built from whole arrays of columns and rows."""

from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

Columns = NDArray[np.int32]
Term = tuple[Columns, ArrayLike]  # columns and their coefficients
ABSENT = -1  # stands for a column that is zero


class Milp:
    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self.highs.silent()

    def columns(
        self, low: ArrayLike, high: ArrayLike, cost: ArrayLike = 0.0, *, whole: bool = False
    ) -> Columns:
        """New columns, in the shape that the arguments broadcast to."""
        arrays = np.broadcast_arrays(low, high, cost)
        low, high, cost = (array.ravel().astype(float) for array in arrays)
        first, count = self.highs.getNumCol(), arrays[0].size
        columns = np.arange(first, first + count, dtype=np.int32)
        _require(self.highs.addVars(count, low, high))
        _require(self.highs.changeColsCost(count, columns, cost))
        if whole:
            _require(self.highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8)))
        return columns.reshape(arrays[0].shape)

    def rows(
        self,
        terms: Sequence[Term],
        low: ArrayLike = -np.inf,
        high: ArrayLike = np.inf,
        where: ArrayLike = True,
    ) -> None:
        """`low <= sum of weight * column <= high`, for each place in the arrays."""
        shape = terms[0][0].shape
        chosen = np.broadcast_to(where, shape)

        def flat(values: ArrayLike, kind: type = float) -> NDArray:
            return np.broadcast_to(values, shape)[chosen].astype(kind)

        columns = np.stack([flat(columns, np.int32) for columns, _ in terms], axis=1)
        weights = np.stack([flat(weight) for _, weight in terms], axis=1)
        used = (columns != ABSENT) & (weights != 0)
        lengths = used.sum(axis=1)
        starts = (lengths.cumsum() - lengths).astype(np.int32)
        entries = (int(lengths.sum()), starts, columns[used], weights[used])
        _require(self.highs.addRows(len(starts), flat(low), flat(high), *entries))


def earlier(columns: Columns, hours: int) -> Columns:
    """Each hour's column from this many hours before. Hours are the last axis."""
    shifted = np.full_like(columns, ABSENT)
    shifted[..., hours:] = columns[..., : max(0, columns.shape[-1] - hours)]
    return shifted


def _require(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused the model; its figures may differ too much in size")
