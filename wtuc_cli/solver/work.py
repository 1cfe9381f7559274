"""A measure of work that repeats, as seconds do not.

Work is estimated from counts, in the seconds that they took on one core of a 2026 server. The
rates were fitted on pglib-uc. They only share out the effort, so they need not be exact.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.dispatch import Stop, kernels_know_every_rule


@dataclass(frozen=True)
class Rates:
    a_cell_planned: float = 0.18e-6
    a_cell_modelled: float = 1.1e-6
    a_cell_dispatched: float = 5e-6
    a_model: float = 12e-3
    a_mix: float = 2.5e-3
    a_solve: float = 0.9e-3
    a_master_entry: float = 2.7e-9  # in one simplex iteration
    an_offer_cleared: float = 7e-9  # in an hour's merit order
    a_line_set_up: float = 0.25e-6  # a line is a row or a column
    a_line_pivoted: float = 9e-9
    lines_pivoted_on_a_network: int = 20_000  # at most, as its pivots are sparse
    lines_pivoted_with_many_stores: int = 5_000  # the same; a store's rows are mostly its own
    curve_refinements: int = 12  # of a dispatch on HiGHS, if costs are quadratic


RATES = Rates()
_MOST_QUICK_CELLS = 50_000
_CHEAP_DISPATCH = 0.05
_MOST_QUICK_STORE_HOURS = 1_000  # at ten times this, one linear programme takes seconds


def has_many_stores(system: System) -> bool:
    """Whether the stores make every linear programme slow, however few the units are."""
    return len(system.stores) * len(system.load_mw) > _MOST_QUICK_STORE_HOURS


def is_mostly_stores(system: System) -> bool:
    """Whether there are many stores, and more of them than units."""
    return has_many_stores(system) and len(system.stores) > system.units


class Work:
    """`on_step` is called after each programme solved, and may raise to end the search.

    If steps may take seconds, they are stopped from within too. `is_late` stops a programme whose
    answer would come too late to be used, and `should_stop` even a dispatch, which gives a result.
    """

    def __init__(
        self,
        system: System,
        on_step: Callable[[], None],
        should_stop: Stop = None,
        coupling: Coupling | None = None,
        is_late: Stop = None,
    ) -> None:
        self.done, self._on_step = 0.0, on_step
        self.cells = len(system.rows) * len(system.load_mw)
        is_lazy = bool(coupling and coupling.is_lazy)
        self._most_lines_pivoted = math.inf
        if is_lazy:
            self._most_lines_pivoted = RATES.lines_pivoted_on_a_network
        elif is_mostly_stores(system):
            self._most_lines_pivoted = RATES.lines_pivoted_with_many_stores
        has_long_steps = is_lazy or self.cells > _MOST_QUICK_CELLS or has_many_stores(system)
        self.should_stop_sifting = should_stop  # its programmes may always take seconds
        self.should_stop = should_stop if has_long_steps else None
        self.is_late = (is_late or should_stop) if has_long_steps else None
        self.of_a_dispatch = RATES.a_solve + RATES.a_cell_dispatched * self.cells
        if not kernels_know_every_rule(system, coupling):
            solves = RATES.curve_refinements if system.segments["cost_quadratic"].any() else 1
            self.of_a_dispatch = solves * (RATES.a_model + self.of_a_dispatch)

    @property
    def dispatches_cheaply(self) -> bool:
        """Whether each find of a sub-MILP can have a dispatch of the whole horizon."""
        return self.of_a_dispatch <= _CHEAP_DISPATCH

    def planned(self) -> None:
        self.done += RATES.a_solve + RATES.a_cell_planned * self.cells
        self._on_step()

    def mixed(self, entries: int, iterations: int) -> None:
        self.done += RATES.a_mix + RATES.a_master_entry * entries * (20 + iterations)

    def cleared(self, offers: int) -> None:
        self.done += RATES.a_solve + RATES.an_offer_cleared * offers
        self._on_step()

    def bounded(self) -> None:
        """A step that is due whatever the effort, and so takes none of the work allowed."""
        self._on_step()

    def modelled(self) -> None:
        self.done += RATES.a_model + RATES.a_cell_modelled * self.cells

    def relaxed(self, lines: int, iterations: int) -> None:
        pivoted = iterations * min(lines, self._most_lines_pivoted)
        self.done += RATES.a_solve + RATES.a_line_set_up * lines + RATES.a_line_pivoted * pivoted
        self._on_step()

    def dispatched(self) -> None:
        self.done += self.of_a_dispatch
