from pathlib import Path
from typing import Any

from wtuc_cli.inputs.table import read_rows
from wtuc_cli.model.unit import Unit


def read_units(path: Path, *, ramps: bool, notes: list[str]) -> tuple[Unit, ...]:
    return tuple(
        Unit(**{key: _value(key, cell) for key, cell in row.items() if cell})
        for row in read_rows(path, notes)
    )


def _value(key: str, cell: str) -> Any:
    if key == "name":
        return cell
    if key == "must_run":
        return cell == "1"
    return int(cell) if key.endswith("_h") else float(cell)
