"""One station file as times and speeds in m/s, with an account of every row left out."""

import datetime
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_HOURS, MAX_SERIES_BYTES, MAX_WIND_SPEED
from wtuc_cli.inputs.series.source import where_key
from wtuc_cli.inputs.tables import Form, Table, aliases, factor, key_of, read_with_preset
from wtuc_cli.inputs.tables.decimals import EMPTY
from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, Numbers, coded
from wtuc_cli.inputs.times.columns import find_time, is_of_time
from wtuc_cli.inputs.times.reader import TimeReader
from wtuc_cli.inputs.times.timeline import Timeline, how_often, usual_step
from wtuc_cli.inputs.wind.options import DEFAULT_SHEAR, SPEED_UNITS, FlagForm, WindOptions
from wtuc_cli.inputs.wind.site import Site, ask_for_hub_height, on_clock_of_load
from wtuc_cli.inputs.wind.speed_columns import Speed, choose_speed, meaning_of
from wtuc_cli.text import first_few

_MISSING_WORDS = (*EMPTY, "m", "mm", "missing", "no record", "no data", "#n/a")
_MISSING_CODE = re.compile(r"-?(9{3,}|9{2,}0+)(\.9*0*)?|-99(\.9*0*)?")
_DOUBTFUL_CODES = (99.0, 99.9, 99.99)  # real speeds in km/h, if the wind comes anywhere near
_FLAGGED = re.compile(r"(\d+\.\d+)[-+*^~#a-zA-Z]")  # a mark of quality, as in 3.33e
_PLACES = aliases(
    station="stations stn site location mast stationid stationsid siteid height heightm",
    coordinate="lat latitude lon longitude level pressurelevel modellevel",
)
_MOST_UNREADABLE = 0.1  # of the rows; more means that the file is misunderstood
_HIGHEST_MEAN_SPEED = 25.0  # m/s; no site on earth averages so much
_LISTED = 8


@dataclass(frozen=True)
class Samples:
    seconds: NDArray[np.int64]  # since day 0 of the calendar, inside the time that each covers
    speeds: Numbers
    height_m: float | None
    timed: bool


def read_samples(
    path: Path, own: WindOptions, notes: list[str], *, as_keys: bool, site: Site | None
) -> Samples:
    table, options = read_with_preset(
        path,
        own.model_copy(update={"column": None, "unit": None}),  # to learn what a preset says
        "wind",
        known=lambda heading: is_of_time(heading) or meaning_of(heading),
        named=[*(own.column or "").split(","), *own.time_column] if own.column else own.time_column,
        notes=notes,
        max_bytes=MAX_SERIES_BYTES,
    )
    heights = [""] * len(table.headings)
    # A station's own file may have a preset's headings, but then it has times in its first row.
    has_times = any(map(is_of_time, table.headings)) or ":" in "".join(table.record(0))
    if own.height_row or (options.height_row and not has_times):
        heights, table = table.record(0), table.take(slice(1, None))
    form = Form(table) if as_keys else FlagForm(table)
    if not len(table):
        raise table.refusal("there are no values under the heights")
    speed = choose_speed(table, heights, own, options, form)
    if speed and site:
        ask_for_hub_height(speed, options, form)
    line = _timeline(table, speed.columns if speed else (), options, form, site or Site())
    assert speed  # or the form has asked
    seconds, rows = _wanted(table, line, options)
    speeds = _speeds(table, speed, options, rows, len(table) - len(line.rows))
    kept = ~np.isnan(speeds)
    if repeated := np.count_nonzero(np.diff(np.sort(seconds[kept])) == 0):
        table.note(f"{repeated:,} rows repeat a time, and are averaged with it")
    if options.hub_height and speed.height_m:
        shear = DEFAULT_SHEAR if options.shear is None else options.shear
        speeds = speeds * (gain := (options.hub_height / speed.height_m) ** shear)
        law = f"the power law with the exponent {shear:.3g}, a factor of {gain:.3f}"
        table.note(f"scaled from {speed.height_m:g} m to {options.hub_height:g} m by {law}")
    return Samples(seconds[kept], speeds[kept], speed.height_m, line.has_days)


def _timeline(
    table: Table, taken: tuple[int, ...], options: WindOptions, form: Form, site: Site
) -> Timeline:
    """Read the time of each row, and refuse the file if the form has any question."""
    time = find_time(table, options.time_column, taken, form)
    if not time.parts.keys() & {"date", "year", "month"} and not options.step_minutes:
        comment = "from the date to the minute; or step_minutes, for rows in order from 1 January"
        form.ask("no columns are known as a date and time", "time_column", comment=comment)
        form.raise_if_asked()
    line = TimeReader(table, time, options, form).timeline(site.station_zone, has_whole_days=False)
    line = on_clock_of_load(line, site, options, form)
    if (step := usual_step(line.local)) >= DAY_SECONDS:
        form.ask(f"it has {how_often(step)}, and a fit for each hour needs hourly speeds")
    timed = table.take(line.rows)
    is_shared = 2 * len(np.unique(line.local)) <= len(line.local)
    for column, heading in enumerate(table.headings):
        # Coordinates may differ where a mast was moved, but not at one time.
        if (place := _PLACES.get(key_of(heading))) and (place == "station" or is_shared):
            names = {key_of(text): repr(text) for text in coded(timed.array(column)).texts if text}
            if len(names) > 1:
                held = f"{heading!r} is {first_few([*names.values()], _LISTED)}"
                reason = f"it holds several stations or heights, as {held}"
                form.ask(reason, where_key(form, column))
    form.raise_if_asked()
    ends = " at the end of a period" * line.ended
    if time.parts:
        table.note(f"it is timed by {','.join(map(table.label, time.parts.values()))!r}{ends}")
    return line


