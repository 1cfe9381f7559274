"""Means with their intervals, over outcomes or over days, and paired differences between plans."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from wtuc_cli.report.analysis.statistics import LEVEL, Array, tested_pairs
from wtuc_cli.report.wording import Named

# With one degree of freedom, Student's factor is 12.7, and the interval says more of the sample's
# size than of the plans. Two take 3 outcomes, 3 weeks of a history, or 12 days.
_LEAST_FREEDOM = 2
# A normal sample has a kurtosis of 3, and an exponential one of 9. Above this, a few outcomes, such
# as those that shed load, make up most of the variance.
_HEAVY_TAIL_KURTOSIS = 10


@dataclass(frozen=True)
class Mean:
    value: float
    error: float  # the standard error
    freedom: float  # of Student's t
    sample: str  # what it was taken over, and how many, as in "days (7)"

    @property
    def has_interval(self) -> bool:
        return self.freedom >= _LEAST_FREEDOM

    @property
    def margin(self) -> float | None:
        """Half the width of the confidence interval."""
        return self.error * stdtrit(self.freedom, 1 - LEVEL / 2) if self.has_interval else None

    @property
    def p_value(self) -> float:
        """Two-sided, against a true mean of 0. It is NaN where there is no interval."""
        if not self.has_interval:
            return math.nan
        if not self.value:
            return 1.0
        return 2 * float(stdtr(self.freedom, -abs(self.value) / self.error)) if self.error else 0.0


def why_no_verdict(means: Iterable[Mean | None]) -> str:
    """A sentence, if the sample of any of these is too small."""
    samples = [mean.sample for mean in means if mean and not mean.has_interval]
    if not samples:
        return ""
    return f"There are too few {samples[0]} for an interval, so there is no verdict."


def weighted_mean(values: Array, probability: Array) -> Mean:
    """Of independent outcomes. Unequal probabilities count as Kish's effective sample size."""
    mean, size = float(probability @ values), round(1 / float(probability @ probability), 9)
    variance = float(probability**2 @ (values - mean) ** 2) * size / max(size - 1, 1)
    count = f"{len(values):,}" if size == len(values) else f"in effect {size:.1f}"
    freedom = _freedom(probability * (values - mean), size)
    return Mean(mean, math.sqrt(variance), freedom, f"outcomes ({count})")


def _freedom(deviations: Array, size: float) -> float:
    """Student's, unless few outcomes make up the variance, which is then far less well known.

    The degrees of freedom are then matched to the variance of that variance (Satterthwaite).
    """
    if not (fourth_powers := float((deviations**4).sum())):
        return size - 1
    carriers = float((deviations**2).sum()) ** 2 / fourth_powers  # the size over the kurtosis
    return 2 * carriers if size / carriers > _HEAVY_TAIL_KURTOSIS else size - 1


def serial_mean(values: Array) -> Mean:
    """Of days, each of which is like the one before.

    The error comes from the series' slowest cosine waves (Müller and Watson, "Low-Frequency
    Econometrics", 2015). Their number is the rule of Lazarus, Lewis, Stock and Watson (2018).
    """
    from scipy.fft import dct

    waves = dct(values, norm="ortho")[1 : 1 + int(0.4 * len(values) ** (2 / 3))]
    # A few waves can be small by chance, so the error is never under that of independent days.
    variance = max(float(waves @ waves) / len(waves), values.var(ddof=1)) if len(waves) else 0.0
    error = math.sqrt(variance / len(values))
    return Mean(float(values.mean()), error, len(waves), f"days ({len(values):,})")


def quantiles(values: Array, probability: Array, shares: Sequence[float]) -> Array:
    """For each share, the least value that is not exceeded with that probability."""
    order = np.argsort(values)
    reached = np.cumsum(probability[order]) + 1e-9  # for the rounding of the sum
    return values[order][np.searchsorted(reached, shares)]


def paired(
    costs: Mapping[Named, Array], probability: Array, mean: Callable[[Array], Mean]
) -> pd.DataFrame:
    """A paired t-test of every two plans, the cheaper first. Less than a cent is no difference."""
    names, rows = sorted(costs, key=lambda own: round(float(probability @ costs[own]), 2)), []
    for a, b in combinations(names, 2):
        excesses = np.round(costs[b] - costs[a], 2)
        own, share = mean(excesses), probability @ (excesses > 0)
        effects = own.value, own.margin, 100 * share, why_no_verdict([own])
        rows.append((a, b, own.value >= 0, own.p_value, *effects))
    keys = "mean_difference", "mean_difference_margin", "a_cheaper_pct", "why_no_verdict"
    return tested_pairs(rows, *keys).assign(count=len(probability))
