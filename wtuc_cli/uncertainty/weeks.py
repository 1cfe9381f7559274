"""How sure a mean is, over outcomes that were drawn from the same few weeks of a history."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def error_by_weeks(
    values: NDArray[np.float64], probability: NDArray[np.float64], weeks: Sequence[int]
) -> tuple[float, int]:
    """The standard error of the weighted mean, and its degrees of freedom.

    The jackknife leaves out one whole week at a time (MacKinnon, Nielsen and Webb, 2023).
    """
    _, week = np.unique(weeks, return_inverse=True)
    chances, totals = np.bincount(week, probability), np.bincount(week, probability * values)
    if (count := len(chances)) < 2:
        return 0.0, 0
    means = (totals.sum() - totals) / (chances.sum() - chances)
    return math.sqrt((count - 1) * means.var()), count - 1
