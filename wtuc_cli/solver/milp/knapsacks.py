"""Each hour's two rows as knapsacks, and their cuts: the units that are on must be large enough.

A linear programme commits just the fraction of a unit that an hour needs. That is most of its gap
on a small fleet, and branches close it slowly.
"""

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.prices.rounding_cut import WHOLE, deepest_cut
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.milp.commitment import Counts
from wtuc_cli.solver.milp.components.base import demands_mw
from wtuc_cli.solver.milp.components.others import Others
from wtuc_cli.solver.milp.programme import ZERO, Columns, Programme, Term

_LEAST_DEPTH = 0.01


class Knapsacks:
    """Units must not be grouped, and `most_mw` limits their outputs.

    Tables are by knapsack (for the load, or for load and reserve), hour and unit.
    """

    def __init__(
        self,
        milp: Programme,
        system: System,
        counts: Counts,
        others: Others,
        most_mw: FloatTable,
    ) -> None:
        self._milp, self._on, self._sizes_mw = milp, counts.on.T, _sizes_mw(system, counts, most_mw)
        terms = [it.output for it in others], [it.cover(system) for it in others]
        slacks = np.r_[others.shortfalls.priced, others.shortfalls.missed]
        others_mw, self._slacks = zip(*(_most_mw(milp, it, slacks) for it in terms), strict=True)
        held_mw = (self._sizes_mw * counts.least_on.T).sum(axis=2)
        self._need_mw = demands_mw(system) - others_mw - held_mw - ROUNDING_MW
        self._sizes_mw *= milp.free[self._on] & (self._sizes_mw > ROUNDING_MW)

    def add_cuts(self, highs: highspy.Highs, solution: NDArray[np.float64]) -> bool:
        """Add to the loaded model each knapsack's deepest cut. Return whether there were any."""
        milp, values, rows = self._milp, self._milp.all_values(solution), highs.getNumRow()
        shares, sizes_mw, need_mw = values[self._on], self._sizes_mw, self._need_mw
        partly_on_mw = (sizes_mw * (np.abs(shares - 0.5) < 0.5 - WHOLE)).sum(axis=2)
        spare_mw = (sizes_mw * shares).sum(axis=2) - need_mw
        for kind, hour in np.argwhere((np.maximum(spare_mw, 0) < partly_on_mw) & (need_mw > 0)):
            (units,), slacks = np.nonzero(sizes_mw[kind, hour]), self._slacks[kind][hour]
            point = np.append(shares[hour, units], values[slacks].sum())
            cut = np.zeros(len(point) + 1)
            depth = deepest_cut(sizes_mw[kind, hour, units], point, need_mw[kind, hour], cut)
            if depth > _LEAST_DEPTH:
                columns = np.append(self._on[hour, units], slacks[slacks != ZERO])
                weights = cut[np.minimum(np.arange(len(columns)), len(units))]
                highs.addRow(cut[-1], np.inf, len(columns), milp.places(columns), weights)
        return highs.getNumRow() > rows


def _sizes_mw(system: System, counts: Counts, most_mw: FloatTable) -> NDArray[np.float64]:
    """The most output, and the most reach, that ramps and the cells held leave to each unit."""
    units, sizes_mw = counts.units[:, 0], np.zeros((2, *most_mw.T.shape))
    surely_on = maybe_on = units["initial_h"] > 0
    output_mw = np.nan_to_num(units["initial_mw"], nan=np.inf)
    stops = np.diff(counts.most_on, append=1) < 0
    for hour in range(most_mw.shape[1]):
        ramped_mw = np.minimum(units["p_max_mw"], output_mw + units["ramp_up_mw"])
        reach_mw = np.maximum(maybe_on * ramped_mw, np.where(surely_on, 0, units["startup_mw"]))
        output_mw = np.minimum(reach_mw, most_mw[:, hour])
        sizes_mw[:, hour] = output_mw, reach_mw
        surely_on, maybe_on = counts.least_on[:, hour] > 0, counts.most_on[:, hour] > 0
    for size_mw, name in zip(sizes_mw, ("shutdown_mw", "stop_reach_mw"), strict=True):
        np.minimum(size_mw, units[name], out=size_mw, where=stops.T)
    if not system.deliverable:
        sizes_mw[1] = units["p_max_mw"]
    return sizes_mw


def _most_mw(
    milp: Programme, parts: list[list[Term]], slacks: Columns
) -> tuple[FloatTable, NDArray[np.int32]]:
    """By hour: the most that the terms give, but for the slacks among them; and those."""
    terms = [term for part in parts for term in part]
    hours = len(terms[0][0])
    columns = np.hstack([each.reshape(hours, -1) for each, _ in terms])
    weights = np.hstack([(0 * each + weight).reshape(hours, -1) for each, weight in terms])
    ends = np.where(weights > 0, milp.high[columns], milp.low[columns])
    slack = np.isin(columns, slacks) & (weights > 0)
    return (weights * np.where(slack, 0, ends)).sum(axis=1), np.where(slack, columns, ZERO)
