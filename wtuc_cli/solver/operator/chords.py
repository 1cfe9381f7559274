"""Quadratic costs as fixed straight pieces, so that the operator's programme stays linear."""

import numpy as np

from wtuc_cli.kernels.jit import FloatTable, Ints
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.milp.fuel import Fuel, cost_at

_LARGEST_ERROR = 4e-5  # of a unit's cost at half load; most units are at a limit, and have none
_MOST_PIECES = 64


class EvenChords(Fuel):
    """Chords of equal width, as many as the most curved unit needs, and cut at every kink."""

    def __init__(self, system: System, coupling: Coupling | None) -> None:
        super().__init__(system, coupling)
        units, rows = system.rows[: system.units], np.arange(system.units)
        ends_mw = np.linspace(units["p_min_mw"], units["p_max_mw"], 3, axis=1)
        sag = 0.0
        for costs in filter(None, (system, self.tonnes)):
            low, middle, high = cost_at(costs, rows, ends_mw)[self.curved].T
            sag = np.max(
                (low + high - 2 * middle) / np.maximum(2 * np.abs(middle), 1e-9), initial=sag
            )
        count = int(np.clip(np.ceil(np.sqrt(sag / _LARGEST_ERROR)), 1, _MOST_PIECES))
        even_mw = np.linspace(units["p_min_mw"], units["p_max_mw"], count + 1, axis=1)
        first, last = units["first_segment"][:, None], units["last_segment"][:, None] - 1
        kinks = np.minimum(first + np.arange((last - first)[self.curved].max(initial=0)), last)
        self._mw = np.sort(np.c_[even_mw, system.segments["high_mw"][kinks]], axis=1)

    def _cut_curves(self, rows: Ints) -> tuple[FloatTable, FloatTable]:
        mw = self._mw[rows]
        rise, width_mw = np.diff(cost_at(self._system, rows, mw)), np.diff(mw)
        price = np.divide(rise, width_mw, out=rise, where=width_mw > 0)
        return mw[:, None, 1:], price[:, None]
