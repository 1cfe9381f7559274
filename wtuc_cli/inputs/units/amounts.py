"""From the columns' cells to numbers in our units, row by row."""

import math
from dataclasses import replace
from statistics import median

from wtuc_cli.inputs.tables.finder import states_power
from wtuc_cli.inputs.tables.headings import UNITS, bare_unit, key_of
from wtuc_cli.inputs.tables.table import Absent, Column
from wtuc_cli.inputs.units.alternatives import unit_of
from wtuc_cli.inputs.units.checks import range_fault
from wtuc_cli.inputs.units.draft import EMPTY, NO, YES, Draft, filled, glance
from wtuc_cli.inputs.units.quantities import (
    CURVE,
    FUEL_USE,
    HISTORY,
    NAME,
    RAMP_RULES,
    START_COSTS,
    START_PARTS,
    family,
    quantity,
)
from wtuc_cli.inputs.units.stated_units import MBTU_IN, Conversion, conversion, multiple

Amounts = dict[str, float]  # of one row; an empty cell has no entry, and an unreadable one is NaN

_BLANK = -math.inf
_NO_LIMIT = dict.fromkeys(("inf", "infinity", "∞", "unlimited"), math.inf)
_FLAGS = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)
_MAY_BE_SHARES = ("p_min_mw", *RAMP_RULES, "cost_mw_N")
_LEAST_TYPICAL_MW = 10  # beside smaller units, a limit under 1 MW is no surprise
_MOST_MBTU_PER_MWH = 100  # an efficiency of 3%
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


def question_units(draft: Draft) -> None:
    for field, column in _numeric(draft).items():
        if not column.unit and field not in draft.times:
            if (cells := filled(column)) and all(cell.endswith("%") for cell in cells):
                column.unit = "%"
            else:
                _question_size(draft, field, column)
        if conversion(column.unit, field) is None:
            stated, wanted = column.unit.strip(" ,()[]"), quantity(field).unit
            factor = multiple(column.unit)
            draft.ask(
                f"the unit of {draft.quoted(column)} is {stated}; make it {wanted} with times",
                columns={field: draft.scaled(column, factor)} if factor else {},
                open_columns={} if factor else {field: "as {column: ..., times: ...}"},
            )
    if unit_of(draft, "p_max_mw").of_capacity and not draft.has("rated_mw"):
        draft.ask(
            f"{draft.quoted(draft.table.columns['p_max_mw'])} is per unit, but of no known rating",
            open_values={"rated_mw": "the base in MW; or name its column under columns"},
        )


def _numeric(draft: Draft) -> dict[str, Column]:
    return {field: column for field, column in draft.table.columns.items() if field != NAME}


def _question_size(draft: Draft, field: str, column: Column) -> None:
    """A column that states no unit may be in another than ours."""
    table, quoted = draft.table, draft.quoted(column)
    if table.title_unit and field.endswith("_mw") and not states_power(column):
        factor = multiple(table.title_unit.rpartition(" ")[2])
        is_power = factor and table.title_unit.lower().endswith("w")
        draft.ask(
            f"{table.title_unit}; convert {quoted} to MW with times, and the costs likewise",
            columns={field: draft.scaled(column, factor)} if factor and is_power else {},
            open_columns={} if is_power else {field: "as {column: ..., times: ...}"},
        )
    if field == "heat_rate" and median(glance(column) or [0]) > _MOST_MBTU_PER_MWH:
        text = f"{quoted} seems to be in Btu/kWh, not in MBtu/MWh"
        draft.ask(text, columns={field: draft.scaled(column, 0.001)})
    if field == "efficiency" and max(glance(column), default=0) > 1:
        column.unit = "%"
    is_idle = field in RAMP_RULES and not draft.ramps
    if family(field) in _MAY_BE_SHARES and not is_idle and column.heading != field:
        _question_shares(draft, field, column)


def _question_shares(draft: Draft, field: str, column: Column) -> None:
    size = draft.table.columns.get("rated_mw") or draft.table.columns.get("p_max_mw")
    numbers = [number for number in glance(column) if number]
    if size is None or not numbers or median(glance(size) or [0]) < _LEAST_TYPICAL_MW:
        return
    is_dispa_set = key_of(size.heading) == "powercapacity" and field.startswith("ramp")
    if max(numbers) <= 1 and (min(numbers) < 1 or field != "p_min_mw"):
        draft.ask(
            f"{draft.quoted(column)} seems to hold shares of the capacity"
            f"{' a minute' * is_dispa_set}; if it is in MW, say `times: 1`",
            columns={field: draft.scaled(column, size, *[60] * is_dispa_set)},
        )


