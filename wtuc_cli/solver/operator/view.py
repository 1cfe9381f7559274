"""Some hours of a linear programme, as a programme of their own.

Earlier columns come with it, to be fixed. In a row that reaches beyond it, one column stands for
all the later ones, at the row's price. That price is, for instance, the value of stored energy.
"""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, Ints
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.highs import Options, new_highs, run_or_restart
from wtuc_cli.solver.milp.coupling_rows import Limits

# A solve from a near basis takes few steps, so setting up exact edge weights would not pay.
_OPTIONS: Options = {"simplex_dual_edge_weight_strategy": 1, "mip_rel_gap": 0.0}


class Matrix:
    """A loaded programme as arrays. A column of hour -1 belongs to none."""

    def __init__(self, highs: highspy.Highs, column_hours: Ints) -> None:
        highs.ensureColwise()  # type: ignore[attr-defined]
        lp, self.hour = highs.getLp(), column_hours
        self.cost, self.weight = np.array(lp.col_cost_), np.array(lp.a_matrix_.value_)
        self.column_limits = np.array([lp.col_lower_, lp.col_upper_])
        self.row_limits = np.array([lp.row_lower_, lp.row_upper_])
        self.row = np.array(lp.a_matrix_.index_, int)
        self.column = np.repeat(np.arange(lp.num_col_), np.diff(lp.a_matrix_.start_))
        self.row_first, self.row_last = np.full((2, lp.num_row_), [[math.inf], [-math.inf]])
        hours = np.where(self.hour < 0, np.nan, self.hour)[self.column]
        np.fmin.at(self.row_first, self.row, hours)
        np.fmax.at(self.row_last, self.row, hours)
        # The hour whose decision gives the row its price. An hour's reserve touches the next too.
        self.row_hour = np.where(self.row_last > self.row_first + 1, self.row_last, self.row_first)


class View:
    """The hours from `first` to before `end`. It can be opened in one outcome after another."""

    def __init__(self, matrix: Matrix, row_prices: Floats, first: int, end: int) -> None:
        is_shown = (matrix.row_last >= first) & (matrix.row_first < end)
        entries, is_later = is_shown[matrix.row], matrix.hour[matrix.column] >= end
        own, later = entries & ~is_later, entries & is_later
        has_column = (first <= matrix.hour) & (matrix.hour < end)
        has_column[matrix.column[own]] = True
        self.rows, self.columns = np.flatnonzero(is_shown), np.flatnonzero(has_column)
        self.hour = matrix.hour[self.columns]
        self.basis: highspy.HighsBasis | None = None
        open_rows, place = np.unique(matrix.row[later], return_inverse=True)
        ends = np.sort(matrix.weight[later] * matrix.column_limits[:, matrix.column[later]], axis=0)
        later_limits = [np.bincount(place, each, len(open_rows)) for each in ends]
        self.limits = np.c_[matrix.column_limits[:, self.columns], later_limits]
        lengths = np.bincount(matrix.column[own], minlength=len(has_column))[self.columns]
        weights = np.r_[matrix.weight[own], np.ones(len(open_rows))]
        count = self.limits.shape[1]
        self.model: list[Any] = [
            *(count, len(self.rows), len(weights)),
            *(highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
            np.r_[matrix.cost[self.columns], row_prices[open_rows]],
            *self.limits,
            *matrix.row_limits[:, self.rows],
            np.cumsum(np.r_[0, lengths, np.ones(len(open_rows), int)]).astype(np.int32),
            np.searchsorted(self.rows, np.r_[matrix.row[own], open_rows]).astype(np.int32),
            weights,
            np.zeros(count, np.int32),
        ]


class Answer(NamedTuple):
    cost: float  # infinite if there is none
    values: Floats
    solution: highspy.HighsSolution | None


class OpenView:
    """A view in HiGHS. It starts from the view's own basis, so no outcome affects another."""

    def __init__(self, view: View, options: Options = _OPTIONS) -> None:
        self.view, self.highs = view, new_highs({**_OPTIONS, **options})
        self.highs.passModel(*view.model)
        if view.basis:
            self.highs.setBasis(view.basis)
        self.limits, self._loaded = view.limits.copy(), view.limits.copy()  # [low or high, column]

    def places(self, columns: NDArray[np.integer]) -> Ints:
        return np.searchsorted(self.view.columns, columns)

    def limit_rows(self, rows: Ints, low: Floats, high: Floats) -> None:
        places, found = _among(self.view.rows, rows)
        self.highs.changeRowsBounds(len(places), places, low[found], high[found])  # type: ignore[attr-defined]

    def expect(self, limits: Limits) -> None:
        view = self.view
        self.limit_rows(limits.rows, limits.row_low, limits.row_high)
        self.limits = view.limits.copy()
        places, found = _among(view.columns, limits.columns)
        self.limits[:, places] = limits.column_low[found], limits.column_high[found]

    def hold(self, hour: int, values: Floats) -> None:
        """Fix the columns before this hour, at these values of the whole programme."""
        view = self.view
        past = np.flatnonzero((view.hour >= 0) & (view.hour < hour))
        self.limits[:, past] = values[view.columns[past]]

    def allow_rounding(self) -> None:
        """Accept rows that are missed by rounding alone. Fixed hours may have left some."""
        self.highs.setOptionValue("primal_feasibility_tolerance", ROUNDING_MW)

    def solve(self) -> Answer:
        """Within `limits`, which the caller may have changed."""
        highs, changed = self.highs, np.flatnonzero((self.limits != self._loaded).any(axis=0))
        highs.changeColsBounds(len(changed), changed.astype(np.int32), *self.limits[:, changed])
        self._loaded = self.limits.copy()
        if run_or_restart(highs) != highspy.HighsModelStatus.kOptimal:
            return Answer(math.inf, np.zeros(0), None)
        solution = highs.getSolution()
        values = np.fromiter(solution.col_value, float, len(self.view.columns))
        return Answer(highs.getObjectiveValue(), values, solution)

    def solve_whole(self, places: Ints) -> Answer:
        """With these columns whole numbers, by branch and cut."""
        count, columns = len(places), places.astype(np.int32)
        self.highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        answer = self.solve()
        self.highs.changeColsIntegrality(count, columns, np.zeros(count, np.uint8))
        return answer


def _among(shown: Ints, wanted: Ints) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The places in `shown`, which is sorted, of those wanted that it has; and which those are."""
    places = np.searchsorted(shown, wanted)
    found = shown.take(places, mode="clip") == wanted
    return places[found].astype(np.int32), found
