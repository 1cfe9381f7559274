"""The cheapest dispatch of many hours at once, under ramp limits.

Each hour has an equation for its balance and, before it, one for deliverable reserve: the units'
reach and all other supply must cover load and reserve. A unit's reach rises with its last hour's
output up to a knee, so the pieces of output below the knee also count in the next equation.

Each equation may be missed, at its rule's penalty or else at a high price. So there is always an
answer, and a commitment that has no feasible dispatch gets its nearest miss.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from wtuc_cli.kernels.interior_point import solve_programme
from wtuc_cli.kernels.jit import Bits, BitTable, Floats, FloatTable, inline, kernel
from wtuc_cli.kernels.limits import ramped_limits_mw, was_on
from wtuc_cli.kernels.newton import QuadraticProgramme, Size, new_programme
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW

# An interior-point method needs an interior: narrower pieces are left out, and ramps are widened.
_LEEWAY_MW = 1e-9
# The first duals must be able to grow to the price of a miss, which a large fleet makes large.
_CENTRING = 5e-5
_LEAST_TOP_PRICE = 100  # in typical prices; under low penalties, fuel sets the largest duals
_RESERVE_MISS_SHARE = 0.4  # of the price of missing load; under 1, so that no load is shed for it
_SHORTFALL, _SURPLUS, _NO_OWNER = -1, -2, -3  # the owners of cells that are no unit's


@by_reference
class Horizon(NamedTuple):
    programme: QuadraticProgramme
    # Scratch, by hour of the window: one unit's range of output, and its most reach.
    low_mw: Floats
    high_mw: Floats
    reach_mw: Floats
    # The answer's misses, by hour of the window: of load or reserve, and of output over the load.
    short_mw: Floats
    surplus_mw: Floats
    typical_price: float  # per MWh
    typical_mw: float


def new_horizon(system: System, hours: int) -> Horizon:
    """Room to dispatch up to this many hours at once."""
    segments = system.segments
    prices = np.abs(segments["cost_linear"]) + 2 * segments["cost_quadratic"] * segments["high_mw"]
    units = system.rows[: system.units]
    capacity_mw = units["p_max_mw"].sum() or 1.0
    pieces, cells = len(segments) + system.units + 5, system.units + 5
    low_mw, high_mw, reach_mw, short_mw, surplus_mw = np.zeros((5, hours + 1))
    return Horizon(
        new_programme(pieces * (hours + 1), cells * (hours + 1), 2 * hours + 1),
        low_mw,
        high_mw,
        reach_mw,
        short_mw,
        surplus_mw,
        float(prices[units["last_segment"] - 1] @ units["p_max_mw"] / capacity_mw) or 1.0,
        float(capacity_mw / system.units),
    )


@inline
def _find_ranges(
    unit: Any, horizon: Horizon, on: Bits, first: int, last: int, before_mw: float, after_mw: float
) -> bool:
    """The outputs that the unit's own rules allow between those before and after the window, which
    are NaN if unknown. Return whether there are any; if not, it stays as low as it can.
    """
    low_mw = high_mw = before_mw
    for hour in range(first, min(last + 1, len(on))):
        low_mw = low_mw if was_on(unit, on, hour) else math.nan
        low_mw, high_mw, reach_mw = ramped_limits_mw(unit, on, hour, low_mw, high_mw)
        horizon.low_mw[hour - first], horizon.high_mw[hour - first] = low_mw, high_mw
        horizon.reach_mw[hour - first] = reach_mw
    low_mw = high_mw = after_mw
    possible = True
    for hour in range(last - 1, first - 1, -1):
        if not on[hour]:
            low_mw = math.nan
            continue
        least_mw, most_mw = horizon.low_mw[hour - first], horizon.high_mw[hour - first]
        if not math.isnan(low_mw):
            least_mw = max(least_mw, low_mw - unit.ramp_up_mw)
            most_mw = min(most_mw, high_mw + unit.ramp_down_mw)
        possible &= least_mw <= most_mw + ROUNDING_MW
        horizon.low_mw[hour - first] = low_mw = least_mw
        horizon.high_mw[hour - first] = high_mw = max(least_mw, most_mw)
    return possible


@inline
def _set_cell(cell: Any, equation: int, first: int, last: int, owner: int) -> None:
    cell.equation, cell.first, cell.last, cell.owner = equation, first, last, owner
    cell.link, cell.rise, cell.fall = 0.0, 1.0, 1.0


@inline
def _add_pieces(
    system: System,
    qp: QuadraticProgramme,
    unit: Any,
    count: int,
    low: float,
    knee: float,
    high: float,
) -> int:
    """Cut the output from `low` to `high` MW at the knee and where segments join."""
    index = unit.first_segment
    while index < unit.last_segment:
        segment, twice = system.segments[index], knee > low + _LEEWAY_MW
        end = min(high, segment.high_mw)
        if twice and knee < end:
            end = knee
        else:
            index += 1
        if end > low + _LEEWAY_MW:
            piece = qp.pieces[count]
            piece.curvature, piece.twice = 2 * segment.cost_quadratic, twice
            piece.slope = segment.cost_linear + piece.curvature * low
            piece.low, piece.value, piece.high = 0.0, (end - low) / 2, end - low
            count, low = count + 1, end
    return count


@inline
def _add_unit(system: System, horizon: Horizon, size: Size, row: int, on: Bits, mw: Floats) -> Size:
    """Add a cell for each hour of the window in which the unit has a choice, and put its least
    output in `mw`. `on` goes on for one more hour if that hour's reserve has an equation.
    """
    qp, unit, low_mw, high_mw = horizon.programme, system.rows[row], horizon.low_mw, horizon.high_mw
    pieces, cells, equations, stride = size
    follows_cell = False
    for hour in range(len(on)):
        if hour < len(mw):
            mw[hour] = low_mw[hour] if on[hour] else 0.0
        if system.deliverable and on[hour]:
            ramped_mw = low_mw[hour - 1] + unit.ramp_up_mw if hour and on[hour - 1] else math.inf
            qp.demand[2 * hour] -= max(low_mw[hour], min(horizon.reach_mw[hour], ramped_mw))
        first, equation = pieces, stride * hour + stride - 1
        if hour < len(mw) and on[hour]:
            qp.demand[equation] -= low_mw[hour]
            knee_mw = -math.inf
            if system.deliverable and hour + 1 < len(on) and on[hour + 1]:
                knee_mw = horizon.reach_mw[hour + 1] - unit.ramp_up_mw
            pieces = _add_pieces(system, qp, unit, first, low_mw[hour], knee_mw, high_mw[hour])
        if pieces > first:
            cell, cells = qp.cells[cells], cells + 1
            _set_cell(cell, equation, first, pieces, row)
            if follows_cell:
                rise_mw, fall_mw = (
                    high_mw[hour] - low_mw[hour - 1],
                    high_mw[hour - 1] - low_mw[hour],
                )
                step_mw = low_mw[hour] - low_mw[hour - 1]
                if rise_mw > unit.ramp_up_mw or fall_mw > unit.ramp_down_mw:
                    cell.link = 1.0
                    cell.rise = min(unit.ramp_up_mw, rise_mw) - step_mw + _LEEWAY_MW
                    cell.fall = min(unit.ramp_down_mw, fall_mw) + step_mw + _LEEWAY_MW
        follows_cell = pieces > first
    return Size(pieces, cells, equations, stride)


@inline
def _miss_prices(system: System, miss_price: float) -> tuple[float, float, float]:
    """Of load, of a surplus and of reserve: the rule's penalty, if it has one."""
    unserved, surplus, reserve = system.unserved_price, system.surplus_price, system.reserve_price
    return (
        unserved if unserved < math.inf else miss_price,
        surplus if surplus < math.inf else miss_price,
        reserve if reserve < math.inf else _RESERVE_MISS_SHARE * miss_price,
    )


