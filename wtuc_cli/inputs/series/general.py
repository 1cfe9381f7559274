"""Any series that goes with the load, such as a store's inflow or a rule's limits and prices."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Literal

import numpy as np

from wtuc_cli.inputs.limits import MAX_COST
from wtuc_cli.inputs.series.averaging import Numbers
from wtuc_cli.inputs.series.hourly import Hourly
from wtuc_cli.inputs.series.load import Load, could_be_load
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.series.window import Window, choose_window, timeline_of
from wtuc_cli.inputs.tables import key_of
from wtuc_cli.inputs.times.cells import HOUR_SECONDS
from wtuc_cli.inputs.times.options import TimeOptions
from wtuc_cli.inputs.times.reader import read_timeline
from wtuc_cli.inputs.times.timeline import usual_step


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
    source = source_beside(
        load, options, options.column, lambda h: key_of(h) == key_of(name), notes
    )
    columns = named_columns(source, options, name)
    if unit:
        source.require_mw(columns)
    if periods is None:
        window = window_of_load(source, load, columns, options)
        values = Hourly(source, window, columns).total(columns, summed=unit == "MW")
        if not unit and usual_step(window.line.steady) < HOUR_SECONDS:
            cause = f"its steps are under an hour, and {name} might be their sum or their mean"
            raise source.table.refusal(f"{cause}; give a value for each hour")
    else:
        values = _by_period(source, columns, periods)
    if not (np.abs(values) <= MAX_COST).all():
        raise source.table.refusal(f"{name} is over the limit of {MAX_COST:g}")
    return tuple(values.tolist())


def source_beside(
    load: Load,
    options: LoadOptions,
    named: Sequence[str | int],
    known: Callable[[str], object],
    notes: list[str],
) -> Source:
    """The load's start may show whether this file's dates have the day or the month first."""
    dated = options.model_copy(update={"start": options.start or load.start})
    return Source(dated, named, known, notes)


def named_columns(
    source: Source, options: LoadOptions, name: str, taken: Sequence[int] = ()
) -> list[int]:
    """By the config's own `column`: that of a preset is the load."""
    table = source.table
    if options.column:
        return list(dict.fromkeys(table.find(each, "column") for each in options.column))
    amounts = [column for column in source.amounts() if column not in taken]
    own = [] if name.isdecimal() and name not in table.headings else table.matches(name)
    if own:
        return [table.find(name, "its name")]
    if len(amounts) == 1 and could_be_load(table.headings[amounts[0]]):
        source.ask_for_column(f"no column is known as {name}", amounts)
        return []
    return source.only_column(amounts, name)


def window_of_load(source: Source, load: Load, columns: list[int], options: LoadOptions) -> Window:
    """The load's hours in another file: by their dates if both have them, or else by place."""
    line, series = timeline_of(source, columns, len(load.load_mw))
    form, count, start = source.form, len(load.load_mw), options.start
    if options.hours not in (None, count):
        form.ask(f"hours is {options.hours:,}, but the load has {count:,}")
    if start is None and line.dated and load.start:
        start = load.start
        if bool(datetime.fromisoformat(start).tzinfo) != line.in_utc:
            ask_for_zone(source, "the load", is_zoned=line.in_utc, zone=load.zone)
    elif start is None and line.hours != count:
        if line.hours == load.file_hours and not load.start:
            start = load.first_hour
        elif line.hours > count:
            reason = f"it has {line.extent()} and the load has {count:,}, with no dates to match by"
            form.ask(reason, "start", comment="which of its hours is the load's first")
        else:
            form.ask(f"it has {line.extent()}, and the load has {count:,}")
    return choose_window(source, line, series, start, count)


def ask_for_zone(source: Source, other: str, *, is_zoned: bool, zone: str | None) -> None:
    """Only one of two files states its zone. With `shift_hours`, they are matched as written."""
    if source.options.shift_hours is not None:
        return
    if is_zoned:
        reason = f"it states its time zone and {other} does not; give {other} a `zone`, or"
        source.form.ask(f"{reason} match their times as they are written", "shift_hours", 0)
    else:
        reason = f"{other} states its time zone, and this file does not"
        source.form.ask(reason, "zone", zone, "or `shift_hours: 0` to match times as written")


def _by_period(source: Source, columns: list[int], periods: int) -> Numbers:
    """One row for each, in the order of their numbers or dates if they have any."""
    table, time = source.table, source.time
    if len(table) != periods:
        source.form.ask(
            f"it has {len(table):,} rows, and needs one for each of {periods:,} periods"
        )
    source.form.raise_if_asked()
    numbers = {each: table.numbers(each, source.unit(each)) for each in {*columns, *source.factors}}
    table.raise_faults()
    factors = np.prod([numbers[each] for each in source.factors], axis=0)
    values = source.scale * factors * np.sum([numbers[each] for each in columns], axis=0)
    if not time or not time.own:
        return values
    line = read_timeline(
        table, time, TimeOptions(date_order=source.options.date_order, step_minutes=60), source.form
    )
    source.form.raise_if_asked()
    is_numbered = not line.has_days and line.hours != periods
    if len(np.unique(line.steady)) < periods or is_numbered:
        raise table.refusal("each row needs a period of its own", time.main)
    return values[np.argsort(line.steady)]
