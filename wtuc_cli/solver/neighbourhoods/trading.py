"""Lets a window of a few hours trade a limit on a long period with all the other hours.

Under a hard cap on tonnes, a window can gain only if it emits no more than before. So the search at
first gets elastic rows, whose limits it may buy and sell near their Lagrangian prices. The buying
and selling prices then move apart in stages, until the rows are as the problem states them.
"""

from wtuc_cli.kernels.jit import Floats
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.neighbourhoods.parameters import TRADING_STAGES
from wtuc_cli.solver.neighbourhoods.search import NeighbourhoodSearch


class LimitTrading:
    """Takes a search through the stages. There are none unless a row of several hours binds."""

    def __init__(self, search: NeighbourhoodSearch, coupling: Coupling, row_prices: Floats) -> None:
        self._search = search
        self._coupling = coupling
        self._row_prices = row_prices
        binds = coupling.long_and_binding(row_prices).any()
        self._stages = list(TRADING_STAGES) if binds else []  # those that are still to come

    def is_due(self, work_done: float, allowed_work: float) -> bool:
        """Return whether it is time for the next stage."""
        if not self._stages:
            return False
        search = self._search
        if search.is_elastic and (search.stalled or search.exhausted):
            return True
        return work_done >= self._stages[0].from_work_share * allowed_work

    def begin_next_stage(self, best: Incumbent) -> None:
        """Restart the search with the next stage's rows, from its own schedule or from the best."""
        spread = self._stages.pop(0).spread
        coupling = self._coupling
        if spread is not None:
            coupling = coupling.elastic(self._row_prices, spread)
        # Even if it now breaks a row, the cheaper schedule is the better one to go on from.
        start = best if best.cost <= self._search.schedule.cost else self._search.schedule
        self._search.restart(start.on, coupling)