@inline
def _capacity_short_mw(system: System, on: BitTable, hour: int) -> float:
    """The unserved load that would also lower the penalty of the capacity rule."""
    if system.deliverable or system.unserved_price == math.inf:
        return 0.0
    short_mw = system.required_mw[hour]
    for row in range(len(on)):
        short_mw -= on[row, hour] * system.rows[row].capacity_mw
    return short_mw


@inline
def _add_others(
    system: System,
    horizon: Horizon,
    size: Size,
    on: BitTable,
    first: int,
    prices: tuple[float, float, float],
    centring: float,
) -> Size:
    """Add to each equation a shortfall, a surplus and, for a balance, the renewables' range."""
    qp, (unserved_price, surplus_price, reserve_price) = horizon.programme, prices
    pieces, cells, equations, stride = size
    for equation in range(equations):
        hour, balance = first + equation // stride, equation % stride == stride - 1
        large_mw = 2 * (abs(qp.demand[equation]) + horizon.typical_mw * (system.units + 1))
        range_mw = system.renewable_max_mw[hour] - system.renewable_min_mw[hour]
        relieving_mw = _capacity_short_mw(system, on, hour)
        qp.price[equation] = horizon.typical_price * balance
        for slope, low_mw, high_mw, owner in (
            (unserved_price if balance else reserve_price, 0.0, large_mw, _SHORTFALL),
            (-surplus_price * balance, -large_mw, 0.0, _SURPLUS if balance else _NO_OWNER),
            (0.0, 0.0, range_mw * balance, _NO_OWNER),
            (unserved_price - reserve_price, 0.0, relieving_mw, _SHORTFALL),
        ):
            if high_mw - low_mw <= _LEEWAY_MW:
                continue
            piece = qp.pieces[pieces]
            piece.curvature, piece.twice = 0.0, balance and system.deliverable
            piece.slope, piece.low, piece.high = slope, low_mw, high_mw
            if low_mw < 0:
                piece.value = -min(centring / abs(slope), large_mw / (2 if balance else 8))
            else:
                piece.value = min(centring / abs(slope), high_mw / 2)
            _set_cell(qp.cells[cells], equation - int(piece.twice), pieces, pieces + 1, owner)
            pieces, cells = pieces + 1, cells + 1
    return Size(pieces, cells, equations, stride)


