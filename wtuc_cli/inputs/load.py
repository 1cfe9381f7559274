from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.inputs.table import read_rows


@dataclass(frozen=True)
class Load:
    load_mw: tuple[float, ...]
    reserve_mw: tuple[float, ...] = ()


def read_load(path: Path, *, notes: list[str]) -> Load:
    rows = read_rows(path, notes)
    reserve_mw = tuple(float(row["reserve_mw"]) for row in rows if "reserve_mw" in row)
    return Load(tuple(float(row["load_mw"]) for row in rows), reserve_mw)
