import os
from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import json_output, shown_notes
from wtuc_cli.cli.options import Jobs, Json, Out, Overrides, Quiet, Scheduler


def run(
    configs: Annotated[list[Path], typer.Argument(metavar="CONFIG...", help="Config files.")],
    out: Out = Path("results"),
    overrides: Overrides = None,
    runs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The number of runs in each experiment.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Annotated[
        bool, typer.Option("--force", help="Discard the stored runs and start again.")
    ] = False,
    redo_changed: Annotated[
        bool,
        typer.Option("--redo-changed", help="The same, but only for experiments that changed."),
    ] = False,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Run experiments. Running a config again does only the runs that are missing."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each run keeps to one CPU
    from wtuc_cli.cli.display.batch import BatchDisplay
    from wtuc_cli.cli.display.outcome import show_outcomes
    from wtuc_cli.cli.display.problem import show_problems
    from wtuc_cli.cli.stopping import stopped_promptly

    display = BatchDisplay(quiet=quiet, forced=force)
    with json_output(as_json) as document:
        with stopped_promptly(display.interrupted), display:
            from wtuc_cli.batch.runs import BatchOptions, run_batch
            from wtuc_cli.cli.display.records import outcome_record
            from wtuc_cli.results.configs import load_experiments

            settings = [*(overrides or ()), *([f"runs={runs}"] if runs else ())]
            with shown_notes() as notes:
                experiments = load_experiments(configs, settings, notes=notes)
            if not quiet:
                show_problems(experiments)
            options = BatchOptions(
                out, jobs, scheduler, force, may_fork=True, redo_changed=redo_changed
            )
            outcomes = run_batch(experiments, options, display)
        show_outcomes(outcomes, out)
        document["experiments"] = list(map(outcome_record, outcomes))
    raise typer.Exit(0 if all(outcome.succeeded for outcome in outcomes) else 1)
