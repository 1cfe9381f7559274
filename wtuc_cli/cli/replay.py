import os
from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import json_output, shown_notes, warn
from wtuc_cli.cli.options import Jobs, Json, Overrides, Quiet, Scheduler
from wtuc_cli.errors import InputError


def replay(
    results: Annotated[list[Path], typer.Argument(metavar="RESULTS...", help="Results folders.")],
    outcomes: Annotated[
        str | None,
        typer.Option(
            metavar="N|FILE",
            help="How many outcomes to draw, or a file of them.",
            show_default="200 or as many as are stored; or all of uncertainty.file",
        ),
    ] = None,
    foresight: Annotated[
        bool,
        typer.Option("--foresight", help="Dispatch with each whole outcome in view, as a bound."),
    ] = False,
    silence: Annotated[
        list[str] | None,
        typer.Option(metavar="CHECK", help="Accept a file of outcomes that fails this check."),
    ] = None,
    overrides: Overrides = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Annotated[
        bool, typer.Option("--force", help="Discard the stored replays and start again.")
    ] = False,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Operate each experiment's best schedule in wind that it has not seen. It resumes."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each worker keeps to one CPU
    from wtuc_cli.cli.display.batch import BatchDisplay
    from wtuc_cli.cli.display.replay import replay_record, show_replays
    from wtuc_cli.cli.stopping import stopped_promptly

    wanted = None if outcomes is None else _count_or_file(outcomes)
    display = BatchDisplay(quiet=quiet, forced=force, thing="outcome")
    with stopped_promptly(display.interrupted), display:
        from wtuc_cli.batch.replay.plans import NothingToReplayError, Request
        from wtuc_cli.batch.replay.work import prepare_replays, refusals, run_replays
        from wtuc_cli.batch.runs import BatchOptions

        request = Request(wanted, tuple(overrides or ()), foresight, force, tuple(silence or ()))
        with shown_notes() as notes:
            replays = prepare_replays(results, request, notes)
        options = BatchOptions(jobs=jobs, scheduler=scheduler, may_fork=True)
        folders = run_replays(replays, options, display)
    for line in refusals(replays.refused):
        warn(line)
    records = list(map(replay_record, folders))
    with json_output(as_json) as document:
        show_replays(records, results)
        document["experiments"] = records
        document["not_replayed"] = {str(f): str(error) for f, error in replays.refused.items()}
    sound = all(isinstance(error, NothingToReplayError) for error in replays.refused.values())
    raise typer.Exit(0 if sound else 1)


def _count_or_file(text: str) -> int | Path:
    if text.isdecimal() and len(text) < 20 and int(text) > 0:
        return int(text)
    if not os.path.exists(text.partition("#")[0]) and not os.path.exists(text):  # noqa: PTH110
        raise InputError(f"--outcomes {text}: give a whole number over 0, or a file that exists")
    return Path(text)
