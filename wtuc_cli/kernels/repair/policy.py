"""What sets the repairs apart, such as the order of the units. They share all other kernels."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.draws import below
from wtuc_cli.kernels.jit import Floats, Ints, Keys, step
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import FREE, ON, System

# Strings that keep their spare units. Any share lets every feasible commitment through, and a
# small one wastes few evaluations.
_UNTRIMMED_SHARE = 0.05
# Where renewables are curtailed, a unit that seems spare may hold a reserve that no other can, and
# the mend is dear. Guided strings are nearly right as they come, so more of them are left alone.
_UNTRIMMED_IF_CURTAILING = 0.5
# The estimate of an hour's price is rough, so each string tries another within this share of it.
_PRICE_NOISE = 0.2
# Units can change places in the order if their costs per MWh are within this ratio. On fleets of
# similar units, 1.4 stalls the search and 3 is no better.
_SHUFFLED_RATIO = 2.0
_LEAST_NOISE_PLACES = 8
_MENDS_PER_HOUR = 4
# Under start-up and shut-down limits, four tries left a fifth of a large fleet's strings short.
_MENDS_WITH_LIMITS = 8


@by_reference
class Policy(NamedTuple):
    """For each string, units are sorted by their place plus uniform noise below `noise_places`."""

    rows: Ints  # the units that it may switch, cheapest first
    places: Ints  # by rank in that list
    noise_places: int
    decommit_chance: float  # of each string
    prices: Floats  # by hour; a unit that is cheaper than this at full load is never spare
    price_noise: float  # each string scales the prices by up to this share, up or down
    must_save: bool  # a stop has to save more in fuel than it adds in starts
    mends_per_hour: int
    farms_yield: bool = False  # a farm stops if the reserve that it calls for is all that is short


def strict_policy(system: System) -> Policy:
    """Switches off every spare unit, unless it is sure to save fuel."""
    first_segments = system.rows["first_segment"][: system.units]
    least_prices = system.segments["cost_linear"][first_segments]
    return Policy(
        rows=system.priority,
        places=np.arange(system.units, dtype=np.int64),
        noise_places=system.units,
        decommit_chance=1.0,
        prices=_price_of_last_needed(system, least_prices),
        price_noise=0.0,
        must_save=False,
        mends_per_hour=_mends_per_hour(system),
    )


def sparing_policy(system: System) -> Policy:
    """Switches off a spare unit if that is likely to save money, and in some strings none."""
    unit_prices = system.rows["full_load_price"][: system.units]
    noise_places = max(_LEAST_NOISE_PLACES, system.units // 4)
    # Free units, and those without output, have no logarithm. A longer step would change no order.
    logarithms = np.log(unit_prices[system.priority].clip(1e-12, 1e12))
    steps = (np.diff(logarithms, prepend=logarithms[0]) / np.log(_SHUFFLED_RATIO)).clip(max=1)
    return Policy(
        rows=system.priority,
        places=np.round(noise_places * np.cumsum(steps)).astype(np.int64),
        noise_places=noise_places,
        decommit_chance=1 - _UNTRIMMED_SHARE,
        prices=_price_of_last_needed(system, unit_prices),
        price_noise=_PRICE_NOISE,
        must_save=True,
        mends_per_hour=_mends_per_hour(system),
    )


def minimal_policy(system: System) -> Policy:
    """Switches off only what makes an hour infeasible."""
    return sparing_policy(system)._replace(decommit_chance=0.0)


def guided_policy(system: System) -> Policy:
    """As `sparing`, and it spends no time on the units that are held in every hour."""
    policy = sparing_policy(system)
    if system.deliverable and _must_curtail(system):
        policy = policy._replace(decommit_chance=1 - _UNTRIMMED_IF_CURTAILING)
    is_open = (system.held[policy.rows] == FREE).any(axis=1)
    if not is_open.any():
        return policy
    return policy._replace(rows=policy.rows[is_open], places=policy.places[is_open])


POLICIES = {
    "sparing": sparing_policy,
    "strict": strict_policy,
    "minimal": minimal_policy,
    "guided": guided_policy,
}


def _must_curtail(system: System) -> bool:
    """Whether in some hour the units that are held on leave too little load for the renewables."""
    least_mw = system.rows["p_min_mw"][: system.units] @ (system.held[: system.units] == ON)
    return bool((least_mw + system.renewable_max_mw > system.load_mw).any())


def _mends_per_hour(system: System) -> int:
    rows = system.rows
    has_limits = np.minimum(rows["startup_mw"], rows["shutdown_mw"]) < rows["p_max_mw"]
    return _MENDS_WITH_LIMITS if has_limits.any() else _MENDS_PER_HOUR


def _price_of_last_needed(system: System, prices: Floats) -> Floats:
    """The price of the last unit needed, were all to run at full output in order of price."""
    net_load_mw = system.load_mw - system.wind_mw.sum(axis=0) - system.renewable_max_mw
    order = np.argsort(prices)
    last = np.searchsorted(np.cumsum(system.rows["p_max_mw"][order]), net_load_mw)
    is_curtailing = (net_load_mw < 0) & (system.renewable_max_mw > 0)
    return np.where(is_curtailing, 0.0, prices[order][np.minimum(last, system.units - 1)])


class Order(NamedTuple):
    """In which one string's repair starts units. It stops them in the reverse order."""

    rows: Ints
    noisy_places: Ints  # this and the next are scratch space
    slots: Ints


def new_order(policy: Policy) -> Order:
    slots = np.zeros(policy.places[-1] + policy.noise_places + 1, np.int64)
    return Order(np.zeros_like(policy.places), np.zeros_like(policy.places), slots)


@step
def draw_order(policy: Policy, order: Order, stream: Keys) -> None:
    """Sort the priority list by place plus noise, with a counting sort.

    A fixed order pulls every string to the same few schedules, and the search stalls there.
    """
    rows, noisy_places, slots = order
    for slot in range(len(slots)):
        slots[slot] = 0
    for rank in range(len(rows)):
        noisy_places[rank] = policy.places[rank] + below(stream, policy.noise_places)
        slots[noisy_places[rank] + 1] += 1
    for slot in range(1, len(slots)):
        slots[slot] += slots[slot - 1]
    for rank in range(len(rows)):
        rows[slots[noisy_places[rank]]] = policy.rows[rank]
        slots[noisy_places[rank]] += 1
