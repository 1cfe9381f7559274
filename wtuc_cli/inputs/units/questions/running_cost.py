"""Which columns give the cost of an hour on, and whether they are fuel or money."""

import re

from wtuc_cli.inputs.tables.advice import as_yaml
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.table import Column
from wtuc_cli.inputs.units.draft import Draft, filled, says_something
from wtuc_cli.inputs.units.quantities import COEFFICIENTS, CURVE, FUEL_USE

_SAYS_MONEY = re.compile(r"cost|price|srmc")
_PER_MWH_OF_FUEL = re.compile(r"price|mwh(th|t|thermal|fuel)$")


def choose_running_cost(draft: Draft) -> None:
    columns = draft.table.columns
    has_curve = draft.has("cost_at_N", "cost_slope_N")
    if not has_curve or (draft.is_told("cost_linear", *FUEL_USE) and not draft.is_told(*CURVE)):
        draft.pass_over_guesses(*CURVE)
    elif draft.is_told(*CURVE):
        draft.pass_over_guesses("cost_linear", "cost_quadratic", *FUEL_USE)
    elif "cost_linear" in columns and not any(map(draft.is_certain, draft.columns_for(*CURVE))):
        curve = draft.columns_for(*CURVE).values()
        draft.ask(
            f"{draft.quoted(columns['cost_linear'])} and {draft.quoted(*curve)} give the cost "
            "twice; ignore one, or give the first as cost_om to add it to the curve",
            ignore=curve,
        )
    else:
        draft.pass_over_guesses(*FUEL_USE)
    if draft.is_told("efficiency"):
        draft.pass_over("heat_rate")
    if "heat_rate" in columns:
        draft.pass_over("efficiency")
    if linear := columns.get("cost_linear"):
        _weigh_parts(draft, linear)
    elif draft.has("fuel_price") and not has_curve:
        _ask_if_price_is_of_power(draft)
    elif "cost_linear" in draft.options.values:
        draft.pass_over(*FUEL_USE)


def _weigh_parts(draft: Draft, linear: Column) -> None:
    """A variable cost may be the whole, or what is added to the cost of fuel."""
    price, upkeep = draft.table.columns.get("fuel_price"), draft.table.columns.get("cost_om")
    is_priced = draft.has("fuel_price") and draft.has(*FUEL_USE)
    is_priced = is_priced or bool(price and draft.unit_of("fuel_price").fuel == "mwh")
    is_part = key_of(linear.heading).startswith("variable") and not draft.is_told("cost_linear")
    if is_priced and is_part and not upkeep:
        draft.ask(
            f"{draft.quoted(linear)} may leave out the cost of fuel, which other columns give; "
            "if it is the whole cost, give it as cost_linear",
            columns={"cost_om": linear},
        )
    draft.pass_over(*FUEL_USE)
    if not upkeep or draft.is_certain("cost_om") or draft.unit_of("cost_linear").fuel:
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
    fuel, quoted = draft.unit_of("fuel_price").fuel, draft.quoted(price)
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


def apply_fuel_price(draft: Draft) -> None:
    """Beside a fuel price, coefficients without a unit are as a rule amounts of fuel."""
    columns = draft.table.columns
    bare = bare_coefficients(draft)
    if draft.is_told("fuel_price") or "fuel_price" in draft.options.values:
        for column in bare.values():
            column.unit = draft.unit_of("fuel_price").fuel.replace("mwh", "") or "MBtu"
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
        or (name not in ("name", "fuel_price") and draft.unit_of(name).fuel)
    ]
    if in_fuel and not draft.has("fuel_price"):
        unit = "$/MWh of fuel" if "efficiency" in columns else "$/MBtu"
        draft.ask(
            f"the cost of {draft.quoted(*in_fuel)} needs a fuel price, which was not found",
            open_values={"fuel_price": f"in {unit}{_by_fuel(draft)}"},
        )
    elif not in_fuel:
        if draft.is_told("fuel_price") or "fuel_price" in draft.options.values:
            draft.table.fault(
                "fuel_price is given, but every cost is in money already; "
                "to multiply a column by it, use times"
            )
        draft.pass_over("fuel_price")


def bare_coefficients(draft: Draft) -> dict[str, Column]:
    """Those that do not say whether they are money or fuel."""
    return {
        name: column
        for name, column in draft.columns_for(*COEFFICIENTS, "cost_at_N", "cost_slope_N").items()
        if not (column.unit or name in draft.times or _SAYS_MONEY.search(key_of(column.heading)))
    }


def _by_fuel(draft: Draft) -> str:
    for column in draft.table.unknown:
        fuels = dict.fromkeys(filled(column))
        if key_of(column.heading) in ("fuel", "fueltype", "carrier") and len(fuels) > 1:
            prices = ", ".join(f"{as_yaml(fuel)}: ..." for fuel in fuels)
            return f", for each fuel as {{{as_yaml(draft.name(column))}: {{{prices}}}}}"
    return "; or name its column under columns"
