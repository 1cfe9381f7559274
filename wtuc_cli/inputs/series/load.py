import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from wtuc_cli.inputs.plausibility import Suspicion
from wtuc_cli.inputs.remarks import Doubt, refusing
from wtuc_cli.inputs.series import horizon
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.hourly import Hours, Product, columns_of
from wtuc_cli.inputs.series.load_columns import (
    could_be_load,
    is_renewable,
    load_columns,
    refuse_renewables,
    reserve_columns,
)
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.power_file import PowerFile
from wtuc_cli.inputs.tables.selection import matches

_A_WEEK_HOURS = 168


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


def read_load(
    options: LoadOptions | Path, *, notes: list[str], renewables: Sequence[RenewableOptions] = ()
) -> Load:
    """`renewables` tells which of the file's other columns are spoken for."""
    options = LoadOptions(file=str(options)) if isinstance(options, Path) else options
    with refusing(options.file):
        file = PowerFile(options, options.column, could_be_load, notes)
        taken = _taken_by(renewables, file)
        parts = file.products(load_columns(file, taken), options.times)
        refuse_renewables(file, columns_of(parts) | taken)
        reserve = file.products(reserve_columns(file, columns_of(parts) | taken), None)
        reserves = [Product(each.column) for each in reserve]  # a mean, even if it is in MWh
        records, stamps = file.read(parts + reserves)
        span = horizon.wanted_span(stamps, options.start, options.hours)
        hours = Hours(records, stamps, span, parts + reserves)
        load_mw = tuple(hours.total_mw(parts).tolist())
        reserve_mw = tuple(hours.total_mw(reserves).tolist()) if reserves else ()
        _require_plausible(load_mw, reserve_mw, bool(file.time.own))
    is_ours = file.headings[:2] == ["hour", "load_mw"]  # and so no download
    if not (options.start or options.hours or is_ours) and len(load_mw) > _A_WEEK_HOURS:
        file.note(f"it is used whole: {horizon.extent(stamps)}; you may {horizon.CHOOSE_A_PART}")
    if stamps.dated and 0 in load_mw:
        file.note(f"the load is 0 at {hours.name(load_mw.index(0))}; is it a gap?")
    origins = {"load_mw": file.sum_of(parts, options.times), "reserve_mw": file.sum_of(reserves)}
    use = file.use(columns_of(parts + reserves), options, origins)
    first_hour = span.skipped_hours + 1
    return Load(load_mw, reserve_mw, hours.start, first_hour, horizon.hours_in(stamps), use)


def _taken_by(renewables: Sequence[RenewableOptions], file: PowerFile) -> set[int]:
    """The columns that renewables read from the same rows of this file, or pass over."""
    own = [entry for entry in renewables if Path(entry.file) == Path(file.options.file)]
    named = [name for entry in own if entry.where == file.options.where for name in entry.names]
    taken = {index for name in named for index in matches(name, file.headings)}
    if any(not entry.names for entry in own):
        taken |= {index for index, heading in enumerate(file.headings) if is_renewable(heading)}
    return taken


def _require_plausible(load_mw: Sequence[float], reserve_mw: Sequence[float], timed: bool) -> None:
    *rest, last = load_mw
    if not timed and len(rest) > 2 and last and math.isclose(last, sum(rest)):
        raise Doubt("its last value is the sum of the others; remove it, or number the hours")
    if 0 < max(reserve_mw, default=0) < min(1, last / 100):
        raise Doubt("the reserve looks like a fraction; give MW here, or use system.reserve")
