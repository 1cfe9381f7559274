"""The coupling rows that count only hours on and starts. They need no dispatch."""

import numpy as np

from wtuc_cli.algorithms.evaluation.guide import needs_dispatch
from wtuc_cli.algorithms.evaluation.shared_repair import without_type_checks
from wtuc_cli.kernels.annealing.typical import typical_unit
from wtuc_cli.kernels.jit import BitTables, Floats, FloatTable
from wtuc_cli.kernels.repair.counts import meet_counts
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.coupling import Coupling


class CountedRows:
    def __init__(self, system: System, coupling: Coupling) -> None:
        self._system, self.rows = system, coupling.rows[~needs_dispatch(coupling)]
        rows, (sums, self._places) = self.rows, np.unique(self.rows["sum"], return_inverse=True)
        self._limits = -coupling.excess(coupling.least(), rows)  # with the load's part taken off
        self._weights = np.zeros((2, len(sums), len(system.rows)))
        for table, quantity in zip(self._weights, (Quantity.ON, Quantity.STARTS), strict=True):
            if count := coupling.items.get(quantity):
                table[:, :count] = coupling.weights(quantity)[sums]
        # The repair meets a row of one hour, unless it is cheaper to miss than a unit is to run.
        most = np.abs(self._weights).max(axis=(0, 2), initial=0)[self._places]
        is_met = (rows["end"] - rows["first"] == 1) & (most > 0)
        is_met[is_met] = rows["price"][is_met] * most[is_met] > typical_unit(system).hour_cost
        self._met_limits = np.full((len(sums), len(system.load_mw)), np.inf)
        self._met_limits[self._places[is_met], rows["first"][is_met]] = self._limits[is_met]
        self.can_mend, self._meet = bool(is_met.any()), without_type_checks(meet_counts)

    def mend(self, given: BitTables, repaired: BitTables) -> None:
        self._meet(self._system, *self._weights, self._met_limits, given, repaired)

    def missed(self, commitments: BitTables) -> tuple[Floats, Floats]:
        """For each: what it pays for priced rows, and how far it is over hard ones."""
        rows, excess = self.rows, self._sums(commitments) - self._limits
        excess *= excess > ROUNDING_MW * (rows["end"] - rows["first"])
        is_hard = np.isinf(rows["price"])
        return excess @ np.where(is_hard, 0, rows["price"]), excess @ is_hard

    def _sums(self, commitments: BitTables) -> FloatTable:
        on_weights, start_weights = self._weights
        running = np.zeros((len(commitments), len(on_weights), 1 + commitments.shape[2]))
        running[..., 1:] = on_weights @ commitments
        if start_weights.any():
            was_on = np.roll(commitments, 1, axis=2)
            was_on[..., 0] = self._system.rows["initial_h"] > 0
            running[..., 1:] += start_weights @ (commitments > was_on)
        running, rows = running.cumsum(axis=2), self.rows
        return running[:, self._places, rows["end"]] - running[:, self._places, rows["first"]]
