from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import note, quoted, say
from wtuc_cli.errors import InputError

_PACKAGE = Path(__file__).parents[1]
_PATTERNS = ("configs/**/*.yaml", "data/**/*.csv", "data/*.md", "examples/*.py")


def init(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write.")] = Path(),
) -> None:
    """Write configs, data and example algorithms to start from. No file is overwritten."""
    written, kept = _write_starter(directory)
    for path in kept:
        note(f"note: {path} differs from the one shipped, and is kept as it is")
    say(f"Wrote {len(written)} files under configs, data and examples in {directory.absolute()}")
    say(f"Next: wtuc run {quoted(directory / 'configs' / 'nbabc_gc.yaml')}")


def _write_starter(directory: Path) -> tuple[list[Path], list[Path]]:
    """The files written, and those left alone because they exist with other contents."""
    # A wheel carries them inside the package; a checkout has them beside it.
    source = _PACKAGE / "_starter" if (_PACKAGE / "_starter").is_dir() else _PACKAGE.parent
    written, kept = [], []
    for original in sorted(path for pattern in _PATTERNS for path in source.glob(pattern)):
        target, content = directory / original.relative_to(source), original.read_bytes()
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise InputError(f"{target.parent} cannot be a folder: a file is in the way") from None
        if not (target.exists() or target.is_symlink()):
            target.write_bytes(content)
            written.append(target)
        elif not target.is_file() or target.read_bytes() != content:
            kept.append(target)
    return written, kept
