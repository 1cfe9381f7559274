"""Every schedule is judged by the checker before it is stored."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wtuc_cli.inputs.writers import schedule_csv
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, Verdict, Violation, check
from wtuc_cli.model.cvar import Risk, tail_cost
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.pricing import Costs, Shortfalls
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import on_forecast
from wtuc_cli.model.risk import OutcomeCost, expected, minimised_cost
from wtuc_cli.model.schedule import Commitment, Schedule


@dataclass(frozen=True)
class Checked:
    """Of a two-stage problem, the schedule and its verdict are those for the forecast."""

    problem: Problem
    schedule: Schedule
    verdict: Verdict
    outcome_costs: tuple[OutcomeCost, ...] = ()

    @property
    def cost(self) -> float:
        rows = self.outcome_costs
        return minimised_cost(rows, self.problem.risk) if rows else self.verdict.cost

    @property
    def mean_and_tail(self) -> tuple[float, float] | tuple[None, None]:
        """The two parts of a cost under `risk`."""
        if not (self.problem.risk and self.outcome_costs):
            return None, None
        tail = tail_cost(*_costs_and_probability(self.outcome_costs), self.problem.risk.tail)
        return expected(self.outcome_costs), tail

    def csv(self) -> str:
        return schedule_csv(self.problem, self.schedule, self.verdict.costs.hourly)


def _costs_and_probability(rows: Sequence[OutcomeCost]) -> tuple[list[float], list[float]]:
    return [row.cost for row in rows], [row.probability for row in rows]


def checked(
    problem: Problem, schedule: Schedule, outcome_costs: Sequence[OutcomeCost] = ()
) -> Checked:
    """A two-stage plan is priced in every scenario, unless the checker's price in each is given."""
    if problem.scenarios is None:
        return Checked(problem, schedule, check(problem, schedule, STRICT_TOLERANCE_MW))
    schedule = dispatched(problem, schedule.on)
    verdict = check(on_forecast(problem), schedule, STRICT_TOLERANCE_MW)
    if len(outcome_costs) != len(problem.scenarios):
        mean, outcome_costs = _in_scenarios(problem, schedule.on)
        verdict = replace(verdict, violations=verdict.violations or mean.violations)
    return Checked(problem, schedule, verdict, tuple(outcome_costs))


def judged(problem: Problem, schedule: Schedule, tolerance_mw: float) -> Verdict:
    """The checker's verdict. For a two-stage problem, the schedule must keep the rules on the
    forecast, and its costs and shortfalls are its commitment's means over the scenarios.
    """
    verdict = check(on_forecast(problem), schedule, tolerance_mw)
    if problem.scenarios is None:
        return verdict
    mean, _ = _in_scenarios(problem, schedule.on)
    return replace(mean, violations=verdict.violations or mean.violations)


def _in_scenarios(problem: Problem, on: Commitment) -> tuple[Verdict, list[OutcomeCost]]:
    """The mean verdict, with the violations of the first scenario that has any; and each row.

    Under `risk`, its costs are weighted so that they add up to what is minimised.
    """
    from wtuc_cli.solver.recourse import replay

    rows, costs, violations = [], [], tuple[Violation, ...]()
    missed_mw, tonnes = np.zeros((1, problem.hours)), 0.0
    for each in replay(problem, on):
        verdict, probability = each.verdict, each.row.probability
        rows.append(each.row)
        costs.append(np.array([*vars(verdict.costs).values()]))
        violations = violations or verdict.violations
        missed_mw = missed_mw + probability * np.array([*vars(verdict.shortfalls).values()])
        tonnes += probability * verdict.tonnes
    weights = (problem.risk or Risk(0.0)).reweighted(*_costs_and_probability(rows))
    mean_costs = Costs(*map(tuple, np.tensordot(weights, costs, 1).tolist()))
    shortfalls = Shortfalls(*map(tuple, missed_mw.tolist()))
    return Verdict(violations, mean_costs, shortfalls, tonnes, rules=(), flows=None), rows


def cheapest(schedules: Iterable[Checked]) -> Checked:
    """Any feasible schedule beats every infeasible one. Of equals, the first."""
    return min(schedules, key=lambda each: (not each.verdict.feasible, each.cost))


def as_dispatched(
    problem: Problem, given: Schedule | Commitment, announce: Callable[[], None]
) -> Schedule:
    """A schedule as it is, or a commitment with its cheapest dispatch."""
    two_stage = problem.scenarios is not None
    if two_stage or not isinstance(given, Schedule):
        from wtuc_cli.kernels.jit import compile_kernels  # other checks have no need of Numba
        from wtuc_cli.solver.dispatch import dispatch_kernels

        if two_stage:
            from wtuc_cli.solver.recourse import replay_kernels

            compile_kernels(replay_kernels(problem), announce)
        else:
            compile_kernels(dispatch_kernels(problem), announce)
    return given if isinstance(given, Schedule) else dispatched(problem, given)


def dispatched(problem: Problem, on: Commitment) -> Schedule:
    """A two-stage plan is dispatched for the forecast, with farms on and fast starts as needed."""
    from wtuc_cli.solver.dispatch import dispatch_commitment

    if problem.scenarios is not None:
        units = len(problem.units)
        if any(unit.fast_start for unit in problem.units):
            from wtuc_cli.solver.recourse import replay

            forecast = Outcomes(("forecast",), np.ones(1), (), np.zeros((1, 0, problem.hours)))
            on = next(replay(replace(problem, scenarios=forecast), on)).schedule.on
        on = np.vstack([on[:units], np.ones((len(problem.farms), problem.hours), dtype=bool)])
    return dispatch_commitment(on_forecast(problem), on)
