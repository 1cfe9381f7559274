"""The scale of a fleet, so that the search behaves alike at any size and in any currency."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.system import System


class TypicalUnit(NamedTuple):
    mw: float
    hour_cost: float  # at full output; never 0
    cold_start_cost: float


def typical_unit(system: System) -> TypicalUnit:
    """The mean of the units that the peak needs. The others may be far dearer."""
    units = system.rows[system.priority]
    peak_mw = (system.load_mw + system.reserve_mw).max()
    needed = units[: 1 + np.searchsorted(np.cumsum(units["p_max_mw"]), peak_mw)]
    costs = needed["full_load_cost"], units["full_load_cost"], system.tiers["cost"]
    return TypicalUnit(
        float(needed["p_max_mw"].mean() or 1),
        next((float(np.abs(cost).mean()) for cost in costs if cost.any()), 1.0),
        float(system.tiers["cost"][needed["last_tier"] - 1].mean()),
    )
