"""From the columns' cells to numbers in our units, row by row."""

import math
from collections.abc import Iterator

from wtuc_cli.inputs.tables.fields import BLANK, NO_LIMIT, product
from wtuc_cli.inputs.tables.table import ABSENT
from wtuc_cli.inputs.tables.tool import Tool
from wtuc_cli.inputs.truths import FLAGS
from wtuc_cli.inputs.units.columns import UnitColumns
from wtuc_cli.inputs.units.conversions import Conversion, conversion
from wtuc_cli.inputs.units.quantities import (
    CURVE,
    FUEL_USE,
    HISTORY,
    RAMP_RULES,
    RAMPS,
    START_COSTS,
    START_PARTS,
    family,
    is_quantity,
    unit_of,
)

Amounts = dict[str, float]  # of one row; an empty cell has no entry, and an unreadable one is NaN

_OFTEN_CUT = ("shutdown_cost", "initial_mw", "must_run")  # from a row's end, as are points
_FIRST = ("fuel_price", "rated_mw", "p_max_mw")  # as the others are converted by them
# An entry of `values` gives way in a row that says the same thing in another way.
_ANOTHER_WAY = {
    "p_max_mw": ("rated_mw",),
    "cost_linear": (*FUEL_USE, *CURVE),
    "cost_fixed": ("cost_at_N",),
    "cost_quadratic": CURVE,
    "ramp_up_mw": ("ramp_mw",),
    "ramp_down_mw": ("ramp_mw",),
    "initial_h": HISTORY[2:],
    **dict.fromkeys(("hot_start_cost", "cold_start_cost"), (*START_COSTS[2:-2], "start_cost")),
    "start_cost": tuple(name for name in START_COSTS[3:] if name not in START_PARTS),
}


def read_amounts(columns: UnitColumns) -> Iterator[tuple[Amounts, Amounts]]:
    """Each row, and the MBtu behind those of its costs that are stated in fuel."""
    _share_measure_of_fuel(columns)
    cells = {
        name: columns.numbers(name, unit_of(name), _words(name)) for name in columns.quantities()
    }
    units = {name: columns.conversion(name) for name in cells}
    values = {name: columns.values(name) for name in columns.options.values if is_quantity(name)}
    per_mbtu = _price_without_unit(columns)  # a price is in the measure of fuel that the table uses
    if "fuel_price" in values:
        values["fuel_price"] = [price * per_mbtu for price in values["fuel_price"]]
    rows = [
        {name: each[index] for name, each in cells.items() if each[index] != BLANK}
        for index in range(len(columns.table))
    ]
    empty_rows = {name: _rows_without(name, rows) for name in values}
    for name in values:
        columns.require_values_used(name, empty_rows[name])
    for index, row in enumerate(rows):
        filling = {
            name: each[index]
            for name, each in values.items()
            if each[index] != BLANK and index in empty_rows[name]
        }
        replaced = _replaced(columns, index, row)
        if "fuel_price" in replaced:
            replaced["fuel_price"] *= per_mbtu
        # A new rating or price converts the other cells. A new cost leaves the fuel as it was.
        first = {name: replaced[name] for name in _FIRST if name in replaced}
        amounts = filling | row | first
        fuel = _convert(columns, index, amounts, {n: units[n] for n in row if n not in first})
        yield _as_its_tool_reads(columns.table.tool, amounts | replaced), fuel


def _as_its_tool_reads(tool: Tool, row: Amounts) -> Amounts:
    """The row, and what the tool that wrote it assumes where the row says nothing."""
    implied = {name: value for name, value in tool.defaults.items() if not _other_ways(name, row)}
    if row.get("initial_off_h") or row.keys() & {"initial_h", "initial_on"}:
        implied.pop("initial_on_h", None)
    if tool.ramps_bind_starts:
        for limit, ramp in zip(("startup_mw", "shutdown_mw"), RAMPS, strict=True):
            if (ramp_mw := row.get(ramp, row.get("ramp_mw"))) is not None:
                implied[limit] = max(ramp_mw, row.get("p_min_mw", 0.0))
    return implied | row


def _rows_without(name: str, rows: list[Amounts]) -> set[int]:
    """The rows that give this quantity neither in its own column nor in another way."""
    return {i for i, row in enumerate(rows) if name not in row and not _other_ways(name, row)}


def _other_ways(name: str, row: Amounts) -> list[str]:
    ways = _ANOTHER_WAY.get(name, ())
    return [given for given in row if family(given) in ways]


def _replaced(columns: UnitColumns, index: int, row: Amounts) -> Amounts:
    """What `replace` gives for this row."""
    replaced = {}
    for name, by_row in columns.replaced.items():
        if index not in by_row or not is_quantity(name):
            continue
        if name not in row and (others := _other_ways(name, row)):
            columns.fault(f"this row gives {', '.join(others)} instead; replace that", name, index)
        replaced[name] = by_row[index]
    return replaced


def _words(name: str) -> dict[str, float]:
    words = {**FLAGS} if unit_of(name) == "yes or no" else {}
    words |= {"": 0.0} if name == "committable" else {}  # PyPSA's default
    words |= NO_LIMIT if name in RAMP_RULES else {}
    return words | ({ABSENT: BLANK} if name in _OFTEN_CUT or family(name) != name else {})


def _measure_of_fuel(columns: UnitColumns) -> str:
    """For a price or an amount of fuel that states none: that of the other."""
    stated = "".join(each.unit for each in columns.of("fuel_price", "heat_rate").values()).lower()
    if "j" in stated or "btu" in stated:
        return "GJ" if "j" in stated else "MBtu"
    price = columns.origins.get("fuel_price")
    return "MWh_th" if columns.has("efficiency") or (price and price.unit) else "MBtu"


def _share_measure_of_fuel(columns: UnitColumns) -> None:
    fuel = _measure_of_fuel(columns)
    for name, origin in columns.of("fuel_price", "heat_rate", "start_fuel").items():
        origin.unit = origin.unit or unit_of(name).replace("MBtu", fuel)


def _price_without_unit(columns: UnitColumns) -> float:
    found = conversion(f"$/{_measure_of_fuel(columns)}", "fuel_price")
    return (found or Conversion()).factor


def _convert(
    columns: UnitColumns, index: int, row: Amounts, units: dict[str, Conversion]
) -> Amounts:
    """`units` has the row's cells alone."""

    def price(fuel_mbtu: float) -> float:
        if "fuel_price" not in row and fuel_mbtu:
            row["fuel_price"] = math.nan
            columns.fault("the fuel price is not given", "fuel_price", index)
        return row.get("fuel_price", 0.0)

    fuel = {}
    if "rated_mw" not in row and units.get("p_max_mw", Conversion()).of_capacity:
        row["rated_mw"] = math.nan
        columns.fault("the rating is not given", "rated_mw", index)
    for name in sorted(units, key=lambda name: (name not in _FIRST, name == "p_max_mw")):
        unit, factors = units[name], [units[name].factor]
        if unit.of_capacity:
            factors.append(row.get("rated_mw", row.get("p_max_mw", math.nan)))
        if unit.is_fuel:
            fuel[name] = product(row[name], *factors)
            factors.append(price(row[name]))
        if factors != [1]:
            row[name] = product(row[name], *factors)
    if uses := [row[name] for name in (*FUEL_USE, "start_fuel") if name in row]:
        row["fuel_price"] = price(any(uses))
    return fuel
