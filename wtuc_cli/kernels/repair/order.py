"""The order in which one string's repair starts units. It stops them in the reverse order."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.draws import below
from wtuc_cli.kernels.jit import Ints, Keys, step
from wtuc_cli.kernels.repair.policy import Policy


class Order(NamedTuple):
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
