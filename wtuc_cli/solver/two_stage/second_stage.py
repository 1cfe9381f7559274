"""What the hourly model cannot price: fast starts, stores, rows on outputs, and reserve that needs
a long ramp. It is given a guess at each. A guess plans well, but gives no bound.
"""

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.system import FREE, OFF, System, top_price
from wtuc_cli.kernels.two_stage.scenarios import Scenarios
from wtuc_cli.model.cvar import Risk
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.price_levels import merit_order_prices, miss_price
from wtuc_cli.solver.two_stage.ascent import Recourse
from wtuc_cli.solver.two_stage.generation import Duals
from wtuc_cli.solver.two_stage.hourly import HourlyModel, Setting
from wtuc_cli.solver.two_stage.parameters import GUESSES
from wtuc_cli.solver.two_stage.rows import ScenarioRows


class SecondStage:
    """In its models the fast units are off. `unavoidable` has the hours that they must be on."""

    def __init__(
        self,
        system: System,
        scenarios: Scenarios,
        rows: ScenarioRows,
        fast: NDArray[np.bool_],
        risk: Risk | None,
    ) -> None:
        self._system, self._scenarios, self.rows, self._risk = system, scenarios, rows, risk
        self.fast = fast = fast & (system.held == FREE).any(axis=1)
        self._planned = planned = _derated(system, scenarios)
        self.has_recourse = bool(fast.any() or len(system.stores) or not rows.on_plans.all())
        is_derated = (planned.rows["p_max_mw"] < system.rows["p_max_mw"]).any()
        self.is_guessed = self.has_recourse or is_derated
        whole = self.model(scenarios.probability)
        least, _ = whole.plan(np.zeros(whole.shape), system.held, -system.cost_ceiling)
        self.unavoidable, units = (least > 0) & fast[:, None], planned.rows.copy()
        units["initial_h"][fast] = -1
        self._planned = planned._replace(rows=units, held=np.where(fast[:, None], OFF, system.held))

    def model(self, weights: Floats, recourse: Recourse | None = None) -> HourlyModel:
        """At first, fast units and stores are a backup, and rows on outputs are left out.

        Once their `recourse` is known, they give that, and those rows have their mean prices. Any
        more takes a start for one hour.
        """
        system, planned, given, rows = self._system, self._planned, self._scenarios, self.rows
        units, may_run = system.rows[self.fast], system.held[self.fast] != OFF
        start_cost = system.tiers["cost"][units["last_tier"] - 1] + units["shutdown_cost"]
        hour_cost = units["full_load_cost"] + start_cost / (1 if recourse else GUESSES.fast_run_h)
        price = hour_cost / np.maximum(units["p_max_mw"], 1e-9)
        if recourse:
            mw, used = may_run * units["startup_mw"][:, None], recourse.used
            row_prices = weights @ recourse.row_prices * ~rows.on_plans
            if len(system.stores):  # the load can be shed, but not their charge
                mw = np.vstack([mw, given.load_mw.min(axis=0).clip(0)])
                price = np.r_[price, system.unserved_price]
                planned = planned._replace(unserved_price=miss_price(system))
            given = given._replace(
                load_mw=given.load_mw - recourse.mw[0],
                renewable_min_mw=recourse.renewable_mw[0],
                renewable_max_mw=recourse.renewable_mw[1],
                reserve_mw=given.reserve_mw - recourse.mw[1],
                required_mw=given.required_mw - recourse.mw[1],
                fixed_cost=given.fixed_cost + recourse.cost + (used - rows.limit) @ row_prices,
            )
        else:
            mw = np.r_[may_run * units["p_max_mw"][:, None], system.store_limits[1]]
            price = np.r_[price, [GUESSES.store_price * top_price(system)] * len(system.stores)]
            by_load = rows.of(Quantity.LOAD, 1).T * given.load_mw[:, None]
            used, row_prices = rows.sums(by_load) + rows.most_help(self.fast), 0 * rows.limit
        earned = rows.of_units.transpose(2, 0, 1) @ rows.worth(row_prices[None])[0]
        plan_rows = rows.for_plans(used, weights, self.fast)
        setting = Setting(price, mw, plan_rows, earned, rows.tonnes or system)
        return HourlyModel(planned, given, setting, weights, self._risk)

    def prices(self, model: HourlyModel, duals: Duals) -> FloatTable:
        """The model's, as the ascent takes them."""
        hourly = model.by_scenario(duals.bins).T
        row_prices = np.zeros((len(hourly), len(self.rows.limit)))
        row_prices[:, self.rows.on_plans] = duals.rows
        return np.hstack([hourly["energy"], hourly["reserve"], row_prices])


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
