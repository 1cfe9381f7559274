"""Stores the exact solver's answer as a results folder of one run."""

import contextlib
import itertools
import math
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from wtuc_cli.config.names import folder_name
from wtuc_cli.config.problems import ProblemConfig
from wtuc_cli.errors import InputError
from wtuc_cli.exact.solver import Solution
from wtuc_cli.model.fingerprint import describe_rows
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.results import layout
from wtuc_cli.results.claim import clear, earlier_manifest, holds_runs, locked
from wtuc_cli.results.description import describe
from wtuc_cli.results.manifest import EXACT
from wtuc_cli.results.reader import is_results_folder, read_experiment
from wtuc_cli.results.records import HEADER, RunRecord
from wtuc_cli.results.summary import write_summary
from wtuc_cli.results.verdicts import checked


class ProofFolder:
    def __init__(self, config: ProblemConfig, out: Path) -> None:
        name = f"{config.name}_{EXACT}"
        self.folder = out / folder_name(name)
        self._config = config
        self._description = describe(
            config.source, {}, {}, None, name=name, algorithm=EXACT, planned_runs=1
        )

    def require_replaceable(self) -> None:
        earlier = earlier_manifest(self.folder, self._description)
        searched = earlier.algorithm != EXACT if earlier else _holds_several_runs(self.folder)
        if searched and holds_runs(self.folder):
            raise InputError(
                f"{self.folder} holds the runs of an algorithm; choose another name or --out"
            )

    def set_aside_other_answer(self) -> Path | None:
        """A proof may have taken hours, so one of another problem gets a folder of its own."""
        earlier = earlier_manifest(self.folder, self._description)
        if not earlier or earlier.fingerprint == self._config.fingerprint:
            return None
        places = (Path(f"{self.folder}_earlier_{count}") for count in itertools.count(1))
        place = next(place for place in places if not place.exists())
        shutil.copytree(self.folder, place, ignore=shutil.ignore_patterns(layout.LOCK))
        return place

    def save(self, solution: Solution, seconds: float) -> Solution:
        """Store this answer, bettered by an earlier one to the same problem, and return that."""
        with contextlib.suppress(InputError):  # a damaged or absent folder has nothing to keep
            earlier, earlier_seconds = self._earlier()
            bound = max(solution.lower_bound, earlier.lower_bound)
            if earlier.cost < solution.cost:
                solution, seconds = earlier, earlier_seconds
            solution = replace(solution, lower_bound=min(bound, solution.cost))
        self._write(solution, seconds)
        return solution

    def _earlier(self) -> tuple[Solution, float]:
        stored = read_experiment(self.folder)
        if stored.fingerprint != self._config.fingerprint:
            return Solution(), 0.0
        bound = -math.inf if stored.lower_bound is None else stored.lower_bound
        if schedule := stored.best_schedule():
            # The same problem may list its units in another order.
            problem = self._config.problem
            rows = np.empty(len(problem.names), dtype=int)
            rows[np.argsort(describe_rows(problem))] = np.argsort(describe_rows(stored.problem()))
            best = checked(problem, Schedule(schedule.on[rows], schedule.mw[rows]))
            if best.verdict.feasible:
                return Solution(best.schedule, best.verdict.cost, bound), stored.runs[0].seconds
        return Solution(lower_bound=bound), 0.0

    def _write(self, solution: Solution, seconds: float) -> None:
        folder = self.folder
        bound = float(solution.lower_bound) if math.isfinite(solution.lower_bound) else None
        update = {"lower_bound": bound, "proven": solution.proven}
        description = replace(
            self._description, manifest=self._description.manifest.model_copy(update=update)
        )
        earlier = earlier_manifest(folder, description)
        unchanged = earlier and (earlier.fingerprint, earlier.inputs) == (
            description.manifest.fingerprint,
            description.manifest.inputs,
        )
        if not (unchanged and solution.schedule):  # else a full disk could cost the earlier one
            clear(folder, earlier, description)
        description.write(folder)
        records, lines = [], [f"{HEADER},lower_bound"]
        if solution.schedule:
            best = checked(self._config.problem, solution.schedule)
            verdict = best.verdict
            records = [RunRecord(1, 0, verdict.cost, verdict.feasible, 0, round(seconds, 6))]
            lines.append(f"{records[0].line},{'' if bound is None else bound}")
            layout.write_whole(layout.schedule_path(folder, 1), best.csv(), durable=True)
            layout.write_whole(layout.convergence_path(folder, 1), f"{layout.CONVERGENCE_HEADER}\n")
        layout.write_whole(folder / layout.RECORDS, "\n".join(lines) + "\n")
        write_summary(folder, description.manifest, records)


def _holds_several_runs(folder: Path) -> bool:
    return any(int(name[1]) > 1 for name in layout.run_files(folder))


@contextlib.contextmanager
def open_proof_folder(config: ProblemConfig, out: Path) -> Iterator[ProofFolder]:
    """Lock `<name>_exact`, refusing now, not after the solve, a folder that cannot be replaced."""
    proof_folder = ProofFolder(config, out)
    proof_folder.require_replaceable()
    with locked(proof_folder.folder):
        yield proof_folder
    if not is_results_folder(proof_folder.folder):
        with contextlib.suppress(OSError):  # nothing was stored, so leave no empty folder
            (proof_folder.folder / layout.LOCK).unlink(missing_ok=True)
            proof_folder.folder.rmdir()
