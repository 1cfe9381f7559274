"""A unit's tonnes: as its row states them, or from the fuel that it burns."""

from dataclasses import replace

from wtuc_cli.inputs.units.building import Row
from wtuc_cli.inputs.units.checks import without_rounding
from wtuc_cli.inputs.units.quantities import EMISSIONS, FUEL_USE, family, unit_of
from wtuc_cli.model.unit import Unit

_STATED = ("emission_fixed", "emission_linear", "emission_quadratic", "start_emission")


def with_emissions(unit: Unit, row: Row, fuel: dict[str, float]) -> Unit:
    """`fuel` has the MBtu behind those of the row's costs that are stated in fuel."""
    given = row.amounts
    if not (stated := [name for name in given if family(name) in EMISSIONS]):
        row.notes.append("no emissions are given, so there are none")
        return unit
    if not given.get("emission_per_fuel"):
        tiers = sorted(name for name in stated if family(name) == "start_emission_N")
        return replace(
            unit,
            **{name: given.get(name, 0.0) for name in _STATED},  # type: ignore[arg-type]
            emission_points=tuple(row.pairs("emission_mw", "emission_at")),
            start_emission_tiers=tuple(given[name] for name in sorted(tiers, key=len)),
        )
    for name in stated:
        if name != "emission_per_fuel" and given[name]:
            row.faults.append((name, "is given beside emission_per_fuel; keep one of the two"))
    if not (fuel or given.keys() & {*FUEL_USE, "start_fuel"}):
        why = "needs a heat_rate, or costs that are stated in fuel; or else give emission_linear"
        row.faults.append(("emission_per_fuel", why))
    if fuel.get("start_delta"):
        row.faults.append(("start_delta", "is fuel, whose emissions must be given by tiers"))
    if fuel.get("shutdown_cost"):
        row.faults.append(("shutdown_cost", "is fuel, whose tonnes cannot count; give it in money"))
    return _from_fuel(unit, row, fuel)


def _from_fuel(unit: Unit, row: Row, fuel: dict[str, float]) -> Unit:
    """Tonnes are what the unit would cost if its fuel were priced in them, and all else free."""
    per_mbtu = row.amounts["emission_per_fuel"]
    tonnes = {
        name: per_mbtu * fuel.get(name, 0.0) if unit_of(name).startswith("$") else amount
        for name, amount in row.amounts.items()
    }
    priced = Row(tonnes | {"fuel_price": per_mbtu}, row.is_per_unit).unit(unit.name)
    priced = without_rounding(priced)
    tiers = [cost for _, cost in priced.start_tiers]
    if unit.start_tau_h is not None and not tiers:
        tiers = [priced.start_sigma]
    tiers = tiers or [priced.hot_start_cost, priced.cold_start_cost]
    is_flat = len(set(tiers)) == 1
    return replace(
        unit,
        emission_fixed=priced.cost_fixed,
        emission_linear=priced.cost_linear,
        emission_quadratic=priced.cost_quadratic,
        emission_points=priced.cost_points,
        start_emission=tiers[0] if is_flat else 0.0,
        start_emission_tiers=() if is_flat else tuple(tiers),
    )
