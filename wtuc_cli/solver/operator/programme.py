"""The operator's model of the whole horizon: the MILP with the plan held, and the rest relaxed."""

from fractions import Fraction

import highspy
import numpy as np

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.system import FREE
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule
from wtuc_cli.solver.dispatch import schedule_of
from wtuc_cli.solver.highs import run_or_restart
from wtuc_cli.solver.milp.coupling_rows import Limits
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.operator.chords import EvenChords
from wtuc_cli.solver.operator.expectation import PackedForecast, Series
from wtuc_cli.solver.operator.hard_rules import RuleProgramme, rules_at_risk
from wtuc_cli.solver.operator.rounding import WHOLE
from wtuc_cli.solver.operator.view import Matrix, OpenView, View
from wtuc_cli.solver.price_levels import cost_scale, miss_price
from wtuc_cli.solver.prices import Prices, line_prices, rule_prices
from wtuc_cli.uncertainty.windows import least_levels_mwh

# Two costs that only break ties, in HiGHS's currency. Free energy is stored at once, and kept while
# that costs nothing. But load that is short now comes before load that may be short later.
_KEEPING_VALUE, _SHEDDING_SOONER_COST = 1e-5, 1e-4  # of a MWh, for each hour
_PRICE_DECIMALS = 3  # which these do not reach

# The time of a solve grows with its columns. On `rts_gmlc`, longer views than these gain nothing.
_VIEW_COLUMNS, _USUAL_VIEW_H, _MOST_VIEW_H, _LEAST_AHEAD_H = 2_000, 12, 24, 4
_STORE_SPANS = 4  # a view spans so many of the times that a store needs to fill
_SERVED_SHARE = Fraction(3, 7)  # of a view's hours; the rest are only looked ahead to
_RULE_AHEAD_H = 168  # beyond this, a rule's price on the forecast stands for its later hours


