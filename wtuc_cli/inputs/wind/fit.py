"""Hourly Weibull parameters from measured speeds. Equation numbers are the paper's."""

import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_SERIES_ROWS, MAX_WEIBULL_K, MIN_WEIBULL_C, MIN_WEIBULL_K
from wtuc_cli.inputs.wind.options import WindOptions, as_flags
from wtuc_cli.inputs.wind.samples import Samples, read_samples
from wtuc_cli.inputs.wind.site import Site
from wtuc_cli.inputs.writers import hourly_csv

Speeds = NDArray[np.float64]

_DECIMALS = 4  # so that a config gives the same problem from the measurements or from their fit
_UNIX_HOUR = 24 * datetime.date(1970, 1, 1).toordinal()
_FOUR_CENTURIES_SECONDS = 146_097 * 86_400  # after which the calendar repeats
_MOST_CONFLICTS = 0.05


@dataclass(frozen=True)
class Fit:
    """Each field has one entry for each hour of the day; the first is 00:00 to 01:00."""

    k: tuple[float, ...]
    c: tuple[float, ...]
    speeds: tuple[Speeds, ...]  # one mean a day, in m/s

    def csv(self) -> str:
        means = [round(float(speeds.mean()), _DECIMALS) for speeds in self.speeds]
        samples = [len(speeds) for speeds in self.speeds]
        return hourly_csv({"k": self.k, "c": self.c, "samples": samples, "mean_speed": means})


def fit_files(
    paths: Sequence[Path],
    options: WindOptions,
    *,
    notes: list[str],
    as_keys: bool = False,
    site: Site | None = None,
) -> Fit:
    """Fit the speeds for a farm at this `site`, or else as they were measured.

    With `as_keys`, messages name options as a config does, not as flags.
    """
    try:
        return _fit(paths, options, notes, as_keys, site)
    except InputError as error:
        raise error if as_keys else InputError(*map(as_flags, error.messages)) from None


def _fit(
    paths: Sequence[Path], options: WindOptions, notes: list[str], as_keys: bool, site: Site | None
) -> Fit:
    source = str(paths[0]) + (f" and {len(paths) - 1} more" if paths[1:] else "")
    if options.shear is not None and options.hub_height is None:
        raise InputError("`shear` needs `hub_height` too")
    distinct = {path.resolve(): path for path in paths}.values()
    files = (
        (path, read_samples(path, options, notes, as_keys=as_keys, site=site)) for path in distinct
    )
    seconds, speeds = _pooled(files, options, notes)
    hours = seconds // 3600
    if options.months:
        months = (hours - _UNIX_HOUR).astype("datetime64[h]").astype("datetime64[M]").astype(int)
        chosen = np.isin(months % 12 + 1, options.months)
        notes.append(f"{source}: {(~chosen).sum():,} rows of other months are left out")
        hours, speeds = hours[chosen], speeds[chosen]
    clock_hours, places, counts = np.unique(hours, return_inverse=True, return_counts=True)
    means = np.bincount(places, speeds, len(counts)) / counts
    by_hour = tuple(means[clock_hours % 24 == hour] for hour in range(24))
    _require_enough(source, by_hour, options)
    if options.method == "mle" and (calm := int((means == 0).sum())):
        notes.append(f"{source}: maximum likelihood leaves out the {calm:,} hours of no wind")
    estimate = maximum_likelihood if options.method == "mle" else energy_pattern_factor
    k, c = np.round([estimate(speeds) for speeds in by_hour], _DECIMALS).T
    if (unfit := ~((k > MIN_WEIBULL_K) & (k < MAX_WEIBULL_K) & (c >= MIN_WEIBULL_C))).any():
        raise InputError(
            f"{source}: the speeds of hour {unfit.argmax() + 1} are all zero or all alike, and fit "
            "no Weibull distribution; check `column`"
        )
    return Fit(tuple(k.tolist()), tuple(c.tolist()), by_hour)


def energy_pattern_factor(speeds: Speeds) -> tuple[float, float]:
    """Equations (35) to (37)."""
    mean = float(speeds.mean())
    if mean < MIN_WEIBULL_C:
        return math.nan, math.nan
    k = 1 + 3.69 / float(np.mean((speeds / mean) ** 3)) ** 2
    return k, mean / math.gamma(1 + 1 / k)


def maximum_likelihood(speeds: Speeds) -> tuple[float, float]:
    from scipy.optimize import brentq  # slow to import

    if not speeds.any():
        return math.nan, math.nan
    shares = speeds[speeds > 0] / speeds.max()  # so that no power overflows

    def slope(k: float) -> float:
        return np.average(np.log(shares), weights=shares**k) - 1 / k - np.log(shares).mean()

    if not slope(MIN_WEIBULL_K) < 0 < slope(MAX_WEIBULL_K):
        return math.nan, math.nan
    k = brentq(slope, MIN_WEIBULL_K, MAX_WEIBULL_K)
    return k, float(speeds.max() * np.mean(shares**k) ** (1 / k))


def _pooled(
    files: Iterable[tuple[Path, Samples]], options: WindOptions, notes: list[str]
) -> tuple[NDArray[np.int64], Speeds]:
    """Downloads of one station may overlap. Files that disagree are not of one station."""
    seconds, speeds, heights = np.zeros(0, np.int64), np.zeros(0), set()
    for number, (path, own) in enumerate(files):
        times = own.seconds + (0 if own.timed else number * _FOUR_CENTURIES_SECONDS)
        _, here, there = np.intersect1d(times, seconds, return_indices=True)
        conflicts = (np.abs(own.speeds[here] - speeds[there]) > 0.1).sum()
        if conflicts > max(24, _MOST_CONFLICTS * len(here)):
            cause = f"{conflicts:,} of its times have another speed in an earlier file"
            raise InputError(f"{path}: {cause}; fit one station at a time")
        if not (new := ~np.isin(times, times[here])).all():
            notes.append(f"{path}: {(~new).sum():,} rows repeat an earlier file; dropped")
        seconds, speeds = np.append(seconds, times[new]), np.append(speeds, own.speeds[new])
        if len(speeds) > MAX_SERIES_ROWS:
            raise InputError(f"{path}: the files are over the limit of {MAX_SERIES_ROWS:,} rows")
        heights |= {own.height_m} - {None}
        if len(heights) > 1 and not options.hub_height:
            cause = "the files are from different heights"
            raise InputError(f"{path}: {cause}; bring them to one `hub_height`")
    return seconds, speeds


def _require_enough(source: str, by_hour: tuple[Speeds, ...], options: WindOptions) -> None:
    counts, least = [len(speeds) for speeds in by_hour], options.min_samples
    if not (short := [str(hour) for hour, count in enumerate(counts, start=1) if count < least]):
        return
    wider = ", widen `months`" if options.months else ""
    remedy = f"give a longer record{wider} or lower `min_samples`"
    if min(counts) == 0 and max(counts) >= least:
        remedy = "steps of 3 or 6 hours will not do; if it has every hour, check `time_column`"
    which = "every hour" if len(short) == 24 else f"hour {', '.join(short)}"
    raise InputError(
        f"{source}: too short to fit: {which} of the day has too few samples (as few as "
        f"{min(counts)}, at one a day, where {least} are needed); {remedy}"
    )
