"""Our columns of a units table: the unit and the range of each."""

import math
import re
from typing import NamedTuple

from wtuc_cli.inputs.limits import MAX_COST, MAX_DURATION_H, MAX_MW

NAME = "name"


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
    "must_run": Quantity("a plain number", 0, math.inf),
    "cost_mw_N": _POWER,
    "cost_at_N": _HOURLY_COST,
    "start_off_h_N": _HOURS,
    "start_cost_N": _SUM,
    "start_sigma": _SUM,
    "start_delta": _SUM,
    "start_tau_h": _HOURS,
    "startup_mw": _POWER_LIMIT,
    "shutdown_mw": _POWER_LIMIT,
}
_NUMBERED = re.compile(r"(.+_)([1-9]\d{0,3})")


def quantity(name: str) -> Quantity | None:
    numbered = _NUMBERED.fullmatch(name)
    return None if name.endswith("_N") else QUANTITIES.get(f"{numbered[1]}N" if numbered else name)
