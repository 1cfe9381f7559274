"""What `wtuc check` prints."""

import json
import math
from dataclasses import asdict

from wtuc_cli.cli.console import plain_table, say, show_table
from wtuc_cli.model.checker import Verdict
from wtuc_cli.text import dollars, printable


def show_json(verdict: Verdict) -> None:
    violations = [asdict(violation) for violation in verdict.violations]
    fields = {"feasible": verdict.feasible, "cost": verdict.cost, "violations": violations}
    print(json.dumps(fields, indent=2))


def show_verdict(verdict: Verdict, tolerance_mw: float) -> None:
    count = len(verdict.violations)
    if count:
        table = plain_table(["rule", "unit"], ["hour", "value", "limit"])
        for each in verdict.violations:
            figures = (f"{round(figure, 6):,.12g}" for figure in (each.value, each.limit))
            table.add_row(each.rule, printable(each.unit or "-"), str(each.hour), *figures)
        show_table(table)
        say("")
    found = f"Infeasible: {count:,} violation{'s' * (count > 1)}" if count else "Feasible"
    say(f"{found}, at a tolerance of {tolerance_mw:g} MW.")
    costs = {kind: math.fsum(hourly) for kind, hourly in asdict(verdict.costs).items()}
    for kind, cost in (costs | {"total": verdict.cost}).items():
        if cost or kind != "shutdowns":
            say(f"  {kind:<10}{dollars(cost):>18}")
