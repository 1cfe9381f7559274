"""Reads the results folders and sorts them by problem."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.labels import experiment_names, problem_labels, with_labels
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import natural_order, place_in_sweep
from wtuc_cli.report.analysis.traces import Trace
from wtuc_cli.results.manifest import EXACT
from wtuc_cli.results.reader import StoredExperiment, find_experiments, read_experiment


@dataclass
class Damage:
    """What could not be read. It is left out, and the rest is reported."""

    messages: list[str] = field(default_factory=list)

    @contextmanager
    def noted(self, consequence: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            message = f"{error.messages[0].rstrip('.')}. {consequence}"
            if message not in self.messages:
                self.messages.append(message)


def read_cases(directories: Sequence[Path], damage: Damage) -> list[Case]:
    """The problems, smallest first. Raises InputError if no folder can be read."""
    problems: dict[StoredExperiment, Problem] = {}
    for folder in _folders(directories, damage):
        with damage.noted("It is skipped."):
            stored = read_experiment(folder)
            problems[stored] = stored.problem()
    if not problems:
        raise InputError(*damage.messages, "no results folder could be read")
    names = experiment_names(list(problems))
    results = [
        Result(name, name, stored, problems[stored], _traces(stored, damage), place)
        for place, (name, stored) in enumerate(zip(names, problems, strict=True))
    ]
    members = defaultdict(list)
    for result in sorted(results, key=lambda own: (place_in_sweep(own), natural_order(own.name))):
        members[result.stored.fingerprint].append(result)
    groups = list(members.values())
    labelled = zip(problem_labels(groups), groups, strict=True)
    return sorted((with_labels(Case(label, tuple(own))) for label, own in labelled), key=_place)


def _traces(stored: StoredExperiment, damage: Damage) -> dict[int, Trace]:
    if stored.algorithm != EXACT:
        with damage.noted("Its convergence and its speed to the targets are left out."):
            return {run.run: Trace.of(stored.convergence(run.run), run) for run in stored.runs}
    return {}


def _place(case: Case) -> tuple[object, ...]:
    """The points of a sweep keep the order of its config."""
    problem, swept = case.problem, place_in_sweep(case.members[0])
    return swept, len(problem.units), problem.hours, problem.ramps, natural_order(case.label)


def _folders(directories: Sequence[Path], damage: Damage) -> list[Path]:
    """Each results folder once, however many ways lead to it."""
    folders: dict[Path, Path] = {}
    empty = []
    for directory in directories:
        found = find_experiments(directory)
        for folder in found:
            folders.setdefault(folder.resolve(), folder)
        if not found:
            empty.append(f"{directory} holds no results. `wtuc run CONFIG` writes some.")
    if not folders:
        raise InputError(*empty)
    damage.messages += empty
    return list(folders.values())
