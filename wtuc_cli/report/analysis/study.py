"""Reads the results folders and sorts them by problem."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.labels import experiment_labels, natural_order, problem_labels
from wtuc_cli.report.analysis.sample import Experiment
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
    readable: list[StoredExperiment] = []
    problems: dict[str, Problem] = {}
    for folder in _folders(directories, damage):
        with damage.noted("It is skipped."):
            stored = read_experiment(folder)
            problems.setdefault(stored.fingerprint, _problem(stored))
            readable.append(stored)
    if not readable:
        raise InputError(*damage.messages, "no results folder could be read")
    members = defaultdict(list)
    experiments = map(Experiment, experiment_labels(readable), readable)
    for experiment in sorted(experiments, key=lambda e: natural_order(e.label)):
        members[experiment.stored.fingerprint].append(experiment)
    labels = problem_labels(
        [problems[key] for key in members], [m[0].label for m in members.values()]
    )
    cases = [
        Case(label, problems[key], tuple(members[key]))
        for label, key in zip(labels, members, strict=True)
    ]
    return sorted(cases, key=_size)


def _size(case: Case) -> tuple[object, ...]:
    problem = case.problem
    return len(problem.units), problem.hours, problem.ramps, natural_order(case.label)


def _problem(stored: StoredExperiment) -> Problem:
    try:
        return stored.problem()
    except InputError as error:
        if error.messages[0].startswith(f"{stored.folder} "):
            raise
        raise InputError(f"{stored.folder} is damaged: {error.messages[0]}") from None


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
