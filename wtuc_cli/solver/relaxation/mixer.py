"""The restricted master of Dantzig and Wolfe (1960): a linear programme that mixes each unit's
known plans. It serves a forecast and scenarios alike, which differ only in the rows that tie the
units together.

A column is a plan's difference from its unit's first plan: plans share most hours, so the matrix
is sparse. A plan is 0 in the hours in which it is off.
"""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints
from wtuc_cli.kernels.system import FREE
from wtuc_cli.solver.highs import add_columns, add_rows, iterations, run
from wtuc_cli.solver.relaxation.pricing import CountLimit
from wtuc_cli.solver.work import Work

_NEGLIGIBLE = 1e-8
_ROUNDING = 1e-6
_MOST_SHARE = 2  # it never binds, but HiGHS fails less often on columns that have bounds
_SPARE_LIMITS = 10  # rows of other branches that stay, since the next branch may need them
_TYING, _UNIT, _LIMIT = range(3)  # the kinds of row


class Mix(NamedTuple):
    """The programme's solution. `values` and `duals` are those of its owner's columns and rows."""

    cost: float
    values: Floats
    duals: Floats
    limits: tuple[tuple[CountLimit, float], ...]  # those that have a price
    units: Ints  # the plans in use: whose they are, their hours and their shares
    plans: BitTable
    shares: Floats
    on_shares: FloatTable  # by unit and hour


