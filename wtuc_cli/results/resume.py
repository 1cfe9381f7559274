"""Which of a folder's runs a batch may keep. The others are done again, to the same numbers."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from wtuc_cli.config.layers import leaves
from wtuc_cli.config.names import PROBLEM_KEYS
from wtuc_cli.config.sections.uncertainty import HISTORY_FILE, OUTCOMES_FILE
from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem
from wtuc_cli.results import layout
from wtuc_cli.results.claim import earlier_manifest, holds_runs
from wtuc_cli.results.description import Description
from wtuc_cli.results.manifest import Manifest
from wtuc_cli.results.records import read_records
from wtuc_cli.results.run_files import are_whole
from wtuc_cli.results.writer import FolderWriter
from wtuc_cli.text import first_few

Redo = Literal["none", "changed", "all"]  # the experiments whose stored runs may be discarded

# The keys and inputs that have no part in a plan on the forecast.
_FOR_OUTCOMES_ALONE = ("uncertainty.", "system.fast_start", HISTORY_FILE, OUTCOMES_FILE)
_CHOICES = "Add {} to discard them and start again, or keep both with another name or --out."


def resumable_manifest(
    folder: Path, description: Description, redo: Redo, tell: Callable[[str], None] = lambda _: None
) -> Manifest | None:
    """The manifest of the runs to go on from, or None to start afresh. Changes nothing."""
    earlier = earlier_manifest(folder, description)
    changes = list(_differences(earlier, description.manifest)) if earlier else None
    if redo == "all" or (changes != [] and not holds_runs(folder)):
        return None
    if changes is None:
        damage = f"its {layout.MANIFEST} is missing or damaged"
        raise InputError(f"{folder} holds runs, but {damage}. {_CHOICES.format('--force')}")
    if changes and redo == "changed":
        tell(f"{folder} starts again: {first_few(changes, 3)}")
        return None
    if changes:
        listed = "".join(f"\n  {change}" for change in changes)
        choices = _CHOICES.format("--redo-changed (or --force, for every experiment)")
        raise InputError(f"{folder} holds runs of a different experiment:{listed}\n{choices}")
    return earlier


def begin_batch(
    folder: Path,
    description: Description,
    earlier: Manifest | None,
    problem: Problem,
    warn: Callable[[str], None],
) -> FolderWriter:
    """A writer that holds the whole runs of `earlier`, as `resumable_manifest` gave it."""
    if earlier is None:
        writer = FolderWriter(folder, description, warn)
        writer.begin_afresh()
        return writer
    recorded, faults = read_records(folder)
    kept = {run: record for run, record in recorded.items() if are_whole(folder, run, problem)}
    if lost := len(recorded) - len(kept):
        faults.append(f"the files of {lost} of its runs are missing or cut short")
    if faults and any(layout.run_files(folder)):
        warn(f"{folder}: {faults[0]}; the runs affected are done again")
    current = description.manifest
    unfinished = any(run not in kept for run in range(1, current.planned_runs + 1))
    for package, version in current.versions.items():
        if (before := earlier.versions.get(package)) != version and unfinished:
            warn(
                f"{folder}: its first runs used {package} {before}, and the rest will "
                f"use {version}; the numbers may differ from those of an unbroken batch"
            )
    update = {
        "planned_runs": max([current.planned_runs, *kept]),  # asking for fewer discards none
        "label": current.label,
        "settings": current.settings,  # these differ only in what a replay reads
        "inputs": current.inputs,
        # A stored config knows neither of these.
        "sweep": current.sweep or earlier.sweep,
        "unused_columns": current.unused_columns or earlier.unused_columns,
    }
    manifest = earlier.model_copy(update=update)
    writer = FolderWriter(folder, replace(description, manifest=manifest), warn)
    writer.begin_with(kept.values(), changing=unfinished or bool(faults))
    return writer


def _differences(old: Manifest, new: Manifest) -> Iterator[str]:
    before, after = _flat_settings(old), _flat_settings(new)
    in_outcomes = {"scenarios", "rolling"} & {*old.settings, *new.settings}
    spared = () if in_outcomes or old.fingerprint != new.fingerprint else _FOR_OUTCOMES_ALONE
    for key in before | after:
        if before.get(key) != after.get(key) and not key.startswith(spared):
            was, now = (values.get(key, "not set") for values in (before, after))
            yield f"{key} was {was}, and is now {now}"
    for name, digest in new.inputs.items():
        if old.inputs.get(name, digest) != digest and name.endswith(".csv") and name not in spared:
            yield f"the {Path(name).stem} data differ from the stored {layout.INPUTS}/{name}"
    if old.algorithm == new.algorithm and old.algorithm_digest != new.algorithm_digest:
        yield f"the source code of the algorithm {new.algorithm} has changed"


def _flat_settings(manifest: Manifest) -> dict[str, str]:
    settings: dict[str, Any] = {"name": manifest.name, **manifest.settings}
    for key in PROBLEM_KEYS:
        if isinstance(settings.get(key), list):
            settings[key] = dict(enumerate(settings[key]))
    flat = {".".join(key): _as_yaml(value) for key, value in leaves(settings)}
    return flat | {"the version of wtuc": manifest.versions.get("wtuc", "unknown")}


def _as_yaml(value: object) -> str:
    return (
        "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    )
