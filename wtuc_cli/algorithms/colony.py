"""The food sources of a bee colony, and the phases that the three NBABC variants share.

A source holds the open bits of a string, as a move counts the bits that it flips.
"""

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.draws import new_stream
from wtuc_cli.kernels.moves import bee_moves


class Colony:
    def __init__(self, search: Search, size: int) -> None:
        self._search = search
        self._stream = new_stream(search.rng)
        self.strings = search.random_strings(size).take(search.open_bits, axis=1)
        self.costs = search.evaluate(self.strings)
        self._idle_cycles = np.ones(size, np.int64)
        self._everyone = np.arange(size, dtype=np.int64)
        self._chosen = np.empty(size, np.int64)
        self._moved = np.empty_like(self.strings)
        self._best_bits, self._best_cost = self.strings[0], np.nan

    def send_employed_bees(self, psi: float) -> None:
        self._move(self._everyone, psi)

    def send_onlookers(self, psi: float) -> None:
        bee_moves.roulette(self.costs, self._chosen, self._stream)
        self._move(self._chosen, psi)

    def send_scouts(self, limit: int) -> None:
        best, best_cost = self._best(), self._search.best_cost
        bee_moves.replace_abandoned(
            self.strings, self.costs, self._idle_cycles, limit, best, best_cost
        )

    def search_locally(self, count: int) -> None:
        sources = self._search.rng.permutation(self._everyone)[:count]
        bee_moves.swap_moves(self.strings, sources, self._moved, self._stream)
        self._keep_fitter(sources)

    def cross_local_and_global_best(self) -> None:
        search, children = self._search, self._moved[:2]
        local = bee_moves.cross_with_best(
            self.strings, self.costs, self._best(), children, self._stream
        )
        if local >= 0:
            search.evaluate(children)
            # The global best is now the best of both parents and both children.
            self.strings[local], self.costs[local] = self._best(), search.best_cost
            self._idle_cycles[local] = 0

    def _best(self) -> NDArray[np.uint8]:
        search = self._search
        if search.best_cost != self._best_cost:
            self._best_bits, self._best_cost = (
                search.best_string[search.open_bits],
                search.best_cost,
            )
        return self._best_bits

    def _move(self, sources: NDArray[np.int64], psi: float) -> None:
        bee_moves.jaccard_moves(self.strings, sources, psi, self._moved, self._stream)
        self._keep_fitter(sources)

    def _keep_fitter(self, sources: NDArray[np.int64]) -> None:
        moved = self._moved[: len(sources)]
        costs = self._search.evaluate(moved)
        bee_moves.keep_fitter(self.strings, self.costs, self._idle_cycles, sources, moved, costs)
