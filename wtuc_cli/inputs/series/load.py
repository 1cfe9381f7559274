import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series import horizon
from wtuc_cli.inputs.series.advice import Respell, load_lines, renewables_lines
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.hourly import Product, read_hours
from wtuc_cli.inputs.series.load_columns import (
    MOST_RENEWABLES_NAMED,
    could_be_load,
    is_renewable,
    load_columns,
    renewable_columns,
    reserve_column,
)
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.power_file import PowerFile, refusing
from wtuc_cli.inputs.series.power_units import is_energy, require_mw
from wtuc_cli.inputs.tables.advice import as_yaml
from wtuc_cli.inputs.tables.selection import headings_found, label_of, matches, name_of, split_times
from wtuc_cli.inputs.times.doubt import Doubt

_OF_THE_ROWS = {
    "file",
    "where",
    "time_column",
    "date_order",
    "stamp",
    "shift_hours",
    "step_minutes",
}


@dataclass(frozen=True)
class Load:
    load_mw: tuple[float, ...]
    reserve_mw: tuple[float, ...] = ()
    start: str | None = None  # the time of hour 1, if the file has dates
    first_hour: int = 1  # its number in the file, if `start` gave one
    file_hours: int = 0  # of which these are a part
    columns: ColumnUse = field(default_factory=ColumnUse)


def read_load(
    options: LoadOptions | Path,
    *,
    notes: list[str],
    renewables: Sequence[RenewableOptions] = (),
    respell: Respell = str,
) -> Load:
    """`renewables` tells which of the file's other columns are spoken for."""
    options = LoadOptions(file=str(options)) if isinstance(options, Path) else options
    with refusing(options.file, functools.partial(load_lines, options, respell)):
        file = PowerFile(options, options.column, could_be_load, notes)
        taken = _taken_by(renewables, file)
        columns = load_columns(file, taken, notes)
        scale, factors = split_times(options.times, file.headings, file.source, "times")
        used = {*columns, *factors}
        reserve = reserve_column(file, used | taken)
        if unasked := renewable_columns(file, used | taken):
            raise _ask_about(unasked, file, renewables, respell)
        for column in () if options.times else columns:
            require_mw(file.header, column)
        parts = [Product(i, tuple(factors), is_energy(file.header, i)) for i in columns]
        reserves = [] if reserve is None else [Product(reserve)]
        for product in reserves:
            require_mw(file.header, product.column, can_scale=False)
            used.add(product.column)
        records, stamps = file.read(used)
        span = horizon.wanted_span(stamps, options.start, options.hours)
        hours = read_hours(records, stamps, span, parts + reserves, notes)
        load_mw = tuple(hours.total_mw(parts, scale).tolist())
        reserve_mw = tuple(hours.total_mw(reserves).tolist()) if reserves else ()
        _require_plausible(load_mw, reserve_mw, bool(file.time.own))
    if columns[1:]:
        labels = ", ".join(label_of(index, file.headings) for index in columns)
        notes.append(f"{file.source}: the load is the sum of {labels}")
    if not (options.start or options.hours) and (note := horizon.length_note(stamps)):
        notes.append(f"{file.source}: {note}")
    if stamps.dated and 0 in load_mw:
        notes.append(
            f"{file.source}: the load is 0 at {hours.name(load_mw.index(0))}; is it a gap?"
        )
    return Load(
        load_mw,
        reserve_mw,
        hours.start,
        span.skipped_hours + 1,
        horizon.hours_in(stamps),
        file.use(used, options),
    )


def _taken_by(renewables: Sequence[RenewableOptions], file: PowerFile) -> set[int]:
    """The columns that renewables read from the same rows of this file, or pass over."""
    own = [entry for entry in renewables if Path(entry.file) == Path(file.options.file)]
    named = [name for entry in own if entry.where == file.options.where for name in entry.names]
    taken = {index for name in named for index in matches(name, file.headings)}
    if any(not entry.names for entry in own):
        taken |= {index for index, heading in enumerate(file.headings) if is_renewable(heading)}
    return taken


def _ask_about(
    columns: list[int], file: PowerFile, entries: Sequence[RenewableOptions], respell: Respell
) -> Exception:
    names = [name_of(index, file.headings) for index in columns]
    listed = ", ".join(map(repr, names[:MOST_RENEWABLES_NAMED]))
    cause = f"beside the load it has {listed}{' and more' * (len(names) > MOST_RENEWABLES_NAMED)}"
    cause += ", which may be renewable output that serves the load"
    if len(names) > MOST_RENEWABLES_NAMED:
        return Doubt(cause, "all columns that `renewables:` does not name", ignore="rest")
    shared = file.options.model_dump(exclude_defaults=True, include=_OF_THE_ROWS)
    offered = [RenewableOptions(name=str(name), column=(name,), **shared) for name in names]
    remarks = {"column": "unless another column includes it"} if offered[1:] else {}
    return InputError(
        f"{file.source}: {cause}; {headings_found(file.headings)}",
        f"To leave it out, give the load `ignore: {as_yaml(names)}` beside its "
        f"`file: {as_yaml(respell(file.options.file))}`. To use it, name it as a renewable.",
        renewables_lines([*entries, *offered], respell, offered, {}, remarks),
    )


def _require_plausible(load_mw: Sequence[float], reserve_mw: Sequence[float], timed: bool) -> None:
    *rest, last = load_mw
    if not timed and len(rest) > 2 and last and math.isclose(last, sum(rest)):
        raise Doubt("its last value is the sum of the others; remove it, or number the hours")
    if 0 < max(reserve_mw, default=0) < min(1, last / 100):
        raise Doubt("the reserve looks like a fraction; give MW here, or use system.reserve")
