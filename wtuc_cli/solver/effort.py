"""How much work a problem is given. It follows the gap that is still open."""

import math
from dataclasses import dataclass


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
    # From each share of the work on, rows of several hours are eased by this spread, or not at all.
    easings: tuple[tuple[float, float | None], ...] = (
        (0, 0.05),
        (0.3, 0.3),
        (0.45, 2),
        (0.65, None),
    )

    def usual_work(self, shape: tuple[int, ...]) -> float:
        rows, hours = shape
        return self.least_work + self.work_a_cell * rows * hours

    def wide_work(self, shape: tuple[int, ...], gap: float, *, disputed: bool) -> float:
        rows, hours = shape
        wide = self.wide_gap_work * hours * math.sqrt(rows)
        if disputed and rows * hours <= self.small_cells:
            least, most = self.disputed_work_range
            further = max(least, min(self.disputed_work * (rows * hours) ** 1.5, most))
            wide = max(wide, further * min(max(1, gap / self.very_wide_gap), self.very_wide_factor))
        share = min(1, max(0, gap) / self.wide_gap) ** self.gap_power
        return share * wide


EFFORT = Effort()
