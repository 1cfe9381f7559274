"""The charge and discharge to which stores are held while strings are searched."""

from collections.abc import Callable

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.system import OFF, System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.highs import run
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.groups import find_groups
from wtuc_cli.solver.price_levels import cost_scale

_MOST_CELLS = 20_000  # units times hours; a larger relaxation would take far longer than a search


def store_profile(
    system: System, coupling: Coupling | None, should_stop: Callable[[], bool]
) -> NDArray[np.float64]:
    """MW by charge or discharge, store and hour, in the linear relaxation of the MILP.

    Failing that, the stores only charge, evenly, to their final level. If that breaks their hourly
    limits, they do what they would with every unit on.
    """
    if system.held.size <= _MOST_CELLS:
        groups, scale = find_groups(system, coupling=coupling), cost_scale(system)
        fuel = Tangents(system, groups, coupling=coupling)
        model = Formulation(system, system.held, groups, fuel, cost_scale=scale, coupling=coupling)
        highs = model.load({}, whole=False)
        while run(highs, should_stop) == highspy.HighsModelStatus.kOptimal:
            if not model.refine(highs):
                return model.store_mw(np.array(highs.getSolution().col_value))
    stores, (most_mw, _, least_mwh, inflow_mw) = system.stores[:, None], system.store_limits
    gain_mwh = (stores["least_final_mwh"] - stores["initial_mwh"]).clip(min=0)
    charge_mw = gain_mwh / stores["charge_efficiency"] / most_mw.shape[1] + 0 * most_mw
    if (charge_mw > most_mw).any() or least_mwh.any() or inflow_mw.any():
        every_unit = (system.held != OFF).astype(np.uint8)
        return Incumbent.dispatched(system, every_unit).store_mw
    return np.array([charge_mw, 0 * charge_mw])
