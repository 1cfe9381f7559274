"""The steps that `lagrangian` and `solve` both take, from prices to a good schedule.

Each part keeps its own state. The `Relaxation` has the prices and the bound, the
`NeighbourhoodSearch` has the schedule that it is improving, and the `Allowance` has the record that
decides how much work is due. The `Decomposition` passes results between them, and keeps the best.
"""

import math
from collections.abc import Callable

import numpy as np

from wtuc_cli.kernels.jit import BitTable, FloatTable, Kernel
from wtuc_cli.kernels.prices.plans import flip_values, plan_units
from wtuc_cli.kernels.prices.rounding_cut import deepest_cut
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.dispatch import Stop, dispatch_kernels
from wtuc_cli.solver.effort import EFFORT, Allowance
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.neighbourhoods.search import NeighbourhoodSearch
from wtuc_cli.solver.neighbourhoods.trading import LimitTrading
from wtuc_cli.solver.relaxation.column_generation import Node
from wtuc_cli.solver.relaxation.relaxation import Relaxation
from wtuc_cli.solver.work import Work

MOST_HOURS = 744  # a unit's plan takes time and memory with the square of the horizon
_SAME_COST = 1e-12  # as a share: the rounding of a sum


def decomposition_kernels(problem: Problem) -> list[Kernel]:
    """The kernels that a `Decomposition` of this problem calls."""
    return [plan_units, flip_values, deepest_cut, *dispatch_kernels(problem)]


class Decomposition:
    """Call `find_prices`, perhaps `branch`, then `round_up`, `improve` in a loop, and `polish`.

    `on_schedule` gets each new best schedule. `on_step`, `should_stop` and `is_late` can end the
    search, as `Work` says.
    """

    def __init__(
        self,
        system: System,
        rng: np.random.Generator,
        effort: float,
        on_step: Callable[[], None],
        on_schedule: Callable[[Incumbent], None],
        should_stop: Stop = None,
        coupling: Coupling | None = None,
        is_late: Stop = None,
    ) -> None:
        self._system = system
        self._coupling = coupling
        self._rng = rng
        self._on_schedule = on_schedule
        self._work = Work(system, on_step, should_stop, coupling, is_late)
        self._relaxation = Relaxation(system, coupling, self._work)
        self._search = NeighbourhoodSearch(self._relaxation, self._work, rng)
        self._allowance = Allowance(system, dives=self._relaxation.dives)
        self._trading: LimitTrading | None = None
        self.effort = effort
        self.known_bound = -math.inf  # one that was proven elsewhere
        self.best: Incumbent | None = None

    @property
    def root(self) -> Node:
        """The relaxation's solution without any branch."""
        return self._relaxation.root

    @property
    def bound(self) -> float:
        """No schedule costs less. At or over the system's ceiling, it shows that there is none."""
        return max(self._relaxation.bound, self.known_bound)

    @property
    def cost(self) -> float:
        """The cost of the best schedule, or the ceiling while there is no feasible one."""
        if self.best is None:
            return self._system.cost_ceiling
        return min(self.best.cost, self._system.cost_ceiling)

    @property
    def gap(self) -> float:
        """How far the cost is over the bound, as a share of the cost."""
        return (self.cost - self.bound) / (abs(self.cost) or 1)

    @property
    def settled(self) -> bool:
        """Whether the bound leaves too little to search for."""
        return self.gap <= EFFORT.good_enough_gap / self.effort

    @property
    def allowed_work(self) -> float:
        """The work that all the steps together may take, as things now stand."""
        return self._allowance.total(self.effort, self.cost, self.gap)

    def find_prices(self) -> None:
        """Solve the Lagrangian relaxation."""
        share = EFFORT.coupled_root_share if self._coupling else EFFORT.root_share
        self._relaxation.solve_root(share * self.allowed_work)
        if self._coupling:
            self._trading = LimitTrading(self._search, self._coupling, self.root.prices.rows)

    def branch(self, share: float = EFFORT.tree_share) -> None:
        """Raise the bound, and find other mixes of plans that are nearly as cheap."""
        relaxation = self._relaxation
        is_dive_due = relaxation.dives and self.best is None
        if is_dive_due or not relaxation.has_master:
            return
        work = self._allowance.for_the_tree(self.gap, relaxation.fractional_share())
        most_work = self._work.done + share * self.effort * work
        while self._work.done < most_work and not self.settled:
            if not relaxation.branch(self.cost, most_work):
                break

    def round_up(self) -> None:
        """Make a first schedule from the relaxation."""
        self.consider(self._relaxation.rounded_up(self.cost))

    def improve(self, most_work: float) -> bool:
        """Solve one sub-MILP. Return False instead if there is no work left, or nothing to gain."""
        self._advance_trading()
        search = self._search
        if self.settled or self._work.done >= most_work or search.exhausted:
            return False
        work_before = self._work.done
        cost_before = search.schedule.cost if search.is_elastic else self.cost
        was_feasible = cost_before < self._system.cost_ceiling
        if was_feasible and search.stalled:
            self._restart()
        start = search.schedule
        found = search.improve(self._relaxation.leaves(self.cost), most_work)
        if not search.is_elastic:
            self._keep(found)
        elif found is not start and found.cost < self.cost and self._work.dispatches_cheaply:
            self.consider(found.on)
        gained_much = cost_before - found.cost > EFFORT.mending_gain * abs(cost_before)
        if gained_much or not was_feasible:
            self._allowance.record_mending(self._work.done - work_before)
        return True

    def polish(self) -> None:
        """Dispatch the best commitment once in full, as a sub-MILP moves only a few outputs."""
        assert self.best
        cost = self.best.cost
        found = self._dispatch(self.best.on)
        has_links = bool(self._coupling and self._coupling.items.get(Quantity.LINK))
        if has_links and math.isclose(found.cost, cost, rel_tol=_SAME_COST):
            # The full dispatch wins a tie, since it alone has the least flow on links.
            found = found._replace(cost=cost - _SAME_COST * abs(cost))
        self._keep(found)

    def consider(self, on: BitTable) -> None:
        """Dispatch this commitment over the whole horizon, and keep it if it is the best."""
        self._keep(self._dispatch(on))

    def reduced_costs(self) -> FloatTable:
        """Return how far the root's bound rises if a cell is held: [OFF or ON, row, hour]."""
        return self._relaxation.reduced_costs()

    def fixed_cells(self, cost: float) -> BitTable:
        """Return what each cell must be in any schedule that costs at most this."""
        return self._relaxation.fixed_cells(cost)

    def _restart(self) -> None:
        """Leave a local optimum for a random rounding of the relaxation."""
        self._allowance.record_local_optimum(self._search.schedule.cost, self._work.done)
        self.branch(EFFORT.restart_tree_share)
        on = self._relaxation.rounded_at_random(self.cost, self._rng)
        self._search.restart(on, self._coupling)

    def _advance_trading(self) -> None:
        """Begin the next stage of trading if it is due. First see what the last one is worth."""
        if not (self._trading and self._trading.is_due(self._work.done, self.allowed_work)):
            return
        if self._search.is_elastic:
            self.consider(self._search.schedule.on)
        assert self.best
        self._trading.begin_next_stage(self.best)

    def _dispatch(self, on: BitTable) -> Incumbent:
        self._work.dispatched()
        return Incumbent.dispatched(self._system, on, self._work.should_stop, self._coupling)

    def _keep(self, found: Incumbent) -> None:
        """If this schedule is the best so far, report it and offer it to the search."""
        if self.best is None or found.cost < self.best.cost:
            self.best = found
            self._search.offer(found)
            self._on_schedule(found)
