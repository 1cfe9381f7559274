import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.inputs.limits import MAX_MW
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.tables.finder import read_table
from wtuc_cli.inputs.tables.headings import meaning, spellings
from wtuc_cli.inputs.tables.hours import HOUR_NAMES, hour_order, prepare_hours

_NAMES = HOUR_NAMES | spellings(
    load_mw="load demand loaddemand powerdemand systemload systemdemand totalload totaldemand "
    "loadforecast forecastload demandforecast actualload actualtotalload pd pload d mw",
    reserve_mw="reserve spinningreserve reserverequirement sr",
)


@dataclass(frozen=True)
class Load:
    load_mw: tuple[float, ...]
    reserve_mw: tuple[float, ...] = ()
    start: str | None = None  # the time of hour 1, if the file has dates
    columns: ColumnUse = ColumnUse()


def read_load(
    options: LoadOptions | Path, *, notes: list[str], renewables: Sequence[RenewableOptions] = ()
) -> Load:
    path = options if isinstance(options, Path) else Path(options.file)
    table = read_table(
        path, lambda heading: meaning(heading, _NAMES), expected="hour and load_mw", notes=notes
    )
    prepare_hours(table)
    table.require(["load_mw"], ["reserve_mw"])
    order = hour_order(table)
    values = table.numbers({"load_mw": "MW", "reserve_mw": "MW"})
    for name, column in values.items():
        table.require_within(name, column, 0, MAX_MW)
    *rest, last = values.get("load_mw", [0.0])
    if "hour" not in table.columns and len(rest) > 2 and last and math.isclose(last, sum(rest)):
        table.fault(
            "is the sum of the others; remove it, or number the hours", "load_mw", len(rest)
        )
    if 0 < max(values.get("reserve_mw", [0])) < min(1, last / 100):
        table.fault("looks like a fraction; give MW here, or use system.reserve", "reserve_mw")
    table.raise_mistakes()
    return Load(**{name: tuple(column[i] for i in order) for name, column in values.items()})
