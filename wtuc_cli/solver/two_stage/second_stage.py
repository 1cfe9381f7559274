"""Makes the hourly model of a problem's second stage, which is of one of two kinds.

Some things the model cannot price: fast starts, stores, rows on outputs, and reserve that needs a
long ramp. Without them the model is a relaxation, so its bounds hold for the problem. With them it
is given a guess at each. A guess plans well, but proves nothing.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.system import FREE, OFF, System, top_price
from wtuc_cli.kernels.two_stage.scenarios import Scenarios
from wtuc_cli.model.cvar import Risk
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.price_levels import merit_order_prices, miss_price
from wtuc_cli.solver.two_stage.dual_function import Multipliers, Recourse
from wtuc_cli.solver.two_stage.generation import Duals
from wtuc_cli.solver.two_stage.hourly import HourlyModel, Setting
from wtuc_cli.solver.two_stage.parameters import GUESSES
from wtuc_cli.solver.two_stage.rows import ScenarioRows


class SecondStage(ABC):
    """In its models the fast units are off. `unavoidable` has the hours that they must be on."""

    def __init__(
        self,
        system: System,
        scenarios: Scenarios,
        rows: ScenarioRows,
        fast: NDArray[np.bool_],
        risk: Risk | None,
    ) -> None:
        self._system = system
        self._scenarios = scenarios
        self._risk = risk
        self.rows = rows
        self.fast = fast
        self.has_recourse = _has_recourse(system, rows, fast)
        self.unavoidable = np.zeros(system.held.shape, bool)

    @abstractmethod
    def model(self, weights: Floats, recourse: Recourse | None = None) -> HourlyModel:
        """Make the hourly model, in which the scenarios have these weights."""

    @abstractmethod
    def problem_bound(self, model_bound: float) -> float:
        """Return the bound on the problem's cost that follows from one on the model's."""

    def prices(self, model: HourlyModel, duals: Duals) -> Multipliers:
        """Return the model's prices by scenario, from which the ascent starts."""
        hourly = model.by_scenario(duals.bins).T
        row_prices = np.zeros((len(hourly), len(self.rows.limit)))
        row_prices[:, self.rows.on_plans] = duals.rows
        return Multipliers(hourly["energy"].copy(), hourly["reserve"].copy(), row_prices)

    def _setting(
        self,
        weights: Floats,
        backup_price: Floats,
        backup_mw: FloatTable,
        row_sums: FloatTable,
        row_prices: Floats,
    ) -> Setting:
        """`row_sums[scenario, row]` is what the rows count besides the planned units."""
        rows = self.rows
        worth = rows.worth(row_prices[None])[0]
        earned = np.einsum("uck,ch->kuh", rows.of_units, worth)  # by kind, unit and hour
        plan_rows = rows.for_plans(row_sums, weights, self.fast)
        return Setting(backup_price, backup_mw, plan_rows, earned, rows.tonnes or self._system)

    def _row_sums_of_load(self) -> FloatTable:
        rows = self.rows
        return rows.sums(rows.of(Quantity.LOAD, 1).T * self._scenarios.load_mw[:, None])


class RelaxedSecondStage(SecondStage):
    """For a problem that needs no guess. Its model never overprices a plan."""

    def model(self, weights: Floats, recourse: Recourse | None = None) -> HourlyModel:
        setting = self._setting(
            weights,
            backup_price=np.zeros(0),
            backup_mw=np.zeros((0, len(self._system.load_mw))),
            row_sums=self._row_sums_of_load(),
            row_prices=np.zeros_like(self.rows.limit),
        )
        return HourlyModel(self._system, self._scenarios, setting, weights, self._risk)

    def problem_bound(self, model_bound: float) -> float:
        return model_bound


