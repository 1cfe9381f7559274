from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import note, say
from wtuc_cli.errors import InputError


def algorithms(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME]...", help="Only these. FILE.py:CLASS runs that file."),
    ] = None,
) -> None:
    """List the algorithms, with their parameters and defaults."""
    from wtuc_cli.algorithms.registry import algorithm_names, find_algorithm
    from wtuc_cli.cli.display.parameters import describe

    for name in names or algorithm_names():
        try:
            summary, parameters = describe(find_algorithm(name, Path()).load())
        except InputError as error:
            if names:
                raise
            note(f"warning: {name} cannot be loaded: {error}", style="yellow")
            continue
        say(f"{name}: {summary}" if summary else name)
        width = max(map(len, parameters), default=0)
        for setting, meaning in parameters.items():
            say(f"    {setting:<{width}}  {meaning}".rstrip())
        say("")
    if not names:
        say("Your own is named as FILE.py:CLASS; `wtuc init` writes one, examples/binary_pso.py.")
