"""The axes of a sweep, as the layers of a config give them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wtuc_cli.config.layers import Layer, leaves, nested
from wtuc_cli.config.names import PROBLEM_KEYS, Key
from wtuc_cli.config.schema import Config
from wtuc_cli.errors import InputError

MAX_POINTS = 10_000
ALGORITHM = (("algorithm",), ("algorithm", "name"))
_LABEL = ("label",)


@dataclass(frozen=True)
class Swept:
    key: Key
    values: list[Any]
    layer: Layer  # the one that holds the sweep
    labels: tuple[Any, ...] = ()  # the `label` of each value, if the sweep gives them
    axis: str | None = None  # the name that it stands under, with any keys that move in step

    @property
    def dotted(self) -> str:
        return ".".join(self.key)

    def layer_at(self, index: int) -> Layer:
        return self.setting(self.key, self.values[index])

    def setting(self, key: Key, value: object) -> Layer:
        return Layer(f"{self.layer.origin}: sweep", self.layer.folder, nested(key, value))


@dataclass(frozen=True)
class Axis:
    """One swept key, or the keys under one name."""

    name: str
    keys: tuple[Swept, ...]

    def __len__(self) -> int:
        return len(self.keys[0].values)

    @property
    def is_named(self) -> bool:
        return self.keys[0].axis is not None

    @property
    def varies_problem(self) -> bool:
        return any(states_problem(each.dotted) for each in self.keys)

    def values_at(self, index: int) -> dict[str, Any]:
        return {each.dotted: each.values[index] for each in self.keys}

    def label_layers(self, index: int) -> Iterator[Layer]:
        """The labels of a named axis of problems are not those of the method that runs on them."""
        if (first := self.keys[0]).labels and not (self.is_named and self.varies_problem):
            yield first.setting(_LABEL, first.labels[index])


def states_problem(dotted: str) -> bool:
    return dotted.partition(".")[0] in PROBLEM_KEYS


def read_axes(layers: Sequence[Layer]) -> tuple[Axis, ...]:
    swept: dict[Key, Swept] = {}
    for layer in layers:
        swept = {key: each for key, each in swept.items() if not _pins(layer, key)}
        if _pins(layer, _LABEL) or layer.values.get("sweep") == {"label": None}:
            swept = {
                key: each if each.axis else replace(each, labels=()) for key, each in swept.items()
            }
        swept = _with_sweep(layer, swept)
    groups: dict[str, list[Swept]] = {}
    for each in swept.values():
        groups.setdefault(each.axis or each.dotted, []).append(each)
    axes = tuple(Axis(name, tuple(keys)) for name, keys in groups.items())
    _require_sound(axes, swept)
    return axes


def _pins(layer: Layer, swept: Key) -> bool:
    """Whether the layer gives this key one value, or removes the section that holds it."""
    return any(
        key == swept
        or (key in ALGORITHM and swept in ALGORITHM)
        or (value is None and swept[: len(key)] == key)
        for key, value in leaves(layer.values)
    )


def _with_sweep(layer: Layer, swept: dict[Key, Swept]) -> dict[Key, Swept]:
    sweep = layer.values.get("sweep", {})
    if sweep is None:
        return {}
    if not isinstance(sweep, dict):
        raise InputError(f"{layer.origin}: sweep: write a key and its values, as in seed: [1, 2]")
    given: dict[Key, Swept] = {}
    for name, value in sweep.items():
        if _names_an_axis(str(name), value):
            keys = _named_keys(layer, str(name), value)
        else:
            keys = [Swept(key, values, layer) for key, values in leaves({name: value})]
        for each in keys:
            if given.setdefault(each.key, each) is not each:
                raise InputError(f"{layer.origin}: sweep: {each.dotted}: is swept twice; keep one")
    removed = {str(name) for name, value in sweep.items() if value is None}
    swept = {
        key: each
        for key, each in (swept | given).items()
        if each.values is not None and each.axis not in removed
    }
    return _with_labels(swept, list(given)) if _LABEL in given else swept


def _names_an_axis(name: str, value: object) -> bool:
    """A section's name may name an axis too, where the keys under it are written in full."""

    def is_key(dotted: str) -> bool:
        return dotted.partition(".")[0] in Config.model_fields

    if not isinstance(value, dict) or not value:
        return False
    return not is_key(name) or any("." in key and is_key(key) for key in map(str, value))


def _named_keys(layer: Layer, name: str, group: dict[str, Any]) -> list[Swept]:
    lists = dict(leaves(group))
    labels = lists.pop(_LABEL, None) or []
    if not lists or not isinstance(labels, list):
        raise InputError(
            f"{layer.origin}: sweep: {name}: label: should be a list beside the keys that it names"
        )
    return [Swept(key, values, layer, tuple(labels), name) for key, values in lists.items()]


def _with_labels(swept: dict[Key, Swept], written: list[Key]) -> dict[Key, Swept]:
    """Labels name the values of the nearest key: crossed with them, they would name every one."""
    place = written.index(_LABEL)
    nearest = [*written[:place][::-1], *written[place:], *reversed(swept)]
    named = next((swept[key] for key in nearest if key in swept and key != _LABEL), None)
    if _LABEL not in swept or named is None or not isinstance(named.values, list):
        return swept
    labels = swept[_LABEL]
    if not isinstance(labels.values, list) or len(labels.values) != len(named.values):
        raise InputError(
            f"{labels.layer.origin}: sweep: label: names the values of {named.dotted}, the key "
            f"beside it, so give a list of {len(named.values)}"
        )
    return {
        key: replace(each, labels=tuple(labels.values))
        if each is named or (named.axis and each.axis == named.axis)
        else each
        for key, each in swept.items()
        if key != _LABEL
    }


def _require_sound(axes: Sequence[Axis], swept: dict[Key, Swept]) -> None:
    faults = [(each, each.dotted, _key_fault(each, swept)) for each in swept.values()]
    if not any(fault for *_, fault in faults):
        faults = [(axis.keys[-1], axis.name, _axis_fault(axis)) for axis in axes]
    if mistakes := [f"{at.layer.origin}: sweep: {key}: {why}" for at, key, why in faults if why]:
        raise InputError(*mistakes)
    if (count := math.prod(map(len, axes))) > MAX_POINTS:
        raise InputError(
            f"{axes[-1].keys[0].layer.origin}: sweep: its {count:,} points are over the limit of "
            f"{MAX_POINTS:,}; sweep fewer values, or split the study"
        )


def _key_fault(each: Swept, swept: dict[Key, Swept]) -> str | None:
    if each.key[0] in ("name", "extends", "sweep"):
        return "this key cannot be swept"
    if not isinstance(each.values, list) or not each.values:
        return "should be a list of one value or more, as in [10, 20]"
    if each.key == ALGORITHM[1] and ALGORITHM[0] in swept:
        return "the algorithm is swept twice; keep one"
    return None


def _axis_fault(axis: Axis) -> str | None:
    lengths = {each.dotted: len(each.values) for each in axis.keys}
    if labels := axis.keys[0].labels:
        lengths["label"] = len(labels)
    if len(set(lengths.values())) > 1:
        counts = ", ".join(f"{key} has {length}" for key, length in lengths.items())
        return f"its keys move in step, so give each as many values ({counts})"
    rows = zip(*(each.values for each in axis.keys), strict=True)
    points = [", ".join(map(repr, row)) for row in rows]
    for values in (points, list(map(repr, labels)) * axis.is_named):
        for value, count in Counter(values).most_common(1):
            if count > 1:
                return f"the value {value} is repeated; keep one"
    return None