class GuessedSecondStage(SecondStage):
    """Its models may overprice a plan, so only the ascent bounds the problem."""

    def __init__(
        self,
        system: System,
        scenarios: Scenarios,
        rows: ScenarioRows,
        fast: NDArray[np.bool_],
        risk: Risk | None,
    ) -> None:
        super().__init__(system, scenarios, rows, fast, risk)
        derated = _derated(system, scenarios)
        whole = self._first_model(derated, scenarios.probability)
        fewest_hours, _ = whole.plan(np.zeros(whole.shape), system.held, -system.cost_ceiling)
        self.unavoidable = (fewest_hours > 0) & fast[:, None]
        units = derated.rows.copy()
        units["initial_h"][fast] = -1
        self._planned = derated._replace(rows=units, held=np.where(fast[:, None], OFF, system.held))

    def model(self, weights: Floats, recourse: Recourse | None = None) -> HourlyModel:
        if recourse is None:
            return self._first_model(self._planned, weights)
        return self._model_with(recourse, weights)

    def problem_bound(self, model_bound: float) -> float:
        return -math.inf

    def _first_model(self, planned: System, weights: Floats) -> HourlyModel:
        """Take fast units and stores for a backup, and leave out the rows on outputs."""
        system, rows = self._system, self.rows
        fast_price, fast_mw = self._fast_offers(GUESSES.fast_run_h, "p_max_mw")
        store_price = np.full(len(system.stores), GUESSES.store_price * top_price(system))
        discharge_mw = system.store_limits[1]
        setting = self._setting(
            weights,
            backup_price=np.concatenate([fast_price, store_price]),
            backup_mw=np.vstack([fast_mw, discharge_mw]),
            row_sums=self._row_sums_of_load() + rows.most_help(self.fast),
            row_prices=np.zeros_like(rows.limit),
        )
        return HourlyModel(planned, self._scenarios, setting, weights, self._risk)

    def _model_with(self, recourse: Recourse, weights: Floats) -> HourlyModel:
        """Let fast units and stores give this recourse, and rows on outputs have its mean prices.

        Any more from a fast unit takes a start for one hour.
        """
        system, planned, given, rows = self._system, self._planned, self._scenarios, self.rows
        backup_price, backup_mw = self._fast_offers(1, "startup_mw")
        if len(system.stores):  # the load can be shed, but not their charge
            backup_mw = np.vstack([backup_mw, given.load_mw.min(axis=0).clip(0)])
            backup_price = np.append(backup_price, system.unserved_price)
            planned = planned._replace(unserved_price=miss_price(system))
        row_prices = np.where(rows.on_plans, 0, weights @ recourse.row_prices)
        row_costs = (recourse.row_sums - rows.limit) @ row_prices
        left = given._replace(
            load_mw=given.load_mw - recourse.energy_mw,
            renewable_min_mw=recourse.renewable_min_mw,
            renewable_max_mw=recourse.renewable_max_mw,
            reserve_mw=given.reserve_mw - recourse.reserve_mw,
            required_mw=given.required_mw - recourse.reserve_mw,
            fixed_cost=given.fixed_cost + recourse.cost + row_costs,
        )
        setting = self._setting(weights, backup_price, backup_mw, recourse.row_sums, row_prices)
        return HourlyModel(planned, left, setting, weights, self._risk)

    def _fast_offers(self, run_h: float, limit: str) -> tuple[Floats, FloatTable]:
        """Return each fast unit's price at full output in a run of so many hours, and its MW by
        hour, up to the field `limit`.
        """
        system = self._system
        units = system.rows[self.fast]
        switching_cost = system.tiers["cost"][units["last_tier"] - 1] + units["shutdown_cost"]
        hour_cost = units["full_load_cost"] + switching_cost / run_h
        may_run = system.held[self.fast] != OFF
        return hour_cost / np.maximum(units["p_max_mw"], 1e-9), may_run * units[limit][:, None]


def second_stage_of(
    system: System,
    scenarios: Scenarios,
    rows: ScenarioRows,
    fast: NDArray[np.bool_],
    risk: Risk | None,
) -> SecondStage:
    """Choose the kind of model. A unit that is held in every hour is not fast."""
    fast = fast & (system.held == FREE).any(axis=1)
    has_slow_reserve = (
        _derated(system, scenarios).rows["p_max_mw"] < system.rows["p_max_mw"]
    ).any()
    if _has_recourse(system, rows, fast) or has_slow_reserve:
        return GuessedSecondStage(system, scenarios, rows, fast, risk)
    return RelaxedSecondStage(system, scenarios, rows, fast, risk)


def _has_recourse(system: System, rows: ScenarioRows, fast: NDArray[np.bool_]) -> bool:
    """Tell whether a scenario decides more than each hour's outputs."""
    return bool(fast.any() or len(system.stores) or not rows.on_plans.all())


def _derated(system: System, scenarios: Scenarios) -> System:
    """Deliverable reserve reaches one ramp beyond the output, so a unit that is too dear to run
    holds no more than that. The hourly model would count its whole range.
    """
    if not system.deliverable:
        return system
    peak_mw = (scenarios.load_mw + scenarios.reserve_mw - scenarios.renewable_max_mw).max(axis=0)
    prices = merit_order_prices(system._replace(load_mw=peak_mw, renewable_max_mw=0 * peak_mw))
    dear = system.segments["cost_linear"] > GUESSES.dear_factor * np.abs(prices).max()
    rows, cheap_mw = system.rows.copy(), system.rows["p_max_mw"].copy()
    np.minimum.at(cheap_mw, system.segments["row"][dear], system.segments["low_mw"][dear])
    reach_mw = np.fmax(cheap_mw + rows["ramp_up_mw"], rows["initial_mw"])
    rows["p_max_mw"] = np.minimum(rows["p_max_mw"], reach_mw)
    return system._replace(rows=rows)
