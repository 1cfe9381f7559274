"""The repair under coupling rows. Those that count only hours on and starts need no dispatch."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.evaluation.shared_repair import without_type_checks
from wtuc_cli.kernels.annealing.typical import typical_unit
from wtuc_cli.kernels.jit import BitTables, Floats, FloatTable
from wtuc_cli.kernels.repair.counts import meet_counts
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.coupling import Coupling

Evaluate = Callable[[BitTables, Floats], None]


def needs_dispatch(coupling: Coupling) -> NDArray[np.bool_]:
    """By known row: whether it counts anything that the commitment and the load do not fix."""
    counts = np.zeros(len(coupling.rows), bool)
    for quantity in coupling.items.keys() - {Quantity.ON, Quantity.STARTS, Quantity.LOAD}:
        counts |= (np.count_nonzero(coupling.weights(quantity), axis=1) > 0)[coupling.rows["sum"]]
    return counts


def dispatch_prices(coupling: Coupling, row_prices: Floats) -> Floats:
    """The prices of the first rows, but 0 for those that only count."""
    return row_prices * needs_dispatch(coupling)[: len(row_prices)]


class CountedRows:
    def __init__(self, system: System, coupling: Coupling) -> None:
        self._system, self._rows = system, coupling.rows[~needs_dispatch(coupling)]
        rows, (sums, self._places) = self._rows, np.unique(self._rows["sum"], return_inverse=True)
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
        self._can_mend, self._meet = bool(is_met.any()), without_type_checks(meet_counts)

    def evaluate(
        self,
        repair: Evaluate,
        spare_nothing: Evaluate,
        estimates: Callable[[BitTables, Floats], Floats],
        commitments: BitTables,
        costs: Floats,
    ) -> None:
        """`repair` may switch off a unit that only a row needs, so each string is also priced by
        `spare_nothing`. The cheaper version replaces it.
        """
        count, both = len(costs), np.concatenate([commitments, commitments])
        both_costs, first = np.empty(2 * count), count
        repair(both[:count], both_costs[:count])
        if self._can_mend:
            self._meet(self._system, *self._weights, self._met_limits, commitments, both[:count])
            first = 0
        spare_nothing(both[first:], both_costs[first:])
        both_costs = estimates(both, both_costs)
        if len(self._rows):
            (paid, missed), ceiling = self.missed(both), self._system.cost_ceiling
            ranked = np.maximum(both_costs, ceiling) + missed * ceiling
            both_costs = np.where(missed > 0, ranked, both_costs + paid)
        cheaper = both_costs.reshape(2, -1).argmin(axis=0) * count + np.arange(count)
        commitments[:], costs[:] = both[cheaper], both_costs[cheaper]

    def missed(self, commitments: BitTables) -> tuple[Floats, Floats]:
        """For each: what it pays for priced rows, and how far it is over hard ones."""
        rows, excess = self._rows, self._sums(commitments) - self._limits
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
        running, rows = running.cumsum(axis=2), self._rows
        return running[:, self._places, rows["end"]] - running[:, self._places, rows["first"]]
