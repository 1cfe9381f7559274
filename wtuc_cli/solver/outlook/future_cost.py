"""The cost of the later hours, as a convex function of one amount that a window leaves to them."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from wtuc_cli.kernels.jit import Floats

# A price alone leaves ties. So each slope is changed by this share, in favour of the amount that
# the relaxation leaves.
_LEAN = 0.01
_MOST_PROBES = 7  # each is a linear programme, and may add a row to the window's problem
# A window seldom ends further from the relaxation than this share of all that it could. Probes
# beyond that would take many more steps of the simplex method.
_PROBED_SHARE = 0.12
_NEGLIGIBLE_SLOPE = 1e-6


class Probe(NamedTuple):
    """The cost of the later hours at one amount, and a subgradient there."""

    amount: float
    cost: float
    slope: float


@dataclass(frozen=True)
class FutureCost:
    """It has one more slope than it has kinks. The outer slopes go on without end."""

    kinks: Floats
    slopes: Floats

    @classmethod
    def none(cls) -> Self:
        """For an amount that the later hours do not depend on."""
        return cls(np.zeros(0), np.zeros(1))

    @classmethod
    def traced(
        cls,
        probe: Callable[[float], Probe | None],
        target: float,
        ends: tuple[float, float],
        tolerance: float,
    ) -> Self:
        """Join probes by chords, by the sandwich algorithm (Burkard, Hamacher and Rote, 1991).

        Chords never make the later hours look cheaper than they are. Each new probe lies where two
        tangents meet furthest under their chord, until that is within `tolerance` dollars.
        """
        reach = _PROBED_SHARE * (ends[1] - ends[0])
        outer = np.clip([target - reach, target + reach], *ends).tolist()
        amounts = [target, *(amount for amount in outer if not np.isclose(amount, target))]
        probes = sorted(filter(None, map(probe, amounts)))
        if len(probes) < 2:
            return cls.none()
        while len(probes) < _MOST_PROBES:
            error, amount = max(_largest_error(*pair) for pair in itertools.pairwise(probes))
            if error <= tolerance or not (found := probe(amount)):
                break
            probes = sorted([*probes, found])
        kinks, costs, _ = np.transpose(probes)
        chords = np.diff(costs) / np.diff(kinks)
        slopes = np.r_[min(probes[0].slope, chords[0]), chords, probes[-1].slope]
        slopes += _LEAN * np.abs(slopes) * np.where(np.r_[kinks, np.inf] > target, 1, -1)
        slopes[np.abs(slopes) < _NEGLIGIBLE_SLOPE] = 0
        slopes = np.maximum.accumulate(slopes)  # rounding must not break convexity
        bends = ~np.isclose(slopes[1:], slopes[:-1])
        return cls(kinks[bends], slopes[np.r_[True, bends]])

    def stretched(self, factor: float) -> Self:
        """The same slopes, for amounts that are this many times larger."""
        return type(self)(factor * self.kinks, self.slopes)

    def mean_slope(self, low: float, high: float) -> float:
        ends, slopes = self.pieces(low, high)
        return float(np.diff(ends) @ slopes / (high - low))

    def pieces(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Between these amounts: the ends of the straight pieces, and the slope of each."""
        ends = np.r_[low, self.kinks[(low < self.kinks) & (self.kinks < high)], high]
        return ends, self.slopes[np.searchsorted(self.kinks, ends[:-1], side="right")]


def _largest_error(left: Probe, right: Probe) -> tuple[float, float]:
    """How far the chord between two probes may lie over the function, and at which amount."""
    width = right.amount - left.amount
    chord = (right.cost - left.cost) / width
    if not left.slope < chord < right.slope:
        return 0.0, left.amount
    step = width * (right.slope - chord) / (right.slope - left.slope)
    amount = left.amount + step
    if np.isclose(amount, [left.amount, right.amount]).any():
        return 0.0, amount
    return step * (chord - left.slope), amount
