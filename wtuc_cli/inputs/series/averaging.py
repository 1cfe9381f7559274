"""From values at any short step to one for each hour."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS

Integers = NDArray[np.int64]
Numbers = NDArray[np.float64]


class Averages(NamedTuple):
    values: Numbers  # NaN in an hour that lacks half of its steps, or more
    covered: Numbers  # the share of each hour that has values
    steps: list[int]  # the lengths of period that were met, in seconds


def hourly_averages(
    seconds: Integers, values: Numbers, hours: int, *, ended: bool, is_energy: bool
) -> Averages:
    """`seconds` rise, and count from hour 1. Rows outside the hours only show the step.

    A value holds until the next, and for one step at most. Energies are turned into power.
    """
    if not len(seconds):
        return Averages(np.full(hours, np.nan), np.zeros(hours), [])
    gaps = np.diff(seconds)
    gaps = np.r_[gaps[:1], gaps] if ended else np.r_[gaps, gaps[-1:]]
    gaps = np.minimum(gaps, HOUR_SECONDS) if len(gaps) else np.array([HOUR_SECONDS])
    steps = _steps(seconds, gaps)
    inside = (seconds >= 0) & (seconds < hours * HOUR_SECONDS)
    places, weights = seconds[inside] // HOUR_SECONDS, np.minimum(gaps, steps)[inside]
    power = values[inside] * (HOUR_SECONDS / steps[inside] if is_energy else 1)
    covered = np.bincount(places, weights, hours)
    means = np.bincount(places, power * (weights / covered[places]), hours).astype(np.float64)
    # Rounding takes off what the sum added; an hour with one value keeps it to the last bit.
    means = np.where(np.bincount(places, minlength=hours) > 1, means.round(9), means)
    means[2 * covered <= HOUR_SECONDS] = np.nan
    return Averages(means, covered / HOUR_SECONDS, np.unique(steps[inside]).tolist())


def _steps(seconds: Integers, gaps: Integers) -> Integers:
    """The usual gap around each row, as an operator may change its step within one file."""
    days = np.flatnonzero(np.diff(seconds // DAY_SECONDS)) + 1
    usual = [np.sort(each)[(len(each) - 1) // 2] for each in np.split(gaps, days)]
    steps = np.repeat(usual, np.diff(np.r_[0, days, len(gaps)]))
    # Six equal gaps on end are no accident, even on a day that has more of another length.
    firsts = np.flatnonzero(np.diff(gaps, prepend=-1))
    lengths = np.diff(firsts, append=len(gaps))
    return np.where(np.repeat(lengths >= 6, lengths), gaps, steps)
