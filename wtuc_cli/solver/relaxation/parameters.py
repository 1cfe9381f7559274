"""The relaxation's tuned constants. They were set on pglib-uc for the least time to a bound."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SignSteps:
    """The first prices. Steps are shares of the typical price."""

    count: int = 20
    coupled_count: int = 60  # with rules, whose prices the merit order says nothing of
    first_energy_step: float = 0.1
    first_reserve_step: float = 0.02
    growth: float = 1.2  # while a shortage keeps its sign
    shrinkage: float = 0.5  # when the sign turns


@dataclass(frozen=True)
class Boxstep:
    """Column generation at one node."""

    first_box: float  # its half-width, as a share of the typical price
    tolerance: float  # between the master's cost and the bound, as a share of the bound
    memory: int  # rounds for which an unused plan is kept
    most_rounds: int = 300
    # A plan that gains next to nothing would only slow the master. It must gain its unit's part of
    # these shares of the tolerance and of the gap.
    least_gain_of_tolerance: float = 0.3
    least_gain_of_gap: float = 0.1


@dataclass(frozen=True)
class LongHorizon:
    """A horizon is long for its fleet if it has over this many hours, in all and for each unit."""

    hours: int = 48
    hours_a_unit: float = 3


@dataclass(frozen=True)
class SiftingRounds:
    first_price_factors: tuple[float, ...] = (0.9, 1.15)  # the plans at these are the first choices
    tolerance: float = 1e-5  # between the programme's cost and the bound, as a share of the bound
    most_rounds: int = 30


@dataclass(frozen=True)
class Diving:
    least_units: int = 200  # a larger fleet dives, as it has small units to make up for a rounding
    most_steps: int = 20  # by then only small units are in doubt
    held_share: float = 0.2  # of the units in doubt, in each step
    sure_doubt: float = 0.1  # large units go first, and among them those with less doubt than this


@dataclass(frozen=True)
class Branching:
    size_ratio: float = 1.5  # between the largest and the smallest unit of a class
    single_weight: float = 0.3  # of a branch on one unit, against one on a class
    most_rise: float = 3  # times the money moved; more comes from missed load, and teaches nothing
    prior_branches: float = 0.5  # how many branches the experience with similar ones counts for
    whole: float = 0.01  # a share this near to 0 or 1 counts as whole in the master
    # The master's charge for each unit by which a branch is missed, as a share of the whole cost.
    # It is more than one unit's hour is worth in a good schedule.
    breach_share: float = 0.05


SIGN_STEPS, SIFTING, DIVING, BRANCHING = SignSteps(), SiftingRounds(), Diving(), Branching()
LONG_HORIZON = LongHorizon()
AT_THE_ROOT = Boxstep(first_box=0.02, tolerance=3e-6, memory=10)
AT_A_BRANCH = Boxstep(first_box=0.1, tolerance=1e-5, memory=60)
IN_A_DIVE = replace(AT_A_BRANCH, most_rounds=3)
AFTER_A_DIVE = replace(AT_A_BRANCH, most_rounds=15)
