"""Turns a config and its overrides into one merged config for each point of its sweep."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from wtuc_cli.config.axes import ALGORITHM, MAX_POINTS, Axis, Swept, read_axes, states_problem
from wtuc_cli.config.keys import kind_of
from wtuc_cli.config.layers import PGLIB, Layer, leaves, nested, parse_overrides, read_chain
from wtuc_cli.config.merged import MergedConfig
from wtuc_cli.config.mistakes import at
from wtuc_cli.config.names import case_label, name_fault, value_label
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.schema import Config
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.pglib_library import is_pattern, matching_cases

_CASES = ".".join(PGLIB)
_CASE_KEYS = (PGLIB, ("system", "ucjl"))
_DEFAULT = "default"


class SweepPoint(BaseModel):
    """An axis goes by its key, unless the config names it."""

    model_config = ConfigDict(frozen=True)

    name: str  # of the whole sweep
    point: dict[str, Any]  # by axis: its value, or the label of a named axis that has them
    places: dict[str, int] = {}  # by axis: how far along it, from 0; since format 3
    named: dict[str, dict[str, Any]] = {}  # by named axis: the value of each of its keys

    @property
    def values(self) -> dict[str, Any]:
        """Of each axis and each swept key."""
        return self.point | {k: v for keys in self.named.values() for k, v in keys.items()}

    def varies_problem(self, axis: str) -> bool:
        return any(map(states_problem, self.named.get(axis, [axis])))


@dataclass(frozen=True)
class Point:
    merged: MergedConfig
    places: dict[str, int] = field(default_factory=dict)  # by axis
    case: str | None = None  # its label, where a pattern or a list in `system.pglib` gave it


@dataclass(frozen=True)
class Study:
    """A config with its overrides: the values that all points share, and the keys that vary."""

    base: MergedConfig
    axes: tuple[Axis, ...]
    overrides: tuple[Layer, ...]

    def points(self) -> list[Point]:
        points = (each for point in self._swept_points() for each in _by_case(point))
        # Two patterns of one sweep may both match a case.
        distinct = {
            repr((point.merged.cases, point.places | {_CASES: 0})): point
            for point in itertools.islice(points, MAX_POINTS + 1)
        }
        if len(distinct) > MAX_POINTS:
            raise InputError(
                f"{self.base.file}: sweep: its points times the cases of system.pglib are over "
                f"the limit of {MAX_POINTS:,}; sweep fewer values, or split the study"
            )
        return list(distinct.values())

    def _swept_points(self) -> Iterator[Point]:
        # A value that replaces a whole section must not undo a `--set` inside that section.
        again = [layer for layer in self.overrides if self._inside_swept_section(layer)]
        for place in itertools.product(*(range(len(axis)) for axis in self.axes)):
            chosen = list(zip(self.axes, place, strict=True))
            keys = [(each, index) for axis, index in chosen for each in axis.keys]
            sections_first = sorted(keys, key=lambda choice: len(choice[0].key))
            layers = [each.layer_at(index) for each, index in sections_first]
            layers += [layer for axis, index in chosen for layer in axis.label_layers(index)]
            merged = self.base.under(*sorted([*layers, *again], key=_precedence))
            yield Point(merged, {axis.name: index for axis, index in chosen})

    def _inside_swept_section(self, layer: Layer) -> bool:
        swept = [each.key for axis in self.axes for each in axis.keys]
        sections = [key[:1] if key in ALGORITHM else key for key in swept]
        keys = [key for key, _ in leaves(layer.values)]
        return not any(key in (*sections, *ALGORITHM) for key in keys) and any(
            key[: len(section)] == section for key in keys for section in sections
        )

    def identity(
        self, point: Point, config: Config, source: ProblemSource
    ) -> tuple[str, SweepPoint | None]:
        """The point's name, and where it lies. A null stands for the default that it runs."""
        name = config.name + (f"_case={point.case}" if point.case else "")
        where, named = {}, {}
        for axis in self.axes:
            index = point.places[axis.name]
            values = {
                key: _default(key, config, source) if value is None else value
                for key, value in axis.values_at(index).items()
            }
            where[axis.name], label = self._shown(axis, index, next(iter(values.values())))
            if axis.is_named:
                named[axis.name] = values
            if not (point.case and axis.name == _CASES):
                name += f"_{_heading(axis, self.axes)}={label}"
        if point.case:
            where[_CASES] = point.merged.cases
        sweep = SweepPoint(name=config.name, point=where, places=point.places, named=named)
        return name, sweep if where else None

    def _shown(self, axis: Axis, index: int, first_value: object) -> tuple[object, str]:
        """What stands for a place on an axis: in tables, and in a name."""
        first, label = axis.keys[0], self._labels[axis.name][index]
        if axis.is_named and first.labels:
            return first.labels[index], label
        if axis.is_named and first.values.count(first.values[index]) > 1:
            return label, label
        if first_value is not first.values[index]:
            label = value_label(first_value)
            label = _DEFAULT if label in self._labels[axis.name] else label
        return first_value, label

    @cached_property
    def _labels(self) -> dict[str, list[str]]:
        return {axis.name: _distinct(_labels(axis)) for axis in self.axes}


