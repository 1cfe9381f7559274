"""The folder of `wtuc solve`: one run and a bound, which a later solve can only improve."""

import contextlib
import itertools
import math
import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.config.names import folder_name
from wtuc_cli.config.problems import ProblemConfig
from wtuc_cli.errors import InputError
from wtuc_cli.model.fingerprint import (
    describe_links,
    describe_renewables,
    describe_rows,
    describe_stores,
)
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule, completed
from wtuc_cli.results import layout
from wtuc_cli.results.claim import earlier_manifest, holds_runs
from wtuc_cli.results.description import describe
from wtuc_cli.results.lock import locked
from wtuc_cli.results.manifest import EXACT
from wtuc_cli.results.reader import is_results_folder, read_experiment
from wtuc_cli.results.records import RunRecord, read_records
from wtuc_cli.results.run_files import Finished, convergence_csv
from wtuc_cli.results.verdicts import checked
from wtuc_cli.results.writer import FolderWriter
from wtuc_cli.solver.solve import Solution


class ProofFolder:
    def __init__(self, config: ProblemConfig, out: Path) -> None:
        name = f"{config.name}_{EXACT}"
        self.folder = out / folder_name(name)
        self.set_aside: Path | None = None  # where `save` has kept an earlier answer
        self._config = config
        self._description = describe(
            config.source,
            {},
            {},
            config.published,
            name=name,
            algorithm=EXACT,
            planned_runs=1,
            sweep=config.sweep,
        )

    def require_replaceable(self) -> None:
        earlier = earlier_manifest(self.folder, self._description)
        searched = earlier.algorithm != EXACT if earlier else _holds_several_runs(self.folder)
        if searched and holds_runs(self.folder):
            raise InputError(
                f"{self.folder} holds the runs of an algorithm; choose another name or --out"
            )

    def bettered(self, solution: Solution, seconds: float) -> tuple[Solution, float]:
        """The better schedule with its seconds, and the better bound, of these and the stored."""
        try:
            stored, stored_seconds = self._stored_answer()
        except InputError:  # a damaged or absent folder has nothing to keep
            return solution, seconds
        if stored.cost < solution.cost:
            return stored.with_bound(solution.lower_bound), stored_seconds
        return solution.with_bound(stored.lower_bound), seconds

    def save(self, solution: Solution, seconds: float, warn: Callable[[str], None]) -> None:
        bound = float(solution.lower_bound) if math.isfinite(solution.lower_bound) else None
        manifest = self._description.manifest.model_copy(update={"lower_bound": bound})
        earlier = earlier_manifest(self.folder, self._description)
        writer = FolderWriter(self.folder, replace(self._description, manifest=manifest), warn)
        same_problem = earlier is not None and earlier.fingerprint == manifest.fingerprint
        if earlier and same_problem and earlier.inputs == manifest.inputs and solution.schedule:
            writer.begin_with(read_records(self.folder)[0].values(), changing=True)
        else:
            if earlier and (earlier.lower_bound is not None or holds_runs(self.folder)):
                self.set_aside = _copy_aside(self.folder)  # it may have taken hours
            writer.begin_afresh()
        if solution.schedule:
            best = checked(self._config.problem, solution.schedule, solution.outcome_costs)
            cost, feasible = best.cost, best.verdict.feasible
            record = RunRecord(
                1, 0, cost, feasible, 0, round(seconds, 6), bound, *best.mean_and_tail
            )
            writer.keep_only(Finished(record, best.csv(), convergence_csv([]), best.outcome_costs))
        writer.end()
        if self.set_aside and same_problem:
            _discard(self.set_aside)
            self.set_aside = None

    def _stored_answer(self) -> tuple[Solution, float]:
        stored, problem = read_experiment(self.folder), self._config.problem
        if stored.fingerprint != self._config.fingerprint:
            return Solution(), 0.0
        bound = -math.inf if stored.lower_bound is None else stored.lower_bound
        if schedule := stored.best_schedule():
            run = stored.runs[0]
            schedule = _reordered(schedule, stored.problem(), problem)
            best = checked(problem, schedule, stored.outcome_costs(run.run))
            if best.verdict.feasible:
                found = Solution(best.schedule, best.cost, bound, outcome_costs=best.outcome_costs)
                return found, run.seconds
        return Solution(lower_bound=bound), 0.0


def _reordered(schedule: Schedule, source: Problem, target: Problem) -> Schedule:
    """The same problem may list its plants, buses and links in another order."""

    def matched(describe: Callable[[Problem], Sequence[str]]) -> NDArray[np.intp]:
        return np.argsort(describe(source))[np.argsort(np.argsort(describe(target)))]

    orders = {
        **dict.fromkeys(("on", "mw"), matched(describe_rows)),
        "renewable_mw": matched(describe_renewables),
        **dict.fromkeys(("charge_mw", "discharge_mw"), matched(describe_stores)),
    }
    if source.network:
        buses = matched(lambda problem: problem.network.buses if problem.network else ())
        orders |= {"unserved_mw": buses, "surplus_mw": buses, "link_mw": matched(describe_links)}
    schedule = completed(source, schedule)
    return Schedule(**{name: getattr(schedule, name)[order] for name, order in orders.items()})


def _holds_several_runs(folder: Path) -> bool:
    return any(int(name[1]) > 1 for name in layout.run_files(folder))


def _hidden(folder: Path) -> Path:
    """A place that readers pass over, for a folder that is not whole."""
    return folder.with_name(f".{folder.name}{layout.UNFINISHED}")


def _copy_aside(folder: Path) -> Path:
    places = (Path(f"{folder}_earlier_{count}") for count in itertools.count(1))
    place = next(place for place in places if not place.exists())
    shutil.rmtree(_hidden(place), ignore_errors=True)
    try:
        shutil.copytree(folder, _hidden(place), ignore=shutil.ignore_patterns(f"{layout.LOCK}*"))
        return _hidden(place).rename(place)
    except shutil.Error as error:  # a list of every file that failed
        raise OSError(None, error.args[0][0][2], str(place)) from error
    finally:
        shutil.rmtree(_hidden(place), ignore_errors=True)


def _discard(folder: Path) -> None:
    shutil.rmtree(folder.rename(_hidden(folder)), ignore_errors=True)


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
