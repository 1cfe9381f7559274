"""Turns configs into experiments, with every mistake found before the first run."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.config.assembly import read_config
from wtuc_cli.config.layers import Layer
from wtuc_cli.config.mistakes import collected, raise_any
from wtuc_cli.config.names import folder_name
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.schema import Config
from wtuc_cli.config.sections.method import Method, read_method
from wtuc_cli.config.sections.operation import require_fast_starts
from wtuc_cli.config.sweep import Point, Study, SweepPoint, read_study
from wtuc_cli.inputs.limits import MAX_RUNS


@dataclass(frozen=True, eq=False)
class Experiment:
    """One algorithm on one problem, to be run many times."""

    name: str
    file: str
    config: Config
    source: ProblemSource
    method: Method
    sweep: SweepPoint | None


def load_experiments(
    configs: Sequence[Path | Layer],
    overrides: Sequence[str] = (),
    *,
    notes: list[str],
    cache_type: type[ReadCache] = ReadCache,
) -> list[Experiment]:
    """Every point of every config. This runs the file of an algorithm that a config names."""
    cache = cache_type(notes)
    experiments: list[Experiment] = []
    messages: list[str] = []
    for config in {c.absolute() if isinstance(c, Path) else id(c): c for c in configs}.values():
        with collected(messages):
            experiments += _study_experiments(read_study(config, overrides, notes), cache)
    raise_any(messages + _clashes(experiments))
    return experiments


def _study_experiments(study: Study, cache: ReadCache) -> list[Experiment]:
    experiments, messages, runs = [], list[str](), 0
    for point in study.points():
        faults: list[str] = []
        config, source = read_config(point.merged, cache, faults)
        if source and source.rolling and source.rolling.came:
            with collected(faults):
                require_fast_starts(source)
        with collected(faults):
            method = read_method(point.merged.values, config, source, cache)
            if config and source:
                name, sweep = study.identity(point, config, source)
                experiments.append(Experiment(name, study.base.file, config, source, method, sweep))
                runs += config.runs
        messages += map(point.merged.placed, faults)
        if runs > MAX_RUNS:
            messages.append(
                f"{study.base.file}: sweep: its points times runs are over the limit of "
                f"{MAX_RUNS:,} runs; lower runs, or split the study"
            )
            break
        _note_dropped_parameters(study, point, cache)
    raise_any(messages)
    return experiments


def _note_dropped_parameters(study: Study, point: Point, cache: ReadCache) -> None:
    before, after = (merged.values.get("algorithm") for merged in (study.base, point.merged))
    if not (isinstance(before, dict) and isinstance(after, dict)):
        return
    if dropped := [str(key) for key in before if key not in after]:
        cache.note(
            f"{study.base.file}: {', '.join(dropped)} of {study.base.algorithm_name} will not "
            "carry over to the sweep's other algorithms; to give them all one value, sweep it "
            f"too (algorithm.{dropped[0]}: [VALUE]) or use --set"
        )


def _clashes(experiments: list[Experiment]) -> list[str]:
    """Case is ignored, as macOS and Windows ignore it."""
    owners: dict[str, Experiment] = {}
    return [
        f"{experiment.file}: name: {experiment.name!r} would share its results folder with "
        f"{owner.name!r} of {owner.file}; give each config its own name"
        for experiment in experiments
        if (owner := owners.setdefault(folder_name(experiment.name).casefold(), experiment))
        is not experiment
    ]
