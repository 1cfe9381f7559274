from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import note, quoted, say


def init(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write.")] = Path(),
) -> None:
    """Write configs, data and example algorithms to start from. No file is overwritten."""
    from wtuc_cli.config.starter import write_starter

    written, kept = write_starter(directory)
    for path in kept:
        note(f"note: {path} differs from the one shipped, and is kept as it is")
    say(f"Wrote {len(written)} files under configs, data and examples in {directory.absolute()}")
    say(f"Next: wtuc run {quoted(directory / 'configs' / 'nbabc_gc.yaml')}")
