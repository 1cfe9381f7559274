"""Keeps an experiment's runs as they finish, so that a batch can stop at any moment.

A run's files are put in place whole, and then its line is added to `runs.csv`. Only a run with a
whole line and whole files counts as finished; any other is done again, to the same numbers.
"""

from dataclasses import replace
from pathlib import Path

from wtuc_cli.batch.worker import Failure, Finished
from wtuc_cli.results import layout
from wtuc_cli.results.claim import (
    clear,
    earlier_manifest,
    remove_unfinished,
    resumable_manifest,
)
from wtuc_cli.results.description import Description
from wtuc_cli.results.manifest import Manifest
from wtuc_cli.results.records import RunRecord, read_records, records_csv
from wtuc_cli.results.summary import write_summary


class FolderWriter:
    """An experiment's folder, which the caller has locked."""

    def __init__(self, folder: Path, description: Description, force: bool) -> None:
        self.folder = folder
        self.records: dict[int, RunRecord] = {}
        self.failures: dict[int, str] = {}  # the last line of each log written in this batch
        self.warnings: list[str] = []
        self._description = description
        self._earlier = resumable_manifest(folder, description, force)
        self._requested = description.manifest.planned_runs

    def begin(self, hours: int) -> None:
        remove_unfinished(self.folder)
        if self._earlier:
            self._take_over(self._earlier, hours)
        else:
            clear(self.folder, earlier_manifest(self.folder, self._description), self._description)
        self._description.write(self.folder)
        if self.missing():
            (self.folder / layout.SUMMARY).unlink(missing_ok=True)
        self._write_records()

    def missing(self) -> list[int]:
        return [run for run in range(1, self._requested + 1) if run not in self.records]

    def add(self, run: int, result: Finished | Failure) -> None:
        log = layout.log_path(self.folder, run)
        if isinstance(result, Failure):
            layout.write_whole(log, result.log)
            self.failures[run] = result.reason
            return
        layout.write_whole(layout.schedule_path(self.folder, run), result.schedule_csv)
        layout.write_whole(layout.convergence_path(self.folder, run), result.convergence_csv)
        log.unlink(missing_ok=True)
        self.records[run] = result.record
        layout.append_line(self.folder / layout.RECORDS, result.record.line)

    def end(self) -> None:
        self._write_records()
        write_summary(self.folder, self._description.manifest, self.records.values())

    def _write_records(self) -> None:
        text = records_csv(self.records.values())
        layout.write_if_changed(self.folder / layout.RECORDS, text, durable=True)

    def _take_over(self, earlier: Manifest, hours: int) -> None:
        recorded, faults = read_records(self.folder)
        self.records = {r: record for r, record in recorded.items() if self._whole(r, hours)}
        if lost := len(recorded) - len(self.records):
            faults.append(f"the files of {lost} of its runs are missing or cut short")
        if faults and any(layout.run_files(self.folder)):
            self.warnings.append(f"{self.folder}: {faults[0]}; the runs affected are done again")
        current = self._description.manifest
        for package, version in current.versions.items():
            if (before := earlier.versions.get(package)) != version and self.missing():
                self.warnings.append(
                    f"{self.folder}: its first runs used {package} {before}, and the rest will "
                    f"use {version}; the numbers may differ from those of an unbroken batch"
                )
        update = {
            "planned_runs": max([self._requested, *self.records]),  # fewer runs discards none
            "sweep": current.sweep or earlier.sweep,
        }
        self._description = replace(self._description, manifest=earlier.model_copy(update=update))

    def _whole(self, run: int, hours: int) -> bool:
        """A power cut can leave a file in place before its text has reached the disk."""
        try:
            schedule = layout.schedule_path(self.folder, run).read_bytes()
            convergence = layout.convergence_path(self.folder, run).read_bytes()
        except FileNotFoundError:
            return False
        texts_end = all(
            text.endswith(b"\n") and b"\0" not in text for text in (schedule, convergence)
        )
        return texts_end and schedule.count(b"\n") > hours and convergence.count(b"\n") > 1
