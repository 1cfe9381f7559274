"""The load, and the reserve that may stand beside it."""

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from wtuc_cli.inputs.plausibility import Suspicion
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.hourly import Hourly
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.tables import aliases, factor, key_of, meaning
from wtuc_cli.inputs.weibull import repeat_profile
from wtuc_cli.uncertainty.history import DAY_H

_ALIASES = aliases(
    load_mw="load demand loaddemand powerdemand systemload systemdemand totalload totaldemand "
    "actualload actualdemand actualtotalload realload pd pload d mw last verbrauch consommation "
    "consumption carga demanda marketdemand",
    forecast="loadforecast forecastload demandforecast dayaheadtotalloadforecast",
    reserve_mw="reserve spinningreserve reserverequirement sr",
)
# These give no column a meaning. They only keep one from being passed over unasked.
_MAY_BE_RENEWABLE = re.compile(r"wind(?!ow)|solar|(?<![a-z])pv|photovolt|renewable|[eé]oli|solaire")
_IS_WEATHER = re.compile(r"speed|spd|veloc|dir|gust|chill|radia")
_MAY_BE_LOAD = re.compile(r"(?is)(?!.*(forecast|reactive)).*(load|demand).*|")  # or no heading
_NEARLY = 0.85  # as difflib rates two spellings
_WEEK_HOURS = 168


@dataclass(frozen=True)
class Load:
    load_mw: tuple[float, ...]
    reserve_mw: tuple[float, ...] = ()
    start: str | None = None  # the time of hour 1, if the file has dates
    first_hour: int = 1  # its number in the file, if `start` gave one
    file_hours: int = 0  # of which these are a part
    columns: ColumnUse = field(default_factory=ColumnUse)
    suspicions: tuple[Suspicion, ...] = ()
    area_mw: dict[str, tuple[float, ...]] = field(default_factory=dict, hash=False)
    zone: str | None = None

    @property
    def clock_hour(self) -> int:
        """The hour of the day, from 0, at which hour 1 begins."""
        if self.start:
            return datetime.fromisoformat(self.start).hour
        return (self.first_hour - 1) % DAY_H

    def on_each_day(self, day: Sequence[float]) -> tuple[float, ...]:
        """Repeat a day's values, of which the first is for 00:00, over the load's hours."""
        return repeat_profile(tuple(day), len(self.load_mw), self.clock_hour)


def read_load(
    options: LoadOptions | Path,
    *,
    notes: list[str],
    renewables: Sequence[RenewableOptions] = (),
    areas: Sequence[str] = (),
) -> Load:
    """`renewables` may speak for other columns. Each of a network's `areas` has its own column."""
    options = LoadOptions(file=str(options)) if isinstance(options, Path) else options
    source = Source(options, options.column or areas, _field, notes)
    table, taken = source.table, _taken_by(renewables, source)
    free = [column for column in source.free if column not in taken]
    named = source.find(source.options.column)
    if not options.column:  # a preset's pattern may take in the time
        named = [column for column in named if column in source.free]
    by_area = _area_columns(source, areas, named)
    columns = [*by_area.values()] or named or _load_column(source, free)
    reserve = _reserve_column(source, [column for column in free if column not in columns])
    source.require_mw(columns)
    source.require_mw(reserve, scaled=False)
    start, hours = source.options.start, source.options.hours
    hourly = Hourly(source, columns + reserve, start, hours)
    load_mw = tuple(hourly.mw(columns).tolist())
    reserve_mw = tuple(hourly.mw(reserve, scaled=False).tolist()) if reserve else ()
    _require_sense(source, load_mw, reserve_mw)
    line, gaps, is_ours = source.line, [], table.headings[:2] == ["hour", "load_mw"]
    if line.dated:
        ends = ", and a time marks the end of its period" * line.ended
        table.note(f"hour 1 starts at {hourly.start}{ends}", Detail)
    if not (start or hours or is_ours) and line.hours > _WEEK_HOURS:
        table.note(f"it is used whole: {line.extent()}; `start` and `hours` choose a part")
    if line.dated and 0 in load_mw:
        text = f"{table.source}: the load is 0 at {hourly.name(load_mw.index(0))}; is that a gap?"
        gaps.append(Suspicion("zero_load", text))
    origins = {
        "load_mw": source.origin(columns),
        "reserve_mw": source.origin(reserve, scaled=False),
    }
    return Load(
        load_mw,
        reserve_mw,
        start=hourly.start,
        first_hour=start if isinstance(start, int) else 1,
        file_hours=line.hours,
        columns=source.use(columns + reserve, origins),
        suspicions=tuple(gaps),
        area_mw={area: tuple(hourly.total([each]).tolist()) for area, each in by_area.items()},
        zone=line.zone.key if line.zone else None,
    )


