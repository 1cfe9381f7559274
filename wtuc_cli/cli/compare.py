import contextlib
from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import json_output, note, say, stderr, stdout
from wtuc_cli.cli.options import Json

_PIPE_SIZE = 1_000, 25  # a log keeps every column


def compare(
    directories: Annotated[
        list[Path],
        typer.Argument(metavar="DIR...", help="Results folders, or folders that hold them."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write.", show_default="<first DIR>/comparison"),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Also write the tables and figures of each problem.")
    ] = False,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show only where the report is.")] = False,
    as_json: Json = False,
) -> None:
    """Compare results: statistics, tables, figures and an HTML report."""
    from wtuc_cli.cli.stopping import stopped_promptly

    with stopped_promptly(lambda: note("Interrupted. Compare again to get a whole report.")):
        from wtuc_cli.report.formats.folder import write_comparison
        from wtuc_cli.report.formats.terminal import report_lines

        with contextlib.nullcontext() if quiet else stderr.status("Comparing"):
            report, folder = write_comparison(directories, out, full=full)
    width, height = stdout.size if stdout.is_terminal else _PIPE_SIZE
    with json_output(as_json) as document:
        lines = [] if quiet else report_lines(report, width, height)
        say("\n".join([*lines, f"Report: {folder / 'report.html'}"]))
        document |= {name: frame.to_dict("records") for name, frame in report.data.items()}
        document["answers"] = {section.title: section.answer for section in report.questions}
        document |= {"folder": folder, "errors": report.damage}
    for message in report.damage:
        note(f"error: {message}", style="red")
    if report.damage:
        raise typer.Exit(1)
