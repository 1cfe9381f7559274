"""Results folders as DataFrames."""

import os
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path

import numpy as np
import pandas as pd

from wtuc_cli.api.given import Place
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.names import ON_SUFFIX
from wtuc_cli.inputs.writers import output_columns
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.results import layout
from wtuc_cli.results.reader import StoredExperiment, find_all, read_experiment
from wtuc_cli.results.records import RunRecord
from wtuc_cli.results.summary import Summary, summarise

_UNDER_RISK = ["mean_cost", "tail_cost"]


class Results:
    """Experiments read from their folders."""

    def __init__(self, experiments: Sequence[StoredExperiment]) -> None:
        names = [each.name for each in experiments]
        labels = names if len(set(names)) == len(names) else [str(e.folder) for e in experiments]
        self._experiments = dict(zip(labels, experiments, strict=True))

    def __repr__(self) -> str:
        return f"<Results of {', '.join(self._experiments)}>"

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each finished run."""
        rows = [
            {"experiment": label, **asdict(record)}
            for label, stored in self._experiments.items()
            for record in stored.runs
        ]
        frame = pd.DataFrame(rows, columns=["experiment", *(f.name for f in fields(RunRecord))])
        frame = frame.astype(dict.fromkeys(["lower_bound", *_UNDER_RISK], float))
        return frame if frame["tail_cost"].notna().any() else frame.drop(columns=_UNDER_RISK)

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each experiment. Equal `problem`s are the same problem.

        Each swept key and named axis is a further column, unless one has its name already.
        """
        rows = [
            {"problem": stored.fingerprint, "experiment": label, "algorithm": stored.algorithm}
            | asdict(summarise(stored.runs))
            | {"lower_bound": stored.best_bound, "failed_runs": len(stored.failed_runs)}
            | {"label": stored.label}
            | {key: stored.config.get(key) for key in ("repair", "dispatch")}
            for label, stored in self._experiments.items()
        ]
        for row, stored in zip(rows, self._experiments.values(), strict=True):
            swept = stored.sweep.values if stored.sweep else {}
            row |= {key: value for key, value in swept.items() if key not in row}
        figures = [*(field.name for field in fields(Summary)[2:]), "lower_bound"]
        return pd.DataFrame(rows).astype(dict.fromkeys(figures, float))

    @property
    def replays(self) -> pd.DataFrame:
        """A row for each outcome in which an experiment's best schedule has been replayed."""
        rows = [
            {"experiment": label, **asdict(row), "foresight": replay.foresight}
            for label, stored in self._experiments.items()
            if (replay := stored.replay())
            for row in replay.rows
        ]
        columns = ["experiment", *(field.name for field in fields(OutcomeCost)), "foresight"]
        return pd.DataFrame(rows, columns=columns).astype({"tonnes": float})

    def best_schedule(self, experiment: str) -> pd.DataFrame:
        """MW by hour, with a column for each unit, farm and renewable, and two for a store.

        One that is ever on at 0 MW has a second column, `<name>_on`, as in the stored file.
        """
        stored = self._named(experiment)
        problem = stored.problem()
        schedule = stored.best_schedule(problem)
        if schedule is None:
            raise InputError(f"{experiment} has no feasible run")
        hours = pd.RangeIndex(1, schedule.mw.shape[1] + 1, name="hour")
        names, frame = problem.names, pd.DataFrame(output_columns(problem, schedule), hours)
        idle = (schedule.on & (schedule.mw == 0)).any(axis=1)
        states = {names[row] + ON_SUFFIX: schedule.on[row] * 1 for row in np.flatnonzero(idle)}
        return pd.concat([frame, pd.DataFrame(states, hours)], axis=1)

    def prices(self, experiment: str) -> pd.DataFrame:
        """The best schedule's prices of energy and reserve by hour, in $/MWh."""
        return self._detail(experiment, layout.PRICES)

    def shortfalls(self, experiment: str) -> pd.DataFrame:
        """The MW by hour at which the best schedule pays each penalty."""
        return self._detail(experiment, layout.SHORTFALLS)

    def emissions(self, experiment: str) -> pd.DataFrame:
        """The best schedule's tonnes by hour, with a column for each unit."""
        return self._detail(experiment, layout.EMISSIONS)

    def bus_prices(self, experiment: str) -> pd.DataFrame:
        """The best schedule's price of energy by hour, with a column for each bus."""
        return self._detail(experiment, layout.BUS_PRICES)

    def branch_prices(self, experiment: str) -> pd.DataFrame:
        """The saving from one more MW by hour, with a column for each limited branch and link."""
        return self._detail(experiment, layout.BRANCH_PRICES)

    def flows(self, experiment: str) -> pd.DataFrame:
        """The best schedule's MW by hour, with a column for each limited branch and link."""
        return self._detail(experiment, layout.FLOWS)

    def rules(self, experiment: str) -> pd.DataFrame:
        """A row for each rule and period, with its value, its limit and its shadow price."""
        if not (rows := self._named(experiment).rules()):
            raise InputError(f"{experiment} has no {layout.RULES}")
        return pd.DataFrame(rows)

    def convergence(self, experiment: str) -> pd.DataFrame:
        """The best cost so far, by run and cycle. Results of format 1 have NaN for `seconds`."""
        stored = self._named(experiment)
        rows = [(r.run, *row) for r in stored.runs for row in stored.convergence(r.run).tolist()]
        kinds = {"run": int, "cycle": int, "evaluations": int, "best_cost": float, "seconds": float}
        return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)

    def _detail(self, experiment: str, name: str) -> pd.DataFrame:
        if (columns := self._named(experiment).detail(name)) is None:
            raise InputError(f"{experiment} has no {name}")
        frame = pd.DataFrame(columns)
        return frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name="hour"))

    def _named(self, experiment: str) -> StoredExperiment:
        if experiment not in self._experiments:
            raise InputError(f"no experiment {experiment!r} in {self!r}")
        return self._experiments[experiment]


def read_results(*directories: Results | Place) -> Results:
    """Every experiment at or under these directories, by default `results`."""
    return Results(list(map(read_experiment, find_all(folders_of(directories)))))


def folders_of(results: Sequence[Results | Place]) -> list[Path]:
    folders = []
    for each in results or ["results"]:
        if isinstance(each, Results):
            folders += [stored.folder for stored in each._experiments.values()]
        elif isinstance(each, str | os.PathLike):
            folders.append(Path(each))
        else:
            raise InputError(f"give Results or a folder's path, not a {type(each).__name__}")
    return folders
