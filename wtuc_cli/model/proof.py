"""When a cost counts as proven. No file stores that claim: it follows from a cost and a bound."""

import math

_SOLVER_TOLERANCE = 1e-7  # of the cost: how far a bound may overshoot through rounding in HiGHS
_NOTHING = 1e-4  # costs and earnings that cancel leave this much rounding, which has no scale


def proof_tolerance(cost: float) -> float:
    """A cent, unless the currency makes that coarse or finer than floating point can show."""
    if abs(cost) < _NOTHING:
        return _NOTHING
    return max(min(0.01, 1e-6 * abs(cost)), 1e-9 * abs(cost), 1e-9)


def is_proven(cost: float | None, lower_bound: float | None) -> bool:
    """Whether the checker's cost of a feasible schedule meets the bound."""
    if cost is None or lower_bound is None or not math.isfinite(cost - lower_bound):
        return False
    return cost - lower_bound <= proof_tolerance(cost) and not breaks_bound(cost, lower_bound)


def gap(cost: float | None, lower_bound: float | None) -> float | None:
    """The one gap: how far the cost is over the bound, as a share of the bound's size.

    A cost is over the optimum by no larger a share, if the bound is positive.
    """
    if cost is None or lower_bound is None or not math.isfinite(excess := cost - lower_bound):
        return None
    if is_proven(cost, lower_bound):
        return 0.0
    return excess / abs(lower_bound) if lower_bound else None


def breaks_bound(cost: float | None, lower_bound: float | None) -> bool:
    """Whether a feasible schedule costs less than the bound, so that one of the two is wrong."""
    if cost is None or lower_bound is None:
        return False
    return lower_bound - cost > proof_tolerance(cost) + _SOLVER_TOLERANCE * abs(cost)
