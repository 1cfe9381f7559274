"""The sizes of a system's prices, by which tolerances and steps are set."""

import math

import numpy as np

from wtuc_cli.kernels.jit import Floats
from wtuc_cli.kernels.system import System, top_price
from wtuc_cli.solver.coupling.coupling import Coupling

_SCALED_PRICE = 20  # HiGHS's tolerances are absolute, so it gets costs in a currency like dollars
# Meeting one more MW may move dear output in every hour of a long ramp; missing must cost more.
_MISS_OVER_FUEL, _MISS_OVER_PENALTY = 1_000, 100


def merit_order_prices(system: System) -> Floats:
    """By hour: the cost a MWh of the dearest unit needed, with each at full output."""
    units = system.rows[system.priority]
    units = units[: max(1, np.isfinite(units["full_load_price"]).sum())]
    needed_mw = system.load_mw - system.renewable_max_mw - system.wind_mw.sum(axis=0)
    last = np.searchsorted(np.cumsum(units["p_max_mw"]), needed_mw)
    return np.nan_to_num(units["full_load_price"][np.minimum(last, len(units) - 1)], posinf=0)


def typical_price(system: System) -> float:
    return max(float(np.abs(merit_order_prices(system)).mean()), 1e-3 * top_price(system))


def cost_scale(system: System) -> float:
    return _SCALED_PRICE / typical_price(system)


def miss_price(system: System, coupling: Coupling | None = None) -> float:
    """A price at which a hard rule is missed only where it cannot be met."""
    penalties = [system.unserved_price, system.surplus_price, system.reserve_price]
    penalties += np.unique(coupling.rows["price"]).tolist() if coupling else []
    dearest = max(filter(math.isfinite, penalties), default=0.0)
    return max(_MISS_OVER_FUEL * top_price(system), _MISS_OVER_PENALTY * dearest)
