"""Random numbers by SplitMix64 (Steele, Lea and Flood, 2014). The caller owns the state.

A NumPy generator takes longer to hand to a kernel than most kernels take to run.
"""

from typing import Any

import numpy as np

from wtuc_cli.kernels.jit import Keys, inline


def new_stream(rng: np.random.Generator) -> Keys:
    return rng.integers(0, 2**64, size=1, dtype=np.uint64)


@inline
def scramble(value: Any) -> Any:
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@inline
def uniform(stream: Keys) -> float:
    """A number in [0, 1)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scramble(stream[0]) >> np.uint64(11))) * 2.0**-53


@inline
def below(stream: Keys, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(stream) * count)
