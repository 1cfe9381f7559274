"""Loads the problem of a config, for the commands that run no algorithm and load none."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from wtuc_cli.config.assembly import read_config
from wtuc_cli.config.layers import Layer
from wtuc_cli.config.mistakes import raise_any
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.schema import Published
from wtuc_cli.config.sweep import Point, Study, SweepPoint, read_study
from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem


@dataclass(frozen=True)
class ProblemConfig:
    name: str
    source: ProblemSource
    sweep: SweepPoint | None = None
    published: tuple[Published, ...] | None = None

    @property
    def problem(self) -> Problem:
        return self.source.problem

    @property
    def fingerprint(self) -> str:
        return self.source.fingerprint


def load_problem(
    config: Path | Layer,
    overrides: Sequence[str] = (),
    *,
    notes: list[str],
    adequate: bool = True,
    cache_type: type[ReadCache] = ReadCache,
) -> ProblemConfig:
    """Load the config's one problem. With `adequate`, an hour that cannot be met is a mistake."""
    study = _problem_study(config, overrides, notes)
    for axis in study.axes:
        if len(axis) > 1:
            choice = " ".join(f"--set {each.dotted}=VALUE" for each in axis.keys)
            raise InputError(
                f"{study.base.file}: the sweep over {axis.name} holds several problems; "
                f"choose one with {choice}"
            )
    if len(points := study.points()) > 1:
        raise InputError(
            f"{study.base.file}: system.pglib holds {len(points):,} cases; "
            f"choose one, as with --set system.pglib={points[0].merged.cases}"
        )
    return _problems(study, points, cache_type(notes), adequate=adequate)[0]


def load_first_problem(
    config: Path,
    overrides: Sequence[str],
    *,
    notes: list[str],
    cache_type: type[ReadCache] = ReadCache,
) -> tuple[ProblemConfig, int]:
    """Whatever its values, so that it can be shown. Also how many problems the config has."""
    study = _problem_study(config, overrides, notes)
    points = study.points()
    (first,) = _problems(study, points[:1], cache_type(notes), adequate=False, plausible=False)
    return first, len(points)


def load_problems(
    config: Path | Layer,
    overrides: Sequence[str] = (),
    *,
    notes: list[str],
    adequate: bool = True,
    cache_type: type[ReadCache] = ReadCache,
) -> list[ProblemConfig]:
    """Every problem of the config: several with a pattern of cases, or a sweep that varies it."""
    study, distinct = _problem_study(config, overrides, notes), dict[str, ProblemConfig]()
    for each in _problems(study, study.points(), cache_type(notes), adequate=adequate):
        # The ways to plan a rolling run are one problem.
        distinct.setdefault(each.fingerprint if each.source.rolling else each.name, each)
    return list(distinct.values())


def load_source(path: Path, overrides: Sequence[str], cache: ReadCache) -> ProblemSource:
    """Load the problem of a config that has no sweep, with a cache that other configs share."""
    study = read_study(path, overrides, [])
    points = study.points()
    if len(points) > 1:
        raise InputError("--set gives several problems; give each key one value")
    return _problems(study, points, cache, adequate=False)[0].source


def files_named(config: Path, overrides: Sequence[str]) -> list[Path]:
    """The config, and every file that it or a config that it extends names."""

    def texts(value: object) -> Iterator[str]:
        if isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                yield from texts(item)
        elif isinstance(value, str):
            yield value

    merged = read_study(config, overrides, []).base
    names = (*texts(merged.values), *(origin for origin, _ in merged.history))
    return [Path(name) for name in names if os.path.isfile(name)]  # noqa: PTH113 (any text will do)


def _problem_study(config: Path | Layer, overrides: Sequence[str], notes: list[str]) -> Study:
    study = read_study(config, overrides, notes)
    return replace(study, axes=tuple(axis for axis in study.axes if axis.varies_problem))


def _problems(
    study: Study, points: list[Point], cache: ReadCache, **checks: bool
) -> list[ProblemConfig]:
    problems, messages = [], list[str]()
    for point in points:
        faults: list[str] = []
        config, source = read_config(point.merged, cache, faults, **checks)
        messages += map(point.merged.placed, faults)
        if config and source:
            name, sweep = study.identity(point, config, source)
            problems.append(ProblemConfig(name, source, sweep, config.published))
    raise_any(messages)
    return problems
