"""The constants of a run of `ruin_recreate`, tuned together on generated fleets."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Temperatures:
    """Shares of what a typical unit costs for an hour at full output, or for a start if more."""

    hot: float = 0.018
    warm: float = 0.006
    cold: float = 0.001
    coldest: float = 0.00045  # at the end of every round
    smooth: tuple[float, float] = 0.04, 0.0057  # first and last, under the smooth charge


@dataclass(frozen=True)
class AnnealingRounds:
    evaluations: int = 100  # for each unit and hour of an exploring round
    short_region_h: int = 12
    smooth_share: float = 0.12  # of an exploring round
    # First and last, in typical prices for each typical unit short of the reserve.
    penalty_weights: tuple[float, float] = 0.024, 0.72
    first_violation_price: float = 0.7  # in typical prices
    most_at_once: int = 20_000  # evaluations in one kernel call, which cannot be interrupted


@dataclass(frozen=True)
class UnderRamps:
    share_before: float = 0.35  # of the run, spent with the ramps left out
    rescue_batches: int = 100  # of repaired variants of an infeasible best
    rescue_strings: int = 20
    rescue_flips: int = 6


TEMPERATURES, ROUNDS, UNDER_RAMPS = Temperatures(), AnnealingRounds(), UnderRamps()
