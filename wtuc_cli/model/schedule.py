from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Commitment = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Schedule:
    """Who is on and at what output. Both arrays have the shape `Problem.shape`."""

    on: Commitment
    mw: NDArray[np.float64]
