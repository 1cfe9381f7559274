"""Columns whose values speak against their headings. The config must then say what they are."""

import math
import re
from collections.abc import Iterator
from statistics import median

from wtuc_cli.inputs.tables import factor, is_scaled, key_of, units_in
from wtuc_cli.inputs.tables.body import TOTAL
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.tables.measures import measure_of
from wtuc_cli.inputs.units.aliases import ALIASES
from wtuc_cli.inputs.units.columns import UnitColumns
from wtuc_cli.inputs.units.conversions import Conversion, conversion
from wtuc_cli.inputs.units.quantities import NAME, RAMP_RULES, family, unit_of

Rows = tuple[str, int, list[str]]  # why they are in doubt, a column, and their cells in it

_MAY_BE_SHARES = ("p_min_mw", *RAMP_RULES, "cost_mw_N")
_LEAST_TYPICAL_MW = 10  # beside smaller units, a limit under 1 MW is no surprise
_MOST_MBTU_PER_MWH = 100  # an efficiency of 3%
_STEEP = 30  # no cost curve rises by this many times its linear term over a unit's range
_NOT_THERMAL = re.compile(
    r"\b((on|off)?(shore)?wind\w*|solar\w*|(rt)?pv|phot\w*|csp|sun|win|wto[nf]|storage|batter\w+"
    r"|bats|bess|h?phs|pumped|sync cond|shedding|^load$|hydro(electric|power)?|h?ror|run of river"
    r"|water|wat|hdam)\b"
)
_NAMED_NOT_THERMAL = re.compile(
    r"\b((on|off)?wind|solar|pv|photovoltaic|hydro(electric|power)?|battery|bess)\b"
)


def ask_about_rows(columns: UnitColumns) -> None:
    left_out: dict[str | int, list[str]] = {}
    for reason, column, cells in (*_other_kinds(columns), *_without_size(columns)):
        columns.heeded.add(column)
        left_out[columns.form.name(column)] = cells
        columns.form.ask(f"{columns.table.shown(column)} {reason}", "without", left_out)
    _ask_about_last_row(columns)


def _other_kinds(columns: UnitColumns) -> Iterator[Rows]:
    """A wind farm that is read as a thermal unit would give its capacity in every hour."""
    table = columns.table
    kinds = [c for c, h in enumerate(table.headings) if ALIASES.get(key_of(h)) == "kind"]
    kinds += [each.column for each in columns.of("kind").values()]
    if table.chosen_by.intersection(kinds) or table.ignored(columns.own).intersection(kinds):
        return
    searches = dict.fromkeys((*kinds, *columns.spare()), _NOT_THERMAL)
    names = columns.origins[NAME].column if NAME in columns.origins else 0
    if names not in table.ignored(columns.own):
        searches.setdefault(names, _NAMED_NOT_THERMAL)
    for column, pattern in searches.items():
        cells = dict.fromkeys(table.cells(column))
        if others := [c for c in cells if pattern.search(re.sub(r"[\W\d_]+", " ", c.lower()))]:
            way = "`where`" if pattern is _NOT_THERMAL else "`ignore` and `columns.name`"
            remedy = f"give them as renewables or storage, or keep them with {way}"
            yield f"has rows that are not thermal units; {remedy}", column, others
            return


def _without_size(columns: UnitColumns) -> Iterator[Rows]:
    """Said now, with the other questions, these cost the user no further try."""
    sizes = columns.of("rated_mw", "p_max_mw")
    if columns.conversion("p_max_mw").of_capacity:
        sizes = columns.of("rated_mw")
    if columns.has("count", "total_mw") or columns.options.values.keys() & {"rated_mw", "p_max_mw"}:
        return
    for size in sizes.values() if len(sizes) == 1 else ():
        cells = dict.fromkeys(columns.table.cells(size.column))
        if none := [cell for cell in cells if not cell or bare_number(cell) == 0]:
            yield "has rows without a capacity; give them one, or leave them out", size.column, none


