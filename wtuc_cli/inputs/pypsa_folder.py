"""The other files of a network that PyPSA exported, where they change what one file means."""

import csv
import itertools
from collections.abc import Collection
from datetime import datetime, timedelta
from pathlib import Path

from wtuc_cli.inputs.tables import Table
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.text import first_few

PYPSA = "PyPSA"  # as its presets name it
_WEIGHTINGS = ("objective", "generators", "stores", "weightings")
_NAMES_SHOWN = 5


def require_static_fields(table: Table, path: Path, names: Collection[str]) -> None:
    """Refuse units whose cells are overruled by a file such as generators-p_max_pu.csv."""
    for field in table.tool.unsupported_files:
        beside = path.with_name(f"{path.stem}-{field}.csv")
        headings = next(iter(_rows(beside)), {})
        if varying := [name for name in names if name in headings]:
            table.fault(
                f"{beside.name} overrules it for {first_few(varying, _NAMES_SHOWN)}, and a thermal "
                "unit has one value for all hours; leave them out with `without`, or put a copy "
                "of the table in another folder to use its own cells"
            )


def require_hourly_snapshots(table: Table, path: Path) -> None:
    """Refuse a series that only numbers its snapshots, unless each of them is one hour."""
    rows = _rows(path.with_name("snapshots.csv"))
    remedy = "a step of the model is one hour, so export the network with hourly snapshots"
    for row, heading in itertools.product(rows, _WEIGHTINGS):
        if row.get(heading) and bare_number(row[heading]) != 1:
            fault = f"snapshots.csv gives a snapshot the weighting {row[heading]} under {heading}"
            raise table.refusal(f"{fault}; {remedy}")
    try:
        times = [datetime.fromisoformat(row.get("snapshot") or row["timestep"]) for row in rows]
        steps = [(later, later - earlier) for earlier, later in itertools.pairwise(times)]
    except (KeyError, TypeError, ValueError):  # snapshots need not be times
        return
    for time, step in steps:
        if step != timedelta(hours=1):
            fault = f"in snapshots.csv, {time} is not one hour after the snapshot before it"
            raise table.refusal(f"{fault}; {remedy}")


def require_whole_load(table: Table, path: Path) -> None:
    """Refuse loads-p_set.csv if the sum of its columns is not the load that loads.csv states."""
    if path.name != "loads-p_set.csv":
        return
    for row in _rows(path.with_name("loads.csv")):
        name = row.get("name", "")
        is_active = row.get("active", "").casefold() != "false"
        if name not in table.headings:
            if is_active and bare_number(row.get("p_set", "")):
                table.fault(f"loads.csv gives {name} a constant load; add a column for it here")
        elif not is_active or bare_number(row.get("sign", "")) not in (None, -1):
            table.fault(
                f"in loads.csv, {name} is not active or has another sign; "
                "list the loads to add up under `column`"
            )
    table.raise_faults()


def _rows(path: Path) -> list[dict[str, str]]:
    """The rows of a file as PyPSA writes it, or none if there is no such file."""
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return list(csv.DictReader(file, restval=""))
