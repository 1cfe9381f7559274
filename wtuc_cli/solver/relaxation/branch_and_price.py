"""Branch-and-price (Barnhart et al., 1998), best bound first.

It raises the bound, and its leaves show a search where to look, on a forecast or on scenarios.
"""

from typing import Generic, Protocol, TypeVar

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.solver.relaxation.branching import PseudoCosts
from wtuc_cli.solver.relaxation.parameters import BRANCHING
from wtuc_cli.solver.relaxation.pricing import CountLimit


class _Node(Protocol):
    @property
    def bound(self) -> float: ...

    @property
    def shares(self) -> FloatTable: ...


Node = TypeVar("Node", bound=_Node)


class Generation(Protocol[Node]):
    def branch(self, parent: Node, limit: CountLimit, cutoff: float, most_work: float) -> Node: ...


class BranchAndPrice(Generic[Node]):
    def __init__(
        self, generation: Generation[Node], pseudo_costs: PseudoCosts, root: Node, units: int
    ) -> None:
        self._generation, self._pseudo_costs, self._units = generation, pseudo_costs, units
        self.leaves = [root]  # by rising bound

    @property
    def bound(self) -> float:
        return self.leaves[0].bound

    def branch(self, cutoff: float, most_work: float) -> bool:
        """Split the leaf with the lowest bound, unless it is whole or reaches `cutoff`."""
        parent, *others = self.leaves
        shares = parent.shares.copy()
        shares[self._units :] = 0  # farms switch freely, so little hangs on them
        if parent.bound >= cutoff or not (
            branch := self._pseudo_costs.choose(shares, BRANCHING.whole)
        ):
            return False
        for side, limit in enumerate(branch.limits):
            child = self._generation.branch(parent, limit, cutoff, most_work)
            self._pseudo_costs.learn(branch, side, min(child.bound, cutoff) - parent.bound)
            others.append(child)
        self.leaves = sorted(others, key=lambda leaf: leaf.bound)
        return True
