from pathlib import Path

from wtuc_cli.inputs.table import read_rows


def read_weibull(
    path: Path, hours: int, *, notes: list[str]
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    rows = read_rows(path, notes)
    k, c = (tuple(float(rows[h % len(rows)][key]) for h in range(hours)) for key in "kc")
    return k, c


def repeat_profile(values: tuple[float, ...], hours: int) -> tuple[float, ...]:
    return tuple(values[hour % len(values)] for hour in range(hours))
