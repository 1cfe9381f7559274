"""Turns a config file and its overrides into one merged config for each point of its sweep."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from wtuc_cli.config.layers import PGLIB, Key, Layer, leaves, nested, parse_overrides, read_chain
from wtuc_cli.config.merged import MergedConfig
from wtuc_cli.config.names import case_label, value_label
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.pglib_library import is_pattern, matching_cases
from wtuc_cli.inputs.yaml_file import holds_headings

MAX_POINTS = 10_000
_ALGORITHM = (("algorithm",), ("algorithm", "name"))
_LABEL = ("label",)


class SweepPoint(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str  # of the whole sweep
    point: dict[str, Any]  # each swept key's value in this experiment


@dataclass(frozen=True)
class Axis:
    key: Key
    values: list[Any]
    layer: Layer  # the one that holds the sweep
    labels: tuple[Any, ...] = ()  # the `label` of each value, if the sweep gives them

    @property
    def dotted(self) -> str:
        return ".".join(self.key)

    def layer_at(self, index: int) -> Layer:
        values = nested(self.key, self.values[index])
        if self.labels:
            values["label"] = self.labels[index]
        return Layer(f"{self.layer.origin}: sweep", self.layer.folder, values)


@dataclass(frozen=True)
class Point:
    merged: MergedConfig
    values: dict[str, Any]  # of the swept keys, as written; empty without a sweep
    suffix: str  # what the point adds to the config's name


@dataclass(frozen=True)
class Study:
    """A config with its overrides: the values that all points share, and the keys that vary."""

    base: MergedConfig
    axes: tuple[Axis, ...]
    overrides: tuple[Layer, ...]

    def points(self) -> list[Point]:
        points = (each for point in self._swept_points() for each in _by_case(point))
        # Two patterns of one sweep may both match a case.
        distinct = {repr(p.values): p for p in itertools.islice(points, MAX_POINTS + 1)}
        if len(distinct) > MAX_POINTS:
            raise InputError(
                f"{self.base.file}: sweep: its points times the cases of system.pglib are over "
                f"the limit of {MAX_POINTS:,}; sweep fewer values, or split the study"
            )
        return list(distinct.values())

    def _swept_points(self) -> Iterator[Point]:
        suffixes = [_suffixes(axis, self.axes) for axis in self.axes]
        # A value that replaces a whole section must not undo a `--set` inside that section.
        again = [layer for layer in self.overrides if self._inside_swept_section(layer)]
        for place in itertools.product(*(range(len(axis.values)) for axis in self.axes)):
            chosen = list(zip(self.axes, place, strict=True))
            sections_first = sorted(chosen, key=lambda choice: len(choice[0].key))
            layers = [axis.layer_at(index) for axis, index in sections_first]
            yield Point(
                merged=self.base.under(*sorted([*layers, *again], key=_precedence)),
                values={axis.dotted: axis.values[index] for axis, index in chosen},
                suffix="".join(each[index] for each, index in zip(suffixes, place, strict=True)),
            )

    def _inside_swept_section(self, layer: Layer) -> bool:
        sections = [axis.key[:1] if axis.key in _ALGORITHM else axis.key for axis in self.axes]
        keys = [key for key, _ in leaves(layer.values)]
        return not any(key in (*sections, *_ALGORITHM) for key in keys) and any(
            key[: len(section)] == section for key in keys for section in sections
        )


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
        yield Point(
            merged=point.merged.under(Layer(origin, Path(), nested(PGLIB, case))),
            values=point.values | {".".join(PGLIB): case},
            suffix=f"_case={label}{point.suffix}",
        )


def read_study(path: Path, overrides: Sequence[str], notes: list[str]) -> Study:
    settings = sorted(parse_overrides(overrides), key=_precedence)
    layers = [*read_chain(path, notes), *settings]
    axes: dict[Key, Axis] = {}
    for layer in layers:
        axes = {key: axis for key, axis in axes.items() if not _pins(layer, key)}
        if _pins(layer, _LABEL) or layer.values.get("sweep") == {"label": None}:
            axes = {key: replace(axis, labels=()) for key, axis in axes.items()}
        axes = _with_sweep(layer, axes)
    _require_sound(list(axes.values()))
    if cases := axes.get(PGLIB):
        # The first case goes in early, so that it drops only what the sweep's layer inherits.
        layers.insert(layers.index(cases.layer), cases.layer_at(0))
    base = MergedConfig(str(path)).under(*layers)
    base.values.setdefault("name", path.stem)
    return Study(base, tuple(axes.values()), tuple(settings))


def _precedence(layer: Layer) -> int:
    """Naming an algorithm or a case drops inherited keys, so it goes before any that are set."""
    keys = {key for key, _ in leaves(layer.values)}
    drops = keys & {*_ALGORITHM, PGLIB, ("sweep", *PGLIB)}
    return -1 if drops else int("published" in layer.values)


def _pins(layer: Layer, swept: Key) -> bool:
    """Whether the layer gives this key one value, or removes the section that holds it."""
    return any(
        key == swept
        or (key in _ALGORITHM and swept in _ALGORITHM)
        or (value is None and swept[: len(key)] == key)
        for key, value in leaves(layer.values)
    )


def _with_sweep(layer: Layer, axes: dict[Key, Axis]) -> dict[Key, Axis]:
    sweep = layer.values.get("sweep", {})
    if sweep is None:
        return {}
    if not isinstance(sweep, dict):
        raise InputError(f"{layer.origin}: sweep: write a key and its values, as in seed: [1, 2]")
    given = {key: Axis(key, values, layer) for key, values in leaves(sweep)}
    merged = {key: axis for key, axis in (axes | given).items() if axis.values is not None}
    return _with_labels(merged, list(given)) if _LABEL in given else merged


def _with_labels(axes: dict[Key, Axis], written: list[Key]) -> dict[Key, Axis]:
    """Labels name the values of the nearest key: crossed with them, they would name every one."""
    place = written.index(_LABEL)
    nearest = [*written[:place][::-1], *written[place:], *reversed(axes)]
    named = next((axes[key] for key in nearest if key in axes and key != _LABEL), None)
    if _LABEL not in axes or named is None or not isinstance(named.values, list):
        return axes
    labels = axes[_LABEL]
    if not isinstance(labels.values, list) or len(labels.values) != len(named.values):
        raise InputError(
            f"{labels.layer.origin}: sweep: label: names the values of {named.dotted}, the key "
            f"beside it, so give a list of {len(named.values)}"
        )
    axes = axes | {named.key: replace(named, labels=tuple(labels.values))}
    return {key: axis for key, axis in axes.items() if key != _LABEL}


def _require_sound(axes: list[Axis]) -> None:
    mistakes = [
        f"{axis.layer.origin}: sweep: {axis.dotted}: {fault}"
        for axis in axes
        if (fault := _fault(axis, axes))
    ]
    if mistakes:
        raise InputError(*mistakes)
    if (count := math.prod(len(axis.values) for axis in axes)) > MAX_POINTS:
        raise InputError(
            f"{axes[-1].layer.origin}: sweep: its {count:,} points are over the limit of "
            f"{MAX_POINTS:,}; sweep fewer values, or split the study"
        )


def _fault(axis: Axis, axes: list[Axis]) -> str | None:
    if axis.key[0] in ("name", "extends", "sweep"):
        return "this key cannot be swept"
    if not isinstance(axis.values, list) or not axis.values:
        return "should be a list of one value or more, as in [10, 20]"
    if axis.key == _ALGORITHM[1] and any(other.key == _ALGORITHM[0] for other in axes):
        return "the algorithm is swept twice; keep one"
    value, count = Counter(map(repr, axis.values)).most_common(1)[0]
    return f"the value {value} is repeated; keep one" if count > 1 else None


def _suffixes(axis: Axis, axes: Sequence[Axis]) -> list[str]:
    """What each value adds to a name, such as `_limit=20`."""
    shared = sum(other.key[-1] == axis.key[-1] for other in axes) > 1
    key = "algorithm" if axis.key in _ALGORITHM else axis.dotted if shared else axis.key[-1]
    if axis.key == PGLIB:
        return _case_suffixes(axis.values)
    is_path = axis.key != _LABEL and not holds_headings(axis.key)
    labels = [value_label(value, is_path=is_path) for value in axis.values]
    return [f"_{key}={label}" for label in _distinct(labels)]


def _case_suffixes(values: list[Any]) -> list[str]:
    """A pattern or a list adds nothing, as each of its cases will."""
    labels = _distinct([case_label(str(value)) for value in values])
    return [
        "" if isinstance(value, list) or is_pattern(str(value)) else f"_case={label}"
        for value, label in zip(values, labels, strict=True)
    ]


def _distinct(labels: list[str]) -> list[str]:
    counts = Counter(label.casefold() for label in labels)
    return [
        label + (f"-{place}" if counts[label.casefold()] > 1 else "")
        for place, label in enumerate(labels, start=1)
    ]
