"""What `wtuc run` shows: a bar on a terminal, plain lines in a log, and the closing summary."""

from __future__ import annotations

import time
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from rich import progress

from wtuc_cli.batch.observer import Observer
from wtuc_cli.cli.console import (
    announce_compiling,
    note,
    plain_table,
    quoted,
    say,
    show_table,
    stderr,
)
from wtuc_cli.cli.problem_display import unused_columns
from wtuc_cli.results import layout
from wtuc_cli.text import printable

if TYPE_CHECKING:
    from wtuc_cli.batch.runs import Outcome

_FAILURES_SHOWN = 3  # for each experiment
_LONGEST_SILENCE_SECONDS = 60


class BatchDisplay(Observer):
    def __init__(self, *, quiet: bool, forced: bool) -> None:
        self._quiet, self._forced = quiet, forced
        self._done = self._total = 0
        self._begun = False
        self._failures: Counter[str] = Counter()
        self._told: set[str] = set()
        self._last_line = time.monotonic()
        self._bar: progress.Progress | None = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._stop_bar()
        if isinstance(error, OSError) and self._begun:
            note(f"Stopped by the error below. {self._how_to_go_on()}")

    def warn(self, message: str) -> None:
        self._once(f"warning: {message}", style="yellow")

    def compiling(self) -> None:
        if not self._quiet:
            announce_compiling()

    def started(self, to_do: int, stored: int, workers: int) -> None:
        self._begun, self._done, self._total = True, stored, to_do + stored
        if self._quiet:
            return
        if not to_do:
            note(f"All {_runs(stored)} stored already.")
            return
        resumed = f"Resuming: {_runs(stored)} stored already, " if stored else ""
        note(f"{resumed}{_runs(to_do)} to do, {workers} at a time.")
        if stderr.is_terminal and not stderr.is_dumb_terminal:
            self._bar = progress.Progress(
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                "runs",
                progress.TimeElapsedColumn(),
                progress.TimeRemainingColumn(),
                console=stderr,
                redirect_stdout=False,
                refresh_per_second=4,
            )
            self._bar.add_task("", total=self._total, completed=stored)
            self._bar.start()

    def advanced(self) -> None:
        self._done += 1
        self._total = max(self._total, self._done)  # a damaged run is found only when it is opened
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=self._done, total=self._total)
            return
        new_tenth = 10 * self._done // self._total > 10 * (self._done - 1) // self._total
        overdue = time.monotonic() - self._last_line > _LONGEST_SILENCE_SECONDS
        if (new_tenth or overdue) and not self._quiet:
            note(f"{self._done}/{self._total} runs")
            self._last_line = time.monotonic()

    def failed(self, name: str, run: int, reason: str, folder: Path) -> None:
        self._failures[name] += 1
        if self._failures[name] <= _FAILURES_SHOWN:
            log = layout.log_path(folder, run)
            note(f"error: {name}, run {run} failed: {reason} (see {log})", style="red")

    def interrupted(self) -> None:
        self._stop_bar()
        note(f"Interrupted. {self._how_to_go_on() if self._begun else _NOT_BEGUN}")

    def _how_to_go_on(self) -> str:
        stored = self._done - self._failures.total()
        without = " without --force" if self._forced else ""
        return (
            f"{stored} of {_runs(self._total)} are stored; "
            f"to resume, run the same command again{without}."
        )

    def _stop_bar(self) -> None:
        if self._bar:
            self._bar.stop()

    def _once(self, message: str, style: str | None = None) -> None:
        if message not in self._told:
            self._told.add(message)
            note(message, style)


_NOT_BEGUN = "No run had started; to resume, run the same command again."


def _runs(count: int) -> str:
    return f"{count} run{'' if count == 1 else 's'}"


def show_outcomes(outcomes: list[Outcome], out: Path) -> None:
    table = plain_table(["experiment"], ["feasible", "best", "mean", "worst", "std", "s/run"])
    unused = [unused_columns(outcome.experiment.source) for outcome in outcomes]
    if any(unused):
        table.add_column("input columns")
    for outcome, columns in zip(outcomes, unused, strict=True):
        figures = outcome.summary
        costs = (figures.best, figures.mean, figures.worst, figures.std)
        table.add_row(
            printable(outcome.experiment.name),
            f"{figures.feasible_runs}/{figures.runs}",
            *("-" if cost is None else f"{cost:,.2f}" for cost in costs),
            "-" if figures.mean_seconds is None else f"{figures.mean_seconds:.3f}",
            *([printable(columns and f"not used: {columns}")] if any(unused) else []),
        )
    show_table(table)
    for outcome in outcomes:
        _show_shortcomings(outcome)
    say(f"Results are in {outcomes[0].folder if len(outcomes) == 1 else out}")
    say(f"Next: wtuc compare {quoted(out)}")


def _show_shortcomings(outcome: Outcome) -> None:
    name, figures = outcome.experiment.name, outcome.summary
    if outcome.failures:
        note(
            f"error: {name}: {_runs(len(outcome.failures))} failed; the logs are in "
            f"{outcome.folder / layout.RUNS}, and the same command tries them again",
            style="red",
        )
    if figures.runs and not figures.feasible_runs:
        config = quoted(outcome.folder / layout.CONFIG)
        note(
            f"error: {name}: no run found a feasible schedule; `wtuc solve {config}` finds one "
            "or says why there is none",
            style="red",
        )
    elif infeasible := figures.runs - figures.feasible_runs:
        note(f"warning: {name}: {_runs(infeasible)} found no feasible schedule", style="yellow")
