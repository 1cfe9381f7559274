"""What `wtuc check` prints."""

import math
from dataclasses import asdict
from typing import Any

from wtuc_cli.cli.console import plain_table, say, show_table
from wtuc_cli.model.checker import Verdict
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.results.details import shortfall_columns, tonne_columns
from wtuc_cli.text import counted, dollars, printable

_ALWAYS_SHOWN = ("fuel", "starts", "wind", "total")


def verdict_record(problem: Problem, schedule: Schedule, verdict: Verdict) -> dict[str, Any]:
    record: dict[str, Any] = {"feasible": verdict.feasible, "cost": verdict.cost}
    record["violations"] = [asdict(violation) for violation in verdict.violations]
    if problem.penalties or problem.emission_price is not None or problem.rules or problem.network:
        record["costs"] = _totals(verdict)
    if problem.penalties:
        record["shortfalls"] = _shortfall_rows(verdict)
    if problem.emission_price is not None:
        by_unit = tonne_columns(problem, schedule).items()
        record["tonnes"] = {name: round(math.fsum(hourly), 6) for name, hourly in by_unit}
    return record


def show_verdict(
    problem: Problem, schedule: Schedule, verdict: Verdict, tolerance_mw: float
) -> None:
    count = len(verdict.violations)
    if count:
        table = plain_table(["rule", "unit"], ["hour", "value", "limit"])
        for each in verdict.violations:
            figures = map(_figure, (each.value, each.limit))
            table.add_row(each.rule, printable(each.unit or "-"), str(each.hour), *figures)
        show_table(table)
        say("")
    if rows := _shortfall_rows(verdict):
        say("Shortfalls, which are priced at their penalties:")
        table = plain_table([], list(rows[0]))
        for row in rows:
            table.add_row(*map(_figure, row.values()))
        show_table(table)
        say("")
    if missed := [each for each in verdict.rules if each.miss and each.period.price is not None]:
        say("Rules that are missed, at their prices:")
        table = plain_table(["rule"], ["first hour", "value", "limit"])
        for rule in missed:
            figures = map(_figure, (rule.period.first + 1, rule.value, rule.limit))
            table.add_row(printable(rule.rule), *figures)
        show_table(table)
        say("")
    found = f"Infeasible: {counted(count, 'violation')}" if count else "Feasible"
    say(f"{found}, at a tolerance of {tolerance_mw:g} MW.")
    if problem.scenarios is not None:
        scenarios = counted(len(problem.scenarios), "scenario")
        weighted = ", and the costs are weighted for risk" if problem.risk else ""
        say(f"Costs and shortfalls are the commitment's means over {scenarios}{weighted}.")
    for kind, cost in (_totals(verdict) | {"total": verdict.cost}).items():
        if cost or kind in _ALWAYS_SHOWN:
            say(f"  {kind:<10}{dollars(cost):>18}")
    if problem.emission_price is not None:
        say(f"It emits {verdict.tonnes:,.2f} t.")


def _totals(verdict: Verdict) -> dict[str, float]:
    return {kind: math.fsum(hourly) for kind, hourly in vars(verdict.costs).items()}


def _shortfall_rows(verdict: Verdict) -> list[dict[str, float]]:
    columns = shortfall_columns(verdict.shortfalls)
    hours = enumerate(zip(*columns.values(), strict=True), start=1)
    return [{"hour": hour, **dict(zip(columns, mw, strict=True))} for hour, mw in hours if any(mw)]


def _figure(figure: float) -> str:
    return f"{round(figure, 6):,.12g}"
