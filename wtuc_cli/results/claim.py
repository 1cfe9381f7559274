"""Taking charge of a results folder: the lock, the refusal to mix, and clearing it."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from wtuc_cli.config.layers import leaves
from wtuc_cli.errors import InputError
from wtuc_cli.results import layout
from wtuc_cli.results.description import Description
from wtuc_cli.results.manifest import Manifest, NewerFormatError, read_manifest
from wtuc_cli.results.reader import is_results_folder
from wtuc_cli.results.records import HEADER, read_records

_TOP_FILES = (layout.MANIFEST, layout.CONFIG, layout.RECORDS, layout.SUMMARY, layout.BEST_SCHEDULE)
_CHOICES = "Add --force to discard them and start again, or keep both with another name or --out."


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


def resumable_manifest(folder: Path, description: Description, force: bool) -> Manifest | None:
    """The manifest of the runs to go on from, or None to start afresh. Changes nothing."""
    earlier = earlier_manifest(folder, description)
    changes = list(_differences(earlier, description.manifest)) if earlier else None
    if force or (changes != [] and not holds_runs(folder)):
        return None
    if changes is None:
        raise InputError(
            f"{folder} holds runs, but its {layout.MANIFEST} is missing or damaged. {_CHOICES}"
        )
    if changes:
        listed = "".join(f"\n  {change}" for change in changes)
        raise InputError(f"{folder} holds runs of a different experiment:{listed}\n{_CHOICES}")
    return earlier


def holds_runs(folder: Path) -> bool:
    stored = (name for name in layout.run_files(folder) if name[2] != "error.log")
    return any(stored) or bool(read_records(folder)[0])


def _differences(old: Manifest, new: Manifest) -> Iterator[str]:
    before, after = _flat_settings(old), _flat_settings(new)
    for key in before | after:
        if before.get(key) != after.get(key):
            was, now = (values.get(key, "not set") for values in (before, after))
            yield f"{key} was {was}, and is now {now}"
    for name, digest in new.inputs.items():
        if old.inputs.get(name, digest) != digest and name.endswith(".csv"):
            yield f"the {Path(name).stem} data differ from the stored {layout.INPUTS}/{name}"
    if old.algorithm == new.algorithm and old.algorithm_digest != new.algorithm_digest:
        yield f"the source code of the algorithm {new.algorithm} has changed"


def _flat_settings(manifest: Manifest) -> dict[str, str]:
    settings: dict[str, Any] = {"name": manifest.name, **manifest.settings}
    if isinstance(settings.get("wind"), list):
        settings["wind"] = dict(enumerate(settings["wind"]))
    flat = {".".join(key): _as_yaml(value) for key, value in leaves(settings)}
    return flat | {"the version of wtuc": manifest.versions.get("wtuc", "unknown")}


def _as_yaml(value: object) -> str:
    return (
        "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    )


def clear(folder: Path, earlier: Manifest | None, description: Description) -> None:
    """Remove the earlier results and nothing else. The records go first, as they vouch for all."""
    if not is_results_folder(folder):
        return
    (folder / layout.SUMMARY).unlink(missing_ok=True)
    layout.write_whole(folder / layout.RECORDS, f"{HEADER}\n")
    (folder / layout.BEST_SCHEDULE).unlink(missing_ok=True)
    for name in list(layout.run_files(folder)):
        (folder / layout.RUNS / name[0]).unlink()
    unused = set(earlier.inputs if earlier else ()) - set(description.inputs)
    for path in (folder / layout.INPUTS).glob("*"):
        if path.name in unused:
            path.unlink()


def remove_unfinished(folder: Path) -> None:
    for place in (folder, folder / layout.RUNS, folder / layout.INPUTS):
        for path in place.glob(f"*{layout.UNFINISHED}"):
            path.unlink()
