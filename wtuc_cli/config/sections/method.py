"""Finds the algorithm that a config names, and validates its parameters."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.registry import AlgorithmSource, find_algorithm, require_suitable
from wtuc_cli.config.mistakes import at, raise_any, under, validated
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.schema import Config
from wtuc_cli.errors import InputError
from wtuc_cli.model.problem import Problem

MAX_POPULATION_CELLS = 200_000_000  # members, times units and farms, times hours
_POPULATIONS = ("colony_size", "population_size", "swarm_size", "beta")
STATED_DIGEST = "# Digest of the pickled class: "  # may open a file, whose own it then replaces


@dataclass(frozen=True, eq=False)
class Method:
    source: AlgorithmSource
    algorithm: Algorithm
    given: dict[str, Any]  # the parameters that build `algorithm`, here or on a worker
    parameters: dict[str, Any]  # the same with every default, as plain data


def read_method(
    values: dict[str, Any], config: Config | None, source: ProblemSource | None, cache: ReadCache
) -> Method:
    """The config and the problem are None where they have mistakes of their own."""
    section = values.get("algorithm")
    with under("algorithm"):
        if not isinstance(section, dict) or not isinstance(section.get("name"), str):
            raise InputError("name one, as in `algorithm: nbabc_gc`; `wtuc algorithms` lists them")
        with under("name"):
            origin, kind = cache.once(_load, section["name"])
        given = _given_parameters(section, kind, has_budget=bool(values.get("budget")))
        faults: list[str] = []
        try:
            algorithm = validated(kind, given, faults)
            dump = algorithm and algorithm.model_dump(mode="json", by_alias=True, round_trip=True)
            parameters = json.loads(json.dumps(dump))
        except Exception as error:  # a user's validator or field type can raise anything
            raise InputError(f"its parameters raised {type(error).__name__}: {error}") from error
        raise_any([at(getattr(it, "key", ()), f"{it} (for {origin.name})") for it in faults])
        assert algorithm is not None
        if config and source:
            with under("name"):
                require_suitable(kind, source.searched, config.repair, config.dispatch)
            _require_small_population(parameters, source.searched)
    return Method(origin, algorithm, given, parameters)


def _load(name: str) -> tuple[AlgorithmSource, type[Algorithm]]:
    source = find_algorithm(name, Path())
    if source.code and source.code.startswith(STATED_DIGEST):
        source = replace(source, digest=source.code.partition("\n")[0].removeprefix(STATED_DIGEST))
    return source, source.load()


def _given_parameters(
    section: dict[str, Any], kind: type[Algorithm], *, has_budget: bool
) -> dict[str, Any]:
    """A budget replaces the default number of cycles."""
    given = {key: value for key, value in section.items() if key != "name"}
    cycles = kind.model_fields.get("cycles")
    if cycles is None or isinstance(cycles.annotation, type):  # it does not allow None
        return given
    if has_budget:
        return {"cycles": None} | given
    if given.get("cycles", 0) is None and cycles.default is not None:
        raise InputError(
            at(("cycles",), "null needs a budget to end the run; add one, or a number")
        )
    return given


def _require_small_population(parameters: dict[str, Any], problem: Problem) -> None:
    rows, hours = problem.shape
    most = MAX_POPULATION_CELLS // (rows * hours)
    for key in _POPULATIONS:
        if isinstance(size := parameters.get(key), int) and size > most:
            fault = f"{size:,} times {rows:,} units times {hours:,} hours is over the limit of"
            raise InputError(at((key,), f"{fault} {MAX_POPULATION_CELLS:,}; use at most {most:,}"))
