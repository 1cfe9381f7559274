"""How much work a problem is given. It follows the gap that is still open."""

import math
from dataclasses import dataclass

from wtuc_cli.kernels.system import System
from wtuc_cli.solver.relaxation.sifting import has_long_horizon


@dataclass(frozen=True)
class Effort:
    """Work is in the units of `Work`, at an effort of 1. Gaps are shares of the cost."""

    good_enough_gap: float = 2e-5
    # Any problem gets its usual work, which grows with the cells.
    least_work: float = 0.3
    work_a_cell: float = 1.6e-4
    # A dive often ends near the optimum. Under this gap, it leaves only a part of the usual work.
    dived_gap: float = 1.5e-4
    least_dived_share: float = 0.3
    before_counting: float = 0.8  # for a fleet of copies, which the MILP then takes over
    # A wide gap shows that units are large for their system, where more search pays. Its work is
    # for each hour, times the square root of the rows. A narrower gap gets a part of that.
    wide_gap: float = 1.2e-3
    wide_gap_work: float = 0.028
    gap_power: float = 1.25
    long_horizon_share: float = 0.6  # of that work, as no master and no tree take a part of it
    # A small problem is searched from several starts. It gets more work until most of them, and
    # enough for its size, have ended at the best cost. That work grows with the cells to the 1.5.
    small_cells: int = 1500
    disputed_work: float = 1.25e-3
    disputed_work_range: tuple[float, float] = (4, 15)
    very_wide_gap: float = 0.01  # beyond it, that work grows with the gap, up to the next factor
    very_wide_factor: float = 2.5
    cells_an_agreement: int = 120
    same_cost: float = 1e-4
    # A round is not charged if there is no feasible schedule yet, or if it gains this much. Such
    # rounds may take `most_mending` times the allowed work, on top of it.
    mending_gain: float = 3e-3
    most_mending: float = 3
    # The most of the work that the root and the tree may take. Branches do little for the bound
    # unless this share of the cells is partly on, and on a long horizon they are too few to count.
    root_share: float = 0.3
    coupled_root_share: float = 0.6  # a rule can move the prices far from the merit order
    tree_share: float = 0.14
    much_doubt: float = 0.01
    most_tree_work: float = 13  # of which it takes its share, unless the usual work is more
    restart_tree_share: float = 0.05  # so that each start has new leaves to choose from


EFFORT = Effort()


class Allowance:
    """Decides how much work a run may take, from the problem's size and the search's record."""

    def __init__(self, system: System, *, dives: bool) -> None:
        self._rows, self._hours = system.held.shape
        self._cells = system.held.size
        self._dives = dives
        self._has_long_horizon = has_long_horizon(system)
        self._usual_work = EFFORT.least_work + EFFORT.work_a_cell * self._cells
        self._mending_work = 0.0
        self._local_optima: list[float] = []  # the cost at which each start ended
        self._work_of_first_start = math.inf

    def record_mending(self, work: float) -> None:
        """Note the work of a round that had no feasible schedule, or that gained much."""
        self._mending_work += work

    def record_local_optimum(self, cost: float, work_done: float) -> None:
        """Note that a start has ended."""
        self._local_optima.append(cost)
        self._work_of_first_start = min(self._work_of_first_start, work_done)

    def total(self, effort: float, cost: float, gap: float) -> float:
        """Return the work allowed, if the best schedule has this cost and this gap to the bound."""
        is_small = self._cells <= EFFORT.small_cells
        wide = self._wide_work(gap, disputed=is_small and self._is_disputed(cost))
        if self._has_long_horizon:
            wide *= EFFORT.long_horizon_share
        usual = self._usual_work
        if self._dives:
            usual *= min(max(effort * gap / EFFORT.dived_gap, EFFORT.least_dived_share), 1)
        work = effort * max(usual, wide)
        work += min(self._mending_work, EFFORT.most_mending * work)
        if self._has_long_horizon and not is_small:
            # A second start would have to do as well as the first on every day, which is rare.
            return min(work, effort * self._work_of_first_start)
        return work

    def for_the_tree(self, gap: float, fractional_share: float) -> float:
        """Return the work, at an effort of 1, of which branch-and-price takes its share."""
        if fractional_share <= EFFORT.much_doubt:
            return self._usual_work
        wide = min(self._wide_work(gap, disputed=False), EFFORT.most_tree_work)
        return max(self._usual_work, wide)

    def _is_disputed(self, cost: float) -> bool:
        """Return whether too few of the starts have ended at this best cost."""
        near = cost + EFFORT.same_cost * abs(cost)
        agreeing = sum(each <= near for each in self._local_optima)
        enough = max(2, self._cells // EFFORT.cells_an_agreement)
        return agreeing < enough or 2 * agreeing <= len(self._local_optima)

    def _wide_work(self, gap: float, *, disputed: bool) -> float:
        work = EFFORT.wide_gap_work * self._hours * math.sqrt(self._rows)
        if disputed:
            least, most = EFFORT.disputed_work_range
            for_the_size = max(least, min(EFFORT.disputed_work * self._cells**1.5, most))
            for_the_gap = min(max(1, gap / EFFORT.very_wide_gap), EFFORT.very_wide_factor)
            work = max(work, for_the_size * for_the_gap)
        share = min(1, max(0, gap) / EFFORT.wide_gap) ** EFFORT.gap_power
        return share * work
