"""One number that orders feasible and infeasible strings."""

import math

from wtuc_cli.kernels.jit import inline
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW


@inline
def beyond_rounding(mw: float) -> float:
    return mw if mw > ROUNDING_MW else 0.0


@inline
def priced_misses(
    system: System, missing_mw: float, short_mw: float, sheddable_mw: float
) -> tuple[float, float]:
    """What an hour's misses add to the cost and, where a rule has no price, to the violation.

    `missing_mw` is of load, and negative for a surplus. `short_mw` is of reserve or capacity.
    """
    if system.unserved_price < math.inf and not system.deliverable:
        short_mw -= beyond_rounding(missing_mw)
    cost = violation = 0.0
    if system.unserved_price < math.inf:
        violation = beyond_rounding(missing_mw - sheddable_mw)  # a store cannot charge from nothing
    for price, missed_mw in (
        (system.unserved_price, beyond_rounding(missing_mw)),
        (system.surplus_price, beyond_rounding(-missing_mw)),
        (system.reserve_price, beyond_rounding(short_mw)),
    ):
        cost += price * missed_mw if price < math.inf else 0.0
        violation += 0.0 if price < math.inf else missed_mw
    return cost, violation


@inline
def ranked_cost(system: System, cost: float, violation: float) -> float:
    """Infeasible strings rank below every feasible one, and among themselves by violation."""
    return system.cost_ceiling * (1 + violation) if violation > 0 else cost
