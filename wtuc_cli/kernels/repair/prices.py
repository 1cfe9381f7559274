"""Estimates of each hour's price of energy, from the problem alone."""

import numpy as np

from wtuc_cli.kernels.jit import Floats
from wtuc_cli.kernels.system import System


def least_prices(system: System) -> Floats:
    """By hour. A unit that is cheaper than this at full load is sure to save fuel."""
    first_segments = system.rows["first_segment"][: system.units]
    return _price_of_last_needed(system, system.segments["cost_linear"][first_segments])


def likely_prices(system: System) -> Floats:
    return _price_of_last_needed(system, system.rows["full_load_price"][: system.units])


def _price_of_last_needed(system: System, prices: Floats) -> Floats:
    """The price of the last unit needed, were all to run at full output in order of price."""
    net_load_mw = system.load_mw - system.wind_mw.sum(axis=0) - system.renewable_max_mw
    order = np.argsort(prices)
    last = np.searchsorted(np.cumsum(system.rows["p_max_mw"][order]), net_load_mw)
    is_curtailing = (net_load_mw < 0) & (system.renewable_max_mw > 0)
    return np.where(is_curtailing, 0.0, prices[order][np.minimum(last, system.units - 1)])
