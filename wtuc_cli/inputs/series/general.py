"""Any series that goes with the load, such as a store's inflow or a rule's limits and prices."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Literal

import numpy as np

from wtuc_cli.inputs.limits import MAX_COST
from wtuc_cli.inputs.series.hourly import Hourly
from wtuc_cli.inputs.series.load import Load, could_be_load
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.tables import is_scaled, key_of, units_in
from wtuc_cli.inputs.tables.measures import measure_of
from wtuc_cli.inputs.times.cells import HOUR_SECONDS, Numbers
from wtuc_cli.inputs.times.timeline import usual_step
from wtuc_cli.uncertainty.history import DAY_H


def read_series(
    options: LoadOptions,
    load: Load,
    *,
    name: str,
    notes: list[str],
    unit: Literal["MW", "MWh"] | None = "MW",
    periods: int | None = None,
) -> tuple[float, ...]:
    """A value of either sign for each of the load's hours, or else for each of so many periods.

    It comes from `column`, from the column `name`, or from the only one. `unit` None takes any.
    """
    stated = options if periods is None else options.model_copy(update={"step_minutes": 60})
    source = source_beside(load, stated, options.column, lambda h: key_of(h) == key_of(name), notes)
    columns = named_columns(source, options, name)
    if unit:
        source.require_mw(columns)
    elif not source.options.times:
        _require_plain_units(source, columns)
    if periods is None:
        values = _by_hour(source, load, columns, options, summed=unit == "MW")
        if not unit and usual_step(source.line.steady) < HOUR_SECONDS:
            cause = f"its steps are under an hour, and {name} might be their sum or their mean"
            raise source.table.refusal(f"{cause}; give a value for each hour")
    elif options.start or options.hours or options.shift_hours:
        cause = "`start`, `hours` and `shift_hours` do not apply to a row for each period"
        raise source.table.refusal(f"{cause}; choose its rows with `lines` or `where`")
    else:
        values = _by_period(source, columns, periods)
    if not (np.abs(values) <= MAX_COST).all():
        raise source.table.refusal(f"{name} is over the limit of {MAX_COST:g}")
    return tuple(values.tolist())


def _by_hour(
    source: Source, load: Load, columns: list[int], options: LoadOptions, *, summed: bool
) -> Numbers:
    """The load's hours in the file. One day without a date repeats over a longer load."""
    line = source.line
    is_one_day = line.hours == DAY_H and not (line.dated or options.start or options.hours)
    if not (is_one_day and len(load.load_mw) > DAY_H):
        return hours_of_load(source, load, columns, options).total(columns, summed=summed)
    values = Hourly(source, columns, None, DAY_H).total(columns, summed=summed)
    source.table.note(f"its {DAY_H} hours repeat on each day of the load")
    from_midnight = np.roll(values, line.first // HOUR_SECONDS)
    return np.array(load.on_each_day(from_midnight.tolist()))


def source_beside(
    load: Load,
    options: LoadOptions,
    named: Sequence[str | int],
    known: Callable[[str], object],
    notes: list[str],
) -> Source:
    """The load's hours show which days are wanted, and perhaps whether day or month is first."""
    wanted = {"start": options.start or load.start, "hours": len(load.load_mw)}
    return Source(options.model_copy(update=wanted), named, known, notes)


def named_columns(
    source: Source, options: LoadOptions, name: str, taken: Sequence[int] = ()
) -> list[int]:
    """By the config's own `column`: that of a preset is the load."""
    table = source.table
    if options.column:
        return source.find(options.column)
    if name in table.headings or (table.matches(name) and not name.isdecimal()):
        return [table.find(name, "its name")]
    amounts = [column for column in source.amounts if column not in taken]
    is_load = any(could_be_load(table.headings[column]) for column in amounts)
    return source.choose(amounts, name, is_sure=not is_load)


def hours_of_load(source: Source, load: Load, columns: list[int], options: LoadOptions) -> Hourly:
    """The load's hours in another file: by their dates if both have them, or else by place."""
    line, form, count, start = source.line, source.form, len(load.load_mw), options.start
    if options.hours not in (None, count):
        form.ask(f"hours is {options.hours:,}, but the load has {count:,}")
    if start is None and line.dated and load.start:
        start, is_zoned = load.start, bool(datetime.fromisoformat(load.start).tzinfo)
        if source.options.shift_hours is None and line.in_utc and not is_zoned:
            reason = "it states its time zone and the load does not; give the load a `zone`, or"
            form.ask(f"{reason} match their times as they are written", "shift_hours", 0)
        elif source.options.shift_hours is None and is_zoned and not line.in_utc:
            reason = "the load states its time zone, and this file does not"
            form.ask(reason, "zone", load.zone, "or `shift_hours: 0` to match times as written")
    elif start is None and line.hours != count:
        start, reason = load.first_hour, f"it has {line.extent()}, and the load has {count:,}"
        if line.hours != load.file_hours or load.start:
            form.ask(reason, "start" * (line.hours > count), comment="the load's first hour in it")
    return Hourly(source, columns, start, count)


def _require_plain_units(source: Source, columns: list[int]) -> None:
    for column in columns:
        text = source.table.described(column)
        measures = filter(None, map(measure_of, [*units_in(text), source.unit(column)]))
        if is_scaled(text) or any(each.size != 1 for each in measures):
            reason = f"{source.table.shown(column)} is not in MW, MWh, tonnes, MBtu or dollars"
            source.form.ask(reason, "times", comment="what 1 stands for in those")


def _by_period(source: Source, columns: list[int], periods: int) -> Numbers:
    """One row for each, in the order of their numbers or dates if they have any."""
    table, line = source.table, source.line
    if len(table) != periods:
        source.form.ask(f"it has {len(table):,} rows, not one for each of {periods:,} periods")
    source.form.raise_if_asked()
    if len(np.unique(line.steady)) < periods or not (line.has_days or line.hours == periods):
        raise table.refusal("each row needs a period of its own", source.time.main)
    total = np.sum([table.numbers(each, source.unit(each)) for each in columns], axis=0)
    factors = np.prod([table.numbers(each, source.unit(each)) for each in source.factors], axis=0)
    table.raise_faults()
    return (source.scale * factors * total)[np.argsort(line.steady)]
