"""A convex cost of one hour's output, in quadratic pieces, and the step to the next hour's.

The step is that of Frangioni and Gentile (2006), with a reward for deliverable reserve added.
"""

from typing import Annotated, Any

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.curves import Segments
from wtuc_cli.kernels.jit import inline, step

# A piece holds from the end of the piece before it. The first holds from the curve's `low_mw`.
PIECE = np.dtype([(name, "f8") for name in ("high_mw", "fixed", "linear", "quadratic")], align=True)
Curve = Annotated[NDArray[Any], numba.from_dtype(PIECE)[::1]]
Curves = Annotated[NDArray[Any], numba.from_dtype(PIECE)[:, ::1]]

SAME_MW = 1e-9
_SAME_SLOPE = 1e-11  # as a share of the slope


@inline
def value_at(piece: Any, mw: float) -> float:
    return piece.fixed + (piece.linear + piece.quadratic * mw) * mw


@inline
def put(piece: Any, high_mw: float, fixed: float, linear: float, quadratic: float) -> None:
    piece.high_mw, piece.fixed, piece.linear, piece.quadratic = high_mw, fixed, linear, quadratic


@inline
def lowest_between(linear: float, quadratic: float, low_mw: float, high_mw: float) -> float:
    """The output at which this polynomial is least."""
    if linear + 2 * quadratic * low_mw >= 0:
        return low_mw
    return high_mw if linear + 2 * quadratic * high_mw <= 0 else -linear / (2 * quadratic)


@inline
def minimum(curve: Curve, count: int, low_mw: float) -> tuple[float, float]:
    """The cheapest output, and its cost."""
    for index in range(count):
        piece = curve[index]
        mw = lowest_between(piece.linear, piece.quadratic, low_mw, piece.high_mw)
        if mw < piece.high_mw or index == count - 1:
            return mw, value_at(piece, mw)
        low_mw = piece.high_mw
    return low_mw, np.inf


@inline
def same_shape(one: Curve, other: Curve, count: int) -> bool:
    """Whether two curves from the same `low_mw` differ only by a constant."""
    for index in range(count):
        a, b = one[index], other[index]
        if (
            abs(a.high_mw - b.high_mw) > SAME_MW
            or abs(a.linear - b.linear) > _SAME_SLOPE * abs(a.linear)
            or a.quadratic != b.quadratic
        ):
            return False
    return True


@step
def ramp_from(
    curve: Curve,
    count: int,
    low_mw: float,
    ramps_mw: tuple[float, float],
    reward: tuple[float, float],
    reached: Curve,
) -> tuple[int, float]:
    """The least cost of being able to give each output in the next hour, into `reached`.

    `ramps_mw` is the most that output may rise and fall. `reward` is the price of the next hour's
    reach, and the most that reach can be. Return the count of pieces and the cheapest output now.
    """
    rise_mw, fall_mw = ramps_mw
    price, cap_mw = reward
    kink_mw = cap_mw - rise_mw if price > 0 else -np.inf
    written, index, best_mw, falling = 0, 0, low_mw, True
    while index < count:
        piece = curve[index]
        high_mw, linear, quadratic = piece.high_mw, piece.linear, piece.quadratic
        if low_mw < kink_mw - SAME_MW:
            fixed, linear = piece.fixed - price * rise_mw, linear - price
            high_mw = kink_mw if kink_mw < high_mw - SAME_MW else high_mw
        else:
            fixed = piece.fixed - price * cap_mw
        index += high_mw == piece.high_mw
        if falling:
            best_mw = lowest_between(linear, quadratic, low_mw, high_mw)
            if best_mw > low_mw:
                shifted = fixed + (linear + quadratic * fall_mw) * fall_mw
                slope = linear + 2 * quadratic * fall_mw
                put(reached[written], best_mw - fall_mw, shifted, slope, quadratic)
                written += 1
            if best_mw < high_mw or index == count:
                least = fixed + (linear + quadratic * best_mw) * best_mw
                put(reached[written], best_mw + rise_mw, least, 0.0, 0.0)
                written, falling = written + 1, False
        if not falling and high_mw > best_mw:
            shifted = fixed - (linear - quadratic * rise_mw) * rise_mw
            slope = linear - 2 * quadratic * rise_mw
            put(reached[written], high_mw + rise_mw, shifted, slope, quadratic)
            written += 1
        low_mw = high_mw
    return written, best_mw


@step
def add_hour(
    reached: Curve,
    count: int,
    segments: Segments,
    tonnes: Segments,
    earnings: tuple[float, float, float],
    limits_mw: tuple[float, float],
    curve: Curve,
) -> int:
    """Add an hour's fuel, less its earnings for being on, a MWh and a tonne. Return the count."""
    (low_mw, top_mw), (for_on, for_mwh, for_tonne) = limits_mw, earnings
    index = segment_index = written = 0
    while True:
        while index < count - 1 and reached[index].high_mw <= low_mw + SAME_MW:
            index += 1
        while (
            segment_index < len(segments) - 1
            and segments[segment_index].high_mw <= low_mw + SAME_MW
        ):
            segment_index += 1
        piece, segment, emitted = reached[index], segments[segment_index], tonnes[segment_index]
        high_mw = min(piece.high_mw, segment.high_mw)
        last = high_mw >= top_mw - SAME_MW or high_mw <= low_mw + SAME_MW
        put(
            curve[written],
            top_mw if last else high_mw,
            piece.fixed + segment.cost_fixed - for_on - for_tonne * emitted.cost_fixed,
            piece.linear + segment.cost_linear - for_mwh - for_tonne * emitted.cost_linear,
            piece.quadratic + segment.cost_quadratic - for_tonne * emitted.cost_quadratic,
        )
        written, low_mw = written + 1, high_mw
        if last:
            return written
