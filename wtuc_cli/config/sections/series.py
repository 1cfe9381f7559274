"""A key that takes a series: one number, a list, or a file with the load's options."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal

from wtuc_cli.config.fields import Number, by_type
from wtuc_cli.config.problem_source import Input, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.general import read_series
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.writers import hourly_csv
from wtuc_cli.uncertainty.history import DAY_H

Values = tuple[float, ...]
SERIES_KINDS: dict[type, Any] = {
    **dict.fromkeys((str, dict), LoadOptions),
    **dict.fromkeys((list, tuple), tuple[Number, ...]),
    object: Number,
}
Series = Annotated[float | Values | LoadOptions, by_type(SERIES_KINDS)]


def values_of(
    series: float | Values | LoadOptions,
    name: str,
    source: ProblemSource,
    cache: ReadCache,
    unit: Literal["MW", "MWh"] | None = None,
    periods: int | None = None,
) -> Values:
    """One value for each hour of the load, or else for each of so many periods.

    A day's hourly values repeat over a longer load.
    """
    count = periods or source.problem.hours
    if not isinstance(series, tuple | LoadOptions):
        return (series,) * count
    if isinstance(series, tuple):
        values = series
    else:
        values = cache.read(read_series, series, source.load, name=name, unit=unit, periods=periods)
    if len(values) == count:
        return values
    may_repeat = not periods and count > DAY_H
    if may_repeat and len(values) == DAY_H:
        return source.load.on_each_day(values)
    steps = "period" if periods else "hour of the load"
    if may_repeat:
        steps += f", or {DAY_H} that repeat on each day"
    raise InputError(f"has {len(values):,} values; give {count:,}, one for each {steps}")


def require_within(values: Values, least: float, most: float, step: str = "hour") -> None:
    for number, value in enumerate(values, start=1):
        if not least <= value <= most:
            raise InputError(
                f"is {value:g} in {step} {number}, but should be from {least:g} to {most:g}"
            )


def in_one_file(file: str, series: Mapping[str, Values]) -> dict[str, Input]:
    """The settings that keep these series, each in the column of its key."""
    return dict.fromkeys(series, Input(file, partial(hourly_csv, series)))


def spanned(values: Values) -> str:
    least, most = min(values), max(values)
    return f"{least:,.10g}" if least == most else f"{least:,.6g} to {most:,.6g}"
