"""A table may give one thing in several ways. Keeps one, and asks where that is in doubt."""

import re

from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.table import Column
from wtuc_cli.inputs.units.draft import Draft, glance, says_something
from wtuc_cli.inputs.units.quantities import (
    COEFFICIENTS,
    CURVE,
    EXPONENTIAL,
    FUEL_USE,
    HOT_AND_COLD,
    START_PARTS,
    TIERS,
)
from wtuc_cli.inputs.units.spellings import meaning_of
from wtuc_cli.inputs.units.stated_units import Conversion, conversion

_SAYS_MONEY = re.compile(r"cost|price|srmc")
_PER_MWH_OF_FUEL = re.compile(r"price|mwh(th|t|thermal|fuel)$")


def choose_among_alternatives(draft: Draft) -> None:
    _choose_size(draft)
    _choose_running_cost(draft)
    _choose_start_rule(draft)
    _apply_fuel_price(draft)
    _choose_shared(draft, "ramp_mw", ("ramp_up_mw", "ramp_down_mw"))
    if (hours := draft.table.columns.get("initial_h")) and not draft.is_told("initial_h"):
        if draft.is_told("initial_on_h", "initial_off_h"):
            draft.pass_over("initial_h")
        elif min(glance(hours), default=0) < 0:
            draft.pass_over("initial_on")
    if "initial_h" in draft.table.columns:
        draft.pass_over("initial_on_h", "initial_off_h")


def unit_of(draft: Draft, field: str) -> Conversion:
    column = draft.table.columns.get(field)
    return (column and conversion(column.unit, field)) or Conversion()


def _choose_size(draft: Draft) -> None:
    columns = draft.table.columns
    if "total_mw" in columns:  # beside it, as in GenX, these are limits on investment
        limits = draft.columns_for("p_min_mw", "p_max_mw").items()
        draft.pass_over(*(name for name, c in limits if key_of(c.heading)[3:] == "capmw"))
        if not draft.has("rated_mw", "p_max_mw"):
            columns["rated_mw"] = columns.pop("total_mw")
    if draft.has("count"):
        draft.pass_over("total_mw")
    rated, maximum = columns.get("rated_mw"), columns.get("p_max_mw")
    if not (rated and maximum) or unit_of(draft, "p_max_mw").of_capacity:
        return
    if maximum.number == rated.number:
        for column in draft.unused():
            found = meaning_of(column.heading)
            if found and found.field == "p_max_mw" and set(glance(column)) - {1}:
                draft.ask(
                    f"{draft.quoted(column)} seems to lower the maximum; if not, ignore it",
                    columns={"p_max_mw": column},
                )
    if maximum.number != rated.number or "p_max_mw" in draft.times:
        factors = draft.times.get("p_max_mw", (1, []))[1]
        if all(factor.number != rated.number for factor in factors):
            draft.pass_over("rated_mw")


def _choose_running_cost(draft: Draft) -> None:
    columns = draft.table.columns
    if draft.is_told("cost_linear") or not draft.has("cost_at_N", "cost_slope_N"):
        draft.pass_over(*(n for n in draft.columns_for(*CURVE) if not draft.is_certain(n)))
    if draft.has("cost_at_N", "cost_slope_N"):
        if draft.is_told(*FUEL_USE) and not draft.is_told(*CURVE):
            draft.pass_over(*CURVE)
        elif not any(map(draft.is_certain, draft.columns_for(*CURVE))):
            draft.pass_over(*CURVE if "cost_linear" in columns else FUEL_USE)
        elif draft.is_told(*CURVE):
            draft.pass_over("cost_linear", "cost_quadratic", *FUEL_USE)
    draft.pass_over("heat_rate" if draft.is_told("efficiency") else "")
    draft.pass_over("efficiency" if "heat_rate" in columns else "")
    if linear := columns.get("cost_linear"):
        _weigh_parts(draft, linear)
    elif draft.has("fuel_price") and not draft.has("cost_at_N", "cost_slope_N"):
        _ask_if_price_is_of_power(draft)
    elif "cost_linear" in draft.options.values:
        draft.pass_over(*FUEL_USE)


def _weigh_parts(draft: Draft, linear: Column) -> None:
    """A variable cost may be the whole, or what is added to the cost of fuel."""
    price, upkeep = draft.table.columns.get("fuel_price"), draft.table.columns.get("cost_om")
    is_priced = draft.has("fuel_price") and draft.has(*FUEL_USE)
    is_priced = is_priced or bool(price and unit_of(draft, "fuel_price").fuel == "mwh")
    is_part = key_of(linear.heading).startswith("variable") and not draft.is_told("cost_linear")
    if is_priced and is_part and not upkeep:
        draft.ask(
            f"{draft.quoted(linear)} may leave out the cost of fuel, which other columns give; "
            "if it is the whole cost, give it as cost_linear",
            columns={"cost_om": linear},
        )
    draft.pass_over(*FUEL_USE)
    if not upkeep or draft.is_certain("cost_om") or unit_of(draft, "cost_linear").fuel:
        return
    is_whole = re.search("marginal|srmc|variable", key_of(linear.heading))
    is_dismissed = draft.is_told("cost_linear") and draft.options.ignores_rest
    if says_something(upkeep) and not is_dismissed:
        draft.ask(
            f"{draft.quoted(upkeep)} may be part of {draft.quoted(linear)} already; "
            "ignore it if it is, or else give it as cost_om to add it",
            columns={} if is_whole else {"cost_om": upkeep},
            ignore=[upkeep] if is_whole else [],
        )
    draft.pass_over("cost_om")


