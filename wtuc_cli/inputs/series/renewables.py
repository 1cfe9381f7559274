"""Renewable output as a series, by default in the hours of the load."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from wtuc_cli.inputs.limits import MAX_FARMS
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.general import hours_of_load, named_columns, source_beside
from wtuc_cli.inputs.series.hourly import OWN_USE, Hourly
from wtuc_cli.inputs.series.load import Load, may_be_renewable
from wtuc_cli.inputs.series.options import BusTable, LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.tables import Form, aliases, key_of, meaning, read_table
from wtuc_cli.model.renewable import WIND, Renewable
from wtuc_cli.text import first_few

_OF_THE_FILE = LoadOptions.model_fields.keys() - {"column"}
_MOST_PER_UNIT = 1.05  # a capacity factor can pass 1 by a little
_BUS_TABLE = aliases(name="genuid generator plant resource unit", column="bus busid busname node")
_LISTED = 8


def read_renewables(
    entries: Sequence[RenewableOptions], load: Load, *, notes: list[str]
) -> tuple[tuple[Renewable, ...], tuple[ColumnUse, ...]]:
    """An entry may give several plants. Entries that differ only in columns are read together."""
    groups: dict[str, list[RenewableOptions]] = {}
    for entry in entries:
        groups.setdefault(repr(entry.model_dump(include=_OF_THE_FILE)), []).append(entry)
    found: dict[RenewableOptions, list[Renewable]] = {}
    uses = []
    for group in groups.values():
        named = [name for entry in group for name in entry.names]
        keys = {"minmw", "maxmw", *(key_of(entry.name) for entry in group)}
        source = source_beside(load, group[0], named, partial(_is_known, keys), notes)
        plants = {entry: _columns(entry, source) for entry in group}
        most = {name: columns for own, _ in plants.values() for name, columns in own.items()}
        every = [c for own, least in plants.values() for c in chain(*own.values(), least)]
        source.require_mw(every)
        hourly = hours_of_load(source, load, every, group[0])
        for entry, (own, least) in plants.items():
            found[entry] = _plants(entry, own, least, source, hourly)
        uses.append(source.use(every, {name: source.origin(own) for name, own in most.items()}))
    return tuple(each for entry in entries for each in found[entry]), tuple(uses)


def _is_known(keys: set[str], heading: str) -> bool:
    return key_of(heading) in keys or may_be_renewable(heading)


def _columns(entry: RenewableOptions, source: Source) -> tuple[dict[str, list[int]], list[int]]:
    """By plant, the columns whose sum is its output; and any column of the least output."""
    table = source.table
    if entry.each_column:
        columns = source.find(entry.column) or source.amounts
        if not 0 < len(columns) <= MAX_FARMS:
            raise table.refusal(f"each_column needs from 1 to {MAX_FARMS} columns of numbers")
        labels = [*map(table.label, columns)]
        for column, label in zip(columns, labels, strict=True):
            if not table.headings[column] or labels.count(label) > 1:
                source.form.ask_to_ignore(f"{table.shown(column)} has no name of its own", column)
        return {table.label(column): [column] for column in columns}, []
    least = [table.find(entry.min_mw, "min_mw")] if isinstance(entry.min_mw, str) else []
    most = [table.find(entry.max_mw, "max_mw")] if isinstance(entry.max_mw, str) else []
    if not (most or entry.column):
        most = table.matches("max_mw")[:1]
        least = table.matches("min_mw")[:1] if entry.min_mw is None else least
    return {entry.name: most or named_columns(source, entry, entry.name, least)}, least


def _plants(
    entry: RenewableOptions,
    most: dict[str, list[int]],
    least: list[int],
    source: Source,
    hourly: Hourly,
) -> list[Renewable]:
    plants, buses = [], _buses(entry, [*most], source.table.notes)
    kind = entry.kind or (WIND if WIND in entry.name.lower() else "")
    for name, columns in most.items():
        max_mw = hourly.mw(columns, own_use=OWN_USE)
        if isinstance(entry.max_mw, int | float):
            max_mw = np.minimum(max_mw, entry.max_mw)
        min_mw = hourly.mw(least, own_use=OWN_USE) if least else max_mw.clip(0, entry.min_mw or 0)
        for hour in np.flatnonzero(min_mw > max_mw).tolist():
            cause = f"at {hourly.name(hour)}, the min_mw of {name}, {min_mw[hour]:g}, is over"
            raise source.table.refusal(f"{cause} its max_mw, {max_mw[hour]:g}")
        mw = tuple((min_mw if entry.curtail else max_mw).tolist()), tuple(max_mw.tolist())
        plants.append(Renewable(name, *mw, entry.capacity_credit, kind=kind, bus=buses[name]))
    peak_mw = max(max(each.max_mw) for each in plants)
    is_stated = entry.times or source.unit(most[plants[0].name][0]) or entry.max_mw == peak_mw
    if not is_stated and 0 < peak_mw <= _MOST_PER_UNIT:
        reason = f"{entry.name} is never over {peak_mw:g}, which looks like a share of its capacity"
        source.form.ask(reason, "times", comment="that capacity in MW, or 1 if these are MW")
        source.form.raise_if_asked()
    return plants


def _buses(entry: RenewableOptions, names: list[str], notes: list[str]) -> dict[str, str | None]:
    """Of each plant: the entry's one bus, or that in the plant's row of a table."""
    if not isinstance(options := entry.bus, BusTable):
        return dict.fromkeys(names, options)
    given = options.model_dump(include={"name", "column"}, exclude_none=True)
    field = partial(meaning, known=_BUS_TABLE)
    table = read_table(Path(options.file), options, known=field, named=given.values(), notes=notes)
    form, columns = Form(table), []
    for key, what in (("name", "name"), ("column", "bus")):
        known = [i for i, heading in enumerate(table.headings) if field(heading) == (key, "")]
        columns += (own := [table.find(given[key], f"bus.{key}")] if key in given else known)
        if len(own) != 1:
            form.ask(f"no one column is known as a plant's {what}", key, comment="its heading")
    form.raise_if_asked()
    pairs = {(name, bus) for name, bus in zip(*map(table.cells, columns), strict=True) if bus}
    counts = Counter(name for name, _ in pairs)
    if lacking := [name for name in names if counts[name] != 1]:
        raise table.refusal(f"it gives no bus, or several, for {first_few(lacking, _LISTED)}")
    return dict(pairs)
