"""One sub-MILP after another: first a pass over the horizon, and then at random."""

import math

import numpy as np

from wtuc_cli.kernels.jit import BitTable
from wtuc_cli.kernels.system import FREE
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.neighbourhoods.branch_and_bound import branch_and_bound
from wtuc_cli.solver.neighbourhoods.free_cells import Guide, Mask, cheap_flips
from wtuc_cli.solver.neighbourhoods.moving_outputs import output_windows_mw
from wtuc_cli.solver.neighbourhoods.parameters import CHOICES, MOVING, SIZES, STOPS
from wtuc_cli.solver.neighbourhoods.sub_milp import SubMilp
from wtuc_cli.solver.relaxation.column_generation import Node
from wtuc_cli.solver.relaxation.relaxation import Relaxation
from wtuc_cli.solver.relaxation.sifting import has_long_horizon
from wtuc_cli.solver.work import Work


class _Sizes:
    """How many cells to free. Each hour has its count, as a few are far harder than the rest."""

    def __init__(self, rows: int, hours: int) -> None:
        is_large = rows > SIZES.large_fleet_rows
        most = SIZES.most_first_of_large_fleet if is_large else SIZES.most_first
        self.first = min(most, max(SIZES.least_first, SIZES.first_share * rows * hours))
        self._all_cells = rows * hours
        self._by_hour = np.full(hours, self.first, float)

    def cells(self, hours: Mask) -> int:
        return int(min(self._by_hour[hours].min(), self._all_cells))

    def grow(self, hours: Mask, cells: int, solves: int) -> None:
        growth = SIZES.fast_growth if solves <= SIZES.few_solves else SIZES.growth
        self._by_hour[hours] = np.maximum(self._by_hour[hours], cells * growth + 1)

    def shrink(self, hours: Mask, cells: int) -> None:
        self._by_hour[hours] = max(SIZES.fewest, cells / SIZES.growth)


