"""Means with their intervals, over outcomes or over days, and paired differences between plans."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import stdtr, stdtrit

from wtuc_cli.report.analysis.statistics import LEVEL, Difference, Values, holm
from wtuc_cli.report.wording import Named


@dataclass(frozen=True)
class Mean:
    value: float
    error: float  # the standard error
    freedom: float  # of Student's t; under 1, there is too little for an interval

    @property
    def margin(self) -> float | None:
        """Half the width of the confidence interval."""
        return self.error * stdtrit(self.freedom, 1 - LEVEL / 2) if self.freedom >= 1 else None

    @property
    def p_value(self) -> float:
        """Two-sided, against a true mean of 0."""
        if self.freedom < 1 or not self.value:
            return 1.0
        return 2 * float(stdtr(self.freedom, -abs(self.value) / self.error)) if self.error else 0.0


def weighted_mean(values: Values, probability: Values) -> Mean:
    """Of independent outcomes. Unequal probabilities count as Kish's effective sample size."""
    mean, size = float(probability @ values), round(1 / float(probability @ probability), 9)
    variance = float(probability**2 @ (values - mean) ** 2) * size / max(size - 1, 1)
    return Mean(mean, math.sqrt(variance), size - 1)


def serial_mean(values: Values) -> Mean:
    """Of days, each of which is like the one before.

    The error comes from the series' slowest cosine waves (Müller and Watson, "Low-Frequency
    Econometrics", 2015). Their number is the rule of Lazarus, Lewis, Stock and Watson (2018).
    """
    from scipy.fft import dct

    waves = dct(values, norm="ortho")[1 : 1 + int(0.4 * len(values) ** (2 / 3))]
    # A few waves can be small by chance, so the error is never under that of independent days.
    variance = max(float(waves @ waves) / len(waves), values.var(ddof=1)) if len(waves) else 0.0
    return Mean(float(values.mean()), math.sqrt(variance / len(values)), len(waves))


def quantiles(values: Values, probability: Values, shares: Sequence[float]) -> Values:
    """For each share, the least value that is not exceeded with that probability."""
    order = np.argsort(values)
    reached = np.cumsum(probability[order]) + 1e-9  # for the rounding of the sum
    return values[order][np.searchsorted(reached, shares)]


@dataclass(frozen=True)
class Paired(Difference):
    """A paired t-test."""

    excess: Mean  # of b's cost over a's
    a_cheaper: float  # the probability, or the share of the days


@dataclass(frozen=True)
class Pairing:
    """Plans that met the same outcomes or days, the cheapest first."""

    unit: str  # "outcome" or "day"
    count: int
    names: list[Named]
    pairs: list[Paired]


def paired(
    costs: Sequence[Values], probability: Values, mean: Callable[[Values], Mean]
) -> list[Paired]:
    """Every pair, with Holm's correction. A difference of less than a cent is none."""
    pairs = list(combinations(range(len(costs)), 2))
    excesses = (np.round(costs[b] - costs[a], 2) for a, b in pairs)
    found = [(mean(own), float(probability @ (own > 0))) for own in excesses]
    p_values = [excess.p_value for excess, _ in found]
    return [
        Paired(*pair, pair[own[0].value < 0], p_value, p_holm, *own)
        for pair, own, p_value, p_holm in zip(pairs, found, p_values, holm(p_values), strict=True)
    ]