def read_amounts(draft: Draft) -> list[Amounts]:
    columns = _cells_as_numbers(draft)
    rows = [
        {field: values[index] for field, values in columns.items() if values[index] != _BLANK}
        for index in range(len(draft.table))
    ]
    units = {field: unit_of(draft, field) for field in columns}
    for field, unit in units.items():
        if unit != Conversion() and field != "fuel_price":
            how = [f"{unit.factor:g}"] * (unit.factor != 1) + ["the capacity"] * unit.of_capacity
            how += ["the fuel price"] * bool(unit.fuel and quantity(field).unit[0] == "$")
            if how:
                quoted = draft.quoted(draft.table.columns[field])
                draft.table.note(f"{quoted} times {' times '.join(how)} is read as {field}")
    for field, value in draft.options.values.items():
        if fault := range_fault(field, value):
            draft.table.fault(f"values.{field}: {fault}")
    return [_converted(draft, index, row, units) for index, row in enumerate(rows)]


def _cells_as_numbers(draft: Draft) -> dict[str, list[float]]:
    """All at once, since the whole table decides whether a point or a comma is decimal."""
    factors = {f"times {c.number}": c for _, columns in draft.times.values() for c in columns}
    columns, units, words = {}, {}, {}
    for field, column in (_numeric(draft) | factors).items():
        unit = "a plain number" if field in factors else quantity(field).unit
        cells = column.cells
        if "%" in bare_unit(column.unit):
            cells = [cell[:-1].strip() if cell.endswith("%") else cell for cell in cells]
        columns[field] = replace(column, unit="", cells=cells)
        is_ours = field not in factors and field not in draft.times
        is_ours = is_ours and unit in UNITS and unit_of(draft, field) == Conversion()
        units[field] = unit if is_ours else "a plain number"
        words[field] = dict.fromkeys(EMPTY, _BLANK) | (_FLAGS if unit == "yes or no" else {})
        words[field] |= _NO_LIMIT if field in RAMP_RULES else {}
    numbers = replace(draft.table, columns=columns).numbers(units, words)
    for field, (constant, by) in draft.times.items():
        rows = zip(numbers[field], *(numbers[f"times {each.number}"] for each in by), strict=True)
        numbers[field] = [_BLANK if row[0] == _BLANK else _product(constant, *row) for row in rows]
        for each in by:
            for index, factor in enumerate(numbers[f"times {each.number}"]):
                if factor == _BLANK and numbers[field][index] != _BLANK:
                    draft.table.fault(f"{draft.quoted(each)}, its factor, is empty", field, index)
    return {field: values for field, values in numbers.items() if field not in factors}


def _product(*factors: float) -> float:
    """To 15 digits, so that 0.1 times 3 is the 0.3 that a table in MW would have."""
    return math.nan if _BLANK in factors else float(f"{math.prod(factors):.15g}")


def _converted(draft: Draft, index: int, cells: Amounts, units: dict[str, Conversion]) -> Amounts:
    """The fuel price is left in $/MBtu, and amounts of fuel in MBtu."""
    given = set(map(family, cells))
    row = {
        field: float(value)
        for field, value in draft.options.values.items()
        if given.isdisjoint(_ANOTHER_WAY.get(field, ()))
    } | cells
    for field, column in draft.table.columns.items():
        if (
            field not in row
            and isinstance(column.cells[index], Absent)
            and _is_needed(draft, field)
        ):
            draft.table.fault("the row ends before this column; give it every cell", field, index)
    stated = units.get("fuel_price", Conversion()).fuel or units.get("heat_rate", Conversion()).fuel
    measure = stated or ("mwh" if "efficiency" in row else "mbtu")
    if "fuel_price" in row:
        row["fuel_price"] /= MBTU_IN[measure]
    for field in sorted(cells, key=lambda name: name not in ("rated_mw", "p_max_mw")):
        unit, factors = units[field], [units[field].factor]
        if unit.of_capacity:
            factors.append(row.get("rated_mw", row.get("p_max_mw", math.nan)))
        if field in ("heat_rate", "start_fuel"):
            factors.append(MBTU_IN[unit.fuel or measure])
        elif unit.fuel and field != "fuel_price":
            factors += [MBTU_IN[unit.fuel], _price(draft, index, row, cells[field])]
        if factors != [1]:
            row[field] = _product(cells[field], *factors)
    for field in row.keys() & {"heat_rate", "efficiency", "start_fuel"}:
        row["fuel_price"] = _price(draft, index, row, row[field])
    return row


def _is_needed(draft: Draft, field: str) -> bool:
    """A row that is cut short before such a column may have lost a cell further left."""
    optional = ("shutdown_cost", "initial_mw", "must_run", *CURVE, "start_off_h_N", "start_cost_N")
    return family(field) not in optional and (draft.ramps or field not in RAMP_RULES)


def _price(draft: Draft, index: int, row: Amounts, fuel: float) -> float:
    if "fuel_price" not in row and fuel:
        row["fuel_price"] = math.nan
        draft.table.fault("is empty; expected the price of fuel", "fuel_price", index)
    return row.get("fuel_price", 0.0)
