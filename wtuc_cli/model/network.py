"""Buses, and the branches and links between them. Flows are DC and lossless."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.text import first_few

if TYPE_CHECKING:
    import networkx

_NAMES_SHOWN = 8


@dataclass(frozen=True)
class Branch:
    """From `from_bus` to `to_bus`, it carries their angles' difference over its reactance."""

    name: str
    from_bus: str
    to_bus: str
    reactance: float
    limit_mw: float = math.inf
    emergency_mw: float = math.inf  # after an outage; readers give it `limit_mw` by default
    shift_mw: float = 0.0  # what a phase shifter adds to that flow

    @property
    def is_limited(self) -> bool:
        return min(self.limit_mw, self.emergency_mw) < math.inf


@dataclass(frozen=True)
class Link:
    """It carries any flow within its limits, as the dispatch chooses."""

    name: str
    from_bus: str
    to_bus: str
    limit_mw: float = math.inf
    reverse_mw: float | None = None  # the limit from `to_bus` to `from_bus`, if it is another

    @property
    def least_mw(self) -> float:
        """The lowest flow, where a flow back to `from_bus` is negative."""
        return 0.0 - (self.limit_mw if self.reverse_mw is None else self.reverse_mw)

    @property
    def is_limited(self) -> bool:
        return min(self.limit_mw, -self.least_mw) < math.inf


@dataclass(frozen=True, eq=False)
class Network:
    buses: tuple[str, ...]
    # Of each hour's load, by bus and hour. Each column adds up to 1, and one may serve all hours.
    load_share: NDArray[np.float64]
    branches: tuple[Branch, ...] = ()
    links: tuple[Link, ...] = ()
    outages: tuple[str, ...] = ()  # the branches of which any one may be lost

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Network)
            and self._parts == other._parts
            and np.array_equal(self.load_share, other.load_share)
        )

    def __hash__(self) -> int:
        return hash(self.buses)

    @property
    def _parts(self) -> tuple[object, ...]:
        return self.buses, self.branches, self.links, self.outages

    @property
    def lines(self) -> tuple[Branch | Link, ...]:
        """The branches, and then the links."""
        return (*self.branches, *self.links)

    @cached_property
    def bus_index(self) -> dict[str | None, int]:
        return {bus: index for index, bus in enumerate(self.buses)}

    @cached_property
    def island_of_bus(self) -> NDArray[np.intp]:
        """By bus: the number, from 0, of its island, which is all that branches join to it."""
        from scipy import sparse
        from scipy.sparse.csgraph import connected_components

        starts = [self.bus_index[it.from_bus] for it in self.branches]
        ends = [self.bus_index[it.to_bus] for it in self.branches]
        joined = sparse.coo_matrix((np.ones(len(ends)), (starts, ends)), (len(self.buses),) * 2)
        return connected_components(joined, directed=False)[1].astype(np.intp)

    @cached_property
    def reference_buses(self) -> NDArray[np.intp]:
        """By island: the place of its first bus, whose angle is 0."""
        return np.unique(self.island_of_bus, return_index=True)[1]

    @cached_property
    def free_buses(self) -> NDArray[np.intp]:
        """The places of the other buses, whose angles follow from the injections."""
        return np.setdiff1d(np.arange(len(self.buses)), self.reference_buses)

    def during(self, first: int, end: int) -> "Network":
        if self.load_share.shape[1] == 1:
            return self
        return replace(self, load_share=self.load_share[:, first:end])

    def bridges(self) -> list[str]:
        """The branches whose loss would split their island. One of parallel circuits is none."""
        import networkx

        ends = set(map(frozenset, networkx.bridges(self._graph())))
        return [it.name for it in self.branches if frozenset((it.from_bus, it.to_bus)) in ends]

    def faults(self) -> Iterator[str]:
        """Why no flows could be found, with the names. A reader refuses each of these."""
        lines = self.lines
        for kind, names in (("bus", self.buses), ("branch or link", [it.name for it in lines])):
            if repeated := [name for name, count in Counter(names).items() if count > 1]:
                yield f"more than one {kind} is named {_listed(repeated)}; give each its own name"
                return
        if flat := [it.name for it in self.branches if it.reactance == 0]:
            yield f"the reactance of {_listed(flat)} is 0; give it a small one, or join its buses"
        if loops := [it.name for it in lines if it.from_bus == it.to_bus]:
            yield f"both ends of {_listed(loops)} are at the same bus"
        ends = [(bus, it.name) for it in lines for bus in (it.from_bus, it.to_bus)]
        if unknown := [f"{bus} (of {name})" for bus, name in ends if bus not in self.bus_index]:
            yield f"the network has no bus named {_listed(unknown)}"
            return
        yield from (islands := list(self._island_faults()))
        if not (islands or flat or loops):
            yield from self._cancelling_faults()
        branches = {it.name for it in self.branches}
        if unknown := [name for name in self.outages if name not in branches]:
            yield f"the outages name {_listed(unknown)}, but the network has no such branch"
        if self.outages and (bridges := sorted(set(self.outages) & set(self.bridges()))):
            yield f"the loss of {_listed(bridges)} would split the network, so it is no outage"

    def _island_faults(self) -> Iterator[str]:
        import networkx

        graph = self._graph()
        graph.add_edges_from((it.from_bus, it.to_bus) for it in self.links)
        _, *islands = sorted(networkx.connected_components(graph), key=len, reverse=True)
        if islands:
            apart = set().union(*islands)
            yield (
                f"the network is in {len(islands) + 1:,} islands: no branch or link joins the "
                f"rest to the buses {_listed([bus for bus in self.buses if bus in apart])}"
            )

    def _cancelling_faults(self) -> Iterator[str]:
        """With negative reactances, even a connected network may have no angles."""
        if negative := [it.name for it in self.branches if it.reactance < 0]:
            import networkx
            from scipy.sparse.linalg import splu

            try:
                free = self.free_buses
                splu(networkx.laplacian_matrix(self._graph())[free][:, free].tocsc())
            except RuntimeError:  # as SciPy reports a singular matrix
                yield f"the negative reactance of {_listed(negative)} cancels that of others"

    def _graph(self) -> "networkx.MultiGraph":
        import networkx

        graph = networkx.MultiGraph()
        graph.add_nodes_from(self.buses)
        for it in self.branches:
            graph.add_edge(it.from_bus, it.to_bus, weight=1 / (it.reactance or math.inf))
        return graph


def _listed(names: list[str]) -> str:
    return first_few(names, _NAMES_SHOWN)
