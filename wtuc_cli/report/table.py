"""The one way to state a table: a DataFrame, a caption and a note, in no format yet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wtuc_cli.report.columns import MW, Column, column
from wtuc_cli.report.escaping import one_line
from wtuc_cli.report.wording import Named

Row = dict[str, Any]  # by the keys of `columns.py`; None or NaN where there is no such figure

MISSING = "-"


class ShownColumn(NamedTuple):
    heading: str
    is_number: bool
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Table:
    name: str  # of its files
    caption: str
    frame: pd.DataFrame  # a cell may be `Named`
    note: str = ""
    stubs: int = 1  # the first columns, which name a row and are repeated when the table is cut
    columns: Mapping[str, Column] = field(default_factory=dict)  # where `column` does not know

    @cached_property
    def shown(self) -> list[ShownColumn]:
        """The columns as people read them."""
        found = []
        for key, values in self.frame.items():
            heading, spec = self.columns.get(key) or column(key)
            cells = [_text(value, spec) for value in values.tolist()]
            found.append(ShownColumn(one_line(heading), bool(spec), cells))
        return found


def filled(rows: Iterable[Row], keys: Iterable[str]) -> pd.DataFrame:
    """These columns, without those that no row fills."""
    return pd.DataFrame(list(rows), columns=list(keys)).dropna(axis="columns", how="all")


def for_programs(frame: pd.DataFrame) -> pd.DataFrame:
    """With keys for names, and NaN for every number that does not exist."""
    return frame.map(_plain)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value + 0.0 if np.isfinite(value) else np.nan  # the sum turns -0.0 into 0.0
    return value.key if isinstance(value, Named) else np.nan if value is None else value


def _text(value: Any, spec: str) -> str:
    if isinstance(value, Named | str):
        return one_line(value.label if isinstance(value, Named) else value)
    if pd.isna(value) or value == np.inf:
        return MISSING
    return format(value, spec) if value or spec != MW else "0"
