"""Outcomes of a forecast, from past forecasts and what came: a block bootstrap of residuals.

Outputs are taken as arcsin(sqrt(MW / rating)), in which errors have much the same size at every
level. What came is regressed on the forecast and its moving means. An outcome is that regression
of the new forecast, plus one stretch of past residuals, which is the same for every plant and for
their total. So it keeps the errors' ties between hours and between plants.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.uncertainty.streams import Purpose, stream

Numbers = NDArray[np.float64]

DAY_H = 24
LEAST_DAYS = 30
_WEEK_H = 168
_MEANS_OVER_H = (5, 13)  # a forecast is often right about a front, but wrong about its hour
_LEAST_UNBROKEN = 0.25  # with a smaller share of unbroken stretches, joined ones are drawn too
_COEFFICIENT_DECIMALS = 8  # so that the last bits of a machine's linear algebra do not matter


class ShortHistoryError(InputError):
    """The history has too few hours to draw outcomes from."""


@dataclass(frozen=True, eq=False)
class History:
    """MW by plant and hour, with NaN in the gaps. Hours are numbered on from `first_hour`."""

    names: tuple[str, ...]
    forecast_mw: Numbers
    actual_mw: Numbers
    first_hour: int = 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, History) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self.names)

    def _content(self) -> tuple[object, ...]:
        return self.names, self.first_hour, self.forecast_mw.tobytes(), self.actual_mw.tobytes()

    @property
    def hours(self) -> NDArray[np.int64]:
        return self.first_hour + np.arange(self.actual_mw.shape[1])

    @property
    def known(self) -> NDArray[np.bool_]:
        """By hour: whether every plant has both values."""
        return ~np.isnan((self.forecast_mw + self.actual_mw).sum(axis=0))

    def before(self, hour: int) -> "History":
        """What was known when this hour began."""
        past = np.s_[:, : max(0, hour - self.first_hour)]
        return replace(self, forecast_mw=self.forecast_mw[past], actual_mw=self.actual_mw[past])

    def during(self, mw: Numbers, start: int | None, hours: int) -> Numbers | None:
        """One of the two series in these hours, if it has them all."""
        if start is None or start < self.first_hour:
            return None
        part = mw[:, start - self.first_hour :][:, :hours]
        return part if part.shape[1] == hours and not np.isnan(part).any() else None


def draw_history(
    history: History,
    forecast_mw: Numbers,
    start: int | None,
    count: int,
    purpose: Purpose,
    random: np.random.RandomState,
) -> Numbers:
    """MW by outcome, plant and hour, for a forecast that begins in the history's hour `start`.

    No stretch comes twice until all have come.
    """
    hours, solar = forecast_mw.shape[1], _is_solar(history)
    usable, pool, stretches = _drawn_stretches(history, hours, start, count, purpose, random)

    def drawn_mw(plants: NDArray[np.intp]) -> tuple[Numbers, float]:
        """Of these plants together: their MW by outcome and hour, and their rating."""
        series = (history.forecast_mw, history.actual_mw, forecast_mw)
        past_mw, came_mw, new_mw = (each[plants].sum(axis=0) for each in series)
        rating_mw = max(past_mw[usable].max(), came_mw[usable].max(), new_mw.max()) or 1.0
        past, came, new = (_angle(each, rating_mw) for each in (past_mw, came_mw, new_mw))
        regressors = _regressors(past)
        fit = np.linalg.lstsq(regressors[usable], came[usable], rcond=None)[0]
        fit = fit.round(_COEFFICIENT_DECIMALS)
        residuals = came - regressors @ fit
        angle = _regressors(new) @ fit + _like(residuals[pool], residuals[usable])[stretches]
        mw = rating_mw * np.sin(np.clip(angle, 0, np.pi / 2)) ** 2
        return np.where(solar[plants[0]] & (new_mw == 0), 0, mw), rating_mw

    mw = np.empty((count, *forecast_mw.shape))
    for kind in set(solar):
        plants = np.flatnonzero(solar == kind)
        each_mw, ratings_mw = zip(*map(drawn_mw, plants[:, None]), strict=True)
        most_mw = np.array(ratings_mw)[:, None] * ~(kind & (forecast_mw[plants] == 0))
        mw[:, plants] = _adding_up(np.stack(each_mw, axis=1), most_mw, drawn_mw(plants)[0])
    return mw


def can_draw(history: History, hours: int, start: int | None, purpose: Purpose) -> bool:
    """Whether the history is long enough for outcomes of so many hours."""
    try:
        _drawn_stretches(history, hours, start, 1, purpose, stream(0))
    except ShortHistoryError:
        return False
    return True


def draw_weeks(
    history: History,
    hours: int,
    start: int | None,
    count: int,
    purpose: Purpose,
    random: np.random.RandomState,
) -> list[int]:
    """For each outcome that `draw_history` gives, the week of the history that it comes from.

    Under a horizon of several weeks, so many weeks count as one.
    """
    _, pool, stretches = _drawn_stretches(history, hours, start, count, purpose, random)
    together_h = len(Purpose) * _WEEK_H * math.ceil(hours / _WEEK_H)
    return (history.hours[pool[stretches[:, hours // 2]]] // together_h).tolist()


def _drawn_stretches(
    history: History,
    hours: int,
    start: int | None,
    count: int,
    purpose: Purpose,
    random: np.random.RandomState,
) -> tuple[NDArray[np.bool_], NDArray[np.intp], NDArray[np.intp]]:
    """The hours to learn from, those to draw from, and each outcome's places among the latter."""
    usable = history.known
    if (days := usable.sum() // DAY_H) < LEAST_DAYS:
        raise ShortHistoryError(
            f"the history has {days} days with both a forecast and what came, and outcomes are "
            f"drawn only from {LEAST_DAYS} days or more"
        )
    if start is not None:  # the days being planned, and one on each side, would give them away
        usable &= (history.hours < start - DAY_H) | (history.hours >= start + hours + DAY_H)
    clock = (start or 0) if _is_solar(history).any() else None
    pool, firsts = _stretches(history, usable, hours, purpose, clock)
    firsts = np.resize(random.permutation(firsts), count)
    return usable, pool, (firsts[:, None] + np.arange(hours)) % len(pool)


def _like(some: Numbers, every: Numbers) -> Numbers:
    """With the mean and spread of them all, so that chance makes neither set of weeks calmer."""
    return every.mean() + (some - some.mean()) * (every.std() / (some.std() or 1.0))


def _adding_up(mw: Numbers, most_mw: Numbers, total_mw: Numbers) -> Numbers:
    """The plants' MW, moved within their limits until they add up to the total's own outcome.

    The sum of plants that are drawn one by one is too sure of itself, and the total is what a plan
    depends on.
    """
    missing_mw = total_mw[:, None] - mw.sum(axis=1, keepdims=True)
    room_mw = np.where(missing_mw > 0, most_mw - mw, mw)
    share = missing_mw / np.maximum(room_mw.sum(axis=1, keepdims=True), 1e-12)
    return mw + np.clip(share, -1, 1) * room_mw


def _is_solar(history: History) -> NDArray[np.bool_]:
    """By plant: whether it has output at some hours of the day, and at others never."""
    by_clock = [history.forecast_mw[:, hour::DAY_H] for hour in range(DAY_H)]
    peak_mw = np.array([np.nanmax(mw, axis=1, initial=-1) for mw in by_clock])
    return (peak_mw > 0).any(axis=0) & (peak_mw == 0).any(axis=0)


def _stretches(
    history: History, usable: NDArray[np.bool_], hours: int, purpose: Purpose, clock: int | None
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The indices of the hours to draw from, and the places among them where a stretch may begin.

    Plans and replays take alternate weeks. Stretches that merely began at different hours would
    overlap, and a plan would have seen most of an outcome. With a `clock`, a stretch begins at
    that hour of the day, and only whole days are used.
    """
    usable = usable & (history.hours // _WEEK_H % 2 == purpose)
    if clock is not None:
        days = history.hours // DAY_H - history.first_hour // DAY_H
        usable &= np.bincount(days, usable)[days] == DAY_H
    pool = np.flatnonzero(usable)
    if len(pool) < hours + DAY_H:
        raise ShortHistoryError(
            f"the history is too short for a horizon of {hours:,} hours: without the days being "
            f"planned, the alternate weeks for a {purpose.name.lower()} have {len(pool):,} hours"
        )
    firsts = np.arange(len(pool))
    if clock is not None:
        firsts = firsts[clock % DAY_H :: DAY_H]
    unbroken = firsts[pool[(firsts + hours - 1) % len(pool)] - pool[firsts] == hours - 1]
    return pool, unbroken if len(unbroken) >= _LEAST_UNBROKEN * len(firsts) else firsts


def _angle(mw: Numbers, rating_mw: float) -> Numbers:
    return np.arcsin(np.sqrt(np.minimum(mw / rating_mw, 1)))


def _regressors(forecast: Numbers) -> Numbers:
    """By hour: 1, the forecast, and its centred means over the hours that are there."""
    there = ~np.isnan(forecast)
    filled = np.where(there, forecast, 0)

    def total(values: NDArray, width: int) -> Numbers:
        return np.convolve(values, np.ones(width))[width // 2 :][: len(values)]

    means = [total(filled, width) / np.maximum(total(there, width), 1) for width in _MEANS_OVER_H]
    return np.column_stack([np.ones(len(forecast)), filled, *means])
