"""Which bits of a string are the algorithm's to choose."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.kernels.jit import BitTable, BitTables
from wtuc_cli.kernels.system import FREE, ON


class AllBitsOpen:
    """The algorithm chooses every bit."""

    def __init__(self, setting: RunSetting) -> None:
        self._setting = setting

    @property
    def held(self) -> BitTable:
        """The cells that the repair may not change."""
        return self._setting.system.held

    @property
    def places(self) -> NDArray[np.intp]:
        """The places of the open bits in a string."""
        return np.arange(self.held.size)

    def completed(self, open_values: NDArray) -> BitTables:
        """Return the commitments that have these values in their open bits."""
        strings = np.tile((self.held == ON).ravel(), (len(open_values), 1)).astype(np.uint8)
        strings[:, self.places] = open_values
        return strings.reshape(-1, *self.held.shape)

    def settle(self, commitments: BitTables) -> None:
        """Give the bits that are not open their values."""


class GuidedBits(AllBitsOpen):
    """The Lagrangian relaxation settles most bits, as under `repair: guided`."""

    @property
    def held(self) -> BitTable:
        return self._setting.guide.held

    @property
    def places(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._is_open)

    def settle(self, commitments: BitTables) -> None:
        self._setting.guide.pull(commitments, self._setting.rng)
        commitments &= self._is_open
        commitments |= self._is_settled_on

    @cached_property
    def _is_open(self) -> BitTable:
        return (self.held == FREE).astype(np.uint8)

    @cached_property
    def _is_settled_on(self) -> BitTable:
        return (self.held == ON).astype(np.uint8)
