"""What every exact solve has: the best checked schedule, a bound, and a MILP to close the gap.

The MILP is solved, its answers are priced truly, it gets tangents and lazy rows there, and so on.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Ints
from wtuc_cli.kernels.two_stage.scenarios import pack_scenarios
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.proof import breaks_bound, is_proven, proof_tolerance
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.model.risk import OutcomeCost, expected
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.conflict import Conflict, MissedLimit, Shortfall
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.dispatch import programmed_dispatch
from wtuc_cli.solver.highs import Options
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.extensive import Case, ExtensiveForm
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.groups import find_groups, is_ramp_limited
from wtuc_cli.solver.recourse import replay
from wtuc_cli.solver.session import Session
from wtuc_cli.text import dollars

# Up to this many units and farms times hours, HiGHS is quick, and a long search before it is not.
SMALL_CELLS = 2_500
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
    # Of a two-stage problem. Its cost follows from them, and its schedule has only the commitment.
    outcome_costs: tuple[OutcomeCost, ...] = ()
    refuted_bound: float | None = None  # one that was dropped, as a checked schedule costs less

    def within(self, gap: float) -> bool:
        """Whether the bound is at most this fraction below the cost."""
        near = self.schedule is not None and 0 <= self.cost - self.lower_bound <= gap * abs(
            self.cost
        )
        return near or self.proven

    def with_bound(self, bound: float) -> "Solution":
        """Take the higher of this bound and its own.

        One that the cost refutes would pass for a proof, so it is kept only as `refuted_bound`.
        """
        highest, refuted = -math.inf, self.refuted_bound
        for each in (self.lower_bound, bound):
            if breaks_bound(self.cost, each):
                refuted = each
            else:
                highest = max(highest, each)
        return replace(self, lower_bound=min(highest, self.cost), refuted_bound=refuted)

    def warn_if_refuted(self, warn: Callable[[str], None]) -> None:
        """Tell of a refuted bound. It shows a numerical fault, which other bounds may share."""
        if self.refuted_bound is not None:
            warn(
                f"a lower bound of {dollars(self.refuted_bound)} was dropped, because a checked "
                f"schedule costs only {dollars(self.cost)}. That cost is right, but other bounds "
                "on this problem may be wrong too; look for figures that differ greatly in size"
            )

    @property
    def proven(self) -> bool:
        return self.schedule is not None and is_proven(self.cost, self.lower_bound)


class Done(Exception):
    """The bound has met the cost, or the solve should stop."""


class Prover:
    """Under scenarios, `system` and `coupling` are those of the first."""

    def __init__(
        self,
        problem: Problem,
        gap: float,
        should_stop: Callable[[], bool],
        watch: Callable[[Solution], None] = lambda _: None,
    ) -> None:
        self.problem, self.should_stop, self.best = problem, should_stop, Solution()
        self.system, self.coupling = pack_coupled(
            in_scenario(problem, 0) if problem.scenarios else problem
        )
        if problem.scenarios:
            self.system, self._scenarios = pack_scenarios(problem, self.system)
        self.fast = np.array([bool(problem.scenarios and it.fast_start) for it in problem.units])
        self.searched = False  # whether the best schedule is likely to be near the optimum
        self.underpriced: list[Incumbent] = []  # where the MILP of a forecast needs tangents
        self._gap, self._watch, self._replayed = gap, watch, set[bytes]()

    def offer(self, schedule: Schedule) -> None:
        """The checker alone decides whether a schedule is feasible, and what it costs."""
        verdict = check(self.problem, schedule, STRICT_TOLERANCE_MW)
        if verdict.feasible:
            self._take(schedule, verdict.cost)

    def keep(self, found: Incumbent) -> None:
        if found.cost < self.system.cost_ceiling:
            self.underpriced.append(found)
            if found.cost < self.best.cost:
                self.offer(found.schedule(self.system))

    def consider(self, on: NDArray) -> None:
        """Dispatch a commitment, in every scenario if there are any."""
        if self.problem.scenarios:
            return self._replay(on)
        on = np.ascontiguousarray(on, np.uint8)
        self.keep(Incumbent.dispatched(self.system, on, self.should_stop, self.coupling))

    def has_replayed(self, plan: NDArray) -> bool:
        return self._key(plan) in self._replayed

    def raise_bound(self, bound: float) -> None:
        if bound >= self.system.cost_ceiling and self.best.schedule is None:
            self.best = Solution(infeasible=True)
            return
        self.best = self.best.with_bound(bound)
        self._watch(self.best)

    def go_on_from(self, bound: float) -> None:
        self.raise_bound(bound)
        if self._is_done():
            raise Done

    def solve_milp(
        self, held: BitTable | None = None, counted: bool = True, limits: Options | None = None
    ) -> None:
        """Identical units are `counted`. With `limits` on HiGHS, it is solved only once."""
        system, coupling, problem = self.system, self.coupling, self.problem
        kinds = 2 * find_groups(system, counted=counted, coupling=coupling) + self.fast
        _, firsts, group = np.unique(kinds, return_index=True, return_inverse=True)
        held, groups, rows = system.held if held is None else held, firsts[group], -1
        cases, is_news = self._cases(groups), False
        if problem.scenarios and problem.network and self.best.schedule:
            for case in cases:  # so that the first MILP knows the lines that bind
                self._refine(case, self.best.schedule.on[: len(held)].astype(np.uint8))
        # Totals rule out presolve, which a large model or one with ramps gains more from.
        is_plain = counted and not (
            problem.scenarios or is_ramp_limited(system.rows[: system.units]).any()
        )
        on_totals = is_plain and held.size <= SMALL_CELLS
        while True:
            is_news |= bool(sum(cases[0].fuel.touch(it.on, it.mw) for it in self.underpriced))
            if not is_news and rows == (len(coupling.rows) if coupling else 0):
                return
            self.go_on_from(-math.inf)
            rows, self.underpriced = len(coupling.rows) if coupling else 0, []
            model = ExtensiveForm(cases, held, self.fast, groups, problem.risk)
            if on_totals:
                model.shared[0].add_totals()
            further: Options = {"presolve": "off"} if on_totals else {}
            if (
                found := self._branch_and_cut(model, {**further, **(limits or {})})
            ) is None or limits:
                return
            is_news = bool(sum(map(self._refine, cases, found)))
            self.go_on_from(-math.inf)

    def _cases(self, groups: Ints) -> list[Case]:
        problem, system, coupling = self.problem, self.system, self.coupling
        if not problem.scenarios:
            return [Case(1.0, system, coupling, Tangents(system, groups, coupling=coupling))]
        cases = []
        for index, probability in enumerate(problem.scenarios.probability):
            own, came = self._scenarios.applied(system, index), in_scenario(problem, index)
            ranges = own.load_mw, came.renewable_min_mw, came.renewable_max_mw
            fuel = Tangents(system, groups, coupling=coupling)
            cases.append(Case(probability, own, coupling and coupling.in_outcome(*ranges), fuel))
        return cases

    def _refine(self, case: Case, on: BitTable) -> bool:
        """By the MILP's own dispatch, which knows every rule. Return whether it adds a tangent."""
        outputs = programmed_dispatch(case.system, on, self.should_stop, case.coupling)
        if not self.problem.scenarios:
            found = Incumbent.priced(case.system, on, *outputs, coupling=case.coupling)
            self.offer(found.schedule(case.system))
        return case.fuel.touch(on, outputs.mw)

    def _replay(self, plan: NDArray) -> None:
        problem, units, rows = self.problem, self.system.units, []
        on = np.ones(problem.shape, bool)
        on[:units] = plan[:units]
        if self.has_replayed(on):
            return
        self._replayed.add(self._key(on))
        for each in replay(problem, on):
            if not each.verdict.feasible or (self.best.schedule and self.should_stop()):
                return
            rows.append(each.row)
        costs, probability = [row.cost for row in rows], self._scenarios.probability
        cost = problem.risk.cost(costs, probability) if problem.risk else expected(rows)
        self._take(Schedule(on, np.zeros(on.shape)), cost, tuple(rows))

    def _key(self, plan: NDArray) -> bytes:
        return (plan[: self.system.units][~self.fast] > 0).tobytes()

    def _take(self, schedule: Schedule, cost: float, rows: tuple[OutcomeCost, ...] = ()) -> None:
        if cost < self.best.cost:
            self.best = replace(self.best, schedule=schedule, cost=cost, outcome_costs=rows)
            self.raise_bound(-math.inf)

    def _is_done(self) -> bool:
        return self.best.infeasible or self.best.within(self._gap) or self.should_stop()

    def _branch_and_cut(self, model: ExtensiveForm, further: Options) -> BitTable | None:
        """Solve a MILP that never overprices. Return its answer, unless it was left unfinished."""
        best, scale, latest = self.best, model.cost_scale, None
        options: Options = {
            "mip_rel_gap": self._gap / 2,
            "mip_abs_gap": proof_tolerance(best.cost if best.schedule else 0) / 4 * scale,
            "mip_feasibility_tolerance": 1e-7,
            **(_NO_HEURISTICS if self.searched else {}),
        }
        start = best.schedule.on.astype(np.uint8) if best.schedule else None
        session = Session(model.loaded({**options, **further}, start))
        for values in session.watch(self._is_done):
            if values is not None:
                self.consider((latest := model.commitments(values))[0])
            self.raise_bound(session.bound / scale)
        self.go_on_from(
            math.inf if session.infeasible and not self.best.schedule else session.bound / scale
        )
        return latest if session.finished else None
