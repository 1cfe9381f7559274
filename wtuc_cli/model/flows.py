"""The checker's power flow. It solves for the angles, and cuts off no small factor."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.network import Network
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule, renewable_outputs, store_flows

NO_OUTAGE = -1
BINDING_MW = 0.01  # a branch this near its limit binds
_OUTAGES_AT_ONCE = 128  # bounds the memory for their factors


@dataclass(frozen=True, eq=False)
class Flows:
    """Tables by branch and hour, except the last."""

    mw: NDArray[np.float64]  # with every branch in service
    # Over its limit, in the worst case. It is exact from -BINDING_MW up, where the branch binds.
    excess_mw: NDArray[np.float64]
    outage: NDArray[np.int64]  # the index of the branch that is lost in that case, or NO_OUTAGE
    imbalance_mw: NDArray[np.float64]  # by island and hour: what enters it, less what leaves


def bus_output_mw(problem: Problem, schedule: Schedule) -> NDArray[np.float64]:
    """By bus and hour: what units, farms and renewables give, and what stores discharge."""
    assert problem.network is not None
    kinds = problem.units, problem.farms, problem.renewables, problem.stores
    tables_mw = schedule.mw, renewable_outputs(problem, schedule), store_flows(problem, schedule)[1]
    return _by_bus(problem.network, [it.bus for kind in kinds for it in kind], np.vstack(tables_mw))


def branch_flows(problem: Problem, schedule: Schedule) -> Flows:
    network = problem.network
    assert network is not None
    injected_mw = bus_output_mw(problem, schedule) - problem.bus_load_mw
    charge_mw, _ = store_flows(problem, schedule)
    injected_mw -= _by_bus(network, [store.bus for store in problem.stores], charge_mw)
    if schedule.link_mw is not None:
        injected_mw -= _by_bus(network, [it.from_bus for it in network.links], schedule.link_mw)
        injected_mw += _by_bus(network, [it.to_bus for it in network.links], schedule.link_mw)
    if schedule.unserved_mw is not None:
        injected_mw += schedule.unserved_mw
    if schedule.surplus_mw is not None:
        injected_mw -= schedule.surplus_mw
    return power_flow(network, injected_mw)


def _by_bus(
    network: Network, buses: list[str | None], mw: NDArray[np.float64]
) -> NDArray[np.float64]:
    total_mw = np.zeros((len(network.buses), mw.shape[1]))
    np.add.at(total_mw, [network.bus_index[bus] for bus in buses], mw)
    return total_mw


def power_flow(network: Network, injected_mw: NDArray[np.float64]) -> Flows:
    """The flows for these injections by bus and hour. Reference buses take any imbalance."""
    imbalance_mw = np.zeros((len(network.reference_buses), injected_mw.shape[1]))
    np.add.at(imbalance_mw, network.island_of_bus, injected_mw)
    shape = len(network.branches), injected_mw.shape[1]
    outage = np.full(shape, NO_OUTAGE)
    if not network.branches:
        return Flows(np.zeros(shape), np.zeros(shape), outage, imbalance_mw)
    circuit = _Circuit(network)
    shift_mw = np.array([[it.shift_mw] for it in network.branches])
    free_mw = injected_mw[network.free_buses]
    mw = circuit.flows_mw(free_mw - circuit.incidence.T @ shift_mw) + shift_mw
    excess_mw = np.abs(mw) - np.array([[it.limit_mw] for it in network.branches])
    for lost, rows, over_mw in _near_limits_in_outages(network, circuit, mw):
        is_worse = over_mw > excess_mw[rows] + 1e-9  # in a tie, the intact network is named
        excess_mw[rows] = np.where(is_worse, over_mw, excess_mw[rows])
        outage[rows] = np.where(is_worse, lost, outage[rows])
    return Flows(mw, excess_mw, outage, imbalance_mw)


class _Circuit:
    """The factored susceptance matrix. Reference buses have the angle 0, and are left out."""

    def __init__(self, network: Network) -> None:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        branches, index = network.branches, network.bus_index
        ends = [index[bus] for it in branches for bus in (it.from_bus, it.to_bus)]
        signs, rows = np.tile([1.0, -1.0], len(branches)), np.repeat(range(len(branches)), 2)
        shape = len(branches), len(network.buses)
        self.incidence = sparse.csr_array((signs, (rows, ends)), shape)[:, network.free_buses]
        susceptance = sparse.diags_array([1 / it.reactance for it in branches])
        self._flow_per_angle = susceptance @ self.incidence
        self._factors = splu(sparse.csc_array(self.incidence.T @ self._flow_per_angle))

    def flows_mw(self, injected_mw: NDArray[np.float64]) -> NDArray[np.float64]:
        return self._flow_per_angle @ self._factors.solve(injected_mw)


def _near_limits_in_outages(
    network: Network, circuit: _Circuit, mw: NDArray[np.float64]
) -> Iterator[tuple[int, NDArray[np.intp], NDArray[np.float64]]]:
    """Each outage, the branches that it may bring to their limits, and their excess by hour."""
    emergency_mw = np.array([it.emergency_mw for it in network.branches])
    largest_mw = np.abs(mw).max(axis=1)
    room_mw = emergency_mw - largest_mw - BINDING_MW
    listed = set(network.outages) if np.isfinite(emergency_mw).any() else set()
    outages = [index for index, it in enumerate(network.branches) if it.name in listed]
    for first in range(0, len(outages), _OUTAGES_AT_ONCE):
        some = outages[first : first + _OUTAGES_AT_ONCE]
        transfers = circuit.flows_mw(circuit.incidence[some].toarray().T)
        for lost, transfer in zip(some, transfers.T, strict=True):
            factors = transfer / (1 - transfer[lost])  # the line outage distribution factors
            is_near = np.abs(factors) * largest_mw[lost] >= room_mw
            is_near[lost] = False
            if (rows := np.flatnonzero(is_near)).size:
                after_mw = mw[rows] + np.outer(factors[rows], mw[lost])
                yield lost, rows, np.abs(after_mw) - emergency_mw[rows, None]
