"""Operations on bit strings that the bee colony and the GA share."""

from wtuc_cli.kernels.draws import below
from wtuc_cli.kernels.jit import Bits, Keys, inline


@inline
def copy_bits(source: Bits, target: Bits) -> None:
    for bit in range(len(source)):
        target[bit] = source[bit]


@inline
def differ(one: Bits, other: Bits) -> bool:
    difference = 0
    for bit in range(len(one)):
        difference |= one[bit] ^ other[bit]
    return difference != 0


@inline
def cross_at_two_points(one: Bits, other: Bits, stream: Keys) -> None:
    """Exchange the bits between two random cuts."""
    cut, other_cut = below(stream, len(one) + 1), below(stream, len(one) + 1)
    first, last = min(cut, other_cut), max(cut, other_cut)
    one, other = one[first:last], other[first:last]
    for bit in range(len(one)):
        one[bit], other[bit] = other[bit], one[bit]
