"""One sub-MILP after another: first a pass over the horizon, and then at random."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wtuc_cli.kernels.jit import Floats
from wtuc_cli.kernels.system import FREE
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.neighbourhoods.branch_and_bound import branch_and_bound
from wtuc_cli.solver.neighbourhoods.free_cells import Chooser, Guide, Mask, Neighbourhood
from wtuc_cli.solver.neighbourhoods.moving_outputs import output_windows_mw
from wtuc_cli.solver.neighbourhoods.parameters import CHOICES, MOVING, SIZES, STOPS
from wtuc_cli.solver.neighbourhoods.sub_milp import SubMilp
from wtuc_cli.solver.relaxation.branching import PseudoCosts
from wtuc_cli.solver.relaxation.column_generation import Node
from wtuc_cli.solver.relaxation.pricing import Pricing
from wtuc_cli.solver.work import Work


@dataclass
class _Experience:
    """Of one kind of neighbourhood."""

    kind: Callable[[Chooser, Mask, int], Neighbourhood]
    odds: float
    cells: Floats  # to free; by hour, because a few hours are far harder than the rest
    work: float = 0.0
    gains: int = 0

    def grow(self, hours: Mask, cells: int, solves: int) -> None:
        growth = SIZES.fast_growth if solves <= SIZES.few_solves else SIZES.growth
        self.cells[hours] = np.maximum(self.cells[hours], cells * growth + 1)

    def shrink(self, hours: Mask, cells: int) -> None:
        self.cells[hours] = max(SIZES.fewest, cells / SIZES.growth)


class NeighbourhoodSearch:
    def __init__(
        self, pricing: Pricing, pseudo_costs: PseudoCosts, work: Work, rng: np.random.Generator
    ) -> None:
        self._pricing, self._pseudo_costs, self._work, self._rng = pricing, pseudo_costs, work, rng
        self.coupling = pricing.coupling  # by which schedules are priced; it may be an eased one
        self._system, (rows, hours) = pricing.system, pricing.system.held.shape
        large = rows > SIZES.large_fleet_rows
        most = SIZES.most_first_of_large_fleet if large else SIZES.most_first
        self._first_cells = min(most, max(SIZES.least_first, SIZES.first_share * work.cells))
        odds = float(np.clip(rows / CHOICES.small_fleet_rows, 1, CHOICES.most_odds))
        self._kinds = [
            _Experience(Chooser.cheap_flips, odds, np.zeros(hours)),
            _Experience(Chooser.shifted_switches, 1, np.zeros(hours)),
            _Experience(Chooser.time_slice, 1 / odds, np.zeros(hours)),
        ]
        last_h = hours - CHOICES.sweep_window_h + CHOICES.sweep_stride_h
        self._sweep = list(range(0, max(1, last_h), CHOICES.sweep_stride_h))
        self._guides: dict[Node, Guide] = {}
        self._tried_everything = False
        self.restart()

    def restart(self) -> None:
        """Prepare for a schedule that has not been searched."""
        self.exhausted = False  # the whole problem was free, and nothing better was in it
        self._idle_work: list[float] = []  # by round since the last gain
        self._underpriced: list[Incumbent] = []
        for each in self._kinds:
            each.cells[:] = self._first_cells

    @property
    def stalled(self) -> bool:
        """Whether the schedule counts as a local optimum."""
        return self._is_idle() and self._tried_everything

    def improve(self, schedule: Incumbent, leaves: list[Node], most_work: float) -> Incumbent:
        """A better schedule, or else this one. `leaves` are in the order of their bounds."""
        system, work, done = self._system, self._work, self._work.done
        feasible = schedule.cost < system.cost_ceiling
        most_solves: float = STOPS.sweep_solves if feasible and self._sweep else STOPS.most_solves
        tried, window, leaf = self._next_place(schedule, leaves[: CHOICES.best_leaves])
        guide, cells = self._guide(leaf), int(min(tried.cells[window].min(), work.cells))
        free, hours = tried.kind(Chooser(system, schedule, guide, self._rng), window, cells)
        if self._is_idle() and not self._tried_everything:
            free, self._tried_everything = system.held == FREE, True  # it may spare the restarts
        if everything := bool(free[system.held == FREE].all()):
            hours, most_solves = hours | True, math.inf
            most_work = min(most_work, done + STOPS.work_of_everything)
        # Where the schedule is infeasible, the prices may be far from what it needs.
        stuck = everything or (not feasible and cells > 2 * self._first_cells)
        hours = hours | self._keeps_long_rows(leaf)
        windows_mw = output_windows_mw(system, schedule, guide, free, hours, narrow=not stuck)
        sub_milp = SubMilp(
            system, schedule, free, windows_mw, work, self._underpriced, self.coupling
        )
        bound = leaves[0].bound
        least_gain = STOPS.least_gain * min(schedule.cost - bound, STOPS.widest_gap * abs(bound))
        branches = self._pseudo_costs.branches_by_hour()
        whole, complete = branch_and_bound(
            sub_milp,
            self._pseudo_costs,
            least_gain,
            lambda: sub_milp.solves < most_solves and work.done < most_work,
        )
        found = self._dispatched(sub_milp.schedule(whole)) if whole else schedule
        gained = found.cost < schedule.cost - least_gain / 2
        if (complete or not feasible) and not gained:
            tried.grow(window, cells, sub_milp.solves)
        elif not complete and feasible:
            hard = self._pseudo_costs.branches_by_hour() - branches
            tried.shrink(window & (hard >= hard.mean()), cells)
        tried.work, tried.gains = tried.work + work.done - done, tried.gains + gained
        self._idle_work = [] if gained else [*self._idle_work, work.done - done]
        if whole and not gained:
            self._underpriced = [found, *self._underpriced][: MOVING.most_underpriced]
        # An underpriced find may hide a better one, until it has its tangents.
        self.exhausted = everything and complete and not gained and not (whole and feasible)
        return found if found.cost < schedule.cost else schedule

    def _keeps_long_rows(self, leaf: Node) -> bool:
        """Whether a row of several hours binds and is not eased. Any hour may then make room."""
        if not self.coupling or self.coupling is not self._pricing.coupling:
            return False
        return bool(self.coupling.long_and_binding(leaf.prices.rows).any())

    def _is_idle(self) -> bool:
        least_work = max(STOPS.least_idle_work, STOPS.idle_work_a_cell * self._work.cells)
        return len(self._idle_work) >= STOPS.idle_rounds and sum(self._idle_work) >= least_work

    def _guide(self, leaf: Node) -> Guide:
        if leaf not in self._guides:
            self._pricing.bound(leaf.prices)
            planned_mw = self._pricing.plans.mw.copy()
            reduced_costs = self._pricing.reduced_costs(leaf.prices)
            margins = self._pricing.margins(leaf.prices)
            self._guides[leaf] = Guide(leaf, reduced_costs, planned_mw, margins)
            self._work.modelled()
        return self._guides[leaf]

    def _dispatched(self, found: Incumbent) -> Incumbent:
        feasible = found.cost < self._system.cost_ceiling
        if feasible and not self._work.dispatches_cheaply:
            return found
        self._work.dispatched()
        return Incumbent.dispatched(self._system, found.on, self._work.should_stop, self.coupling)

    def _next_place(
        self, schedule: Incumbent, leaves: list[Node]
    ) -> tuple[_Experience, Mask, Node]:
        """After the first pass, each kind gets work by its odds and its count of gains."""
        system, rng, hour = self._system, self._rng, np.arange(len(self._system.load_mw))
        if self._sweep:
            kind, leaf = self._kinds[0], leaves[0]
            first, width_h = self._sweep.pop(0), CHOICES.sweep_window_h
        else:
            kind = min(self._kinds, key=lambda each: each.work / each.odds / (2 + each.gains))
            weights = self._pseudo_costs.branches_by_hour() + 1
            weights += CHOICES.anywhere * weights.mean()
            if schedule.cost >= system.cost_ceiling:
                missed = schedule.missed_hours(system, self.coupling)
                weights *= missed | (not missed.any())
            width_h = int(np.exp(rng.uniform(*np.log(CHOICES.window_h))))
            first = int(rng.choice(hour, p=weights / weights.sum())) - int(rng.integers(width_h))
            leaf = leaves[int(len(leaves) * rng.random() ** 2)]
        return kind, (first <= hour) & (hour < first + width_h), leaf
