"""The key `uncertainty.history`: past forecasts and what came, placed beside the horizon."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wtuc_cli.config.mistakes import under
from wtuc_cli.config.names import matching
from wtuc_cli.config.problem_source import MOST_NAMED, Input, Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.uncertainty import (
    HISTORY_FILE,
    HistoryEntry,
    UncertaintySection,
    stated_start,
    with_uncertain,
)
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.plausibility import history_suspicions
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.uncertainty import history as files
from wtuc_cli.text import counted, first_few
from wtuc_cli.uncertainty.history import History, Numbers

Plants = tuple[tuple[HistoryEntry, tuple[str, ...]], ...]  # each entry, with the names it matches


def add_history(
    source: ProblemSource, cache: ReadCache, section: UncertaintySection | None
) -> ProblemSource:
    if section is None or not section.history:
        return source
    with under("uncertainty", "history"):
        plants = _plants(section.history, source)
        history, reference = cache.read(read_history, plants, cache)
        start = _start(section, source, history, reference)
        if reference and start is None:
            _require_other_days(history, source)
    history = _resized(history, start, source, cache)
    if reference:
        copied = _times(history, source.system.copies)
        suspicions = list(history_suspicions(copied, start, source.problem))
        source = source.adding(Part(suspicions=suspicions))
    source = replace(source, parts=tuple(_without_its_columns(it, section) for it in source.parts))
    return with_history(source, cache, history, start)


def with_history(
    source: ProblemSource, cache: ReadCache, history: History, start: int | None
) -> ProblemSource:
    """Draw outcomes from this history, in which the horizon begins at the hour `start`."""
    names, hours = first_few(history.names, MOST_NAMED), counted(int(history.known.sum()), "hour")
    part = Part(
        _settings(history, start, partial(cache.once, files.history_csv, history)),
        lines=[f"Uncertain: {names}, by a history of {hours}"],
    )
    copied = _times(history, source.system.copies)
    return with_uncertain(source, part, history.names, history=copied, start=start)


def _plants(entries: tuple[HistoryEntry, ...], source: ProblemSource) -> Plants:
    known = [each.name for each in source.problem.renewables]
    found: list[tuple[HistoryEntry, tuple[str, ...]]] = []
    for entry in entries:
        if entry.name in (farm.name for farm in source.problem.farms):
            raise InputError(
                f"{entry.name} is a farm, whose outcomes follow its Weibull distribution; a "
                "history is for a series under renewables"
            )
        names = tuple(matching(entry.name, known, "renewable"))
        if twice := [name for _, taken in found for name in taken if name in names]:
            raise InputError(f"{twice[0]} is named twice; give it one history")
        found.append((entry, names))
    return tuple(found)


def read_history(
    plants: Plants, cache: ReadCache, *, notes: list[str]
) -> tuple[History, files.Past | None]:
    """Read the plants' history. Also return the user's file whose hours it has."""
    forecasts = [cache.read(files.read_past, entry.forecast, names) for entry, names in plants]
    actuals = [cache.read(files.read_past, entry.actual, names) for entry, names in plants]
    history = files.history_of(forecasts, actuals)
    if not history.known.any():
        raise InputError("no hour has both a forecast and what came; do their dates overlap?")
    if gaps := int((~history.known).sum()):
        notes.append(f"uncertainty.history: {gaps:,} of its {len(history.hours):,} hours are gaps")
    return history, forecasts[0]


def _start(
    section: UncertaintySection,
    source: ProblemSource,
    history: History,
    reference: files.Past | None,
) -> int | None:
    start = section.start
    if start is None and history.first_hour:
        start = source.load.start or stated_start(source.origin())
    if not isinstance(start, str):
        return None if start is None else history.first_hour + start - 1
    if not history.first_hour:
        raise InputError(f"it has no dates, so give start as the number of its hour, not {start}")
    return history.first_hour + reference.place_of(start) if reference else files.hour_number(start)


def _require_other_days(history: History, source: ProblemSource) -> None:
    """A history that holds the planned hours, but is not placed, would give away what came."""
    own = next(each for each in source.problem.renewables if each.name == history.names[0])
    own_mw, past_mw = np.divide(own.max_mw, source.system.copies), history.forecast_mw[0]
    if not np.ptp(own_mw) or len(own_mw) > len(past_mw):
        return
    windows, peak = sliding_window_view(past_mw, len(own_mw)), own_mw.argmax()
    for first in np.flatnonzero(np.isclose(windows[:, peak], own_mw[peak])).tolist():
        if np.allclose(windows[first], own_mw):
            start = files.hour_name(history, history.first_hour + first)
            raise InputError(
                f"it holds the planned hours, whose forecast of {own.name} it has from {start} on; "
                f"give uncertainty.start, as in `start: {start}`, so that they are left out of it"
            )


def _times(history: History, factor: float | Numbers) -> History:
    if np.all(factor == 1):
        return history
    forecast_mw, actual_mw = factor * history.forecast_mw, factor * history.actual_mw
    return replace(history, forecast_mw=forecast_mw, actual_mw=actual_mw)


def _resized(past: History, start: int | None, source: ProblemSource, cache: ReadCache) -> History:
    """A renewable that is a multiple of its past forecast is that plant in another size."""
    past_mw = past.during(past.forecast_mw, start, source.problem.hours)
    if past_mw is None:
        return past
    series = {
        it.name: np.divide(it.max_mw, source.system.copies) for it in source.problem.renewables
    }
    factors = np.ones((len(past.names), 1))
    for plant, (name, mw) in enumerate(zip(past.names, past_mw, strict=True)):
        factor = series[name].sum() / mw.sum() if np.ptp(mw) else 1
        if not np.isclose(factor, 1) and np.allclose(series[name], factor * mw):
            factors[plant] = round(factor, 12)
            cache.note(f"uncertainty.history: it is scaled by {factor:g}, to the size of {name}")
    return _times(past, factors)


def _settings(history: History, start: int | None, text: Callable[[], str]) -> dict[str, Any]:
    entries, file = [], Input(HISTORY_FILE, text)
    for number, name in enumerate(history.names, start=1):
        columns = files.history_headings(number).items()
        tables = {kind: {"file": file, "column": it} for kind, it in columns}
        entries.append({"name": name, **tables})
    placed = {} if start is None else {"uncertainty.start": files.hour_name(history, start)}
    return {"uncertainty.history": entries, **placed}


def _without_its_columns(part: Part, section: UncertaintySection) -> Part:
    """A column that the history reads is not unused."""
    tables = [table for entry in section.history for table in (entry.forecast, entry.actual)]
    read = {(table.file, str(column)) for table in tables for column in table.column}

    def spare(use: ColumnUse) -> ColumnUse:
        return replace(use, unused=tuple(it for it in use.unused if (use.file, it) not in read))

    return replace(part, uses=list(map(spare, part.uses)))
