"""Renewable output as a series, by default in the hours of the load."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wtuc_cli.inputs.limits import MAX_FARMS
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.general import named_columns, source_beside, window_of_load
from wtuc_cli.inputs.series.hourly import OWN_USE, Hourly
from wtuc_cli.inputs.series.load import Load, may_be_renewable
from wtuc_cli.inputs.series.options import BusTable, LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.series.window import Window
from wtuc_cli.inputs.tables import Form, aliases, key_of, meaning, read_table
from wtuc_cli.model.renewable import WIND, Renewable
from wtuc_cli.text import first_few

_OF_THE_FILE = LoadOptions.model_fields.keys() - {"column"}
_MOST_PER_UNIT = 1.05  # a capacity factor can pass 1 by a little
_BUS_TABLE = aliases(name="genuid generator plant resource unit", column="bus busid busname node")
_LISTED = 8


class _Plant(NamedTuple):
    name: str
    entry: RenewableOptions
    most: list[int]  # the columns whose sum is its output
    least: list[int]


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

        def is_known(heading: str, keys: set[str] = keys) -> bool:
            return key_of(heading) in keys or may_be_renewable(heading)

        source = source_beside(load, group[0], named, is_known, notes)
        plants = {entry: _plants(entry, source) for entry in group}
        every = [plant for own in plants.values() for plant in own]
        columns = [column for plant in every for column in plant.most + plant.least]
        source.require_mw(columns)
        window = window_of_load(source, load, columns, group[0])
        hourly = Hourly(source, window, columns)
        for entry, own in plants.items():
            buses = _buses(entry, [plant.name for plant in own], notes)
            found[entry] = [_renewable(p, buses[p.name], source, window, hourly) for p in own]
            _require_mw(source, own, found[entry])
        uses.append(source.use(columns, {each.name: source.origin(each.most) for each in every}))
    return tuple(each for entry in entries for each in found[entry]), tuple(uses)


def _plants(entry: RenewableOptions, source: Source) -> list[_Plant]:
    table = source.table
    if entry.each_column:
        columns = [table.find(name, "column") for name in entry.column] or source.amounts()
        if not 0 < len(columns) <= MAX_FARMS:
            raise table.refusal(f"each_column needs from 1 to {MAX_FARMS} columns of numbers")
        for column in (each for each in columns if not table.headings[each]):
            source.form.ask_to_ignore(f"{table.shown(column)} has no heading to name it by", column)
        return [_Plant(table.label(column), entry, [column], []) for column in columns]
    least = [table.find(entry.min_mw, "min_mw")] if isinstance(entry.min_mw, str) else []
    if isinstance(entry.max_mw, str):
        return [_Plant(entry.name, entry, [table.find(entry.max_mw, "max_mw")], least)]
    if entry.column:
        return [_Plant(entry.name, entry, named_columns(source, entry, entry.name), least)]
    least = least or (table.matches("min_mw")[:1] if entry.min_mw is None else [])
    most = table.matches("max_mw")[:1] or named_columns(source, entry, entry.name, least)
    return [_Plant(entry.name, entry, most, least)]


def _renewable(
    plant: _Plant, bus: str | None, source: Source, window: Window, hourly: Hourly
) -> Renewable:
    entry, most = plant.entry, hourly.mw(plant.most, own_use=OWN_USE)
    if isinstance(entry.max_mw, int | float):
        most = np.minimum(most, entry.max_mw)
    if plant.least:
        least = hourly.mw(plant.least, own_use=OWN_USE)
    else:
        least = np.minimum(most, float(entry.min_mw or 0))
    for hour in np.flatnonzero(least > most)[:1].tolist():
        raise source.table.refusal(
            f"at {window.name(hour)}, the min_mw of {plant.name}, {least[hour]:g}, is over its "
            f"max_mw, {most[hour]:g}"
        )
    mw = tuple((least if entry.curtail else most).tolist()), tuple(most.tolist())
    kind = entry.kind or (WIND if WIND in entry.name.lower() else "")
    return Renewable(plant.name, *mw, entry.capacity_credit, kind=kind, bus=bus)


def _require_mw(source: Source, plants: list[_Plant], renewables: list[Renewable]) -> None:
    entry, peak_mw = plants[0].entry, max(max(each.max_mw) for each in renewables)
    is_stated = entry.times or source.unit(plants[0].most[0]) or entry.max_mw == peak_mw
    if not is_stated and 0 < peak_mw <= _MOST_PER_UNIT:
        reason = f"{entry.name} is never over {peak_mw:g}, which looks like a share of its capacity"
        source.form.ask(reason, "times", comment="that capacity in MW, or 1 if these are MW")
        source.form.raise_if_asked()


def _buses(entry: RenewableOptions, names: list[str], notes: list[str]) -> dict[str, str | None]:
    """Of each plant: the entry's one bus, or that in the plant's row of a table."""
    options = entry.bus
    if not isinstance(options, BusTable):
        return dict.fromkeys(names, options)
    given = {"name": options.name, "column": options.column}
    named = [name for name in given.values() if name is not None]
    table = read_table(
        Path(options.file),
        options,
        known=lambda h: meaning(h, _BUS_TABLE),
        named=named,
        notes=notes,
    )
    form, cells = Form(table), {}
    for key, name in given.items():
        known = [i for i, h in enumerate(table.headings) if meaning(h, _BUS_TABLE) == (key, "")]
        if len(columns := known if name is None else [table.find(name, f"bus.{key}")]) == 1:
            cells[key] = table.cells(columns[0])
        else:
            what = "name" if key == "name" else "bus"
            form.ask(f"no one column is known as a plant's {what}", key, comment="its heading")
    form.raise_if_asked()
    buses: dict[str, set[str]] = {name: set() for name in names}
    for name, bus in zip(cells["name"], cells["column"], strict=True):
        buses.get(name, set()).update(filter(None, [bus]))
    if lacking := [name for name, own in buses.items() if len(own) != 1]:
        raise table.refusal(f"it gives no bus, or several, for {first_few(lacking, _LISTED)}")
    return {name: own.pop() for name, own in buses.items()}
