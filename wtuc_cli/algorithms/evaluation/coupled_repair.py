"""Repairs strings and estimates their costs where coupling rows tie the units together.

The rows are priced instead of enforced. That is too hopeful for a commitment that cannot meet them
at those prices, so each exact dispatch leaves a cut that shows up the commitments like it.
"""

import math
from collections.abc import Callable

import numpy as np

from wtuc_cli.algorithms.evaluation.counted_rows import CountedRows
from wtuc_cli.algorithms.evaluation.cuts import Cuts
from wtuc_cli.algorithms.evaluation.guide import Guide
from wtuc_cli.algorithms.evaluation.lagrangian_system import CEILING_FACTOR
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.dispatch import Dispatcher

Evaluate = Callable[[BitTables, Floats], None]

# Exact costs set the level of the estimates, but those of a poor string would set it too high. So
# a schedule near the relaxation is put at most this share over its bound.
_MOST_DUALITY_GAP = 0.005


class CoupledRepair:
    """`repair` and `spare_nothing` mend and price strings of the Lagrangian system.

    The first switches off units that only a row needs, so each string is tried both ways.
    """

    def __init__(
        self,
        system: System,
        coupling: Coupling,
        guide: Guide,
        repair: Evaluate,
        spare_nothing: Evaluate,
    ) -> None:
        self._system, self._coupling = system, coupling
        self._repair, self._spare_nothing = repair, spare_nothing
        self._counted, self._cuts = CountedRows(system, coupling), Cuts(system, coupling)
        lagrangian = self._lagrangian(guide.rounded.on)[0]
        level = guide.bound + _MOST_DUALITY_GAP * abs(guide.bound)
        self._offset = level - lagrangian if max(level, lagrangian) < math.inf else None

    def evaluate(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each in place and write its ranked estimate."""
        count, both = len(costs), np.concatenate([commitments, commitments])
        both_costs = np.empty(2 * count)
        self._repair(both[:count], both_costs[:count])
        first = count
        if self._counted.can_mend:
            self._counted.mend(commitments, both[:count])
            first = 0
        self._spare_nothing(both[first:], both_costs[first:])
        both_costs = self._estimates(both, both_costs)
        cheaper = both_costs.reshape(2, -1).argmin(axis=0) * count + np.arange(count)
        commitments[:], costs[:] = both[cheaper], both_costs[cheaper]

    def dispatched(self, on: BitTable, should_stop: Callable[[], bool]) -> Incumbent:
        """The cheapest dispatch. Later estimates learn from it."""
        system, coupling = self._system, self._coupling
        dispatcher = Dispatcher(system, on, may_miss=True, coupling=coupling)
        if (found := dispatcher.solve(should_stop=should_stop)) is None:
            return Incumbent.dispatched(system, on, should_stop, coupling)
        exact = Incumbent.priced(system, on, *found[:3], coupling=coupling)
        self._cuts.add(on, found)
        lagrangian, is_unchanged = self._lagrangian(on)
        if is_unchanged and lagrangian < math.inf and exact.cost < system.cost_ceiling:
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

    def _estimates(self, commitments: BitTables, costs: Floats) -> Floats:
        ceiling = self._system.cost_ceiling
        violations = np.maximum(costs / (CEILING_FACTOR * ceiling) - 1, 0)
        costs = np.maximum(costs + (self._offset or 0.0), self._cuts.bounds(commitments))
        if len(self._counted.rows):
            paid, missed = self._counted.missed(commitments)
            costs, violations = costs + paid, violations + missed
        # However dear it seems, an estimate is no proof that a string is infeasible.
        costs = np.minimum(costs, ceiling * (1 - 1 / (2 + np.abs(costs) / ceiling)))
        return np.where(violations > 0, ceiling * (1 + violations), costs)