def _field(heading: str) -> str | None:
    name, unit = meaning(heading, _ALIASES) or (None, "")
    return None if factor(unit, "$/MWh") else name


def could_be_load(heading: str) -> bool:
    return _field(heading) is not None and key_of(heading) != "mw"


def may_be_renewable(heading: str) -> bool:
    text = heading.casefold()
    return bool(_MAY_BE_RENEWABLE.search(text)) and not _IS_WEATHER.search(text)


def _taken_by(renewables: Sequence[RenewableOptions], source: Source) -> set[int]:
    """The columns that renewables read from the same rows of this file, or may."""
    options, table = source.options, source.table
    own = [entry for entry in renewables if Path(entry.file) == Path(options.file)]
    named = [name for entry in own if entry.where == options.where for name in entry.names]
    named += [entry.name for entry in own if not entry.names]
    taken = {column for name in named for column in table.matches(name)}
    if any(not entry.names for entry in own):
        taken |= {column for column, each in enumerate(table.headings) if may_be_renewable(each)}
    return taken


def _area_columns(source: Source, areas: Sequence[str], named: list[int]) -> dict[str, int]:
    table = source.table
    remedy = "if there is one load for all buses, put the buses' column of areas under `ignore`"
    for area in areas:  # a number would name a column by its place
        if area not in table.headings and (area.isdecimal() or not table.matches(area)):
            cause = f"the buses have the area {area}, but no column has that heading"
            raise table.refusal(f"{cause}; {remedy}")
    found = {area: table.find(area, "an area of the buses") for area in areas}
    if found and named and set(named) != set(found.values()):
        cause = f"the load is that of the buses' areas, {source.origin(found.values())}"
        raise table.refusal(f"{cause}, but `column` names others; leave it out, or {remedy}")
    return found


def _load_column(source: Source, free: list[int]) -> list[int]:
    """The one beyond doubt, or none. An actual load beats a forecast."""
    headings = {column: source.table.headings[column] for column in free}
    known = [each for each in free if _field(headings[each]) == "load_mw"]
    known = known or [each for each in free if _field(headings[each]) == "forecast"]
    others = [each for each in source.amounts if each in free and not _field(headings[each])]
    others = [each for each in others if not may_be_renewable(headings[each])]
    in_mw = [each for each in others if factor(source.unit(each), "MW")]
    rivals = [each for each in others if _MAY_BE_LOAD.fullmatch(headings[each])]
    if len(known) == 1 and not rivals and (source.unit(known[0]) or not in_mw):
        return known
    is_power = any(not headings[each] or factor(source.unit(each), "MWh") for each in others)
    return source.choose(sorted(known + others), "the load", is_sure=is_power or bool(in_mw))


def _reserve_column(source: Source, others: list[int]) -> list[int]:
    """One, or none. The form asks about any other column that may bear on the problem."""
    table, form = source.table, source.form
    found = [each for each in others if _field(table.headings[each]) == "reserve_mw"][:1]
    unspoken = [] if source.options.ignores_rest else source.amounts
    for column in (each for each in others if each not in found):
        heading, shown = table.headings[column], table.shown(column)
        if _field(heading) == "reserve_mw":
            form.ask_to_ignore(f"{shown} gives the reserve a second time", column)
        elif not found and difflib.get_close_matches(key_of(heading), ["reservemw"], 1, _NEARLY):
            form.ask_to_ignore(f"if {shown} is the reserve, call it reserve_mw", column)
        elif may_be_renewable(heading) and column in unspoken:
            reason = "some columns beside the load may be renewable output; name those that serve"
            form.ask_to_ignore(f"{reason} it under `renewables`, and ignore the others", column)
    return found


def _require_sense(source: Source, load_mw: Sequence[float], reserve_mw: Sequence[float]) -> None:
    *rest, last = load_mw
    if not source.time.parts and len(rest) > 2 and last and math.isclose(last, sum(rest)):
        cause = "its last value is the sum of the others; remove it, or number the hours"
        raise source.table.refusal(cause)
    if 0 < max(reserve_mw, default=0) < min(1, last / 100):
        cause = "the reserve looks like a fraction; give MW here, or use system.reserve"
        raise source.table.refusal(cause)
