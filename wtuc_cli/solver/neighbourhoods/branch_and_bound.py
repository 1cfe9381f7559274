"""Branch and bound on a sub-MILP, with HiGHS for the linear programmes alone.

HiGHS's own search spends ten times as long on presolve and cuts as these small programmes need,
and it cannot branch on counts of units.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from wtuc_cli.solver.neighbourhoods.parameters import STOPS
from wtuc_cli.solver.neighbourhoods.sub_milp import WHOLE, LpSolution, SubMilp
from wtuc_cli.solver.relaxation.branching import Branch, PseudoCosts
from wtuc_cli.solver.relaxation.pricing import CountLimit


@dataclass(order=True)
class _OpenNode:
    estimate: float
    least_cost: float = field(compare=False)
    limits: tuple[CountLimit, ...] = field(compare=False)
    origin: tuple[Branch, int] | None = field(default=None, compare=False)  # and its side
    solution: LpSolution | None = field(default=None, compare=False)


def branch_and_bound(
    sub_milp: SubMilp, pseudo_costs: PseudoCosts, least_gain: float, go_on: Callable[[], bool]
) -> tuple[LpSolution | None, bool]:
    """The best whole solution that beats the schedule, and whether the search was complete.

    It dives along the side with the lower estimate, and then takes up the node with the best
    estimate. If the schedule is infeasible, the first solution that misses nothing will do.
    """
    best, cutoff = None, sub_milp.cost - least_gain

    def relax(node: _OpenNode) -> None:
        node.solution = node.solution or sub_milp.relax(node.limits, cutoff)
        cost = node.solution.cost if node.solution else max(cutoff, node.least_cost)
        if node.origin and cost < math.inf:
            pseudo_costs.learn(*node.origin, cost - node.least_cost)
        node.estimate, node.least_cost, node.origin = cost, cost, None

    waiting = [_OpenNode(-math.inf, -math.inf, ())]
    node: _OpenNode | None = None
    while node or waiting:
        node = node or heapq.heappop(waiting)
        if node.least_cost < cutoff:
            if not go_on():
                return best, False
            relax(node)
        parent, node = node, None
        if parent.least_cost >= cutoff or parent.solution is None:
            continue
        cost, branch = parent.least_cost, pseudo_costs.choose(parent.solution.shares, WHOLE)
        if branch is None:
            best, cutoff = parent.solution, cost - least_gain
            if sub_milp.cost == math.inf and not sub_milp.misses(best):
                return best, not waiting
            continue
        if len(parent.limits) % STOPS.rounding_depth == STOPS.rounding_depth - 1:
            rounded = _rounded_up(sub_milp, parent.limits, parent.solution, cutoff)
            if rounded:
                best, cutoff = rounded, rounded.cost - least_gain
        first, second = sorted(
            _OpenNode(cost + branch.estimates[side], cost, (*parent.limits, limit), (branch, side))
            for side, limit in enumerate(branch.limits)
        )
        relax(first)
        surprising_cost = cost + STOPS.surprise * (second.estimate - cost)
        if first.solution is None or first.estimate > surprising_cost:
            relax(second)
            first, second = sorted((first, second))
        node = first
        heapq.heappush(waiting, second)
    return best, True


def _rounded_up(
    sub_milp: SubMilp, limits: tuple[CountLimit, ...], found: LpSolution | None, cutoff: float
) -> LpSolution | None:
    """Commit every cell that is partly on, again and again, until none is."""
    while found and (cells := np.argwhere(np.abs(found.shares - 0.5) < 0.5 - WHOLE).tolist()):
        limits += tuple(CountLimit((row,), hour, 1, 1) for row, hour in cells)
        found = sub_milp.relax(limits, cutoff)
    return found
