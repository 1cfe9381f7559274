"""Branch and bound on a subproblem, with HiGHS for the linear programmes alone.

HiGHS's own search spends ten times as long on presolve and cuts as these small programmes need,
and it cannot branch on counts of units.
"""

import heapq
import itertools
from collections.abc import Callable

from wtuc_cli.exact.nearby.subproblem import Relaxation, Subproblem
from wtuc_cli.exact.prices.branching import Branching
from wtuc_cli.exact.prices.pricing import Limit

_WHOLE = 1e-6
_Node = tuple[float, int, tuple[Limit, ...], Relaxation]  # its cost and its age come first, to sort


def search(
    subproblem: Subproblem, branching: Branching, least_gain: float, go_on: Callable[[], bool]
) -> tuple[Relaxation | None, bool]:
    """The best whole solution that beats the schedule, and whether the search was complete.

    It follows the cheaper side of each branch to the end, and then takes up the cheapest node.
    If the schedule is infeasible, the first whole solution will do.
    """
    best, cutoff, ages = None, subproblem.cost - least_gain, itertools.count()

    def solved(limits: tuple[Limit, ...]) -> list[_Node]:
        found = subproblem.relax(limits, cutoff)
        return [(found.cost, next(ages), limits, found)] if found else []

    children, waiting = solved(()), list[_Node]()
    while children or (waiting and waiting[0][0] < cutoff):
        if not go_on():
            return best, False
        cost, _, limits, relaxation = children.pop(0) if children else heapq.heappop(waiting)
        while children:
            heapq.heappush(waiting, children.pop())
        if (branch := branching.choose(relaxation.shares, _WHOLE)) is None:
            best, cutoff = relaxation, cost - least_gain
            if subproblem.cost == float("inf"):
                return best, not waiting
            continue
        for side, limit in enumerate(branch.limits):
            child = solved((*limits, limit))
            if (reached := child[0][0] if child else cutoff) < float("inf"):
                branching.learn(branch, side, reached - cost)
            children = sorted(children + child)
    return best, True
