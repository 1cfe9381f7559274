"""Stores the exact solver's answer as a results folder of one run."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.experiment import layout
from wtuc_cli.experiment.config import ProblemConfig
from wtuc_cli.experiment.contents import describe
from wtuc_cli.experiment.fingerprint import describe_rows
from wtuc_cli.experiment.folder import clear, earlier_manifest, holds_runs, locked
from wtuc_cli.experiment.manifest import EXACT
from wtuc_cli.experiment.names import folder_name
from wtuc_cli.experiment.records import HEADER, RunRecord
from wtuc_cli.experiment.stored import read_experiment
from wtuc_cli.experiment.summary import write_summary
from wtuc_cli.experiment.verdicts import Checked, cheapest, checked
from wtuc_cli.model.schedule import Schedule


@dataclass(frozen=True)
class ExactResult:
    best: Checked | None
    lower_bound: float | None
    proven: bool
    seconds: float


class ExactStore:
    def __init__(self, config: ProblemConfig, out: Path) -> None:
        name = f"{config.name}_{EXACT}"
        self.folder = out / folder_name(name)
        self._config = config
        self._contents = describe(
            config.source, {}, {}, None, name=name, algorithm=EXACT, planned_runs=1
        )

    def require_replaceable(self) -> None:
        earlier = earlier_manifest(self.folder, self._contents)
        searched = earlier.algorithm != EXACT if earlier else _holds_several_runs(self.folder)
        if searched and holds_runs(self.folder):
            raise InputError(
                f"{self.folder} holds the runs of an algorithm; choose another name or --out"
            )

    def save(
        self, schedule: Schedule | None, lower_bound: float | None, proven: bool, seconds: float
    ) -> ExactResult:
        """Store this answer, bettered by an earlier one to the same problem, and return that."""
        best = checked(self._config.problem, schedule) if schedule is not None else None
        bound = lower_bound if lower_bound is not None and np.isfinite(lower_bound) else None
        result = ExactResult(best, bound, proven and bool(best and best.verdict.feasible), seconds)
        with contextlib.suppress(InputError):  # a damaged or absent folder has nothing to keep
            result = _better(self._earlier(), result)
        self._write(result)
        return result

    def _earlier(self) -> ExactResult | None:
        stored = read_experiment(self.folder)
        if stored.fingerprint != self._config.fingerprint:
            return None
        problem, best = self._config.problem, None
        if schedule := stored.best_schedule():
            # The same problem may list its units in another order.
            rows = np.empty(len(problem.names), dtype=int)
            rows[np.argsort(describe_rows(problem))] = np.argsort(describe_rows(stored.problem()))
            best = checked(problem, Schedule(schedule.on[rows], schedule.mw[rows]))
        proven = stored.proven and bool(best and best.verdict.feasible)
        seconds = stored.runs[0].seconds if stored.runs else 0.0
        return ExactResult(best, stored.lower_bound, proven, seconds)

    def _write(self, result: ExactResult) -> None:
        folder, bound = self.folder, result.lower_bound
        update = {"lower_bound": bound and float(bound), "proven": result.proven}
        contents = replace(
            self._contents, manifest=self._contents.manifest.model_copy(update=update)
        )
        earlier = earlier_manifest(folder, contents)
        unchanged = earlier and (earlier.fingerprint, earlier.inputs) == (
            contents.manifest.fingerprint,
            contents.manifest.inputs,
        )
        if not (unchanged and result.best):  # else a full disk could cost the earlier schedule
            clear(folder, earlier, contents)
        contents.write(folder)
        records, lines = [], [f"{HEADER},lower_bound"]
        if result.best:
            verdict = result.best.verdict
            records = [RunRecord(1, 0, verdict.cost, verdict.feasible, 0, round(result.seconds, 6))]
            lines.append(f"{records[0].line},{'' if bound is None else float(bound)}")
            layout.write_whole(layout.schedule_path(folder, 1), result.best.csv(), durable=True)
            layout.write_whole(layout.convergence_path(folder, 1), f"{layout.CONVERGENCE_HEADER}\n")
        layout.write_whole(folder / layout.RECORDS, "\n".join(lines) + "\n")
        write_summary(folder, contents.manifest, records)


def _holds_several_runs(folder: Path) -> bool:
    return any(int(name[1]) > 1 for name in layout.run_files(folder))


def _better(earlier: ExactResult | None, new: ExactResult) -> ExactResult:
    if earlier is None:
        return new
    schedules = [result.best for result in (new, earlier) if result.best]
    bounds = [result.lower_bound for result in (new, earlier) if result.lower_bound is not None]
    best = cheapest(schedules) if schedules else None
    seconds = new.seconds if best is new.best else earlier.seconds
    return ExactResult(best, max(bounds, default=None), new.proven or earlier.proven, seconds)


@contextlib.contextmanager
def open_exact(config: ProblemConfig, out: Path) -> Iterator[ExactStore]:
    """Lock `<name>_exact`, refusing now, not after the solve, a folder that cannot be replaced."""
    store = ExactStore(config, out)
    store.require_replaceable()
    with locked(store.folder):
        yield store
