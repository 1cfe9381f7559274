"""Reads a case of pglib-uc, the IEEE PES benchmark library (CC BY 4.0)."""

import json
from pathlib import Path
from typing import Any

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.unit import Unit


def read_case(path: Path) -> Problem:
    case = json.loads(path.read_bytes())
    return Problem(
        units=tuple(_unit(name, fields) for name, fields in case["thermal_generators"].items()),
        load_mw=tuple(map(float, case["demand"])),
        reserve_mw=tuple(map(float, case["reserves"])),
        ramps=True,
        renewables=tuple(
            Renewable(
                name, tuple(each["power_output_minimum"]), tuple(each["power_output_maximum"])
            )
            for name, each in case["renewable_generators"].items()
        ),
        reserve_rule="deliverable",
    )


def _unit(name: str, fields: dict[str, Any]) -> Unit:
    low_mw, high_mw = fields["power_output_minimum"], fields["power_output_maximum"]
    rise_mw, fall_mw = fields["ramp_up_limit"], fields["ramp_down_limit"]
    return Unit(
        name=name,
        p_min_mw=low_mw,
        p_max_mw=high_mw,
        cost_fixed=0.0,
        cost_linear=0.0,
        cost_quadratic=0.0,
        min_up_h=fields["time_up_minimum"],
        min_down_h=fields["time_down_minimum"],
        hot_start_cost=0.0,
        cold_start_cost=0.0,
        cold_start_h=0,
        initial_h=fields["time_up_t0"] if fields["unit_on_t0"] else -fields["time_down_t0"],
        ramp_up_mw=rise_mw,
        ramp_down_mw=fall_mw,
        initial_mw=fields["power_output_t0"] if fields["unit_on_t0"] else None,
        must_run=bool(fields["must_run"]),
        cost_points=tuple((point["mw"], point["cost"]) for point in fields["piecewise_production"]),
        start_tiers=tuple((tier["lag"], tier["cost"]) for tier in fields["startup"]),
        # The library's ramps apply to output above the minimum, in a start and a stop too.
        startup_mw=min(fields["ramp_startup_limit"], low_mw + rise_mw, high_mw),
        shutdown_mw=min(fields["ramp_shutdown_limit"], low_mw + fall_mw, high_mw),
    )
