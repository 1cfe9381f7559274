"""The relaxation as a whole: its prices, its tree of branches, and the commitments they suggest."""

import math

import numpy as np

from wtuc_cli.kernels.jit import BitTable, FloatTable
from wtuc_cli.kernels.system import FREE, OFF, ON, System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.relaxation.branch_and_price import BranchAndPrice
from wtuc_cli.solver.relaxation.branching import PseudoCosts
from wtuc_cli.solver.relaxation.column_generation import ColumnGeneration, Node
from wtuc_cli.solver.relaxation.parameters import BRANCHING, DIVING
from wtuc_cli.solver.relaxation.pricing import Pricing
from wtuc_cli.solver.relaxation.sifting import Sifting, suits_sifting
from wtuc_cli.solver.work import Work

_FIXING_MARGIN = 1e-7  # of the cost, for rounding in the reduced costs


class Relaxation:
    """Gives lower bounds and commitments, and knows no schedule. `solve_root` comes first.

    A `cutoff` is the cost of the best schedule so far. Leaves whose bounds reach it are of no use.
    """

    def __init__(self, system: System, coupling: Coupling | None, work: Work) -> None:
        self._system = system
        self._work = work
        self.pricing = Pricing(system, coupling, work.should_stop)
        self.pseudo_costs = PseudoCosts(system)
        self._generation = ColumnGeneration(self.pricing, work)
        self._tree: BranchAndPrice[Node] | None = None
        # Branches and dives need the master programme of column generation.
        self.has_master = not suits_sifting(system, coupling)
        self.dives = self.has_master and system.units > DIVING.least_units

    @property
    def bound(self) -> float:
        """The highest lower bound so far. It may be read while the root is being solved."""
        tree_bound = self._tree.bound if self._tree else -math.inf
        return max(self._generation.bound, tree_bound)

    def solve_root(self, most_work: float) -> None:
        """Find the prices that give the highest bound without any branch."""
        if self.has_master:
            self.root = self._generation.root(most_work)
        else:
            self.root = Sifting(self.pricing, self._generation, self._work).root()
        units = self._system.units
        self._tree = BranchAndPrice(self._generation, self.pseudo_costs, self.root, units)

    def fractional_share(self) -> float:
        """Return the share of the cells that the root has partly on."""
        shares = self.root.shares
        return float((np.minimum(shares, 1 - shares) > BRANCHING.whole).mean())

    def branch(self, cutoff: float, most_work: float) -> bool:
        """Split the leaf with the lowest bound. Return False if it cannot be split."""
        assert self._tree
        return self._tree.branch(cutoff, most_work)

    def leaves(self, cutoff: float) -> list[Node]:
        """Return the leaves under the cutoff by rising bound, or the root if there are none."""
        assert self._tree
        return [leaf for leaf in self._tree.leaves if leaf.bound < cutoff] or [self.root]

    def rounded_up(self, cutoff: float) -> BitTable:
        """Commit every cell that the best leaf has partly on, or that a dive leaves so."""
        if self.dives:
            return self._generation.dive(self.root)
        leaf = self.leaves(cutoff)[0]
        return self.pricing.commitment(leaf.prices, leaf.shares > BRANCHING.whole)

    def rounded_at_random(self, cutoff: float, rng: np.random.Generator) -> BitTable:
        """Round a random leaf, with a random threshold for each unit and farm."""
        leaves = self.leaves(cutoff)
        leaf = leaves[rng.integers(len(leaves))]
        thresholds = rng.uniform(BRANCHING.whole, 0.5, (len(leaf.shares), 1))
        return self.pricing.commitment(leaf.prices, leaf.shares > thresholds)

    def reduced_costs(self) -> FloatTable:
        """Return how far the root's bound rises if a cell is held: [OFF or ON, row, hour]."""
        return self.pricing.reduced_costs(self.root.prices)

    def fixed_cells(self, cost: float) -> BitTable:
        """Return what each cell must be in any schedule that costs at most this.

        This is reduced-cost fixing (Crowder, Johnson and Padberg, 1983).
        """
        allowed_rise = cost - self.root.bound + _FIXING_MARGIN * abs(cost)
        is_barred = self.reduced_costs() > allowed_rise
        return np.select([is_barred[OFF], is_barred[ON]], [ON, OFF], FREE).astype(np.uint8)
