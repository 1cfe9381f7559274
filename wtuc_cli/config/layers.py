"""A config is a stack of layers: each file of an `extends` chain, then each `--set`."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wtuc_cli.config.keys import kind_of
from wtuc_cli.config.migration import stored_folder, with_old_defaults
from wtuc_cli.config.names import CONFIG, PROBLEM_KEYS, Key
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_EXTENDS, MAX_YAML_DEPTH
from wtuc_cli.inputs.pglib_library import case_name, is_library_name
from wtuc_cli.inputs.yaml_file import parse_yaml_value, read_yaml

PGLIB = ("system", "pglib")

_TITLES = (("name",), ("label",))
_ONE_WORD = re.compile(r"[-+]?\.?\w[\w.+-]*")


@dataclass(frozen=True)
class Layer:
    origin: str  # how a message names it
    folder: Path  # where its paths start from
    values: dict[str, Any]  # as written
    is_stored: bool = False  # whether it is the config of a results folder


def nested(key: Key, value: object) -> dict[str, Any]:
    return {key[0]: nested(key[1:], value) if key[1:] else value}


def full_key(dotted: str, above: Key = ()) -> Key:
    """What follows `where` or `without` is one heading, with any dots that it has."""
    key = (*above, *dotted.split("."))
    for start, step in enumerate(key[:-1], start=1):
        if step in ("where", "without") and kind_of(key[:start]).is_heading:
            return (*key[:start], ".".join(key[start:]))
    return key


def leaves(values: dict[str, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Each value that is not itself a mapping, under its full key."""
    for name, value in values.items():
        key = full_key(str(name), above)
        if isinstance(value, dict) and value:
            yield from leaves(value, key)
        else:
            yield key, value


def read_chain(config: Path | Layer, notes: list[str]) -> list[Layer]:
    """The config and the files that it extends, the most basic first. A layer has no file."""
    layers: list[Layer] = []
    seen: set[str] = set()
    path = config if isinstance(config, Path) else Path(config.origin)
    while True:
        stored = stored_folder(path.parent) if path.name == CONFIG else None
        if isinstance(config, Layer) and not layers:
            values = dict(config.values)
        else:
            values = read_yaml(path, notes=notes, kind_of=kind_of, generated=stored is not None)
            seen.add(os.path.realpath(path))
        if stored:
            values = with_old_defaults(values, stored.format_version)
        parent = values.pop("extends", None)
        if layers:
            values.pop("name", None)
        layers.append(Layer(str(path), path.parent, values, stored is not None))
        if parent is None:
            return layers[::-1]
        if not isinstance(parent, str):
            raise InputError(f"{path}: extends: should be the path of one config file")
        child, path = path, Path(locate(parent, path.parent))
        if not os.path.isfile(path):  # noqa: PTH113 (the pathlib form raises on an absurd name)
            raise InputError(f"{child}: extends: there is no file {path}")
        if os.path.realpath(path) in seen:
            loop = " -> ".join([*(layer.origin for layer in layers), str(path)])
            raise InputError(f"{child}: extends: the files form a loop ({loop}); break it")
        if len(layers) > MAX_EXTENDS:
            raise InputError(
                f"{child}: extends: the chain is over the limit of {MAX_EXTENDS} files"
            )


def parse_overrides(overrides: Sequence[str]) -> list[Layer]:
    layers, mistakes = [], []
    for override in overrides:
        dotted, equals, text = (part.strip() for part in override.partition("="))
        key = full_key(dotted)
        if not equals or not all(key) or len(key) > MAX_YAML_DEPTH:
            mistakes.append(f"--set {override}: write KEY=VALUE, as in --set system.ramps=true")
        elif key[0] == "extends":
            mistakes.append(f"--set {override}: only a file can extend another")
        else:
            try:
                layers.append(Layer("--set", Path(), nested(key, _override_value(key, text))))
            except InputError as error:
                mistakes += [f"--set {dotted}: {message}" for message in error.messages]
    if mistakes:
        raise InputError(*mistakes)
    return layers


def _override_value(key: Key, text: str) -> object:
    """A name, heading or path is taken as typed: as YAML, `run #2` would lose its end."""
    listed = text[:1] + text[-1:] in ("[]", "{}") and key not in _TITLES
    if listed or text in ("", "null") or text.startswith(("'", '"')):
        return parse_yaml_value(text, key, kind_of)
    kind = kind_of(key)
    may_be_number = kind.takes_number or kind.is_heading
    if not kind.takes_text or (may_be_number and _ONE_WORD.fullmatch(text)):
        return parse_yaml_value(text, key, kind_of)
    return text


def locate(written: str, folder: Path) -> str:
    """One spelling for each file: from the working directory if it lies there, else in full."""
    if "\0" in written:
        return written.replace("\0", "\\0")
    path = os.path.realpath(folder / os.path.expanduser(written))  # noqa: PTH111
    if "\\" in written and not os.path.exists(path):  # noqa: PTH110
        return locate(written.replace("\\", "/"), folder)  # written on Windows
    here = Path.cwd()
    return str(Path(path).relative_to(here)) if Path(path).is_relative_to(here) else path


def spelt_out(layer: Layer) -> dict[str, Any]:
    """The layer's values without shorthands, and with paths that hold from anywhere."""
    values = {
        key: _located(value, (key,), layer.folder) if key in PROBLEM_KEYS else value
        for key, value in layer.values.items()
        if key != "sweep"
    }
    if isinstance(values.get("algorithm"), str):
        values["algorithm"] = {"name": values["algorithm"]}
    if isinstance(values.get("network"), bool):
        values["network"] = {"enabled": values["network"]}
    algorithm = values.get("algorithm")
    if isinstance(algorithm, dict) and isinstance(algorithm.get("name"), str):
        file, _, class_name = algorithm["name"].rpartition(":")
        if file.endswith(".py"):
            values["algorithm"] = algorithm | {"name": f"{locate(file, layer.folder)}:{class_name}"}
    return values


def _located(value: Any, key: Key, folder: Path) -> Any:
    name = key[-1]
    kind = kind_of(key)
    if kind.is_heading:
        return value
    if name == "measurements" and kind.is_path and isinstance(value, str | list):
        value = {"file": value}
    if isinstance(value, dict):
        return {step: _located(item, (*key, step), folder) for step, item in value.items()}
    if isinstance(value, list):
        return [_located(item, key, folder) for item in value]
    if not (isinstance(value, str) and value):
        return value
    if name == "pglib" and is_library_name(value, locate(value, folder)):
        return case_name(value)
    is_preset = name == "format" and value.endswith((".yaml", ".yml"))
    return locate(value, folder) if kind.is_path or is_preset else value
