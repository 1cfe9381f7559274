"""Turns Python objects into what a config file could say, so that both are read the same way."""

import datetime
import itertools
import json
import numbers
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.api.notebook.classes import write_class
from wtuc_cli.config.experiments import Experiment
from wtuc_cli.config.keys import kind_of
from wtuc_cli.config.layers import Layer, locate
from wtuc_cli.config.names import Key
from wtuc_cli.config.problems import ProblemConfig
from wtuc_cli.config.sweep import SweepPoint
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_YAML_DEPTH
from wtuc_cli.inputs.series.options import LoadOptions

_ORIGIN = "config"  # how messages name a dict, and its name unless it gives one


class Spool:
    """Keeps the objects that stand for files as files, in a temporary folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        spellings = (str(folder), locate(str(folder), Path()))
        self._prefix = "|".join(re.escape(each + os.sep) for each in spellings)
        self._paths: dict[int, tuple[object, str]] = {}  # the object is held, so its id stays its

    def config(self, config: object) -> Path | Layer:
        if isinstance(config, str | os.PathLike):
            return Path(config)
        if isinstance(config, Mapping):
            return Layer(_ORIGIN, Path(), self._plain(config, ()))
        several = "; give several as arguments of their own, as in run(*paths)"
        raise InputError(
            f"a config is a path or a dict, not a {type(config).__name__}"
            + several * isinstance(config, list | tuple | Iterator)
        )

    def overrides(self, values: Mapping[str, object] | None) -> list[str]:
        """As the text of `--set`. JSON is YAML."""
        if not isinstance(values, Mapping | None):
            raise InputError('overrides should be a dict, such as {"system.ramps": True}')
        pairs = self._plain(values or {}, ()).items()
        return [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in pairs]

    def table(self, table: object, name: str) -> str:
        """One object is one file, as a load and its renewables may share theirs."""
        if id(table) not in self._paths:
            stems = itertools.chain([name], (f"{name}_{n}" for n in itertools.count(2)))
            path = next(p for stem in stems if not (p := self._folder / f"{stem}.csv").exists())
            frame = _frame(table, name)
            dated = isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
            label = None if any(frame.index.names) else "time" if dated else "name"
            frame.to_csv(
                path, index=not _is_numbered(frame), index_label=label, float_format=_digits
            )
            self._paths[id(table)] = table, str(path)
        return self._paths[id(table)][1]

    def shortened(self, value: Any) -> Any:
        """Without the temporary folder, in any text that it holds."""
        if isinstance(value, dict):
            return {key: self.shortened(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(self.shortened, value))
        if isinstance(value, str):
            return re.sub(self._prefix, "", value)
        if isinstance(value, Experiment | ProblemConfig) and value.sweep:
            return replace(value, sweep=SweepPoint(**self.shortened(value.sweep.model_dump())))
        return value

    def _plain(self, value: Any, key: Key) -> Any:
        swept = key[:1] == ("sweep",)
        if len(key) > MAX_YAML_DEPTH:
            raise InputError(f"{'.'.join(key[:3])}: is nested too deeply, or holds itself")
        if isinstance(value, pd.Series) and not swept and not _is_numbered(value):
            # A list would lose the index.
            if LoadOptions in kind_of(key).types and kind_of(key).takes_number:
                value = value.to_frame(key[-1])
            elif key[0] == "rules" and key[-1] == "times":
                value = value.to_dict()
        if isinstance(value, pd.DataFrame) or (not swept and _is_series(value, key)):
            return self.table(value, "_".join(part for part in key if part.isidentifier()))
        if isinstance(value, Mapping):
            return {str(k): self._plain(v, (*key, *str(k).split("."))) for k, v in value.items()}
        if isinstance(value, Algorithm):
            given = value.model_dump(exclude_unset=True, by_alias=True)
            return self._plain({"name": type(value), **given}, key)
        if isinstance(value, type) and issubclass(value, Algorithm):
            if id(value) not in self._paths:  # two classes may share a name, so each has a folder
                folder = self._folder / str(len(list(self._folder.glob("*/*.py"))) + 1)
                self._paths[id(value)] = value, write_class(value, folder)
            return self._paths[id(value)][1]
        if isinstance(value, os.PathLike | datetime.date):
            return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, list | tuple | range):
            return [self._plain(item, key[swept:]) for item in value]
        if not isinstance(value, str | int | float | None):
            hint = "; an algorithm is a subclass of wtuc_cli.Algorithm" * callable(value)
            kind = type(value).__name__
            raise InputError(f"{'.'.join(key)}: a {kind} cannot be the value of a config key{hint}")
        return value


def _digits(number: float) -> str:
    """One gap makes floats of a column of whole numbers, and bus 3 is not called 3.0."""
    return str(number).removesuffix(".0")


def _is_numbered(table: pd.DataFrame | pd.Series) -> bool:
    return table.index.names == [None] and pd.api.types.is_integer_dtype(table.index)


def _is_series(value: Any, key: Key) -> bool:
    """Whether these are numbers where the schema wants the file of a series."""
    kind = kind_of(key)
    if not kind.is_path or kind.takes_number:
        return False
    if LoadOptions not in kind.types and key[-1] != "file":
        return False
    if isinstance(value, list | tuple):
        return len(value) > 0 and all(isinstance(item, numbers.Real) for item in value)
    return isinstance(value, pd.Series | np.ndarray)


def _frame(table: Any, name: str) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if np.shape(table)[1:] not in ((), (1,)):
        raise InputError(f"{name}: an array stands for one column; give a table as a DataFrame")
    series = table if isinstance(table, pd.Series) else pd.Series(np.ravel(table))
    heading = "load_mw" if "load" in name else "max_mw" if "renewables" in name else "mw"
    return series.to_frame(series.name if isinstance(series.name, str) else heading)