def read_study(config: Path | Layer, overrides: Sequence[str], notes: list[str]) -> Study:
    settings = sorted(parse_overrides(overrides), key=_precedence)
    layers = [*read_chain(config, notes), *settings]
    axes = read_axes(layers)
    for cases in (each for axis in axes for each in axis.keys if each.key in _CASE_KEYS):
        # The first case goes in early, so that it drops only what the sweep's layer inherits.
        layers.insert(layers.index(cases.layer), cases.layer_at(0))
    file = config if isinstance(config, Path) else Path(config.origin)
    base = MergedConfig(str(file)).under(*layers)
    base.values.setdefault("name", file.stem)
    # A sweep's labels may make any text of a name, so a stored name is taken as it is.
    is_stored = any(each.is_stored and each.origin == base.origin(("name",)) for each in layers)
    if not is_stored and (fault := name_fault(str(base.values["name"]))):
        raise InputError(base.placed(at(("name",), fault)))
    return Study(base, axes, tuple(settings))


def _precedence(layer: Layer) -> int:
    """Naming an algorithm or a case drops inherited keys, so it goes before any that are set."""
    keys = {key for key, _ in leaves(layer.values)}
    drops = keys & {*ALGORITHM, *_CASE_KEYS, *(("sweep", *key) for key in _CASE_KEYS)}
    return -1 if drops else int("published" in layer.values)


def _by_case(point: Point) -> Iterator[Point]:
    """A pattern or a list in `system.pglib` is one more swept key."""
    written = point.merged.cases
    patterns = written if isinstance(written, list) else [written]
    are_text = bool(patterns) and all(isinstance(each, str) for each in patterns)
    if not are_text or (isinstance(written, str) and not is_pattern(written)):
        yield point
        return
    origin = point.merged.origin(PGLIB)
    try:
        cases = list(dict.fromkeys(case for each in patterns for case in matching_cases(each)))
    except InputError as error:
        raise InputError(f"{origin}: system.pglib: {error}") from None
    for case, label in zip(cases, _distinct(list(map(case_label, cases))), strict=True):
        merged = point.merged.under(Layer(origin, Path(), nested(PGLIB, case)))
        yield replace(point, merged=merged, case=label)


def _default(dotted: str, config: Config, source: ProblemSource) -> object:
    """The value of a key that was given as null. It is None for a section or a rule that is off."""
    if dotted == "system.fast_start":
        return _DEFAULT
    values = (_lookup(each, dotted) for each in (source.settings(), config.model_dump()))
    return next((each for each in values if isinstance(each, str | int | float)), None)


def _lookup(found: Any, dotted: str) -> object:
    for step in dotted.split("."):
        if isinstance(found, list | tuple) and all(isinstance(item, dict) for item in found):
            items = {str(key): it for n, it in enumerate(found) for key in (n, it.get("name"))}
            found = items if step in items or len(found) != 1 else found[0]
        found = found.get(step) if isinstance(found, dict) else None
    return found


def _heading(axis: Axis, axes: Sequence[Axis]) -> str:
    """The axis in a name: `limit` in `_limit=20`."""
    key = axis.keys[0].key
    if axis.is_named:
        return axis.name
    if key in (*ALGORITHM, PGLIB):
        return "case" if key == PGLIB else "algorithm"
    shared = sum(other.keys[0].key[-1] == key[-1] for other in axes) > 1
    return axis.name if shared else key[-1]


def _labels(axis: Axis) -> list[str]:
    first = axis.keys[0]
    if axis.is_named and first.labels:
        return [value_label(label, is_path=False) for label in first.labels]
    tells_apart = len(set(map(repr, first.values))) == len(axis)
    keys = [first] if tells_apart else axis.keys
    return ["-".join(_label(each, index) for each in keys) for index in range(len(axis))]


def _label(swept: Swept, index: int) -> str:
    if swept.key == PGLIB:
        return case_label(str(swept.values[index]))
    if swept.key in _CASE_KEYS:  # the public cases are named by date, in a folder for each system
        return "_".join(map(value_label, Path(str(swept.values[index])).parts[-2:]))
    is_path = swept.key != ("label",) and not kind_of(swept.key).is_heading
    return value_label(swept.values[index], is_path=is_path)


def _distinct(labels: list[str]) -> list[str]:
    counts = Counter(label.casefold() for label in labels)
    return [
        label + (f"-{place}" if counts[label.casefold()] > 1 else "")
        for place, label in enumerate(labels, start=1)
    ]
