"""A plan in its outcomes: with foresight, as in the two-stage problem, or under the operator."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import highspy
import numpy as np

from wtuc_cli.kernels.jit import BitTable, Kernel, compile_kernels
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.two_stage.scenarios import pack_scenarios
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, Verdict, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.model.schedule import Commitment, Schedule
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.coupling.rules import can_bind
from wtuc_cli.solver.dispatch import (
    cheapest_dispatch,
    dispatch_kernels,
    kernels_know_every_rule,
    schedule_of,
)
from wtuc_cli.solver.highs import Options, run
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.dispatch import Dispatcher
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.operator.expectation import PackedForecast, Series
from wtuc_cli.solver.operator.operator import NoDispatch, Operator
from wtuc_cli.solver.price_levels import cost_scale
from wtuc_cli.uncertainty.sources import as_forecast

# Up to this many units times hours, a MILP proves the fast starts in a fifth of a second. It is
# needed most there, as the annealer can be a tenth too dear on a few units.
EXACT_CELLS = 300
_EXACT: Options = {"mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-7}
_PROVEN = 1e-8  # of the cost

Response = Callable[[int, Problem], Schedule]  # to a scenario's index and its own problem


@dataclass(frozen=True)
class Replayed:
    index: int  # among the problem's scenarios
    problem: Problem  # the outcome's own, in which farms are renewables
    schedule: Schedule
    verdict: Verdict
    row: OutcomeCost


def replay(
    problem: Problem, on: Commitment, indices: Iterable[int] | None = None
) -> Iterator[Replayed]:
    """Hold the commitment in these scenarios of a two-stage problem, each known from the start.

    The rows of farms and of fast-start units are not read. The other outcomes in the call can only
    tip a tie between dispatches of the same cost.
    """
    if on.shape != problem.shape:
        raise ValueError(f"the commitment's shape is {on.shape}, not {problem.shape}")
    plan = np.ascontiguousarray(on[: len(problem.units)] != 0, np.uint8)
    compile_kernels(replay_kernels(problem))
    response = _recommitting if _has_fast_starts(problem) else _redispatching
    return _judged(problem, response(problem, plan), indices)


def operate(problem: Problem, on: Commitment, correlation: float) -> Iterator[Replayed]:
    """The same in every scenario, under the operator, who learns each one hour by hour."""
    forecast = _without_idle_rules(as_forecast(problem))
    is_hourly = not (problem.ramps or _has_fast_starts(problem))
    if is_hourly and kernels_know_every_rule(*pack_coupled(forecast)):
        return replay(problem, on)  # each hour stands alone, so foresight changes nothing
    assert problem.scenarios is not None
    load_is_certain = problem.scenarios.load_mw is None
    operator = Operator(forecast, on, correlation, load_is_certain=load_is_certain)

    def respond(index: int, outcome: Problem) -> Schedule:
        try:
            return operator.run(outcome).schedule
        except NoDispatch:
            (foreseen,) = replay(problem, on, [index])
            if foreseen.verdict.feasible:
                raise
            return foreseen.schedule  # so that the checker names the rule that the plan breaks

    return _judged(problem, respond, None)


def replay_kernels(problem: Problem, *, foresight: bool = True) -> list[Kernel]:
    """The kernels that `replay` calls or, without `foresight`, those that `operate` calls."""
    kernels = dispatch_kernels(problem)
    if foresight and _has_fast_starts(problem):
        from wtuc_cli.solver.fast_starts import FAST_START_KERNELS

        kernels += FAST_START_KERNELS
    return kernels


def with_plan_held(outcome: Problem, on: Commitment) -> Problem:
    """The problem that a replay solves: all but the fast-start units are held to the plan."""
    units = (
        unit if unit.fast_start else replace(unit, held=tuple(enumerate(hours)))
        for unit, hours in zip(outcome.units, on.tolist(), strict=False)
    )
    return replace(outcome, units=tuple(units))


def _without_idle_rules(problem: Problem) -> Problem:
    """A rule that cannot bind would still lengthen the operator's view, and change its choices."""
    return replace(problem, rules=tuple(rule for rule in problem.rules if can_bind(problem, rule)))


def _has_fast_starts(problem: Problem) -> bool:
    return any(unit.fast_start for unit in problem.units)