def _ask_about_last_row(columns: UnitColumns) -> None:
    table, place = columns.table, columns.table.place(-1)
    filled = [columns.glance(each.column) for each in columns.quantities().values()]
    filled = [numbers for numbers in filled if len(numbers) == len(table) > 3 and numbers[-1]]
    if len(filled) > 2 and all(math.isclose(n[-1], sum(n[:-1]), rel_tol=1e-3) for n in filled):
        columns.form.ask(f"{place} is the sum of the others; leave it out with `lines`")
    *sizes_mw, last_mw = _sizes_mw(columns)
    if sizes_mw and last_mw > max(sizes_mw) and TOTAL.fullmatch(columns.texts(NAME)[-1].lower()):
        columns.form.ask(f"{place} is labelled as a total, but is no sum; rename or remove it")


def _sizes_mw(columns: UnitColumns) -> list[float]:
    size = columns.origins.get("rated_mw") or columns.origins.get("p_max_mw")
    return (size and columns.glance(size.column)) or [0.0]


def ask_about_units(columns: UnitColumns) -> None:
    for name, origin in columns.quantities().items():
        source = columns.options.columns.get(name)
        if conversion(origin.unit, name) is None:
            columns.ask_for_unit(name, origin, f"has the unit {origin.unit}, not {unit_of(name)}")
        elif not (source and (source.unit or source.times)) and (why := _doubt(columns, name)):
            columns.ask_for_unit(name, origin, why)
    hours = columns.origins.get("initial_h")
    if (
        hours
        and not hours.is_certain
        and not hours.unit
        and {*columns.glance(hours.column)} <= {0, 1}
    ):
        reason = f"{columns.shown([hours])} may say whether units are on, or for how many hours"
        comment = "or initial_h, if they are hours"
        columns.form.ask(reason, "columns.initial_on", columns.form.name(hours.column), comment)


def _doubt(columns: UnitColumns, name: str) -> str:
    origin = columns.origins[name]
    numbers = columns.glance(origin.column) or [0.0]
    are_shares = 0 < max(numbers) <= 1
    if name == "fuel_price" and factor(origin.unit, "$/MWh") and not origin.is_told:
        return "may be for a MWh of fuel ($/MWh_th), or be the cost_linear of electricity"
    if name == "heat_rate" and not origin.unit and median(numbers) > _MOST_MBTU_PER_MWH:
        return "is too large for MBtu/MWh, and may be in Btu/kWh"
    if are_shares and factor(origin.unit, "%") == 1:
        return "is in percent, but seems to hold fractions (pu)"
    if origin.is_exact:
        return ""
    typical_mw = median(_sizes_mw(columns))
    if name == "cost_quadratic" and not origin.is_told and columns.of("cost_linear"):
        linear = median(columns.glance(columns.origins["cost_linear"].column) or [0])
        if median(numbers) * typical_mw > _STEEP * linear > 0:
            return "seems far too large; it may be another term, or scaled"
    if origin.unit:
        return ""
    if name in RAMP_RULES and not origin.is_told and set(columns.glance(origin.column)) == {0}:
        return "is 0 in every row, and may be a flag; if so, `ignore` it"
    if not origin.is_told and (other := _unit_nearby(columns, name)):
        return f"states no unit, while the table has {other}"
    is_limit = family(name) in _MAY_BE_SHARES and typical_mw >= _LEAST_TYPICAL_MW
    if is_limit and are_shares and (name != "p_min_mw" or any(each % 1 for each in numbers)):
        return "seems to hold shares of the capacity (pu, or pu/min)"
    return ""


def _unit_nearby(columns: UnitColumns, name: str) -> str:
    """Another unit than ours, which a title gives or which the capacity has."""
    above, unit = columns.table.above, unit_of(name)
    if unit.startswith("$") and is_scaled(above):
        return "a multiple in its title"
    for stated in units_in(above):
        if conversion(stated, name) not in (None, Conversion()) and unit != "hours":
            return f"{stated} in its title"
    size = columns.origins.get("p_max_mw")
    have = measure_of(size.unit) if size else None
    is_in_other_power = size and have and have.mw and have.size != 1 and "MW" in unit
    return f"its capacity in {size.unit}" if size and is_in_other_power else ""