def _ask_if_price_is_of_power(draft: Draft) -> None:
    """A fuel cost in $/MWh may be for a MWh of fuel or for one of electricity."""
    price = draft.table.columns.get("fuel_price")
    if price is None or draft.is_told("fuel_price"):
        return
    fuel, quoted = unit_of(draft, "fuel_price").fuel, draft.quoted(price)
    if fuel == "mwh" and draft.has(*FUEL_USE) and _PER_MWH_OF_FUEL.search(key_of(price.heading)):
        return
    if draft.has("efficiency") and fuel in ("", "mwh"):
        draft.ask(
            f"{quoted} may be the price of a MWh of fuel, to be divided by the efficiency; "
            "if it is the cost of a MWh of electricity, give it as cost_linear",
            columns={"fuel_price": price},
        )
    elif fuel == "mwh" or (not fuel and not draft.has(*FUEL_USE)):
        upkeep = draft.columns_for("cost_om")
        draft.ask(
            f"{quoted} may be the cost of a MWh of electricity; "
            "if it is the price of fuel, give it as fuel_price, with a heat_rate or an efficiency",
            columns={"cost_linear": price, **upkeep},
        )


def _choose_start_rule(draft: Draft) -> None:
    simple = (*HOT_AND_COLD, "cold_start_h", "start_cost")
    if not draft.has("start_cost_N"):  # alone, a start time is how long a start takes
        draft.pass_over(*(n for n in draft.columns_for(*TIERS) if not draft.is_certain(n)))
    if draft.is_told(*HOT_AND_COLD, "start_cost"):
        draft.pass_over(*TIERS, *EXPONENTIAL[:2], *START_PARTS)
    elif draft.is_told("start_cost_N", *EXPONENTIAL[:2]):
        draft.pass_over(*simple)
    _choose_shared(draft, "start_cost", HOT_AND_COLD)
    if draft.has(*HOT_AND_COLD, "start_cost"):
        _ask_if_exponential(draft)
        draft.pass_over(*(n for n in draft.columns_for(*TIERS) if not draft.is_certain(n)))
    if not draft.has("start_tau_h"):
        draft.pass_over(*(n for n in draft.columns_for(*EXPONENTIAL) if not draft.is_certain(n)))


def _ask_if_exponential(draft: Draft) -> None:
    columns = draft.table.columns
    tau = columns.get("start_tau_h")
    if tau is None or (draft.has("start_delta") and draft.is_certain("start_tau_h")):
        return
    text = (
        f"{draft.quoted(tau)} seems to be the time constant of a start that costs "
        "sigma + delta * (1 - exp(-hours off / tau)); say which columns those are, or ignore it"
    )
    terms = draft.columns_for("start_sigma", "start_delta")
    if len(terms) < 2 and all(name in columns for name in HOT_AND_COLD):
        terms = dict(zip(EXPONENTIAL, (columns[name] for name in HOT_AND_COLD), strict=False))
    if len(terms) < 2:
        draft.ask(text, open_columns=dict.fromkeys(EXPONENTIAL[:2], "in $"))
    elif not draft.is_told(*HOT_AND_COLD):
        spare = draft.columns_for("cold_start_h").values()
        draft.ask(text, columns=terms | {"start_tau_h": tau}, ignore=spare)
    else:
        draft.ask(text, ignore=[tau])


def _choose_shared(draft: Draft, shared: str, pair: tuple[str, str]) -> None:
    """One column may serve for both ramps, or for both kinds of start."""
    if draft.is_told(shared):
        draft.pass_over(*pair)
    elif any(name in draft.table.columns for name in pair):
        draft.pass_over(shared)
    if (column := draft.table.columns.get(shared)) and not draft.is_certain(shared):
        draft.table.note(f"{column.heading} is read as both {' and '.join(pair)}")


def _apply_fuel_price(draft: Draft) -> None:
    """Beside a fuel price, coefficients without a unit are as a rule amounts of fuel."""
    columns = draft.table.columns
    bare = {
        name: column
        for name, column in draft.columns_for(*COEFFICIENTS, "cost_at_N", "cost_slope_N").items()
        if not (column.unit or name in draft.times or _SAYS_MONEY.search(key_of(column.heading)))
    }
    if draft.is_told("fuel_price") or "fuel_price" in draft.options.values:
        for column in bare.values():
            column.unit = unit_of(draft, "fuel_price").fuel.replace("mwh", "") or "MBtu"
    elif (price := columns.get("fuel_price")) and any(map(says_something, bare.values())):
        draft.ask(
            f"{draft.quoted(*bare.values())} may be amounts of fuel, to be multiplied by "
            f"{draft.quoted(price)}; if they are money already, ignore the price",
            columns={"fuel_price": price},
        )
    in_fuel = [
        column
        for name, column in columns.items()
        if name in (*FUEL_USE, "start_fuel")
        or (name not in ("name", "fuel_price") and unit_of(draft, name).fuel)
    ]
    if in_fuel and not draft.has("fuel_price"):
        unit = "$/MWh of fuel" if "efficiency" in columns else "$/MBtu"
        draft.ask(
            f"the cost of {draft.quoted(*in_fuel)} needs a fuel price, which was not found",
            open_values={"fuel_price": f"in {unit}; or name its column under columns"},
        )
    elif not in_fuel:
        if draft.is_told("fuel_price") or "fuel_price" in draft.options.values:
            draft.table.fault(
                "fuel_price is given, but every cost is in money already; "
                "to multiply a column by it, use times"
            )
        draft.pass_over("fuel_price")
