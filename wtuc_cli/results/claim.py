"""The refusal to overwrite files that are not wtuc's."""

from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.results import layout
from wtuc_cli.results.description import Description
from wtuc_cli.results.manifest import Manifest, NewerFormatError, read_manifest
from wtuc_cli.results.reader import is_results_folder
from wtuc_cli.results.records import read_records

_TOP_FILES = (layout.MANIFEST, layout.CONFIG, layout.RECORDS, layout.SUMMARY, layout.BEST_SCHEDULE)


def earlier_manifest(folder: Path, description: Description) -> Manifest | None:
    """The manifest already there, if sound. Raises if the folder is not wtuc's to write in."""
    if is_results_folder(folder):
        try:
            return read_manifest(folder)
        except NewerFormatError:
            raise
        except InputError:
            return None
    for name in (
        *_TOP_FILES,
        *layout.DETAILS,
        *layout.REPLAY_FILES,
        *(f"{layout.INPUTS}/{name}" for name in description.inputs),
    ):
        if (folder / name).exists():
            raise InputError(
                f"{folder} is not a results folder, and its {name} would be overwritten; "
                "choose another name or --out"
            )
    return None


def holds_runs(folder: Path) -> bool:
    stored = (
        name for name in layout.run_files(folder) if name[2] not in ("error.log", layout.CHECKPOINT)
    )
    return any(stored) or bool(read_records(folder)[0])
