"""Renewable output as a series, by default in the hours of the load."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from wtuc_cli.inputs.remarks import Doubt, refusing
from wtuc_cli.inputs.series import horizon
from wtuc_cli.inputs.series.averaging import Numbers
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.hourly import Hours, Product, columns_of
from wtuc_cli.inputs.series.load import Load
from wtuc_cli.inputs.series.load_columns import could_be_load, is_renewable
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.power_file import PowerFile
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.measures import states_mw
from wtuc_cli.inputs.tables.selection import label_of, matches, split_times
from wtuc_cli.inputs.times.stamps import Stamps
from wtuc_cli.model.renewable import Renewable

_OF_THE_ROWS = LoadOptions.model_fields.keys() - {"column", "times", "ignore"}
OWN_USE = 0.05  # of its peak: what an idle plant may draw, and so report as negative output
_MOST_PER_UNIT = 1.05  # a capacity factor can pass 1 by a little

_Bounds = tuple[list[Product], list[Product]]  # whose sums are an entry's most and least MW


def read_renewables(
    entries: Sequence[RenewableOptions], load: Load, *, notes: list[str]
) -> tuple[tuple[Renewable, ...], tuple[ColumnUse, ...]]:
    """Entries that take the same rows of one file are read together."""
    groups: dict[str, list[RenewableOptions]] = {}
    for entry in entries:
        groups.setdefault(repr(entry.model_dump(include=_OF_THE_ROWS)), []).append(entry)
    found: dict[RenewableOptions, Renewable] = {}
    uses = []
    for group in groups.values():
        # The load's start may show whether this file's dates have the day or the month first.
        rows = group[0].model_copy(update={"start": group[0].start or load.start})
        with refusing(rows.file):
            file = PowerFile(rows, [n for e in group for n in e.names], _could_be_output, notes)
            bounds = {entry: _bounds(entry, file) for entry in group}
            products = {p: None for most, least in bounds.values() for p in most + least}
            records, stamps = file.read(products)
            span = _span(group[0], stamps, load, file)
            hours = Hours(records, stamps, span, products)
            found |= {e: _renewable(e, bounds[e], hours, file) for e in group}
        origins = {e.name: file.sum_of(bounds[e][0], e.times) for e in group}
        used = columns_of(products)
        uses += [file.use(used, each, origins) for each in {e.ignore: e for e in group}.values()]
    return tuple(found[entry] for entry in entries), tuple(uses)


def _could_be_output(heading: str) -> bool:
    return is_renewable(heading) or states_mw(heading)


def _bounds(entry: RenewableOptions, file: PowerFile) -> _Bounds:
    _, factors = split_times(entry.times, file.headings, file.source, "times")
    most = [file.column(name, "column") for name in entry.column]
    if isinstance(entry.max_mw, str):
        most = [file.column(entry.max_mw, "max_mw")]
    least = [file.column(entry.min_mw, "min_mw")] if isinstance(entry.min_mw, str) else []
    if not most:
        most = [_only_output(entry, file, {*least, *factors})]
        least = least or (matches("min_mw", file.headings)[:1] if entry.min_mw is None else [])
    return file.products(most, entry.times), file.products(least, entry.times)


def _only_output(entry: RenewableOptions, file: PowerFile, taken: set[int]) -> int:
    headings = file.headings
    taken |= set(matches("min_mw", headings))
    amounts = [index for index in file.amounts() if index not in taken]
    named = [i for name in ("max_mw", entry.name) for i in matches(name, headings) if i in amounts]
    if named:
        return named[0]
    others = [i for i in amounts if not could_be_load(headings[i]) or key_of(headings[i]) == "mw"]
    if len(amounts) == 1 and others:
        file.note(f"{label_of(others[0], headings)!r} is read as {entry.name}")
        return others[0]
    raise Doubt(f"name the column of {entry.name} with `column`; it has {file.shown(amounts)}")


def _span(entry: RenewableOptions, stamps: Stamps, load: Load, file: PowerFile) -> horizon.Span:
    count, start = len(load.load_mw), entry.start
    if entry.hours not in (None, count):
        raise Doubt(f"hours is {entry.hours:,}, but the load has {count:,}")
    if start is None and stamps.dated and load.start:
        start, is_zoned = load.start, stamps.in_utc or bool(stamps.place)
        if bool(datetime.fromisoformat(start).tzinfo) != is_zoned and not entry.shift_hours:
            file.note(
                "only one of this file and the load states its time zone, so their times are "
                "matched as written; if the zones differ, give shift_hours"
            )
    elif start is None and (own := horizon.hours_in(stamps)) == load.file_hours:
        start = load.first_hour if not load.start or own == count else None
    if start is None and (own := horizon.hours_in(stamps)) != count:
        which = "; as they do not both have dates, say with `start` which hour is the load's first"
        cause = f"it has {horizon.extent(stamps)}, and the load has {count:,}"
        raise Doubt(cause + which * (own > count))
    return horizon.wanted_span(stamps, start, count)


def _renewable(
    entry: RenewableOptions, bounds: _Bounds, hours: Hours, file: PowerFile
) -> Renewable:
    def total(products: list[Product]) -> Numbers:
        mw = hours.total_mw(products, OWN_USE)
        if count := np.count_nonzero(mw < 0):
            file.note(f"{entry.name} is just under 0 in {count:,} hours; read as 0")
        return np.maximum(mw, 0)

    upper, lower = bounds
    most = total(upper)
    in_mw = entry.times or states_mw(file.header.described(upper[0].column))
    if not in_mw and 0 < most.max() <= _MOST_PER_UNIT:
        raise Doubt(
            f"{entry.name} is never over {most.max():g}, which looks like a share of its capacity; "
            "give that capacity in MW as `times`, or `times: 1` if these are MW"
        )
    if isinstance(entry.max_mw, int | float):
        most = np.minimum(most, entry.max_mw)
    least = total(lower) if lower else np.minimum(most, float(entry.min_mw or 0))
    for hour in np.flatnonzero(least > most)[:1].tolist():
        raise Doubt(
            f"at {hours.name(hour)}, the min_mw of {entry.name}, {least[hour]:g}, is over its "
            f"max_mw, {most[hour]:g}"
        )
    if not lower and (most < float(entry.min_mw or 0)).any():
        file.note(f"where {entry.name} has less than min_mw, it gives all it has")
    least = least if entry.curtail else most
    mw = tuple(least.tolist()), tuple(most.tolist())
    bus = entry.bus if isinstance(entry.bus, str) else None
    return Renewable(entry.name, *mw, entry.capacity_credit, kind=entry.kind or "", bus=bus)
