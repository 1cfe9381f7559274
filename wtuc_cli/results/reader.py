"""Reads results folders. Nothing here loads an algorithm or a kernel."""

import contextlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.config.keys import kind_of
from wtuc_cli.config.migration import with_old_defaults
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.schema import Published
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.stored import Columns, stored_hourly, stored_rows, stored_schedule
from wtuc_cli.inputs.tables.options import listed
from wtuc_cli.inputs.yaml_file import read_yaml
from wtuc_cli.model.checker import Violation, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.proof import is_proven
from wtuc_cli.model.realisation import on_forecast
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.results import layout
from wtuc_cli.results.configs import load_stored
from wtuc_cli.results.details import RULE_COLUMNS
from wtuc_cli.results.manifest import SweepPoint, damaged, read_manifest
from wtuc_cli.results.records import HEADER, RunRecord, best_bound, best_record, read_records
from wtuc_cli.results.replays import Replay, read_outcome_costs, read_replay
from wtuc_cli.results.run_files import read_convergence

# Formats 1 and 2 stored no traits. These were all the algorithms of their releases.
_EARLIER_TRAITS = {
    "ga": Traits("GA"),
    "nbabc": Traits("NBABC"),
    "nbabc_ls": Traits("NBABC-LS"),
    "nbabc_gc": Traits("NBABC-GC"),
    "random_search": Traits("Random search"),
    "ruin_recreate": Traits("Ruin and recreate", own_evaluations=True),
    "lagrangian": Traits("Lagrangian", own_evaluations=True),
}


@dataclass(frozen=True, eq=False)
class StoredExperiment:
    """A results folder. The methods read further files, and raise InputError on a damaged one."""

    folder: Path
    name: str
    algorithm: str  # "exact" for the result of `wtuc solve`
    config: dict[str, Any]
    manifest: dict[str, Any]
    fingerprint: str  # equal for the same problem, whatever the names and order of its units
    planned_runs: int
    published: tuple[Published, ...]
    sweep: SweepPoint | None
    lower_bound: float | None  # of `wtuc solve`; a run's own is in its record
    runs: tuple[RunRecord, ...]  # the finished ones, in order
    failed_runs: tuple[int, ...]
    label: str | None = None  # the config's, if it gave one
    origin: dict[str, Any] = field(default_factory=dict)
    unused_columns: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # of the checks on values
    # By run: the first violation of a schedule that its release called feasible. `runs` does not.
    rejected: dict[int, Violation] = field(default_factory=dict)

    @property
    def best_run(self) -> RunRecord | None:
        """The run of `best_schedule.csv` and of the files beside it. It may be a rejected one."""
        as_stored = (
            replace(it, feasible=True) if it.run in self.rejected else it for it in self.runs
        )
        best = best_record(as_stored)
        return best and next(record for record in self.runs if record.run == best.run)

    @property
    def best_bound(self) -> float | None:
        return best_bound(self.runs) if self.lower_bound is None else self.lower_bound

    @property
    def proven(self) -> bool:
        best = best_record(self.runs)
        return best is not None and is_proven(best.cost, self.best_bound)

    @property
    def traits(self) -> Traits:
        declared = self.manifest.get("traits")
        return Traits(**declared) if declared else _EARLIER_TRAITS.get(self.algorithm, Traits())

    def source(self) -> ProblemSource:
        try:
            source = load_stored(self.folder / layout.CONFIG)
        except InputError as error:
            raise damaged(self.folder, error.messages[0]) from None
        if source.fingerprint != self.fingerprint:
            raise damaged(self.folder, "its config or inputs were changed after the runs")
        return source

    def problem(self) -> Problem:
        return self.source().problem

    def best_schedule(self, problem: Problem | None = None) -> Schedule | None:
        """That of `best_run`, in the rows of `problem()`, which may be passed in."""
        best = self.best_run
        if best is None:
            return None
        return stored_schedule(
            layout.schedule_path(self.folder, best.run), problem or self.problem()
        )

    def detail(self, name: str, required: Sequence[str] = ()) -> Columns | None:
        """One of `layout.DETAILS` by heading, if it is there for the best run."""
        path, ended = self.folder / name, (self.folder / layout.SUMMARY).exists()
        return stored_hourly(path, required) if ended and path.exists() else None

    def prices(self) -> tuple[NDArray[np.float64], NDArray[np.float64]] | None:
        """Of energy and of reserve by hour. Formats 1 and 2 have none."""
        columns = self.detail(layout.PRICES, ["energy_price", "reserve_price"])
        return (columns["energy_price"], columns["reserve_price"]) if columns else None

    def rules(self) -> list[dict[str, Any]]:
        """The rows of `rules.csv`, if it is there for the best run."""
        path = self.folder / layout.RULES
        if not (path.exists() and (self.folder / layout.SUMMARY).exists()):
            return []
        with stored_rows(path, RULE_COLUMNS) as rows:
            kinds = dict.fromkeys(RULE_COLUMNS, float) | {"rule": str, "first_hour": int}
            return [{name: kind(row[name]) for name, kind in kinds.items()} for row in rows]

    def outcome_costs(self, run: int) -> tuple[OutcomeCost, ...]:
        """A two-stage run's row for each scenario. Any other run has none."""
        return read_outcome_costs(layout.outcomes_path(self.folder, run))

    def replay(self) -> Replay | None:
        """That of the best schedule, if `wtuc replay` has begun one."""
        best = self.best_run
        return read_replay(self.folder, best.run) if best else None

    def convergence(self, run: int) -> NDArray[np.float64]:
        """Rows of cycle, evaluations, best cost (inf until feasible) and seconds (NaN in format 1).

        The result of `solve` has no rows.
        """
        return read_convergence(self.folder, run)


