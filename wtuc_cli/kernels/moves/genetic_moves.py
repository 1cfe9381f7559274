"""The GA's operators, on the whole population at once."""

import math

from wtuc_cli.kernels.draws import below, uniform
from wtuc_cli.kernels.jit import BitTable, Floats, Keys, kernel
from wtuc_cli.kernels.strings import copy_bits, cross_at_two_points


@kernel
def select_by_tournament(
    population: BitTable, costs: Floats, children: BitTable, stream: Keys
) -> None:
    """Make each child a copy of the cheaper of two random strings."""
    for index in range(len(children)):
        one, other = below(stream, len(costs)), below(stream, len(costs))
        copy_bits(population[one if costs[one] <= costs[other] else other], children[index])


@kernel
def cross_pairs(children: BitTable, probability: float, stream: Keys) -> None:
    for index in range(0, len(children) - 1, 2):
        if uniform(stream) < probability:
            cross_at_two_points(children[index], children[index + 1], stream)


@kernel
def mutate(children: BitTable, probability: float, stream: Keys) -> None:
    """Flip each bit with this probability, drawing the gaps between flips instead of each bit."""
    if probability == 0:
        return
    gap_scale = 1 / math.log1p(-probability)
    for index in range(len(children)):
        position = math.log1p(-uniform(stream)) * gap_scale
        while position < children.shape[1]:
            children[index, int(position)] ^= 1
            position = int(position) + 1 + math.log1p(-uniform(stream)) * gap_scale
