"""Estimates a string's cost where its dispatch must meet coupling rows.

The rows are priced instead of enforced. That is too hopeful for a commitment that cannot meet them
at those prices, so each exact dispatch leaves a cut that shows up the commitments like it.
"""

import math
from collections.abc import Callable

import numpy as np

from wtuc_cli.algorithms.evaluation.coupled_repair import CountedRows, Evaluate
from wtuc_cli.algorithms.evaluation.cuts import Cuts
from wtuc_cli.algorithms.evaluation.guide import Guide
from wtuc_cli.algorithms.evaluation.lagrangian_system import CEILING_FACTOR
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.dispatch import Dispatcher

# Exact costs set the level of the estimates, but those of a poor string would set it too high. So
# a schedule near the relaxation is put at most this share over its bound.
_MOST_DUALITY_GAP = 0.005
# Of a unit's range. Outputs that are right to this cost too little more to change a ranking.
_ROUGH_RADIUS = 0.02


class Estimator:
    """`spare_nothing` mends and prices strings of the Lagrangian system."""

    def __init__(
        self, system: System, coupling: Coupling, guide: Guide, spare_nothing: Evaluate
    ) -> None:
        self._system, self._coupling, self._spare_nothing = system, coupling, spare_nothing
        self._counted, self._cuts = CountedRows(system, coupling), Cuts(system, coupling)
        level = guide.bound + _MOST_DUALITY_GAP * abs(guide.bound)
        offset = level - self._lagrangian(guide.rounded.on)[0]
        self._offset = offset if math.isfinite(offset) else None

    def estimates(self, commitments: BitTables, lagrangian: Floats) -> Floats:
        """Ranked, and without the rows that only count."""
        ceiling = self._system.cost_ceiling
        costs = np.maximum(lagrangian + (self._offset or 0.0), self._cuts.bounds(commitments))
        # However dear it seems, an estimate is no proof that a string is infeasible.
        costs = np.minimum(costs, ceiling * (1 - 1 / (2 + np.abs(costs) / ceiling)))
        return np.where(lagrangian < CEILING_FACTOR * ceiling, costs, lagrangian / CEILING_FACTOR)

    def dispatched(self, on: BitTable, should_stop: Callable[[], bool]) -> Incumbent:
        """The cheapest dispatch, but rough on quadratic costs. Later estimates learn from it."""
        system, coupling = self._system, self._coupling
        dispatcher = Dispatcher(system, on, may_miss=True, coupling=coupling)
        if (found := dispatcher.solve(radius=_ROUGH_RADIUS, should_stop=should_stop)) is None:
            return Incumbent.dispatched(system, on, should_stop, coupling)
        exact = Incumbent.priced(system, on, *found[:3], coupling=coupling)
        self._cuts.add(on, found)
        lagrangian, is_unchanged = self._lagrangian(on)
        if is_unchanged and exact.cost < system.cost_ceiling:
            offset = exact.cost - lagrangian
            self._offset = offset if self._offset is None else min(self._offset, offset)
        return exact

    def _lagrangian(self, on: BitTable) -> tuple[float, bool]:
        """Its cost before the offset, or inf; and whether it needed no mending for that."""
        mended, costs = on[None].copy(), np.empty(1)
        self._spare_nothing(mended, costs)
        if costs[0] >= CEILING_FACTOR * self._system.cost_ceiling:
            return math.inf, False
        return costs[0] + self._counted.missed(mended)[0][0], np.array_equal(mended[0], on)
