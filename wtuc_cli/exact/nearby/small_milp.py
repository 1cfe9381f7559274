"""Branch and bound on a subproblem, with HiGHS for the linear programmes alone.

HiGHS's own search spends ten times as long on presolve and cuts as these small programmes need,
and it cannot branch on counts of units.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field

from wtuc_cli.exact.nearby.subproblem import Relaxation, Subproblem
from wtuc_cli.exact.prices.branching import Branch, Branching
from wtuc_cli.exact.prices.pricing import Limit

_WHOLE = 1e-6
_SURPRISE = 2  # a side that costs this many times the other side's hope sends the search there too


@dataclass(order=True)
class _Node:
    hope: float
    least_cost: float = field(compare=False)
    limits: tuple[Limit, ...] = field(compare=False)
    origin: tuple[Branch, int] | None = field(default=None, compare=False)  # and its side
    relaxation: Relaxation | None = field(default=None, compare=False)


def search(
    subproblem: Subproblem, branching: Branching, least_gain: float, go_on: Callable[[], bool]
) -> tuple[Relaxation | None, bool]:
    """The best whole solution that beats the schedule, and whether the search was complete.

    It follows the more hopeful side of each branch to the end, and then takes up the most hopeful
    node. If the schedule is infeasible, the first solution that misses nothing will do.
    """
    best, cutoff = None, subproblem.cost - least_gain

    def relax(node: _Node) -> None:
        node.relaxation = node.relaxation or subproblem.relax(node.limits, cutoff)
        cost = node.relaxation.cost if node.relaxation else max(cutoff, node.least_cost)
        if node.origin and cost < math.inf:
            branching.learn(*node.origin, cost - node.least_cost)
        node.hope, node.least_cost, node.origin = cost, cost, None

    waiting = [_Node(-math.inf, -math.inf, ())]
    node: _Node | None = None
    while node or waiting:
        node = node or heapq.heappop(waiting)
        if node.least_cost < cutoff:
            if not go_on():
                return best, False
            relax(node)
        parent, node = node, None
        if parent.least_cost >= cutoff or parent.relaxation is None:
            continue
        cost, branch = parent.least_cost, branching.choose(parent.relaxation.shares, _WHOLE)
        if branch is None:
            best, cutoff = parent.relaxation, cost - least_gain
            if subproblem.cost == math.inf and not subproblem.misses(best):
                return best, not waiting
            continue
        first, second = sorted(
            _Node(cost + branch.hopes[side], cost, (*parent.limits, limit), (branch, side))
            for side, limit in enumerate(branch.limits)
        )
        relax(first)
        if first.relaxation is None or first.hope - cost > _SURPRISE * (second.hope - cost):
            relax(second)
            first, second = sorted((first, second))
        node = first
        heapq.heappush(waiting, second)
    return best, True
