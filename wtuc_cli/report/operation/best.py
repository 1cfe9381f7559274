"""An experiment's best schedule, checked again before it is shown, and its totals."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, Verdict, check
from wtuc_cli.model.fleet import fleet_of
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import on_forecast
from wtuc_cli.model.renewable import WIND
from wtuc_cli.model.risk import OutcomeCost, expected, minimised_cost
from wtuc_cli.model.schedule import Schedule, renewable_outputs, store_flows
from wtuc_cli.report.analysis.case import CENT, Case
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.statistics import Array
from wtuc_cli.results.manifest import damaged
from wtuc_cli.text import dollars

SHORTFALLS = {"unserved": "unserved load", "surplus": "surplus", "reserve_short": "missing reserve"}
THERMAL, OTHER_RENEWABLES = "thermal", "other renewables"  # for plants that have no `kind`
_MOST_NAMED = 4
_FILE_DECIMALS = 3  # a smaller amount is the rounding of a file


@dataclass(frozen=True, eq=False)
class Best:
    result: Result
    case: Case
    problem: Problem  # of a two-stage run: that of the forecast
    schedule: Schedule
    verdict: Verdict
    cost: float  # of a two-stage run: over its scenarios
    scenarios: tuple[OutcomeCost, ...] = ()
    prices: tuple[Array, Array] | None = None  # of energy and reserve; older folders have none

    @property
    def title(self) -> str:
        kind = "an optimal" if self.case.is_optimal(self.cost) else "the best"
        finder = "HiGHS" if self.result.is_exact else self.result.label
        basis = " over its scenarios), as dispatched for the forecast" if self.scenarios else ")"
        return f"{kind} schedule found by {finder} ({dollars(self.cost)}{basis}"

    @cached_property
    def free_mw(self) -> tuple[Array, Array]:
        """What each farm and then each renewable gives, and what it does not, by hour."""
        problem, schedule = self.problem, self.schedule
        scheduled_mw = np.reshape([f.scheduled_mw() for f in problem.farms], (-1, problem.hours))
        used_mw = np.vstack(
            [schedule.mw[len(problem.units) :], renewable_outputs(problem, schedule)]
        )
        unused_mw = np.vstack([scheduled_mw, problem.renewable_max_mw]) - used_mw
        return used_mw, np.where(unused_mw.round(_FILE_DECIMALS) > 0, unused_mw, 0.0)

    @cached_property
    def free_kinds(self) -> list[str]:
        """A few renewables that have no kind go by their names."""
        plants = self.problem.renewables
        are_few = sum(not plant.kind for plant in plants) <= _MOST_NAMED
        kinds = [own.kind or (own.name if are_few else OTHER_RENEWABLES) for own in plants]
        return [WIND] * len(self.problem.farms) + [kind.casefold() for kind in kinds]

    @cached_property
    def mw_by_kind(self) -> dict[str, Array]:
        """The output of each kind of plant by hour, with the units first, in their merit order."""
        found: dict[str, Array] = defaultdict(lambda: np.zeros(self.problem.hours))
        for row in self.merit_order:
            found[self.problem.units[row].kind.casefold() or THERMAL] += self.schedule.mw[row]
        for kind, mw in zip(self.free_kinds, self.free_mw[0], strict=True):
            found[kind] += mw
        return dict(found)

    @cached_property
    def merit_order(self) -> list[int]:
        """The thermal units' rows, by cost per MWh at full load."""
        costs = [
            unit.fuel_cost(unit.p_max_mw) / (unit.p_max_mw or 1) for unit in self.problem.units
        ]
        return sorted(range(len(costs)), key=costs.__getitem__)

    @cached_property
    def mw(self) -> dict[str, Array]:
        """The system's totals in each hour. `renewable` is all farms and renewables."""
        problem, missed = self.problem, self.verdict.shortfalls
        charge_mw, discharge_mw = store_flows(problem, self.schedule)
        (used_mw, unused_mw), farms = self.free_mw, len(problem.farms)
        is_wind = np.array(self.free_kinds) == WIND
        return {
            "load": np.array(problem.load_mw),
            "wind": used_mw[is_wind].sum(axis=0),
            "wind_curtailed": unused_mw[is_wind].sum(axis=0),
            "renewable": used_mw.sum(axis=0),
            "renewable_curtailed": unused_mw.sum(axis=0),
            "discarded": unused_mw[:farms].sum(axis=0),
            "discharge": discharge_mw.sum(axis=0),
            "charge": charge_mw.sum(axis=0),
            "unserved": np.array(missed.unserved_mw),
            "surplus": np.array(missed.surplus_mw),
            "reserve_short": np.array(missed.reserve_mw),
        }

    @cached_property
    def totals(self) -> dict[str, float | None]:
        """Its part of a row of `operation.csv`."""
        mwh = {name: float(hourly.sum()) for name, hourly in self.mw.items()}
        units = self.problem.units
        on = self.schedule.on[: len(units)]
        found: dict[str, float | None] = {
            **{f"cost_{kind}": sum(own) for kind, own in vars(self.verdict.costs).items()},
            **{f"{name}_mwh": mwh[name] for name in ("load", "discharge", *SHORTFALLS)},
            **{f"energy_{kind}_mwh": float(mw.sum()) for kind, mw in self.mw_by_kind.items()},
            "wind_discarded_mwh": mwh["discarded"],
            "starts": int((on & ~fleet_of(units).on_before(on)).sum()),
            "tonnes": None if self.problem.emission_price is None else self.verdict.tonnes,
        }
        for kind in ("wind", "renewable"):
            used, lost = mwh[kind], mwh[f"{kind}_curtailed"]
            found |= {f"{kind}_used_mwh": used, f"{kind}_curtailed_mwh": lost}
            found[f"{kind}_available_mwh"] = used + lost
            found[f"{kind}_share_pct"] = 100 * used / mwh["load"] if mwh["load"] else None
        if self.prices:
            load_mw, is_free = self.mw["load"], ~self._is_priced_by_penalty(self.prices[0])
            weights = {"mean_price": load_mw, "mean_price_without_penalties": load_mw * is_free}
            found |= {k: self.prices[0] @ mw / mw.sum() for k, mw in weights.items() if mw.any()}
        if self.scenarios:
            found |= {"scenarios": len(self.scenarios), "cost_on_forecast": self.verdict.cost}
            for key in ("unserved_mwh", "curtailed_mwh"):
                found[f"expected_{key}"] = expected(self.scenarios, key)
        return found

    def _is_priced_by_penalty(self, energy_price: Array) -> NDArray[np.bool_]:
        """The hours that pay a penalty, and those to which a store or a ramp carries its price.

        Such a price is nearer to a penalty than to any unit's marginal cost, or to 0.
        """
        problem, costs = self.problem, self.verdict.costs
        is_paid = np.any([costs.unserved, costs.surplus, costs.reserve, costs.overload], axis=0)
        if not (penalties := [own for own in vars(problem.penalties).values() if own]):
            return is_paid
        fleet, step_mw = fleet_of(problem.units), 0.01
        top_mw = fleet.p_max_mw - [step_mw, 0]
        top_costs = fleet.fuel_cost(top_mw) + (problem.emission_price or 0) * fleet.tonnes(top_mw)
        dearest, reach = np.diff(top_costs).max() / step_mw, min(penalties) / 2
        return is_paid | (energy_price > dearest + reach) | (energy_price < -reach)


def read_best(case: Case, result: Result) -> Best | None:
    """None without a best schedule that the checker accepts."""
    stored, record = result.stored, result.stored.best_run
    if record is None or not record.feasible:
        return None
    problem = on_forecast(result.problem)
    try:
        schedule, prices = stored.best_schedule(problem), stored.prices()
        scenarios = stored.outcome_costs(record.run) if result.problem.scenarios else ()
    except InputError as error:
        raise damaged(stored.folder, error.messages[0]) from None
    if schedule is None or not check(problem, schedule).feasible:
        raise damaged(stored.folder, "its best schedule is not feasible")
    verdict = check(problem, schedule, STRICT_TOLERANCE_MW)  # its run paid for small misses too
    cost = minimised_cost(scenarios, result.problem.risk) if scenarios else verdict.cost
    if abs(cost - record.cost) > CENT + 1e-8 * abs(record.cost):
        raise damaged(stored.folder, "its best schedule does not cost what runs.csv says")
    return Best(result, case, problem, schedule, verdict, record.cost, scenarios, prices)