class NeighbourhoodSearch:
    """Improves its `schedule`, which `offer` or `restart` must first give it."""

    def __init__(self, relaxation: Relaxation, work: Work, rng: np.random.Generator) -> None:
        self._pricing = relaxation.pricing
        self._pseudo_costs = relaxation.pseudo_costs
        self._system = relaxation.pricing.system
        self._coupling = relaxation.pricing.coupling
        self._work = work
        self._rng = rng
        last_h = len(self._system.load_mw) - CHOICES.sweep_window_h + CHOICES.sweep_stride_h
        self._sweep = list(range(0, max(1, last_h), CHOICES.sweep_stride_h))  # windows' first hours
        self._guides: dict[Node, Guide] = {}
        # One round with every cell free may spare the restarts, unless the horizon is long.
        is_long = has_long_horizon(self._system)
        self._will_free_everything = not is_long
        work_a_cell = STOPS.long_idle_work_a_cell if is_long else STOPS.idle_work_a_cell
        self._most_idle_work = max(STOPS.least_idle_work, work_a_cell * work.cells)
        self._sizes: _Sizes
        self._underpriced: list[Incumbent]  # finds that cost more than their tangents said
        self._forget_the_start()

    def offer(self, best: Incumbent) -> None:
        """Go on from a new best schedule, unless the search prices schedules by other rows."""
        if not self.is_elastic:
            self.schedule = best

    def restart(self, on: BitTable, coupling: Coupling | None) -> None:
        """Start afresh from this commitment, and price schedules by these rows from now on."""
        self._coupling = coupling
        self.schedule = self._dispatch(on)
        self._forget_the_start()

    @property
    def is_elastic(self) -> bool:
        """Whether its rows are elastic copies of the problem's, so that its costs are not true."""
        return self._coupling is not self._pricing.coupling

    @property
    def stalled(self) -> bool:
        """Whether the schedule counts as a local optimum."""
        return self._is_idle() and not self._will_free_everything

    def improve(self, leaves: list[Node], most_work: float) -> Incumbent:
        """Solve one sub-MILP, and return the schedule. `leaves` are in the order of bounds."""
        work, schedule = self._work, self.schedule
        work_before = work.done
        feasible = self._is_feasible(schedule)
        most_solves: float = STOPS.sweep_solves if feasible and self._sweep else STOPS.most_solves
        window, leaf = self._next_place(leaves[: CHOICES.best_leaves])
        guide = self._guide(leaf)
        cells = self._sizes.cells(window)
        free = self._free_cells(guide, window, cells)
        frees_everything = bool(free[self._system.held == FREE].all())
        if frees_everything:
            most_solves = math.inf
            most_work = min(most_work, work_before + STOPS.work_of_everything)
        # Where the schedule stays infeasible, the prices may be far from what it needs.
        is_stuck = not feasible and cells > 2 * self._sizes.first
        every_hour_moves = frees_everything or self._has_binding_long_row(leaf)
        sub_milp = self._sub_milp(
            guide, free, window | every_hour_moves, narrow=not (frees_everything or is_stuck)
        )

        bound = leaves[0].bound
        least_gain = STOPS.least_gain * min(schedule.cost - bound, STOPS.widest_gap * abs(bound))
        branches_before = self._pseudo_costs.branches_by_hour()
        solution, complete = branch_and_bound(
            sub_milp,
            self._pseudo_costs,
            least_gain,
            go_on=lambda: sub_milp.solves < most_solves and work.done < most_work,
        )
        found = self._redispatched(sub_milp.schedule(solution)) if solution else schedule
        gained = found.cost < schedule.cost - least_gain / 2

        if feasible and not complete:
            branches = self._pseudo_costs.branches_by_hour() - branches_before
            self._sizes.shrink(window & (branches >= branches.mean()), cells)
        elif not gained:
            self._sizes.grow(window, cells, sub_milp.solves)
        if gained:
            self._idle_work.clear()
        else:
            self._idle_work.append(work.done - work_before)
        if solution and not gained:
            self._underpriced = [found, *self._underpriced][: MOVING.most_underpriced]
        # An underpriced find may hide a better one, until it has its tangents.
        may_hide_a_gain = feasible and solution is not None
        self.exhausted = frees_everything and complete and not (gained or may_hide_a_gain)
        if found.cost < schedule.cost:
            self.schedule = found
        return self.schedule

    def _forget_the_start(self) -> None:
        self.exhausted = False  # the whole problem was free, and nothing better was in it
        self._sizes = _Sizes(*self._system.held.shape)
        self._idle_work: list[float] = []  # by round since the last gain
        self._underpriced = []

    def _is_feasible(self, schedule: Incumbent) -> bool:
        return schedule.cost < self._system.cost_ceiling

    def _is_idle(self) -> bool:
        has_enough_rounds = len(self._idle_work) >= STOPS.idle_rounds
        return has_enough_rounds and sum(self._idle_work) >= self._most_idle_work

    def _next_place(self, leaves: list[Node]) -> tuple[Mask, Node]:
        """Choose the next window of hours, and the leaf that is to guide it."""
        rng = self._rng
        hour = np.arange(len(self._system.load_mw))
        if self._sweep:
            first = self._sweep.pop(0)
            return (first <= hour) & (hour < first + CHOICES.sweep_window_h), leaves[0]
        weights = self._pseudo_costs.branches_by_hour() + 1
        weights += CHOICES.anywhere * weights.mean()
        if not self._is_feasible(self.schedule):
            missed = self.schedule.missed_hours(self._system, self._coupling)
            if missed.any():
                weights *= missed
        width_h = int(np.exp(rng.uniform(*np.log(CHOICES.window_h))))
        first = int(rng.choice(hour, p=weights / weights.sum())) - int(rng.integers(width_h))
        leaf = leaves[int(len(leaves) * rng.random() ** 2)]  # mostly one of the first
        return (first <= hour) & (hour < first + width_h), leaf

    def _guide(self, leaf: Node) -> Guide:
        if leaf not in self._guides:
            self._pricing.bound(leaf.prices)
            planned_mw = self._pricing.plans.mw.copy()
            reduced_costs = self._pricing.reduced_costs(leaf.prices)
            margins = self._pricing.margins(leaf.prices)
            self._guides[leaf] = Guide(leaf, reduced_costs, planned_mw, margins)
            self._work.modelled()
        return self._guides[leaf]

    def _free_cells(self, guide: Guide, window: Mask, cells: int) -> Mask:
        free = cheap_flips(self._system, self.schedule.on, guide, window, cells, self._rng)
        if self._will_free_everything and self._is_idle():
            self._will_free_everything = False
            return self._system.held == FREE
        return free

    def _has_binding_long_row(self, leaf: Node) -> bool:
        """Return whether a row of several hours binds, so that any hour may have to make room."""
        if self._coupling is None or self.is_elastic:
            return False
        return bool(self._coupling.long_and_binding(leaf.prices.rows).any())

    def _sub_milp(self, guide: Guide, free: Mask, hours: Mask, *, narrow: bool) -> SubMilp:
        system, schedule = self._system, self.schedule
        windows_mw = output_windows_mw(system, schedule, guide, free, hours, narrow=narrow)
        return SubMilp(
            system, schedule, free, windows_mw, self._work, self._underpriced, self._coupling
        )

    def _redispatched(self, found: Incumbent) -> Incumbent:
        """Give a sub-MILP's find a full dispatch, unless it is feasible and that is slow."""
        if self._is_feasible(found) and not self._work.dispatches_cheaply:
            return found
        return self._dispatch(found.on)

    def _dispatch(self, on: BitTable) -> Incumbent:
        self._work.dispatched()
        return Incumbent.dispatched(self._system, on, self._work.should_stop, self._coupling)
