"""The one way to write a results folder, for runs and proofs alike.

Each step replaces one file whole or adds one line, and the steps are so ordered that the folder is
true after every one. A run's files are put in place before its line in `runs.csv` vouches for
them. A new manifest comes after the config and inputs that it vouches for, and before any run.
"""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from wtuc_cli.config.names import PROBLEM_KEYS
from wtuc_cli.results import layout
from wtuc_cli.results.claim import earlier_manifest
from wtuc_cli.results.description import Description
from wtuc_cli.results.manifest import Manifest
from wtuc_cli.results.reader import is_results_folder
from wtuc_cli.results.records import RunRecord, best_record, records_csv, records_path
from wtuc_cli.results.replays import outcome_costs_csv
from wtuc_cli.results.run_files import Failure, Finished
from wtuc_cli.results.summary import summary_csv


class FolderWriter:
    """Writes in a folder that the caller has locked."""

    def __init__(self, folder: Path, description: Description, warn: Callable[[str], None]) -> None:
        self.folder = folder
        self.records: dict[int, RunRecord] = {}
        self.failures: dict[int, str] = {}  # the reason for each run that failed in this batch
        self._description, self._manifest, self._warn = description, description.manifest, warn

    def begin_afresh(self) -> None:
        """Discard any earlier results, and no other file."""
        folder = self.folder
        earlier, ours = earlier_manifest(folder, self._description), is_results_folder(folder)
        self._remove_unfinished()
        self._remove(layout.SUMMARY)
        layout.write_whole(folder / layout.RECORDS, self._records_csv())  # marks it as wtuc's
        if ours:
            self._remove(layout.WAITING_RECORDS, *layout.DETAILS, layout.BEST_SCHEDULE)
            self._remove(*layout.REPLAY_FILES)
            self._remove(*(f"{layout.RUNS}/{name[0]}" for name in layout.run_files(folder)))
            self._remove(layout.MANIFEST)
        self._remove_superseded(earlier)
        self._write_description()

    def begin_with(self, kept: Iterable[RunRecord], *, changing: bool) -> None:
        """Go on from these runs, which the folder holds for the same problem.

        The keys that only a replay reads may have changed, and that makes a replay void.
        """
        self.records = {record.run: record for record in kept}
        earlier = earlier_manifest(self.folder, self._description)
        self._remove_unfinished()
        replayed = (self.folder / layout.REPLAY_MANIFEST).exists()
        if replayed and earlier and _stated(earlier) != _stated(self._manifest):
            self._remove(*layout.REPLAY_FILES)
            self._warn(f"{self.folder}: its uncertainty or fast starts changed; replay it again")
        if changing:
            self._remove(layout.SUMMARY)
        self._write_records()
        self._write_description()
        self._remove_superseded(earlier)

    def add(self, run: int, result: Finished | Failure) -> None:
        if isinstance(result, Failure):
            layout.write_whole(layout.log_path(self.folder, run), result.log)
            self.failures[run] = result.reason
            return
        self._write_run(run, result, durable=False)
        self.records[run] = result.record
        try:
            layout.append_line(records_path(self.folder), result.record.line)
        except PermissionError:
            self._write_records()

    def keep_only(self, result: Finished) -> None:
        """Make this the folder's one run.

        A schedule and its line cannot change in one step. So where the run's number is taken, it
        first stands under the next one.
        """
        run = result.record.run
        for number in [run + 1, run] if run in self.records else [run]:
            self._write_run(number, result, durable=True)
            self.records = {number: replace(result.record, run=number)}
            self._write_records()
        others = (name for name in layout.run_files(self.folder) if int(name[1]) != run)
        self._remove(*(f"{layout.RUNS}/{name[0]}" for name in others))

    def end(self) -> None:
        """`summary.csv` comes last, and marks the end of a batch."""
        self._write_records()
        if best := best_record(self.records.values()):
            text = layout.schedule_path(self.folder, best.run).read_bytes().decode(errors="replace")
            if not layout.holds(self.folder / layout.BEST_SCHEDULE, text):
                self._remove(*layout.DETAILS, *layout.REPLAY_FILES)  # they describe the earlier one
                layout.write_whole(self.folder / layout.BEST_SCHEDULE, text)
        summary = summary_csv(self._manifest, self.records.values())
        layout.write_if_changed(self.folder / layout.SUMMARY, summary)

    def _write_description(self) -> None:
        for name in (layout.INPUTS, layout.RUNS):
            (self.folder / name).mkdir(exist_ok=True)
        for name, text in self._description.inputs.items():
            layout.write_if_changed(self.folder / layout.INPUTS / name, text)
        layout.write_if_changed(self.folder / layout.CONFIG, self._description.config_text())
        layout.write_if_changed(self.folder / layout.MANIFEST, self._manifest.text, durable=True)

    def _write_run(self, run: int, result: Finished, *, durable: bool) -> None:
        schedule_path = layout.schedule_path(self.folder, run)
        layout.write_whole(schedule_path, result.schedule_csv, durable=durable)
        layout.write_whole(layout.convergence_path(self.folder, run), result.convergence_csv)
        if result.outcome_costs:
            text = outcome_costs_csv(result.outcome_costs)
            layout.write_whole(layout.outcomes_path(self.folder, run), text, durable=durable)
        for name, text in result.priced.items():
            layout.write_whole(layout.run_path(self.folder, run, name), text)
        layout.log_path(self.folder, run).unlink(missing_ok=True)
        layout.checkpoint_path(self.folder, run).unlink(missing_ok=True)

    def _records_csv(self) -> str:
        return records_csv(self.records.values(), under_risk="risk" in self._manifest.settings)

    def _write_records(self) -> None:
        """Excel on Windows locks a file that it shows, so the lines may have to wait beside it."""
        text = self._records_csv()
        path, waiting = self.folder / layout.RECORDS, self.folder / layout.WAITING_RECORDS
        try:
            layout.write_if_changed(path, text, durable=True)
        except PermissionError:
            layout.write_whole(waiting, text, durable=True)
            self._warn(
                f"{path} cannot be written; it may be open in another program. Its rows are kept "
                f"in {waiting.name}, and move back when this command ends with the file closed."
            )
        else:
            waiting.unlink(missing_ok=True)

    def _remove(self, *names: str) -> None:
        for name in names:
            (self.folder / name).unlink(missing_ok=True)

    def _remove_superseded(self, earlier: Manifest | None) -> None:
        superseded = set(earlier.inputs if earlier else ()) - set(self._description.inputs)
        for path in list((self.folder / layout.INPUTS).glob("*")):
            if path.name in superseded:
                path.unlink()

    def _remove_unfinished(self) -> None:
        for place in (self.folder, self.folder / layout.RUNS, self.folder / layout.INPUTS):
            for path in place.glob(f"*{layout.UNFINISHED}"):
                with contextlib.suppress(OSError):
                    path.unlink()


def _stated(manifest: Manifest) -> list[object]:
    """The problem's settings and tables. An algorithm's file has no part in a replay."""
    tables = {name: mark for name, mark in manifest.inputs.items() if name.endswith(".csv")}
    return [tables, *map(manifest.settings.get, PROBLEM_KEYS)]