class WholeProgramme:
    def __init__(self, forecast: Problem, on: Commitment) -> None:
        self._forecast, self._packed, self.hours = (
            forecast,
            PackedForecast(forecast),
            forecast.hours,
        )
        system, coupling = self._packed.system, self._packed.coupling
        # No view may leave a store so low that its limits in later hours are out of reach.
        _, _, least_mwh, _ = system.store_limits
        for row, store in enumerate(forecast.stores):
            least_mwh[row] = least_levels_mwh(store, self.hours)
        is_fast = [unit.fast_start for unit in forecast.units] + [False] * len(forecast.farms)
        held = np.where(np.c_[is_fast], system.held, on[: len(is_fast)]).astype(np.uint8)
        units = system.rows[: system.units, None]
        self._model = Formulation(
            system,
            held,
            np.arange(system.units),
            EvenChords(system, coupling),
            cost_scale=cost_scale(system),
            window_mw=np.array([units["p_min_mw"], units["p_max_mw"]]),
            miss_price=miss_price(system, coupling),
            coupling=coupling,
        )
        self._model.measure_links()
        self._highs = self._model.load({}, whole=False)
        self.cells, self.unserved = self._model.cell_columns(), self._model.unserved_columns()
        self._pieces = self._model.piece_columns()[(self.cells[: system.units] >= 0).any(axis=1)]
        self.rows, self.has_grown = system.rows, False
        self._break_ties(cost_scale(system) * system.unserved_price)
        self.on_forecast, self._row_prices = self._solve_on_forecast()
        self._read_matrix()
        self._view_h = self._choose_view_h((held == FREE).any(axis=1))
        at_risk = rules_at_risk(forecast, held)
        self.hard_rules = RuleProgramme(forecast, system, held, at_risk) if at_risk else None

    def _break_ties(self, shedding_cost: float) -> None:
        shedding = shedding_cost + _SHEDDING_SOONER_COST * np.arange(self.hours)[::-1]
        for columns, cost in (
            (self._model.level_columns(), -_KEEPING_VALUE),
            (self.unserved, shedding),
        ):
            places, costs = (
                columns[columns >= 0],
                np.broadcast_to(cost, columns.shape)[columns >= 0],
            )
            self._highs.changeColsCost(len(places), places, costs)
        self._model.discourage_link_flows(self._highs)

    def _solve_on_forecast(self) -> tuple[Floats, Floats]:
        """Where it has no solution, the hour that fails is left for the operator to find."""
        while run_or_restart(self._highs) == highspy.HighsModelStatus.kOptimal:
            if not self._model.refine(self._highs):
                solution = self._highs.getSolution()
                return np.array(solution.col_value), np.array(solution.row_dual)
        return np.zeros(self._highs.getNumCol()), np.zeros(self._highs.getNumRow())

    def _read_matrix(self) -> None:
        self.matrix = Matrix(self._highs, np.minimum(self._model.column_hours(), self.hours - 1))
        self._views: dict[tuple[int, int], View] = {}

    def _choose_view_h(self, is_free: np.ndarray) -> int:
        """It reaches so far ahead that no unit is caught unable to stop or start where it must."""
        units, stores = self._packed.system.rows, self._forecast.stores
        lead_h = units["descent_h"] + is_free * np.maximum(units["min_up_h"], units["min_down_h"])
        rules = self._forecast.rules
        period_h = max((int(np.diff([0, *it.period_ends]).max()) for it in rules), default=0)
        ahead_h = max(_LEAST_AHEAD_H, int(lead_h.max()), min(period_h, _RULE_AHEAD_H))
        spans_h = [_STORE_SPANS * it.energy_mwh / it.power_mw for it in stores if it.power_mw]
        wanted_h = min(_MOST_VIEW_H, max([_USUAL_VIEW_H, *spans_h]))
        afforded_h = _VIEW_COLUMNS * self.hours / len(self.on_forecast)
        return int(max(min(wanted_h, afforded_h), float(ahead_h / (1 - _SERVED_SHARE))))

    def span(self, hour: int) -> tuple[int, int]:
        """The first hour of the view in which this hour is decided, and the hour after its last."""
        shift_h = int(self._view_h * _SERVED_SHARE)
        last_shift = max(0, -((self._view_h - self.hours) // shift_h))
        first = min(hour // shift_h, last_shift) * shift_h
        return first, first + self._view_h

    def view(self, first: int, end: int) -> View:
        if (first, end) not in self._views:
            self._views[first, end] = view = View(self.matrix, self._row_prices, first, end)
            if not self.has_grown:  # it will serve other outcomes too, from the forecast's basis
                opened = OpenView(view)
                opened.hold(first, self.on_forecast)
                if opened.solve().solution:
                    view.basis = opened.highs.getBasis()
        return self._views[first, end]

    def limits(self, series: Series) -> Limits:
        return self._model.outcome_limits(*self._packed.in_outcome(series))

    def add_broken(self, values: Floats, hours: slice) -> bool:
        """Add the lazy rows that these values break, under the last `limits`, if there are any."""
        if not self._model.add_broken(self._highs, values, hours):
            return False
        self.has_grown, added = True, self._highs.getNumRow() - len(self._row_prices)
        self._row_prices = np.pad(self._row_prices, (0, added))
        self._read_matrix()
        return True

    def fill_pieces_in_order(self, values: Floats, hours: slice) -> None:
        """Move each fast-start unit's output to its lowest pieces.

        Before a partial stop, a higher piece may be used while a lower one has room. Once that
        hour is fixed, the rows for a whole stop would fail although the output allows it.
        """
        pieces = self._pieces[:, hours]
        is_real = pieces >= 0
        width_mw = np.where(is_real, self.matrix.column_limits[1, pieces], 0)
        total_mw = (values[pieces] * is_real).sum(axis=2, keepdims=True)
        below_mw = width_mw.cumsum(axis=2) - width_mw
        values[pieces[is_real]] = np.clip(total_mw - below_mw, 0, width_mw)[is_real]

    def schedule(self, values: Floats) -> Schedule:
        """In hours that are not yet decided, a unit that is partly on counts as on."""
        model, system = self._model, self._packed.system
        on, is_free = model.commitment(values), self.cells >= 0
        on[is_free] = values[self.cells[is_free]] > WHOLE
        mw = model.outputs_mw(values) * on[: system.units]
        return schedule_of(system, on, mw, model.store_mw(values), model.placed(values))

    def prices(self, duals: Floats) -> Prices:
        model, coupling = self._model, self._packed.coupling
        hourly, row_prices = _rounded(model.prices(duals)), model.duals(duals).rows
        rules = rule_prices(coupling, row_prices) if coupling else ()
        if not (coupling and self._forecast.network):
            return Prices(hourly, None, rules)
        lines = line_prices(self._forecast.network, coupling, row_prices)
        return Prices(hourly, _rounded(model.bus_prices(duals)), rules, _rounded(lines))


def _rounded(prices: FloatTable) -> FloatTable:
    return prices.round(_PRICE_DECIMALS) + 0.0
