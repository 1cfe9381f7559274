"""Columns that are, or seem to be, in a unit that cannot be converted without asking."""

from statistics import median

from wtuc_cli.inputs.tables.finder import states_power
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.table import Column
from wtuc_cli.inputs.units.draft import Draft, filled, glance
from wtuc_cli.inputs.units.quantities import RAMP_RULES, family, quantity
from wtuc_cli.inputs.units.stated_units import conversion, multiple

_MAY_BE_SHARES = ("p_min_mw", *RAMP_RULES, "cost_mw_N")
_LEAST_TYPICAL_MW = 10  # beside smaller units, a limit under 1 MW is no surprise
_MOST_MBTU_PER_MWH = 100  # an efficiency of 3%


def question_units(draft: Draft) -> None:
    for field, column in draft.numeric_columns().items():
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
    if draft.unit_of("p_max_mw").of_capacity and not draft.has("rated_mw"):
        draft.ask(
            f"{draft.quoted(draft.table.columns['p_max_mw'])} is per unit, but of no known rating",
            open_values={"rated_mw": "the base in MW; or name its column under columns"},
        )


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
    is_percent = field == "efficiency" or "percent" in key_of(column.heading)
    if is_percent and max(glance(column), default=0) > 1:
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
