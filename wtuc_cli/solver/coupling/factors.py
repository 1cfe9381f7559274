"""A network's linear sensitivities, from one sparse LU of its susceptance matrix.

They are the power transfer and the line outage distribution factors (Wood, Wollenberg and Sheblé,
2014). No small factor is cut off.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.model.network import Network

_SOLVES_AT_ONCE = 32  # so that their angles stay in the processor's cache


class Factors:
    """Each island has its reference bus. `outages` are the places of the listed branches."""

    def __init__(self, network: Network) -> None:
        branches, index, listed = network.branches, network.bus_index, set(network.outages)
        ends = [index[bus] for it in branches for bus in (it.from_bus, it.to_bus)]
        signs, rows = np.tile([1.0, -1.0], len(branches)), np.repeat(range(len(branches)), 2)
        self._buses, self._free = len(index), network.free_buses
        incidence = sparse.csr_array((signs, (rows, ends)), (len(branches), self._buses))
        self._incidence = incidence[:, self._free]
        self._susceptance = np.array([1 / it.reactance for it in branches])
        self._flow_per_angle = sparse.diags_array(self._susceptance) @ self._incidence
        self._lu = splu(
            sparse.csc_array(self._incidence.T @ self._flow_per_angle),
            permc_spec="MMD_AT_PLUS_A",
            options={"SymmetricMode": True},
        )
        shift_mw = np.array([it.shift_mw for it in branches])
        self.loop_mw = shift_mw - self._flow_per_angle @ self._lu.solve(
            self._incidence.T @ shift_mw
        )
        self.outages = np.flatnonzero([it.name in listed for it in branches])

    def flows_mw(self, injected_mw: FloatTable) -> FloatTable:
        """By branch and hour, for the MW that are injected by bus and hour."""
        angles = self._lu.solve(injected_mw[self._free])
        return self._flow_per_angle @ angles + self.loop_mw[:, None]

    def transfer_factors(self, branch: int) -> Floats:
        """By bus: the share of an injection there that flows over the branch."""
        factors = np.zeros(self._buses)
        factors[self._free] = self._lu.solve(self._flow_per_angle[[branch]].toarray()[0])
        return factors

    def outage_factors(self, watched: NDArray[np.intp]) -> FloatTable:
        """By watched branch and outage: the share of the lost branch's flow that moves to it."""
        factors, flow_per_angle = np.empty((len(self.outages), len(watched))), self._flow_per_angle
        watched_per_angle = flow_per_angle[watched]
        for first in range(0, len(factors) * bool(len(watched)), _SOLVES_AT_ONCE):
            lost = self.outages[first : first + _SOLVES_AT_ONCE]
            transfers = self._incidence[lost].toarray().T
            angles = self._lu.solve(transfers)
            own = self._susceptance[lost] * np.einsum("ij,ij->j", transfers, angles)
            moved = (watched_per_angle @ angles / (1 - own)).T
            factors[first : first + len(lost)] = np.where(lost[:, None] == watched, -1, moved)
        return np.ascontiguousarray(factors.T)
