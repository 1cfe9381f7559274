"""Our columns of a units table: the unit and the range of each."""

import functools
import math
import re
from typing import NamedTuple

from wtuc_cli.inputs.limits import MAX_COST, MAX_DURATION_H, MAX_MW, MAX_UNITS

NAME = "name"
TEXTS = (NAME, "bus", "kind")


class Quantity(NamedTuple):
    unit: str
    least: float
    most: float


_POWER = Quantity("MW", 0, MAX_MW)
_POWER_LIMIT = Quantity("MW", 0, math.inf)
_RAMP = Quantity("MW/h", 0, math.inf)
_HOURS = Quantity("hours", 0, MAX_DURATION_H)
_SUM = Quantity("$", 0, MAX_COST)
_HOURLY_COST = Quantity("$/h", -MAX_COST, MAX_COST)
_ENERGY_COST = Quantity("$/MWh", -MAX_COST, MAX_COST)
_TONNES = Quantity("t", 0, MAX_COST)
_HOURLY_TONNES = Quantity("t/h", -MAX_COST, MAX_COST)
_FLAG = Quantity("yes or no", 0, math.inf)

# N stands for a number from 1.
QUANTITIES = {
    "p_min_mw": _POWER,
    "p_max_mw": _POWER,
    "cost_fixed": _HOURLY_COST,
    "cost_linear": _ENERGY_COST,
    "cost_quadratic": Quantity("$/MW²h", -math.inf, MAX_COST),
    "min_up_h": _HOURS,
    "min_down_h": _HOURS,
    "hot_start_cost": _SUM,
    "cold_start_cost": _SUM,
    "cold_start_h": _HOURS,
    "initial_h": Quantity("hours", -MAX_DURATION_H, MAX_DURATION_H),
    "ramp_up_mw": _RAMP,
    "ramp_down_mw": _RAMP,
    "shutdown_cost": _SUM,
    "initial_mw": _POWER,
    "must_run": _FLAG,
    "cost_mw_N": _POWER,
    "cost_at_N": _HOURLY_COST,
    "start_off_h_N": _HOURS,
    "start_cost_N": _SUM,
    "start_sigma": _SUM,
    "start_delta": _SUM,
    "start_tau_h": _HOURS,
    "startup_mw": _POWER_LIMIT,
    "shutdown_mw": _POWER_LIMIT,
    "shutdown_reach_mw": _POWER_LIMIT,
    "emission_fixed": _HOURLY_TONNES,
    "emission_linear": Quantity("t/MWh", -MAX_COST, MAX_COST),
    "emission_quadratic": Quantity("t/MW²h", 0, MAX_COST),
    "emission_mw_N": _POWER,
    "emission_at_N": _HOURLY_TONNES,
    "start_emission": _TONNES,
    "start_emission_N": _TONNES,
    # These are no fields of a unit. The reader works the fields out from them.
    "count": Quantity("a plain number", 0, MAX_UNITS),
    "rated_mw": _POWER,
    "total_mw": _POWER,
    "ramp_mw": _RAMP,
    "start_cost": _SUM,
    "start_cost_added": _SUM,
    "start_fuel": Quantity("MBtu", 0, MAX_COST),
    "fuel_price": Quantity("$/MBtu", 0, MAX_COST),
    "emission_per_fuel": Quantity("t/MBtu", 0, MAX_COST),
    "heat_rate": Quantity("MBtu/MWh", 0, MAX_COST),
    "efficiency": Quantity("a fraction", 0, 1),
    "cost_om": _ENERGY_COST,
    "cost_slope_N": _ENERGY_COST,
    "initial_on": _FLAG,
    "initial_on_h": _HOURS,
    "initial_off_h": _HOURS,
    "committable": _FLAG,
}
RAMPS = ("ramp_up_mw", "ramp_down_mw")
RAMP_RULES = (*RAMPS, "ramp_mw", "startup_mw", "shutdown_mw", "shutdown_reach_mw")
EMISSIONS = tuple(name for name in QUANTITIES if "emission" in name)
COEFFICIENTS: tuple[str, ...] = ("cost_fixed", "cost_linear", "cost_quadratic")
FUEL_USE = ("heat_rate", "efficiency")
CURVE = ("cost_mw_N", "cost_at_N", "cost_slope_N")
HOT_AND_COLD = ("hot_start_cost", "cold_start_cost")
TIERS = ("start_off_h_N", "start_cost_N")
EXPONENTIAL = ("start_sigma", "start_delta", "start_tau_h")
START_PARTS = ("start_fuel", "start_cost_added")  # of every start, whatever its rule
START_COSTS = (*HOT_AND_COLD, "start_cost", "start_cost_N", *EXPONENTIAL, *START_PARTS)
HISTORY = ("initial_h", "initial_on", "initial_on_h", "initial_off_h")
_NUMBERED = re.compile(r"(.+_)([1-9]\d{0,3})")


@functools.cache
def family(name: str) -> str:
    """cost_mw_N for cost_mw_2."""
    numbered = _NUMBERED.fullmatch(name)
    return f"{numbered[1]}N" if numbered else name


def is_quantity(name: str) -> bool:
    return not name.endswith("_N") and family(name) in QUANTITIES


def quantity(name: str) -> Quantity:
    return QUANTITIES[family(name)]


def unit_of(name: str) -> str:
    return quantity(name).unit
