from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import announce_compiling, shown_notes
from wtuc_cli.cli.options import Config, Overrides, finite


def check(
    config: Config,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A table of MW, or of zeros and ones.")
    ],
    overrides: Overrides = None,
    tolerance: Annotated[
        float, typer.Option(metavar="MW", min=0, callback=finite, help="Allowed in every rule.")
    ] = 0.01,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
) -> None:
    """Check a schedule against every rule, and price it. A commitment is dispatched first."""
    from wtuc_cli.cli.display.verdict import show_json, show_verdict
    from wtuc_cli.config.problems import load_problem
    from wtuc_cli.inputs.schedules import read_schedule
    from wtuc_cli.model import checker
    from wtuc_cli.results.verdicts import as_dispatched

    with shown_notes() as notes:
        problem = load_problem(config, overrides or (), notes=notes, adequate=False).problem
        given = read_schedule(schedule, problem, notes=notes)
        dispatched = as_dispatched(problem, given, announce_compiling)
        if dispatched is not given:
            notes.append(f"{schedule}: read as a commitment, and given its cheapest dispatch")
    verdict = checker.check(problem, dispatched, tolerance)
    if as_json:
        show_json(verdict)
    else:
        show_verdict(verdict, tolerance)
    raise typer.Exit(0 if verdict.feasible else 1)