def is_results_folder(folder: Path) -> bool:
    """Whether wtuc wrote here: any one sign will do, as the others may be damaged."""
    signs = {layout.MANIFEST: b'"fingerprint"', layout.RECORDS: HEADER.encode()}
    for name, sign in signs.items():
        with contextlib.suppress(OSError), (folder / name).open("rb") as file:
            if sign in file.read(4096):
                return True
    return any(layout.run_files(folder))


def _never_begun(folder: Path) -> bool:
    """Whether a command stopped before it wrote the manifest, and so before any run."""
    if (folder / layout.MANIFEST).exists() or any(layout.run_files(folder)):
        return False
    return read_records(folder) == ({}, [])


def find_experiments(directory: Path) -> list[Path]:
    """The results folders at or under this directory, damaged ones too."""
    if not directory.is_dir():
        raise InputError(f"{directory} is not a folder. Give the folder that holds the results.")
    found, seen = [], set()
    for parent, children, files in os.walk(directory, followlinks=True):
        folder = Path(parent)
        if folder.resolve() in seen:
            children.clear()
            continue
        seen.add(folder.resolve())
        marked = {layout.MANIFEST, layout.RECORDS} & set(files) or is_results_folder(folder)
        if marked and not _never_begun(folder):
            found.append(folder)
        skipped = {
            layout.COMPARISON,
            *((layout.RUNS, layout.INPUTS) if folder in found[-1:] else ()),
        }
        children[:] = sorted(name for name in children if name not in skipped and name[0] != ".")
    return found


def find_all(places: Sequence[Path]) -> list[Path]:
    """Each results folder at or under these places once. There must be some."""
    folders = {folder.resolve(): folder for place in places for folder in find_experiments(place)}
    if not folders:
        raise InputError(f"no results in {', '.join(map(str, places))}")
    return list(folders.values())


def read_experiment(folder: Path) -> StoredExperiment:
    manifest = read_manifest(folder)
    records, faults = read_records(folder)
    if faults:
        raise damaged(folder, faults[0])
    try:
        config = read_yaml(folder / layout.CONFIG, notes=[], kind_of=kind_of, generated=True)
        published = tuple(Published(**each) for each in listed(config.get("published") or ()))
    except (InputError, ValidationError, TypeError):
        raise damaged(folder, f"{layout.CONFIG} cannot be read") from None
    logged = {int(name[1]) for name in layout.run_files(folder) if name[2] == "error.log"}
    stored = StoredExperiment(
        folder=folder,
        name=manifest.name,
        algorithm=manifest.algorithm,
        config=with_old_defaults(config, manifest.format_version),
        manifest=manifest.model_dump(mode="json"),
        fingerprint=manifest.fingerprint,
        planned_runs=manifest.planned_runs,
        published=published,
        sweep=manifest.sweep,
        lower_bound=manifest.lower_bound,
        label=manifest.label,
        origin=manifest.origin,
        unused_columns=manifest.unused_columns,
        warnings=tuple(manifest.warnings),
        runs=tuple(records[run] for run in sorted(records)),
        failed_runs=tuple(sorted(logged - records.keys())),
    )
    is_suspect = manifest.format_version == 3 and config.get("storage")
    return _checked_again(stored) if is_suspect else stored


def _checked_again(stored: StoredExperiment) -> StoredExperiment:
    """The checker of format 3 let a store move more than it holds, and charge from shed load."""
    problem, rejected = on_forecast(stored.problem()), {}
    for record in stored.runs:
        schedule = stored_schedule(layout.schedule_path(stored.folder, record.run), problem)
        if record.feasible and (broken := check(problem, schedule).violations):
            rejected[record.run] = broken[0]
    runs = (replace(it, feasible=False) if it.run in rejected else it for it in stored.runs)
    return replace(stored, runs=tuple(runs), rejected=rejected)