def _judged(
    problem: Problem, respond: Response, indices: Iterable[int] | None
) -> Iterator[Replayed]:
    outcomes = problem.scenarios
    assert outcomes is not None
    for index in range(len(outcomes)) if indices is None else indices:
        outcome = in_scenario(problem, index)
        schedule = respond(index, outcome)
        verdict = check(outcome, schedule, STRICT_TOLERANCE_MW)
        label, probability = outcomes.labels[index], float(outcomes.probability[index])
        row = OutcomeCost.of(label, probability, outcome, schedule, verdict)
        yield Replayed(index, outcome, schedule, verdict, row)


def _redispatching(problem: Problem, plan: BitTable) -> Response:
    """A warm HiGHS beats the kernels where ramps tie the hours and no cost is curved."""
    packed = PackedForecast(as_forecast(problem))
    system, coupling, dispatcher = packed.system, packed.coupling, None
    suits_kernels = not system.ramps or system.segments["cost_quadratic"].any()
    if not (suits_kernels and kernels_know_every_rule(system, coupling)):
        dispatcher = Dispatcher(system, plan, may_miss=True, coupling=coupling)

    def respond(_index: int, outcome: Problem) -> Schedule:
        own, rows = packed.in_outcome(Series.of(outcome))
        if dispatcher and (found := dispatcher.solve(own, rows)):
            return schedule_of(own, plan, found.mw, found.store_mw, found.placed)
        return schedule_of(own, plan, *cheapest_dispatch(own, plan, None, rows))

    return respond


def _recommitting(problem: Problem, plan: BitTable) -> Response:
    """The user's rules are left out at first, so that they change nothing unless they bind."""
    from wtuc_cli.solver.fast_starts import commit_fast_starts

    fast = np.array([unit.fast_start for unit in problem.units])
    first, scenarios = pack_scenarios(replace(problem, rules=()))

    def committed(index: int, outcome: Problem) -> Schedule:
        if not (outcome.rules or outcome.network):
            system, coupling = scenarios.applied(first, index), None
            found = commit_fast_starts(system, plan, fast)
        else:  # the annealer knows no coupling rows, so an operator is told the outcome
            system, coupling = pack_coupled(outcome)
            found = Incumbent.dispatched(system, _foretold(outcome, plan), None, coupling)
        if plan.size <= EXACT_CELLS:
            found = _proven(system, coupling, np.where(fast[:, None], system.held, plan), found)
        return found.schedule(system)

    def respond(index: int, outcome: Problem) -> Schedule:
        unruled = committed(index, replace(outcome, rules=()))
        if not outcome.rules:
            return unruled
        verdict = check(outcome, unruled, STRICT_TOLERANCE_MW)
        if not any(each.miss for each in verdict.rules):
            return unruled
        ruled = committed(index, outcome)
        own = check(outcome, ruled, STRICT_TOLERANCE_MW)
        if verdict.feasible and (verdict.cost < own.cost or not own.feasible):
            return unruled  # it is cheaper to pay the rules' prices
        return ruled

    return respond


def _foretold(outcome: Problem, plan: BitTable) -> BitTable:
    try:
        on = Operator(outcome, plan > 0, 0).on_forecast().on
    except NoDispatch:
        return plan  # whose nearest miss shows what it breaks
    return on.astype(np.uint8)


def _proven(
    system: System, coupling: Coupling | None, held: BitTable, best: Incumbent
) -> Incumbent:
    """By outer approximation: each answer adds tangents and lazy rows, until none is cheaper."""
    units, scale = np.arange(system.units), cost_scale(system)
    tangents, found, tried = Tangents(system, units, coupling=coupling), best, set()
    while found.on.tobytes() not in tried:
        tried.add(found.on.tobytes())
        tangents.touch(found.on, found.mw)
        model = Formulation(system, held, units, tangents, cost_scale=scale, coupling=coupling)
        highs = model.load(_EXACT, best.on)
        if run(highs) != highspy.HighsModelStatus.kOptimal:
            break
        if math.isclose(highs.getObjectiveValue() / scale, best.cost, rel_tol=_PROVEN):
            break
        on = model.commitment(np.array(highs.getSolution().col_value))
        found = Incumbent.dispatched(system, on, None, coupling)
        best = min(best, found, key=lambda each: each.cost)
    return best
