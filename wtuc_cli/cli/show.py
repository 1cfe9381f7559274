from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import json_output, shown_notes
from wtuc_cli.cli.files import require_writable, save_picture
from wtuc_cli.cli.options import Config, Json, Overrides
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.remarks import Caveat


def show(
    config: Config,
    overrides: Overrides = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the load and the merit order: .png, .pdf or .svg."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Print the problem as it was read: each quantity, its range, and where it came from."""
    from wtuc_cli.cli.display.overview import overview_document, show_overview
    from wtuc_cli.config.problems import files_named
    from wtuc_cli.inputs.adequacy import require_adequate
    from wtuc_cli.results.configs import load_first_problem

    with json_output(as_json) as document, shown_notes() as notes:
        if plot:
            require_writable(files_named(config, overrides or ()), plot=plot)
        first, count = load_first_problem(config, overrides or (), notes=notes)
        if count > 1:
            notes.append(
                f"{config}: this is the first of {count:,} problems; --set chooses another"
            )
        for check, text in first.source.warnings:
            notes.append(Caveat(f"{text} (this stops a run until `system.silence` names {check})"))
        try:
            require_adequate(first.source.stated)
        except InputError as error:
            notes += map(Caveat, error.messages)
        document |= overview_document(first, notes)
        show_overview(document)
    if plot:
        from wtuc_cli.report.figures.fleet import fleet_picture

        save_picture(plot, fleet_picture(first.source.stated, plot.suffix.lower()[1:]))
