"""A guess at what ramps leave of each unit, so that hours can still be priced one at a time."""

import numpy as np

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.system import System


def ramp_ceilings(system: System, prices: Floats) -> FloatTable:
    """The reach, as `[unit, hour]`, of units that stay on and chase these prices hour by hour.

    They climb an hour early for a rising price, as a dispatch of the whole horizon would have them.
    """
    units, segments = system.rows[: system.units], system.segments
    ceiling_mw, mw = np.empty((system.units, len(prices))), units["initial_mw"]
    curvature = np.maximum(2 * segments["cost_quadratic"], 1e-100)
    for hour, price in enumerate(np.maximum(prices, np.append(prices[1:], prices[-1]))):
        wanted_mw = (price - segments["cost_linear"]) / curvature
        filled_mw = wanted_mw.clip(segments["low_mw"], segments["high_mw"]) - segments["low_mw"]
        wanted_mw = units["p_min_mw"] + np.bincount(segments["row"], filled_mw)
        ceiling_mw[:, hour] = np.fmin(units["p_max_mw"], mw + units["ramp_up_mw"])
        mw = np.minimum(ceiling_mw[:, hour], np.fmax(wanted_mw, mw - units["ramp_down_mw"]))
    return np.maximum(ceiling_mw, units["p_min_mw"][:, None])
