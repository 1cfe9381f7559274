"""HiGHS's branch and cut, watched from outside."""

import math
import queue
from collections.abc import Callable, Iterator
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.solver.background import Background
from wtuc_cli.solver.highs import run

_GRACE_SECONDS = 0.4
_Status = highspy.HighsModelStatus


class Session:
    """One solve of the model as it stands."""

    def __init__(self, highs: highspy.Highs) -> None:
        self.bound = -math.inf
        self.finished = self.infeasible = False
        self._highs, self._node_limit = highs, highs.getOptionValue("mip_max_nodes")
        self._found: queue.SimpleQueue[NDArray[np.float64]] = queue.SimpleQueue()
        self._stopping = False

    def watch(self, should_stop: Callable[[], bool]) -> Iterator[NDArray[np.float64] | None]:
        """Each improving solution, and None for every moment without one.

        HiGHS looks for a stop only now and then. If it is slow to, it is left to end by itself.
        """

        def is_stopping() -> bool:
            self._stopping = self._stopping or should_stop()
            return self._stopping

        for _ in Background(self._run, self._cancel).ticks(is_stopping, _GRACE_SECONDS):
            yield None
            while not self._found.empty():
                yield self._found.get()
        while not self._found.empty():
            yield self._found.get()

    def _cancel(self) -> None:
        self._stopping = True

    def _run(self) -> None:
        highs = self._highs
        status = run(
            highs, cbMipInterrupt=self._on_progress, cbMipImprovingSolution=self._on_solution
        )
        solution = highs.getSolution()
        self.infeasible = status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
        self.finished = status == _Status.kOptimal
        if self.finished:
            self.bound = max(self.bound, highs.getInfo().mip_dual_bound)
            self._found.put(np.array(solution.col_value))

    def _on_progress(self, event: Any) -> None:
        # HiGHS completes a partial start by a MILP with those columns fixed, and reports its bound
        # as if it were ours. Only the node limit that it sets for that MILP tells the two apart.
        is_ours = self._highs.getOptionValue("mip_max_nodes") == self._node_limit
        if is_ours and math.isfinite(event.data_out.mip_dual_bound):
            self.bound = max(self.bound, event.data_out.mip_dual_bound)
        event.interrupt(self._stopping)

    def _on_solution(self, event: Any) -> None:
        self._found.put(np.array(event.data_out.mip_solution))
