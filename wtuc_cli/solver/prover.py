"""What every exact solve has: the best checked schedule, a bound, and a MILP to close the gap."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import highspy
import numpy as np

from wtuc_cli.kernels.jit import BitTable, Floats
from wtuc_cli.kernels.system import System
from wtuc_cli.model.proof import breaks_bound, is_proven, proof_tolerance
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.conflict import Conflict, MissedLimit, Shortfall
from wtuc_cli.solver.highs import Options
from wtuc_cli.solver.price_levels import cost_scale
from wtuc_cli.solver.session import Session

# From a start near the optimum, HiGHS's own searches for a schedule only double the time.
_NO_HEURISTICS: Options = {"mip_heuristic_effort": 0.0} | {
    f"mip_heuristic_run_{name}": False
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


@dataclass(frozen=True)
class Solution:
    schedule: Schedule | None = None  # feasible, by the checker
    cost: float = math.inf
    lower_bound: float = -math.inf
    infeasible: bool = False  # proven to be so
    shortfalls: tuple[Shortfall | MissedLimit, ...] = ()
    conflict: Conflict | None = None
    # Of a two-stage problem. Its cost is their mean, and its schedule has only the commitment.
    outcome_costs: tuple[OutcomeCost, ...] = ()

    def within(self, gap: float) -> bool:
        """Whether the bound is at most this fraction below the cost."""
        near = self.schedule is not None and 0 <= self.cost - self.lower_bound <= gap * abs(
            self.cost
        )
        return near or self.proven

    def with_bound(self, bound: float) -> "Solution":
        """The higher of this bound and its own. One that the cost refutes is dropped, as it
        would else pass for a proof.
        """
        sound = (each for each in (self.lower_bound, bound) if not breaks_bound(self.cost, each))
        return replace(self, lower_bound=min(max(sound, default=-math.inf), self.cost))

    @property
    def proven(self) -> bool:
        return self.schedule is not None and is_proven(self.cost, self.lower_bound)


class Model(Protocol):
    def load(self, options: Options, start: BitTable | None) -> highspy.Highs: ...

    def commitment(self, solution: Floats) -> BitTable: ...


class Done(Exception):
    """The bound has met the cost, or the solve should stop."""


class Prover:
    def __init__(
        self,
        system: System,
        gap: float,
        should_stop: Callable[[], bool],
        watch: Callable[[Solution], None],
    ) -> None:
        self._system, self._scale, self.best = system, cost_scale(system), Solution()
        self._gap, self._should_stop, self._watch = gap, should_stop, watch
        self._searched = False  # whether the best schedule is likely to be near the optimum

    def _raise_bound(self, bound: float) -> None:
        if bound >= self._system.cost_ceiling and self.best.schedule is None:
            self.best = Solution(infeasible=True)
            return
        self.best = self.best.with_bound(bound)
        self._watch(self.best)

    def _is_done(self) -> bool:
        return self.best.infeasible or self.best.within(self._gap) or self._should_stop()

    def _go_on_from(self, bound: float) -> None:
        self._raise_bound(bound)
        if self._is_done():
            raise Done

    def _branch_and_cut(
        self, model: Model, further: Options, consider: Callable[[BitTable], None]
    ) -> BitTable | None:
        """Solve a MILP that never overprices. Return its answer, unless it was left unfinished."""
        best, scale, latest = self.best, self._scale, None
        options: Options = {
            "mip_rel_gap": self._gap / 2,
            "mip_abs_gap": proof_tolerance(best.cost if best.schedule else 0) / 4 * scale,
            "mip_feasibility_tolerance": 1e-7,
            **(_NO_HEURISTICS if self._searched else {}),
        }
        start = best.schedule.on.astype(np.uint8) if best.schedule else None
        session = Session(model.load({**options, **further}, start))
        for values in session.watch(self._is_done):
            if values is not None:
                consider(latest := model.commitment(values))
            self._raise_bound(session.bound / scale)
        self._go_on_from(
            math.inf if session.infeasible and not self.best.schedule else session.bound / scale
        )
        return latest if session.finished else None