class Mixer:
    """`highs` has its owner's columns, and the tying rows so far, net of the `first` plans. It gets
    costs times `scale`. `breach_cost` is charged for each unit by which limits are missed.
    """

    def __init__(
        self,
        highs: highspy.Highs,
        first: BitTable,
        first_costs: Floats,
        scale: float,
        breach_cost: float,
        work: Work,
    ) -> None:
        self._highs, self._scale, self._work = highs, scale, work
        self._first, self._first_costs = first, first_costs
        self.units, self.plans, self._idle = np.zeros(0, np.int64), first[:0], np.zeros(0, np.int64)
        self._limits: list[CountLimit] = []
        self._kinds, self._breach = np.full(highs.getNumRow(), _TYING), highs.getNumCol()
        add_columns(highs, np.array([scale * breach_cost]), np.inf)
        self._add_rows(_UNIT, np.zeros((len(first), 0)), -np.inf, 1)

    def add_plans(
        self, plans: BitTable, costs: Floats, rows: Ints, changes: FloatTable, least_gain: float
    ) -> None:
        """Of a plan for every unit, add those that gain this much at the last duals.

        `changes[unit, row]` is what the plan adds to these of the tying rows, beyond the first.
        """
        every_unit, costs = np.arange(len(plans)), costs - self._first_costs
        own_rows, rows = self._rows(_UNIT), np.r_[self._rows(_TYING)[rows], self._rows(_LIMIT)]
        changes = np.c_[changes, self._counted(self._limits, every_unit, plans)]
        gains = changes @ self._duals[rows] + self._duals[own_rows] - costs
        units = np.flatnonzero(gains > least_gain)
        weights = np.c_[changes[units], np.ones(len(units))]
        places = np.c_[np.tile(rows, (len(units), 1)), own_rows[units]]
        used = np.nonzero(np.abs(weights) > _NEGLIGIBLE)
        entries = used[0], places[used], weights[used]
        add_columns(self._highs, self._scale * costs[units], _MOST_SHARE, entries)
        self.units, self.plans = np.r_[self.units, units], np.r_[self.plans, plans[units]]
        self._idle = np.r_[self._idle, 0 * units]

    def forget_plans(self, rounds: int) -> None:
        """Drop those that have gone unused for this many rounds."""
        kept = self._idle < rounds
        columns = np.flatnonzero(~kept).astype(np.int32) + self._breach + 1
        self._highs.deleteCols(len(columns), columns)
        self.units, self.plans, self._idle = self.units[kept], self.plans[kept], self._idle[kept]

    def add_rows(self, columns: Ints, changes: FloatTable, least: Floats) -> None:
        """Tying rows, each with one of the owner's columns, and `changes[plan, row]`."""
        self._add_rows(_TYING, np.c_[np.eye(self._breach + 1)[columns], changes.T], least, np.inf)

    def delete_rows(self, rows: Ints) -> None:
        """By their places among the tying rows."""
        self._delete_rows(self._rows(_TYING)[rows])

    def set_limits(self, limits: Sequence[CountLimit]) -> None:
        spare = [index for index, limit in enumerate(self._limits) if limit not in limits]
        if len(spare) > _SPARE_LIMITS:
            self._delete_rows(self._rows(_LIMIT)[spare])
            self._limits = [limit for limit in self._limits if limit in limits]
        new = [limit for limit in limits if limit not in self._limits]
        breach = np.tile(np.arange(self._breach + 1) == self._breach, (len(new), 1))
        counted = self._counted(new, self.units, self.plans)
        self._add_rows(_LIMIT, np.c_[breach, counted.T], -np.inf, np.inf)
        self._limits += new
        for row, limit in zip(self._rows(_LIMIT).tolist(), self._limits, strict=True):
            more = limit.on - int(np.count_nonzero(self._first[limit.units, limit.hour]))
            least = limit.sign * more if limit in limits else -np.inf
            self._highs.changeRowBounds(row, least, np.inf)

    def hold(self, held: BitTable) -> None:
        """Mix only plans that keep to these cells, of which each unit must have one."""
        most = np.where(_keep_to(held[self.units], self.plans), _MOST_SHARE, 0)
        columns = np.arange(len(most), dtype=np.int32) + self._breach + 1
        self._highs.changeColsBounds(len(most), columns, np.zeros(len(most)), most)
        least, rows = np.where(_keep_to(held, self._first), -np.inf, 1), self._rows(_UNIT)
        self._highs.changeRowsBounds(len(rows), rows, least, np.ones(len(rows)))  # type: ignore[attr-defined]

    def solve(self) -> Mix | None:
        """None if HiGHS fails."""
        highs, first = self._highs, self._first
        if not self._run():
            highs.clearSolver()
            if not self._run():
                return None
        solution = highs.getSolution()
        values, shares = np.split(np.array(solution.col_value), [self._breach + 1])
        unused = (np.array(solution.col_dual[self._breach + 1 :]) > _ROUNDING) & (shares == 0)
        self._idle = np.where(unused, self._idle + 1, 0)
        self._duals = duals = np.array(solution.row_dual) / self._scale
        priced = zip(self._limits, duals[self._kinds == _LIMIT].tolist(), strict=True)
        used = shares > _NEGLIGIBLE
        units, plans, shares = self.units[used], self.plans[used], shares[used]
        on_shares, left = (first > 0).astype(float), 1 - np.bincount(units, shares, len(first))
        np.add.at(on_shares, units, shares[:, None] * _more_on(plans, first[units]))
        (kept,) = np.nonzero(left > _ROUNDING)
        return Mix(
            float(highs.getObjectiveValue() / self._scale + self._first_costs.sum()),
            values,
            duals[self._kinds == _TYING],
            tuple(each for each in priced if each[1] > _ROUNDING / self._scale),
            np.r_[kept, units],
            np.r_[first[kept], plans],
            np.r_[left[kept], shares],
            on_shares,
        )

    def _run(self) -> bool:
        status = run(self._highs, self._work.is_late)
        self._work.mixed(self._highs.getNumNz(), iterations(self._highs))
        return status == highspy.HighsModelStatus.kOptimal

    def _counted(self, limits: Sequence[CountLimit], units: Ints, plans: BitTable) -> FloatTable:
        """By plan and limit: how many more are on than in the first plan, with the limit's sign."""
        signs, hours = np.zeros((len(self._first), len(limits))), [each.hour for each in limits]
        for index, limit in enumerate(limits):
            signs[limit.units, index] = limit.sign
        return signs[units] * _more_on(plans[:, hours], self._first[:, hours][units])

    def _rows(self, kind: int) -> NDArray[np.int32]:
        return np.flatnonzero(self._kinds == kind).astype(np.int32)

    def _add_rows(self, kind: int, weights: FloatTable, least: Floats | float, most: float) -> None:
        used = np.nonzero(np.abs(weights) > _NEGLIGIBLE)
        add_rows(self._highs, np.zeros(len(weights)) + least, most, (*used, weights[used]))
        self._kinds = np.r_[self._kinds, np.full(len(weights), kind)]

    def _delete_rows(self, rows: NDArray[np.int32]) -> None:
        self._highs.deleteRows(len(rows), rows)
        self._kinds = np.delete(self._kinds, rows)


def _more_on(plans: BitTable, others: BitTable) -> Ints:
    return (plans > 0).astype(np.int64) - (others > 0)


def _keep_to(held: BitTable, plans: BitTable) -> NDArray[np.bool_]:
    return ((held == FREE) | (held == (plans > 0))).all(axis=1)
