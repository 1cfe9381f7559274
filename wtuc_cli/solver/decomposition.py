"""The steps that `lagrangian` and `solve` both take: Lagrangian relaxation, branch-and-price,
rounding, neighbourhood search from several starts, and reduced-cost fixing.
"""

import math
from collections.abc import Callable

import numpy as np

from wtuc_cli.kernels.jit import BitTable, FloatTable, Kernel
from wtuc_cli.kernels.prices.plans import flip_values, plan_units
from wtuc_cli.kernels.prices.rounding_cut import deepest_cut
from wtuc_cli.kernels.system import FREE, OFF, ON, System
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.dispatch import Stop, dispatch_kernels
from wtuc_cli.solver.effort import EFFORT
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.neighbourhoods.parameters import SIZES
from wtuc_cli.solver.neighbourhoods.search import NeighbourhoodSearch
from wtuc_cli.solver.relaxation.branch_and_price import BranchAndPrice
from wtuc_cli.solver.relaxation.branching import PseudoCosts
from wtuc_cli.solver.relaxation.column_generation import ColumnGeneration, Node
from wtuc_cli.solver.relaxation.parameters import BRANCHING
from wtuc_cli.solver.relaxation.pricing import Pricing
from wtuc_cli.solver.relaxation.sifting import Sifting
from wtuc_cli.solver.work import Work

MOST_HOURS = 744  # a unit's plan takes time and memory with the square of the horizon
_SAME_COST = 1e-12  # as a share: the rounding of a sum
_FIXING_MARGIN = 1e-7  # of the cost, for rounding in the reduced costs


def decomposition_kernels(problem: Problem) -> list[Kernel]:
    """The kernels that a `Decomposition` of this problem calls."""
    return [plan_units, flip_values, deepest_cut, *dispatch_kernels(problem)]


