"""A rolling run: any algorithm plans window after window, and the first hours of each are kept."""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.record import RunResult
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, Violation, check
from wtuc_cli.model.holds import hold_conflicts
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.schedule import Schedule, completed, curtailed_mw
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.operator.operator import NoDispatch, Operator
from wtuc_cli.solver.outlook.charges import FutureCosts, charged
from wtuc_cli.solver.outlook.horizons import outlook
from wtuc_cli.solver.prices import Prices, dispatch_prices
from wtuc_cli.text import first_few
from wtuc_cli.uncertainty.history import DAY_H
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.sources import as_forecast
from wtuc_cli.uncertainty.windows import State, state_after

Tables = dict[str, NDArray]  # each by row and hour: those of a schedule, and its prices

_NAMES_SHOWN = 5


class InfeasibleWindow(Exception):
    def __init__(self, problem: Problem, first: int, cause: str) -> None:
        hours = f"hours {first + 1:,} to {first + problem.hours:,}"
        super().__init__(f"day {first // DAY_H + 1} (the window of {hours}): {cause}")


@dataclass(frozen=True)
class Progress:
    """The hours that are kept so far. A run can go on from any of these."""

    parts: tuple[Tables, ...] = ()
    state: State | None = None
    hours: int = 0
    evaluations: int = 0
    seconds: float = 0.0

    def tables(self) -> Tables:
        return {name: np.hstack([part[name] for part in self.parts]) for name in self.parts[0]}

    def result(self, rolling: Rolling) -> tuple[RunResult, Prices]:
        """Of a whole run, for the problem on what came. Its trace is one row, with no cost yet."""
        tables, windows = self.tables(), math.ceil(self.hours / rolling.step_h)
        schedule = Schedule(*(tables.get(field.name) for field in fields(Schedule)))  # type: ignore[arg-type]
        trace = [(windows, self.evaluations, -math.inf, self.seconds)]
        rules = rolling.forecast.rules
        by_period = tuple(map(_shadow_prices, rules, tables["rule_prices"], tables["rule_values"]))
        prices = Prices(
            tables["prices"], tables.get("bus_prices"), by_period, tables.get("line_prices")
        )
        return RunResult(schedule, self.evaluations, self.seconds, trace), prices


def _shadow_prices(rule: Rule, kept_prices: NDArray, values: NDArray) -> NDArray:
    """By period: its mean value in the windows that it outlasted, or else its price when kept."""
    prices = []
    for first, end in itertools.pairwise((0, *rule.period_ends)):
        known = values[first:end][~np.isnan(values[first:end])]
        prices.append(known.mean() if len(known) else kept_prices[end - 1])
    return np.array(prices)


def typical_windows(rolling: Rolling) -> list[Problem]:
    """A window of each kind that the algorithm may be given, from which its kernels are known."""
    window = rolling.window(0)
    windows = [rolling.to_plan(window, 0)]
    if rolling.came is not None and not rolling.scenarios:
        windows.append(replace(window, penalties=window.penalties.completed()))
    return windows


def roll(
    rolling: Rolling, plan: Callable[[Problem, int], RunResult], done: Progress
) -> Iterator[Progress]:
    """The progress after each further window. `plan` is given the window and its first hour."""
    for first in range(done.hours, rolling.forecast.hours, rolling.step_h):
        started, window = time.perf_counter(), rolling.window(first, done.state)
        kept_h = min(rolling.step_h, window.hours)
        if conflict := next(hold_conflicts(window, first), None):
            raise InfeasibleWindow(window, first, f"{conflict}; give rolling more look_ahead_h")
        later = outlook(rolling, first, done.state)
        problem = charged(window, later)
        result = _planned(rolling, plan, problem, first)
        if rolling.came is None:
            schedule, prices = _on_forecast(problem, result.schedule, kept_h)
        else:
            problem, schedule, prices = _on_what_came(rolling, problem, first, result.schedule)
        problem = replace(problem, rules=window.rules)
        tables = _tables(problem, schedule, prices, kept_h)
        tables["rule_values"] = _rule_values(rolling, first, later)[:, :kept_h]
        done = Progress(
            (*done.parts, tables),
            state_after(problem, schedule, kept_h, done.state),
            first + kept_h,
            done.evaluations + result.evaluations,
            done.seconds + time.perf_counter() - started,
        )
        yield done


