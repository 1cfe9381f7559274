"""A key that takes a series: one number, a list, or a file with the load's options."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, TypeAdapter

from wtuc_cli.config.fields import Number
from wtuc_cli.config.problem_source import ProblemSource, stored_path
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.stored import stored_series
from wtuc_cli.inputs.writers import hourly_csv

Values = tuple[float, ...]


def one_kind_of_series(value: object) -> object:
    """Chooses the kind by the value's type, so that a mistake is told for that kind alone."""
    if isinstance(value, str | dict):
        return LoadOptions.model_validate(value)
    kind: Any = tuple[Number, ...] if isinstance(value, list | tuple) else Number
    return TypeAdapter(kind, config=ConfigDict(allow_inf_nan=False)).validate_python(value)


Series = Annotated[float | Values | LoadOptions, BeforeValidator(one_kind_of_series)]


def values_of(
    series: float | Values | LoadOptions,
    name: str,
    source: ProblemSource,
    cache: ReadCache,
    unit: Literal["MW", "MWh"] | None = None,
    periods: int | None = None,
) -> Values:
    """One for each hour of the load, or else for each of so many periods."""
    count = periods or source.problem.hours
    if not isinstance(series, tuple | LoadOptions):
        return (series,) * count
    if isinstance(series, tuple):
        values = series
    elif cache.is_stored(series):
        values = cache.once(stored_series, Path(series.file), (name,))[name]
    else:
        from wtuc_cli.inputs.series.general import read_series

        values = cache.read(read_series, series, source.load, name=name, unit=unit, periods=periods)
    if len(values) != count:
        steps = "period" if periods else "hour of the load"
        raise InputError(f"has {len(values):,} values; give {count:,}, one for each {steps}")
    return values


def require_within(values: Values, least: float, most: float, step: str = "hour") -> None:
    for number, value in enumerate(values, start=1):
        if not least <= value <= most:
            raise InputError(
                f"is {value:g} in {step} {number}, but should be from {least:g} to {most:g}"
            )


def stored_as_file(
    file: str, series: Mapping[str, Values]
) -> tuple[dict[str, str], dict[str, Any]]:
    """The settings and the files of a `Part` that keeps these series, each under its key."""
    files = {file: partial(hourly_csv, series)} if series else {}
    return dict.fromkeys(series, stored_path(file)), files


def spanned(values: Values) -> str:
    least, most = min(values), max(values)
    return f"{least:,.10g}" if least == most else f"{least:,.6g} to {most:,.6g}"
