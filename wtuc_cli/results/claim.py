"""Taking charge of a results folder: the lock, and the refusal to overwrite others' files."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from wtuc_cli.errors import InputError
from wtuc_cli.results import layout
from wtuc_cli.results.description import Description
from wtuc_cli.results.manifest import Manifest, NewerFormatError, read_manifest
from wtuc_cli.results.reader import is_results_folder
from wtuc_cli.results.records import read_records

_TOP_FILES = (layout.MANIFEST, layout.CONFIG, layout.RECORDS, layout.SUMMARY, layout.BEST_SCHEDULE)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system drops the lock when its holder dies, so a crash leaves nothing to clean up."""
    lock = FileLock(folder / layout.LOCK, timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder} is in use by another wtuc process; wait for it, or use another name or --out"
        ) from None
    except (PermissionError, FileExistsError, NotADirectoryError) as error:
        raise InputError(
            f"{folder} cannot be a results folder ({error.strerror}); choose another --out"
        ) from None
    try:
        yield
    finally:
        lock.release()


def earlier_manifest(folder: Path, description: Description) -> Manifest | None:
    """The manifest already there, if sound. Raises if the folder is not wtuc's to write in."""
    if is_results_folder(folder):
        try:
            return read_manifest(folder)
        except NewerFormatError:
            raise
        except InputError:
            return None
    for name in (*_TOP_FILES, *(f"{layout.INPUTS}/{name}" for name in description.inputs)):
        if (folder / name).exists():
            raise InputError(
                f"{folder} is not a results folder, and its {name} would be overwritten; "
                "choose another name or --out"
            )
    return None


def holds_runs(folder: Path) -> bool:
    stored = (name for name in layout.run_files(folder) if name[2] != "error.log")
    return any(stored) or bool(read_records(folder)[0])