def _planned(
    rolling: Rolling, plan: Callable[[Problem, int], RunResult], problem: Problem, first: int
) -> RunResult:
    """The wind that came may have left the units where no plan can meet the load and the reserve.
    The window is then planned again, with the prices that the operator pays for a miss.
    """
    result = plan(rolling.to_plan(problem, first), first)
    if rolling.scenarios:  # such a plan has no outputs, and a price on every rule
        return result
    broken = check(problem, result.schedule, STRICT_TOLERANCE_MW).violations
    priced = replace(problem, penalties=problem.penalties.completed())
    if broken and rolling.came is not None and priced.penalties != problem.penalties:
        again = _planned(rolling, plan, priced, first)
        return replace(again, evaluations=result.evaluations + again.evaluations)
    _require_none(broken, problem, first)
    return result


def _on_forecast(problem: Problem, plan: Schedule, kept_h: int) -> tuple[Schedule, Prices]:
    """A plan stands as it is, unless its stores might take what it curtails.

    It has no cause to fill them for hours beyond its window.
    """
    if problem.stores and curtailed_mw(problem, plan)[:kept_h].max() > ROUNDING_MW:
        schedule, prices = Operator(problem, plan.on, 0).run(problem, priced=True)
        if prices and check(problem, schedule, STRICT_TOLERANCE_MW).feasible:
            return schedule, prices
    return plan, dispatch_prices(problem, plan)


def _on_what_came(
    rolling: Rolling, problem: Problem, first: int, plan: Schedule
) -> tuple[Problem, Schedule, Prices]:
    uncertain = rolling.to_operate(problem, first)
    came, kept_h = in_scenario(uncertain, 0), min(rolling.step_h, problem.hours)
    try:
        operator = Operator(as_forecast(uncertain), plan.on, rolling.uncertainty.correlation)
        schedule, prices = operator.run(came, kept_h, priced=True)
    except NoDispatch as error:
        raise InfeasibleWindow(problem, first, str(error)) from None
    assert prices is not None
    broken = check(came, schedule, STRICT_TOLERANCE_MW).violations
    _require_none(tuple(each for each in broken if each.hour <= kept_h), came, first)
    return came, schedule, prices


def _tables(problem: Problem, schedule: Schedule, prices: Prices, kept_h: int) -> Tables:
    rules = zip(problem.rules, prices.rules, strict=False)  # those of the outlook come last
    by_hour = [np.repeat(own, np.diff([0, *rule.period_ends])) for rule, own in rules]
    tables = vars(completed(problem, schedule)) | {
        "prices": prices.hourly,
        "bus_prices": prices.buses,
        "line_prices": prices.lines,
        "rule_prices": np.reshape(by_hour, (-1, problem.hours)),
    }
    return {name: each[:, :kept_h].copy() for name, each in tables.items() if each is not None}


def _rule_values(rolling: Rolling, first: int, later: FutureCosts) -> NDArray:
    """By rule and hour of the window: the value of a period that outlasts it, and else NaN."""
    last, rules = rolling.window_end(first), rolling.forecast.rules
    values = np.full((len(rules), last - first), np.nan)
    for row, rule in enumerate(rules):
        period_first = max(end for end in (0, *rule.period_ends) if end <= last)
        values[row, max(0, period_first - first) :] = later.rule_values.get(rule.name, 0.0)
    return values


def _require_none(violations: tuple[Violation, ...], problem: Problem, first: int) -> None:
    if not violations:
        return
    worst = violations[0]
    rule = f"{worst.rule} of {worst.unit}" if worst.unit else worst.rule
    cause = (
        f"no feasible schedule was found; the nearest breaks the rule {rule} in hour "
        f"{first + worst.hour:,}, with {worst.value:,.6g} against {worst.limit:,.6g}"
    )
    state, kind = ("on", "up") if worst.value > worst.limit else ("off", "down")
    if locked := [u.name for u in problem.units if getattr(u, f"locked_{state}_h") >= worst.hour]:
        cause += f", while minimum {kind} times keep {first_few(locked, _NAMES_SHOWN)} {state}"
    remedy = "give rolling more look_ahead_h, or the rule a price in system.penalties"
    raise InfeasibleWindow(problem, first, f"{cause}; {remedy}")
