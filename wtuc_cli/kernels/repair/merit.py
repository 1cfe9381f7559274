"""The cost of one hour without ramps or renewables, found without each unit's output.

The breakpoints of lambda are then the same in every hour, so they are sorted once. All committed
units start at full output, and lambda falls through the breakpoints until the surplus is gone.
"""

from typing import Annotated, Any

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, inline
from wtuc_cli.kernels.system import System, top_price
from wtuc_cli.kernels.unit_cost import net_load_mw, wind_cost

# A segment whose lambda spans less than this share of the top price counts as linear. Its slope
# would drown the others' in the running sum.
_LEAST_SPAN = 1e-7
_BREAKPOINT = np.dtype(
    [("price", "f8"), ("slope_change", "f8"), ("drop_mw", "f8"), ("row", "i8")], align=True
)
Breakpoints = Annotated[NDArray[Any], numba.from_dtype(_BREAKPOINT)[::1]]


def sorted_breakpoints(system: System) -> Breakpoints:
    """Where each segment leaves its top and where it reaches its bottom, dearest first."""
    segments = system.segments
    range_mw = segments["high_mw"] - segments["low_mw"]
    high = segments["cost_linear"] + 2 * segments["cost_quadratic"] * segments["high_mw"]
    span = 2 * segments["cost_quadratic"] * range_mw
    linear = span < _LEAST_SPAN * top_price(system)
    leaving, reaching = points = np.zeros((2, len(segments)), _BREAKPOINT)
    points["row"] = segments["row"]
    leaving["price"], reaching["price"] = high - linear * span / 2, high - span
    leaving["drop_mw"] = linear * range_mw
    np.divide(range_mw, span, out=leaving["slope_change"], where=~linear)
    reaching["slope_change"] = -leaving["slope_change"]
    return points.ravel()[np.argsort(-points["price"].ravel(), kind="stable")]


@inline
def unramped_cost(
    system: System, breakpoints: Breakpoints, on: BitTable, hour: int
) -> tuple[float, float]:
    """The hour's cost, and the MW missing (negative for a surplus)."""
    cost, demand_mw = wind_cost(system, on, hour), net_load_mw(system, on, hour)
    least_mw = most_mw = 0.0
    for row in range(system.units):
        unit, is_on = system.rows[row], np.float64(on[row, hour])
        cost += is_on * unit.full_load_cost
        least_mw += is_on * unit.p_min_mw
        most_mw += is_on * unit.p_max_mw
    output_mw = min(most_mw, max(least_mw, demand_mw))
    surplus_mw, price, mw_per_price = most_mw - output_mw, breakpoints[0].price, 0.0
    for index in range(len(breakpoints)):
        point = breakpoints[index]
        slid_mw = mw_per_price * (price - point.price)
        if slid_mw > surplus_mw:
            cost -= surplus_mw * (price - surplus_mw / mw_per_price / 2)
            break
        is_on = np.float64(on[point.row, hour])
        cost -= slid_mw * (price + point.price) / 2
        dropped_mw, price = is_on * point.drop_mw, point.price
        if slid_mw + dropped_mw > surplus_mw:
            cost -= (surplus_mw - slid_mw) * price
            break
        cost -= dropped_mw * price
        surplus_mw -= slid_mw + dropped_mw
        mw_per_price += is_on * point.slope_change
    return cost, demand_mw - output_mw
