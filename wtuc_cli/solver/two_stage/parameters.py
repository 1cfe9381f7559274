"""The tuned constants of the two-stage method. They were fitted on three `rts_gmlc` cases, one
`ferc` case and the problem of `make wind`. Tolerances and gaps are shares of the cost.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Guesses:
    """How the hourly model at first stands in for what it cannot price."""

    fast_run_h: float = 3  # a fast start's cost is spread over so many hours at full output
    store_price: float = 0.5  # of the dearest fuel: what a store asks, as firm capacity
    dear_factor: float = 3  # on the price at the highest net load; no unit runs above it by choice


@dataclass(frozen=True)
class Steps:
    """Of the dual ascent. A step is a share of its price plus `floor` times the typical price."""

    first: float = 0.3
    last: float = 0.012
    floor: float = 0.5
    momentum: float = 0.5  # the weight of the past in the mean subgradient
    memory: float = 0.8  # and in its mean square
    averaging: float = 3  # the k-th response counts about as k squared

    def count(self, effort: float) -> int:
        """Under 20, the mean response is too rough to plan on. Over 120, the bound gains little."""
        return int(np.clip(60 * effort**0.5, 20, 120))


@dataclass(frozen=True)
class Rounds:
    """Of adding cuts and plans."""

    root_tolerance: float = 1e-5
    tolerance: float = 5e-5  # in a branch, a dive or a descent, and between two reweightings
    most: int = 100
    most_in_dive: int = 6  # after each hold
    worth_adding: float = 0.1  # of an even share of the gap; less only slows the programme
    memory: int = 10  # rounds for which an unused plan or cut is kept
    reweightings: int = 20  # of the scenarios, under risk
    least_weight: float = 1e-3  # of its probability: a scenario with none would have no prices


@dataclass(frozen=True)
class Finish:
    """What follows if the checked cost is far from the bound."""

    trusted_gap: float = 0.008  # to the bound, or to the cost in a model without guesses
    cells: int = 2_500  # units times hours times scenarios, in a MILP that takes seconds
    gap: float = 0.002  # of that MILP
    nodes: int = 50
    least_effort: float = 0.1  # whatever the effort, a fleet that fits at this one is finished
    # Up to so many units times hours times scenarios, the MILP mostly takes a second or two. It
    # then follows a narrower gap too.
    small_cells: int = 800
    small_gap: float = 0.005


@dataclass(frozen=True)
class PlanSearch:
    """What follows the relaxation. Work is in the seconds of `Work`."""

    work: float = 6.0
    shares: tuple[float, ...] = (0.4, 0.3, 0.3)  # of the work: branches, dives and kicks
    dive_tolerance: float = 2e-4  # a dive ends once rounding all that is left loses no more
    dive_steps: int = 8  # a step holds one unit, and one more for so many that are mixed
    dive_noise: float = 2  # the factor up to which sizes are blurred, so that dives differ
    # A dive rounds the shares raised to one of these powers. Rounding up suits small fleets.
    dive_powers: tuple[float, ...] = (1, 0.6, 0.3)
    kick_ending: float = 0.6  # the chance that a kick goes no hour further
    kick_units: int = 6  # that may make up for it


GUESSES, STEPS, ROUNDS, SEARCH, FINISH = Guesses(), Steps(), Rounds(), PlanSearch(), Finish()
