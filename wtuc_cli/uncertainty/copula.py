"""Outcomes of Weibull farms, by a Gaussian copula (Pinson and others, Wind Energy 12, 2009)."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.farm import Farm

_erfc = np.vectorize(math.erfc)  # SciPy's is quicker, but slow to import


def correlated(
    independent: Iterable[NDArray[np.float64]], correlation: float
) -> Iterator[NDArray[np.float64]]:
    """Standard normal tables, any two of which have this correlation. The first is unchanged.

    This is Cholesky's factor written out, since NumPy refuses a correlation of 1.
    """
    shared: NDArray[np.float64] | float = 0.0
    shared_variance = 0.0
    for own in independent:
        spread = math.sqrt(max(0.0, 1 - shared_variance))
        yield shared + spread * own
        weight = (correlation - shared_variance) / spread if spread else 0.0
        shared, shared_variance = shared + weight * own, shared_variance + weight**2


def draw_farm(farm: Farm, shocks: NDArray[np.float64], correlation: float) -> NDArray[np.float64]:
    """MW by outcome and hour. The normal variables behind the speeds are an AR(1) process."""
    normal, renewed = shocks.copy(), math.sqrt(1 - correlation**2)
    for hour in range(1, len(farm.k)):
        normal[:, hour] = correlation * normal[:, hour - 1] + renewed * normal[:, hour]
    chance_of_more = _erfc(normal / math.sqrt(2)) / 2
    return farm.power_curve_mw(farm.c * (-np.log(chance_of_more)) ** (1 / np.array(farm.k)))