def _wanted(
    table: Table, line: Timeline, options: WindOptions
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The local times and the rows of the hours that `start` and `hours` choose."""
    if isinstance(options.start, str) and not line.dated:
        raise table.refusal("it has no full dates, so give `start` as the number of an hour")
    elapsed = line.steady - line.place(options.start)
    is_wanted = np.ones(len(elapsed), bool) if options.start is None else elapsed >= 0
    if options.hours:
        is_wanted &= elapsed < HOUR_SECONDS * options.hours
    if not is_wanted.any():
        raise table.refusal(f"it has no hours from that `start` on; it has {line.extent()}")
    seconds = line.local[is_wanted]
    if not line.has_days:
        if line.hours > MAX_HOURS + 1 + 24 * bool(options.shift_hours):
            raise table.refusal(f"its {len(table):,} rows have no dates, and outlast a year")
        year = 2004 if line.hours >= MAX_HOURS else 2001  # a leap year, or a common one
        seconds = seconds + DAY_SECONDS * datetime.date(year, 1, 1).toordinal()
    return seconds, line.rows[is_wanted]


def _speeds(
    whole: Table, speed: Speed, options: WindOptions, rows: NDArray[np.int64], timeless: int
) -> Numbers:
    """In m/s, with NaN in the rows that are dropped."""
    table, unit = whole.take(rows), speed.unit or ""
    parts = [_values(table, column, unit) for column in speed.columns]
    missing = np.any([_is_missing(values, options) for values in parts], axis=0)
    speeds = (np.hypot(*parts) if parts[1:] else parts[0]) * (factor(unit, "m/s") or 1)
    impossible = ~missing & ~((speeds >= 0) & (speeds <= MAX_WIND_SPEED))
    if not parts[1:] and speed.role in ("u", "v") and (speeds[~missing] < 0).sum() > 1:
        raise table.refusal(
            f"{speed.heading!r} has negative values, so it is a component of the wind and not its "
            "speed; name both components, joined by a comma, with `column`"
        )
    dropped = {"with a missing speed": missing, "with no possible speed": impossible}
    told = [
        f"{mask.sum():,} {why} (first: {table.place(int(mask.argmax()))})"
        for why, mask in dropped.items()
        if mask.any()
    ] + [f"{timeless:,} with no readable time"] * bool(timeless)
    if impossible.mean() + timeless / len(whole) > max(2 / len(table), _MOST_UNREADABLE):
        raise InputError(
            f"{table.source}: too many of its rows cannot be read: {'; '.join(told)}. Check "
            "`column`, `time_column`, `date_order` and `decimal`, or name a code with `missing`",
            *(message for _, message in table.faults[:1]),
        )
    kept = ~(missing | impossible)
    if kept.any() and (mean := speeds[kept].mean()) > _HIGHEST_MEAN_SPEED:
        raise table.refusal(
            f"{speed.heading!r} averages {mean:.0f} m/s, which no site does; check "
            f"`column` and `unit` ({', '.join(SPEED_UNITS)})"
        )
    height = f"at {speed.height_m:g} m" if speed.height_m else "at a height that is not stated"
    known = f" ({table.preset})" * bool(table.preset)
    table.note(
        f"the speed is {speed.heading!r} in {unit} {height}{known}; {kept.sum():,} of "
        f"{len(kept) + timeless:,} rows used; dropped: {', '.join(told) or 'none'}"
    )
    return np.where(kept, speeds, np.nan)


def _values(table: Table, column: int, unit: str) -> Numbers:
    """NaN where a cell says that it is missing, and infinite where it cannot be read."""
    cells = coded(table.array(column))
    flagged = filter(None, map(_FLAGGED.fullmatch, cells.texts))
    words = {"calm": 0.0} | {found[0].casefold(): float(found[1]) for found in flagged}
    values = table.numbers(column, unit, words | dict.fromkeys(_MISSING_WORDS, np.nan))
    is_word = cells.read(lambda text: text.casefold() in _MISSING_WORDS)
    return np.where(np.isnan(values) & (is_word == 0), np.inf, values)


def _is_missing(values: Numbers, options: WindOptions) -> NDArray[np.bool_]:
    extremes = np.unique(values[np.abs(values) >= 99]).tolist()
    codes = [value for value in extremes if _MISSING_CODE.fullmatch(repr(value))]
    if not ((values > 70) & (values < 99)).any():
        codes += _DOUBTFUL_CODES
    return np.isnan(values) | np.isin(values, [*codes, *options.missing])
