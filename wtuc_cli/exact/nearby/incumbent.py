"""The schedule in hand."""

from typing import NamedTuple, Self

import numpy as np

from wtuc_cli.exact.dispatch import cheapest_outputs
from wtuc_cli.kernels.jit import BitTable, FloatTable
from wtuc_cli.kernels.schedule_cost import schedule_cost
from wtuc_cli.kernels.system import System


class Incumbent(NamedTuple):
    cost: float  # ranked, so at or over the system's ceiling if it is infeasible
    on: BitTable
    mw: FloatTable  # [unit, hour]

    @classmethod
    def priced(cls, system: System, on: BitTable, mw: FloatTable) -> Self:
        return cls(schedule_cost(system, on, np.ascontiguousarray(mw.T)), on, mw)

    @classmethod
    def dispatched(cls, system: System, on: BitTable) -> Self:
        return cls.priced(system, on, cheapest_outputs(system, on).T)

    def reserve_mw(self, system: System) -> FloatTable:
        """By unit and hour: what counts towards the reserve rule."""
        units, on = system.rows[: system.units, None], self.on[: system.units] > 0
        if not system.deliverable:
            return on * units["p_max_mw"]
        ramped_mw = np.c_[units["initial_mw"], self.mw[:, :-1]] + units["ramp_up_mw"]
        was_on, stays_on = np.c_[units["initial_h"] > 0, on[:, :-1]], np.c_[on[:, 1:], on[:, -1:]]
        reach_mw = np.where(was_on, np.fmin(ramped_mw, units["p_max_mw"]), units["startup_mw"])
        reach_mw = np.where(stays_on, reach_mw, np.minimum(reach_mw, units["shutdown_mw"]))
        return np.where(on, np.maximum(reach_mw - self.mw, 0), 0)