class Decomposition:
    """`on_step`, `should_stop` and `is_late` can end the search, as `Work` says."""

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
        self._system, self._rng, self._on_schedule = system, rng, on_schedule
        self.effort, self.work = effort, Work(system, on_step, should_stop, coupling, is_late)
        self._coupling, self._is_sifted = coupling, bool(coupling and coupling.is_lazy)
        self._dives = system.units > SIZES.large_fleet_rows and not self._is_sifted
        self._pricing = Pricing(system, coupling, self.work.should_stop)
        self._pseudo_costs = PseudoCosts(system)
        self._generation = ColumnGeneration(self._pricing, self.work)
        self._search = NeighbourhoodSearch(self._pricing, self._pseudo_costs, self.work, rng)
        self._tree: BranchAndPrice[Node] | None = None
        self._mending_work, self.known_bound = 0.0, -math.inf  # that is, proven elsewhere
        self._easings: list[tuple[float, float | None]] = []  # those that are still to come
        self.best: Incumbent | None = None
        self._current: Incumbent | None = None  # where the search is; after a restart, not the best
        self._local_optima: list[float] = []  # the costs at which earlier starts ended

    @property
    def bound(self) -> float:
        """No schedule costs less. At or over the system's ceiling, it shows that there is none."""
        tree_bound = self._tree.bound if self._tree else -math.inf
        return max(self._generation.bound, tree_bound, self.known_bound)

    @property
    def cost(self) -> float:
        """Of the best schedule, or the ceiling while that is infeasible."""
        return min(self.best.cost if self.best else math.inf, self._system.cost_ceiling)

    @property
    def gap(self) -> float:
        return (self.cost - self.bound) / (abs(self.cost) or 1)

    @property
    def settled(self) -> bool:
        """Whether the bound leaves too little to search for."""
        return self.gap <= EFFORT.good_enough_gap / self.effort

    @property
    def allowed_work(self) -> float:
        near = self.cost + EFFORT.same_cost * abs(self.cost)
        agreeing = sum(cost <= near for cost in self._local_optima)
        enough = max(2, self.work.cells // EFFORT.cells_an_agreement)
        disputed = agreeing < enough or 2 * agreeing <= len(self._local_optima)
        shape = self._system.held.shape
        wide = EFFORT.wide_work(shape, self.gap, disputed=disputed)
        usual = EFFORT.usual_work(shape)
        if self._dives:
            usual *= np.clip(self.effort * self.gap / EFFORT.dived_gap, EFFORT.least_dived_share, 1)
        work = self.effort * max(usual, wide)
        return work + min(self._mending_work, EFFORT.most_mending * work)

    def find_prices(self) -> None:
        if self._is_sifted:
            self.root = Sifting(self._pricing, self._generation, self.work).root()
        else:
            share = EFFORT.coupled_root_share if self._coupling else EFFORT.root_share
            self.root = self._generation.root(share * self.allowed_work)
        if self._coupling and self._coupling.long_and_binding(self.root.prices.rows).any():
            self._easings = list(EFFORT.easings)
        self._tree = BranchAndPrice(
            self._generation, self._pseudo_costs, self.root, self._system.units
        )

    def branch(self, share: float = EFFORT.tree_share) -> None:
        """Raise the bound, and find other mixes of plans that are nearly as cheap."""
        assert self._tree
        if self._is_sifted or (self._dives and not self.best):  # no master, or the dive comes first
            return
        shares = self.root.shares
        work = EFFORT.usual_work(shares.shape)
        if (np.minimum(shares, 1 - shares) > BRANCHING.whole).mean() > EFFORT.much_doubt:
            wide = EFFORT.wide_work(shares.shape, self.gap, disputed=False)
            work = max(work, min(wide, EFFORT.most_tree_work))
        until = self.work.done + share * self.effort * work
        while self.work.done < until and not self.settled:
            if not self._tree.branch(self.cost, until):
                break

    def round_up(self) -> None:
        """Commit every cell that the best leaf has partly on, or that a dive leaves so."""
        if self._dives:
            self.consider(self._generation.dive(self.root))
        else:
            leaf = self.leaves()[0]
            self.consider(self._pricing.commitment(leaf.prices, leaf.shares > BRANCHING.whole))

    def improve(self, most_work: float) -> bool:
        """Solve one sub-MILP. Return False instead if there is no work left, or nothing to gain."""
        self._tighten()
        if self.settled or self.work.done >= most_work or self._search.exhausted:
            return False
        assert self._current
        done, cost = self.work.done, self._current.cost if self._is_eased else self.cost
        infeasible = cost >= self._system.cost_ceiling
        if self._search.stalled and not infeasible:
            self._restart()
        before, found = self._current, self._search.improve(self._current, self.leaves(), most_work)
        self._current = found
        if not self._is_eased:
            self._keep(found)
        elif found is not before and found.cost < self.cost and self.work.dispatches_cheaply:
            self.consider(found.on)
        if infeasible or cost - found.cost > EFFORT.mending_gain * abs(cost):
            self._mending_work += self.work.done - done
        return True

    @property
    def _is_eased(self) -> bool:
        return self._search.coupling is not self._coupling

    def _tighten(self) -> None:
        """Go on to the next spread of the eased rows when that is due, and in the end to none."""
        coupling, search = self._coupling, self._search
        if not (coupling and self._current and self._easings):
            return
        is_spent = self._is_eased and (search.stalled or search.exhausted)
        if not (is_spent or self.work.done >= self._easings[0][0] * self.allowed_work):
            return
        if self._is_eased:
            self.consider(self._current.on)
        eased_cost, spread = self._current.cost, self._easings.pop(0)[1]
        search.coupling = (
            coupling if spread is None else coupling.eased(self.root.prices.rows, spread)
        )
        # Even if it now breaks the row, a cheaper schedule is the better one to go on from.
        start = self.best if self.best and self.cost <= eased_cost else self._current
        self._current = self._dispatched(start.on, search.coupling)
        search.restart()

    def polish(self) -> None:
        """A sub-MILP moves few outputs, so dispatch the best commitment once in full."""
        assert self.best
        found, cost = self._dispatched(self.best.on, self._coupling), self.best.cost
        has_links = bool(self._coupling and self._coupling.items.get(Quantity.LINK))
        if has_links and math.isclose(found.cost, cost, rel_tol=_SAME_COST):
            # The full dispatch wins a tie, since it alone has the least flow on links.
            found = found._replace(cost=cost - _SAME_COST * abs(cost))
        self._keep(found)

    def consider(self, on: BitTable) -> None:
        """Dispatch this commitment over the whole horizon, and keep it if it is the best."""
        self._keep(self._dispatched(on, self._coupling))

    def reduced_costs(self) -> FloatTable:
        """[OFF or ON, row, hour]: how far the root's bound rises if the cell is held to that."""
        return self._pricing.reduced_costs(self.root.prices)

    def fixed_cells(self, cost: float) -> BitTable:
        """What each cell must be in any schedule that costs at most this, by reduced-cost fixing
        (Crowder, Johnson and Padberg, 1983).
        """
        reduced_costs = self.reduced_costs()
        barred = reduced_costs > cost - self.root.bound + _FIXING_MARGIN * abs(cost)
        return np.select([barred[OFF], barred[ON]], [ON, OFF], FREE).astype(np.uint8)

    def _restart(self) -> None:
        """Leave a local optimum for a random rounding of a random leaf."""
        assert self._current
        self._local_optima.append(self._current.cost)
        self.branch(EFFORT.restart_tree_share)
        leaves, rng = self.leaves(), self._rng
        leaf = leaves[rng.integers(len(leaves))]
        kept_on = leaf.shares > rng.uniform(BRANCHING.whole, 0.5, (len(leaf.shares), 1))
        self._current = self._dispatched(
            self._pricing.commitment(leaf.prices, kept_on), self._search.coupling
        )
        self._search.restart()

    def _dispatched(self, on: BitTable, coupling: Coupling | None) -> Incumbent:
        self.work.dispatched()
        return Incumbent.dispatched(self._system, on, self.work.should_stop, coupling)

    def leaves(self) -> list[Node]:
        assert self._tree
        return [leaf for leaf in self._tree.leaves if leaf.bound < self.cost] or [self.root]

    def _keep(self, found: Incumbent) -> None:
        if self.best is None or found.cost < self.best.cost:
            self.best, self._current = found, self._current if self._is_eased else found
            self._on_schedule(found)