@inline
def _set_demands(
    system: System,
    qp: QuadraticProgramme,
    size: Size,
    on: BitTable,
    mw: FloatTable,
    first: int,
    last: int,
) -> None:
    for equation in range(size.equations):
        hour, reserve = first + equation // size.stride, equation % size.stride < size.stride - 1
        load_mw = system.load_mw[hour] - system.renewable_min_mw[hour]
        reserve_mw = system.reserve_mw[hour]
        for row in range(system.units, len(on)):
            load_mw -= on[row, hour] * system.wind_mw[row - system.units, hour]
            reserve_mw -= on[row, hour] * system.rows[row].capacity_mw
        if hour == last:  # its outputs are given
            load_mw = 0.0
            for row in range(system.units):
                load_mw += mw[row, hour]
        qp.demand[equation] = load_mw + reserve * reserve_mw


@inline
def _read_answer(system: System, horizon: Horizon, size: Size, mw: FloatTable, first: int) -> None:
    qp = horizon.programme
    for hour in range(size.equations // size.stride + 1):
        horizon.short_mw[hour] = horizon.surplus_mw[hour] = 0.0
    for j in range(size.cells):
        cell, value = qp.cells[j], 0.0
        hour, row = cell.equation // size.stride, cell.owner
        for k in range(cell.first, cell.last):
            value += qp.pieces[k].value
        if row >= 0:
            mw[row, first + hour] = min(system.rows[row].p_max_mw, mw[row, first + hour] + value)
        elif row == _SHORTFALL:
            horizon.short_mw[hour] += value
        elif row == _SURPLUS:
            horizon.surplus_mw[hour] -= value


@kernel
def dispatch_window(
    system: System,
    horizon: Horizon,
    on: BitTable,
    mw: FloatTable,
    first: int,
    last: int,
    tied: bool,
    miss_price: float,
    tolerance: float,
) -> tuple[int, bool]:
    """Fill `mw[:, first:last]`, ramping from the hour before and, if `tied`, to the hour after.

    The cost comes within `tolerance` times that of a typical unit's hour. Return the work done, in
    pieces and cells times iterations; or 0 if `tied` and some unit cannot keep its own rules.
    Also return whether the method converged. If not, the outputs may be dearer or miss the load.
    """
    qp, stride, ends = horizon.programme, 1 + system.deliverable, tied and last < on.shape[1]
    beyond = int(ends and system.deliverable)
    size = Size(0, 0, stride * (last - first) + beyond, stride)
    _set_demands(system, qp, size, on, mw, first, last)
    for row in range(system.units):
        unit = system.rows[row]
        before_mw = mw[row, first - 1] if first else unit.initial_mw
        after_mw = mw[row, last] if ends and on[row, last] else math.nan
        if not _find_ranges(unit, horizon, on[row], first, last, before_mw, after_mw) and tied:
            return 0, False
        window = on[row, first : last + beyond]
        size = _add_unit(system, horizon, size, row, window, mw[row, first:last])
    typical_cost = horizon.typical_price * horizon.typical_mw
    prices = _miss_prices(system, miss_price)
    top_price = max(prices[0], prices[1], prices[2], _LEAST_TOP_PRICE * horizon.typical_price)
    centring = _CENTRING * (size.pieces + size.equations) * top_price * horizon.typical_mw
    size = _add_others(system, horizon, size, on, first, prices, centring)
    damping = 1e-8 * horizon.typical_price / horizon.typical_mw
    gap, unmet_mw = tolerance * typical_cost, ROUNDING_MW / 10
    iterations, converged = solve_programme(qp, size, centring, gap, unmet_mw, damping)
    _read_answer(system, horizon, size, mw, first)
    return iterations * (size.pieces + size.cells), converged
