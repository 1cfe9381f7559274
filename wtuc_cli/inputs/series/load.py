"""The load, and the reserve that may stand beside it."""

import difflib
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from wtuc_cli.inputs.plausibility import Suspicion
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.hourly import Hourly
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.series.window import Window, choose_window, timeline_of
from wtuc_cli.inputs.tables import aliases, factor, key_of, meaning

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
_MAY_BE_LOAD = re.compile(r"load|demand")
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
    table, options = source.table, source.options
    taken = _taken_by(renewables, source)
    by_area = _area_columns(source, areas)
    columns = list(by_area.values()) or _load_columns(source, taken)
    others = [each for each in source.free_columns() if each not in {*columns, *taken}]
    reserve = _reserve_column(source, others)
    _ask_about_renewables(source, [each for each in source.amounts() if each in others])
    source.require_mw(columns)
    source.require_mw(reserve, can_scale=False)
    line, series = timeline_of(source, columns, options.hours)
    window = choose_window(source, line, series, options.start, options.hours)
    hourly = Hourly(source, window, columns + reserve)
    load_mw = tuple(hourly.mw(columns).tolist())
    reserve_mw = tuple(hourly.mw(reserve, scaled=False).tolist()) if reserve else ()
    _require_sense(source, load_mw, reserve_mw)
    _explain(source, window)
    origins = {
        "load_mw": source.origin(columns),
        "reserve_mw": source.origin(reserve, scaled=False),
    }
    gaps = []
    if window.line.dated and 0 in load_mw:
        text = f"{table.source}: the load is 0 at {window.name(load_mw.index(0))}; is that a gap?"
        gaps.append(Suspicion("zero_load", text))
    return Load(
        load_mw,
        reserve_mw,
        start=window.start,
        first_hour=options.start if isinstance(options.start, int) else 1,
        file_hours=window.line.hours,
        columns=source.use(columns + reserve, origins),
        suspicions=tuple(gaps),
        area_mw={area: tuple(hourly.total([each]).tolist()) for area, each in by_area.items()},
        zone=window.line.zone.key if window.line.zone else None,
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


def _area_columns(source: Source, areas: Sequence[str]) -> dict[str, int]:
    table, found = source.table, {}
    for area in areas:
        if area.isdecimal() and area not in table.headings:  # it would name a column by its place
            raise table.refusal(f"the buses have the area {area}, but no column has that heading")
        found[area] = table.find(area, "an area of the buses")
    named = {table.find(name, "column") for name in source.options.column}
    if found and named and named != set(found.values()):
        cause = f"the load is that of the buses' areas, {source.origin(found.values())}"
        raise table.refusal(f"{cause}, but `column` names others; leave it out")
    return found


def _load_columns(source: Source, taken: Collection[int]) -> list[int]:
    """Those that `column` names, or the one beyond doubt. An actual load beats a forecast."""
    table = source.table
    if source.options.column:
        return list(dict.fromkeys(table.find(name, "column") for name in source.options.column))
    fields = {c: _field(table.headings[c]) for c in source.free_columns() if c not in taken}
    known = [c for c, name in fields.items() if name == "load_mw"]
    known = known or [c for c, name in fields.items() if name == "forecast"]
    others = [each for each in source.amounts() if each in fields and not fields[each]]
    others = [each for each in others if not may_be_renewable(table.headings[each])]
    in_mw = [each for each in others if factor(source.unit(each), "MW") or not table.headings[each]]
    if not known and len(others) == 1 and (in_mw or source.is_energy(others[0])):
        return source.only_column(others, "the load")
    rivals = [each for each in others if _MAY_BE_LOAD.search(table.headings[each].casefold())]
    rivals = [
        each for each in rivals if not re.search("(?i)forecast|reactive", table.headings[each])
    ]
    rivals += [each for each in others if not table.headings[each]]
    if len(known) == 1 and not source.unit(known[0]):
        rivals += [each for each in in_mw if source.unit(each)]
    if len(known) == 1 and not rivals:
        return known
    reason = "several columns could be the load" if known else "no column is known as the load"
    source.ask_for_column(reason, sorted({*known, *others}))
    return []


def _reserve_column(source: Source, others: list[int]) -> list[int]:
    """One, or none."""
    table = source.table
    found = [each for each in others if _field(table.headings[each]) == "reserve_mw"]
    for column in found[1:]:
        source.form.ask_to_ignore(f"{table.shown(column)} gives the reserve a second time", column)
    for column in () if found else others:
        if difflib.get_close_matches(key_of(table.headings[column]), ["reservemw"], 1, _NEARLY):
            reason = f"if {table.shown(column)} is the reserve, call it reserve_mw"
            source.form.ask_to_ignore(reason, column)
    return found[:1]


def _ask_about_renewables(source: Source, others: list[int]) -> None:
    reason = (
        "some columns beside the load may be renewable output; name those that serve the load "
        "under `renewables`, and ignore the others"
    )
    for column in () if source.options.ignores_rest else others:
        if may_be_renewable(source.table.headings[column]):
            source.form.ask_to_ignore(reason, column)


def _require_sense(source: Source, load_mw: Sequence[float], reserve_mw: Sequence[float]) -> None:
    *rest, last = load_mw
    is_timed = source.time and source.time.own
    if not is_timed and len(rest) > 2 and last and math.isclose(last, sum(rest)):
        cause = "its last value is the sum of the others; remove it, or number the hours"
        raise source.table.refusal(cause)
    if 0 < max(reserve_mw, default=0) < min(1, last / 100):
        cause = "the reserve looks like a fraction; give MW here, or use system.reserve"
        raise source.table.refusal(cause)


def _explain(source: Source, window: Window) -> None:
    table, options, line = source.table, source.options, window.line
    if line.dated:
        ends = ", and a time marks the end of its period" * line.ended
        table.note(f"hour 1 starts at {window.start}{ends}", Detail)
    is_ours = table.headings[:2] == ["hour", "load_mw"]  # and so no download
    if not (options.start or options.hours or is_ours) and window.count > _WEEK_HOURS:
        table.note(f"it is used whole: {line.extent()}; `start` and `hours` choose a part")
