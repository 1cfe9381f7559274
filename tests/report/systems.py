"""Small systems, run in this process, and their reports before anything is drawn."""

import numpy as np
import pandas as pd

import wtuc_cli
from wtuc_cli.report.compose import compose

COAL_AND_GAS = pd.DataFrame(
    {
        "name": ["Coal", "Gas"],
        "kind": ["coal", "gas"],
        "p_min_mw": [40, 10],
        "p_max_mw": [100, 80],
        "cost_fixed": [100, 50],
        "cost_linear": [10, 30],
        "min_up_h": [3, 1],
        "min_down_h": [3, 1],
        "start_cost": [300, 70],
        "initial_h": [5, -1],
        "emission_linear": [1, 0.4],
    }
)


def load_mw(hours):
    return (110 + 50 * np.sin(np.arange(hours) * np.pi / 12)).round().tolist()


def wind_mw(hours):
    return (45 + 45 * np.cos(np.arange(hours) / 5)).round().tolist()


def coal_and_gas(hours, **keys):
    system = {"units": COAL_AND_GAS, "load": load_mw(hours), "reserve": 0}
    return {
        "name": "study",
        "system": system | {"penalties": {"unserved": 650}} | keys.pop("system", {}),
        "emissions": {"price": 0},
        "algorithm": "lagrangian",
        "runs": 1,
    } | keys


def series(mw, name="Wind", **keys):
    return {"name": name, "file": pd.DataFrame({"max_mw": mw}), **keys}


def farm(hours, **keys):
    weibull = pd.DataFrame({"hour": range(1, hours + 1), "k": 2.0, "c": 9.0})
    return {"weibull": weibull, "turbines": 20, **keys}


def reported(out, *configs, outcomes=None, full=False):
    for config in configs:
        wtuc_cli.run(config, out=out, jobs=1)
    if outcomes is not None:
        wtuc_cli.replay(out, outcomes=outcomes, jobs=1)
    report = compose([out], full=full)
    assert report.damage == []
    return report


def named(items, name):
    (found,) = (item for item in items if item.name == name)
    return found
