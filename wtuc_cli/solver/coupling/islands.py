"""The balances of a network's islands, which only links join."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from wtuc_cli.kernels.jit import Floats
from wtuc_cli.model.network import Network
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Amounts, Block, Quantity, Rows, Weights, new_rows


class IslandBalances(Block):
    """What enters an island adds up to 0. A sum is twice the island, plus 1 for a shortage.

    The first island has no rows, as the system's balance and the others' imply its own.
    """

    is_lazy = True

    def __init__(self, network: Network, by_bus: dict[Quantity, sparse.csr_array]) -> None:
        buses = len(network.buses)
        members = sparse.csr_array((np.ones(buses), (network.island_of_bus, range(buses))))[1:]
        self._by_island = {quantity: members @ at for quantity, at in by_bus.items()}
        self.quantities = frozenset(by_bus)

    def weights(self, sum_: int) -> Weights:
        island, is_short = divmod(sum_, 2)
        sign = -1 if is_short else 1
        return {each: sign * at[[island]].toarray()[0] for each, at in self._by_island.items()}

    def broken(
        self, amounts: Amounts, hours: NDArray[np.intp], over: float = ROUNDING_MW
    ) -> tuple[Rows, Floats]:
        parts_mw = [at @ amounts[each][:, hours] for each, at in self._by_island.items()]
        net_mw = np.sum(parts_mw, axis=0)
        excess_mw = np.stack([net_mw, -net_mw], axis=1).reshape(2 * len(net_mw), len(hours))
        sums, index = np.nonzero(excess_mw > over)
        hour = hours[index]
        miss = hour * len(excess_mw) + sums
        rows = new_rows(sum=sums, first=hour, end=hour + 1, limit=0, price=math.inf, miss=miss)
        return rows, excess_mw[sums, index]
