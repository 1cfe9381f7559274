"""A small case with invented figures, in the format of pglib-uc."""

import json


def generator(name, **changes):
    return {
        "name": name,
        "must_run": 0,
        "power_output_minimum": 20.0,
        "power_output_maximum": 100.0,
        "ramp_up_limit": 30.0,
        "ramp_down_limit": 50.0,
        "ramp_startup_limit": 60.0,
        "ramp_shutdown_limit": 60.0,
        "time_up_minimum": 2,
        "time_down_minimum": 1,
        "power_output_t0": 70.0,
        "unit_on_t0": 1,
        "time_up_t0": 5,
        "time_down_t0": 0,
        "startup": [{"lag": 1, "cost": 100.0}, {"lag": 4, "cost": 250.0}],
        "piecewise_production": curve((20, 300), (60, 700), (100, 1300)),
    } | changes


def curve(*points):
    return [{"mw": mw, "cost": cost} for mw, cost in points]


def small_case(peak_mw=150.0, **changes_to_ash):
    off = {"unit_on_t0": 0, "power_output_t0": 0.0, "time_up_t0": 0, "time_down_t0": 3}
    wind = {"power_output_minimum": [0.0, 5.0, 0.0], "power_output_maximum": [30.0, 25.0, 90.0]}
    return {
        "time_periods": 3,
        "demand": [90.0, peak_mw, 80.0],
        "reserves": [5.0, 8.0, 5.0],
        "thermal_generators": {
            "Ash": generator("Ash", **changes_to_ash),
            "Elm": generator("Elm", **off, piecewise_production=curve((20, 900), (100, 4100))),
        },
        "renewable_generators": {"Wind": {"name": "Wind"} | wind},
    }


def saved_case(path, case=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(case or small_case(), indent=1), encoding="utf-8")
    return path
