"""SciPy has this function too, but takes a sixth of a short batch's time to import."""

import numpy as np
from numpy.typing import NDArray


def lower_incomplete_gamma(a: NDArray[np.float64], x: NDArray[np.float64]) -> NDArray[np.float64]:
    """The integral of t^(a - 1) exp(-t) from 0 to x, by a series whose terms are all positive."""
    x = np.minimum(x, 2 * a + 50)  # the rest of the integral is lost in rounding
    steps = np.arange(1, 2 * x.max(initial=0) + 40)  # and so are further terms
    terms = np.cumprod(x[:, None] / (a[:, None] + steps), axis=1)
    return x**a * np.exp(-x) / a * (1 + terms.sum(axis=1))
