"""What `wtuc show` prints."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from wtuc_cli.cli.console import plain_table, say, stdout
from wtuc_cli.cli.display.ranges import series_ranges, unit_ranges
from wtuc_cli.config.problems import ProblemConfig
from wtuc_cli.inputs.remarks import Caveat, Detail
from wtuc_cli.text import first_few, printable

_MOST_SERIES = 10  # a case of pglib-uc may have 80 renewables


def overview_document(config: ProblemConfig, notes: list[str]) -> dict[str, Any]:
    source = config.source
    return {
        "name": config.name,
        "problem": source.summary_line(),
        "fingerprint": source.fingerprint,
        "units": [unit.name for unit in source.stated.units],
        "quantities": [asdict(row) for row in unit_ranges(source)],
        "series": [asdict(row) for row in series_ranges(source)],
        "rules": [line for part in source.parts for line in part.lines],
        "details": [note for note in dict.fromkeys(notes) if isinstance(note, Detail)],
        "notes": [note for note in dict.fromkeys(notes) if not isinstance(note, Detail | Caveat)],
        "unused_columns": source.unused_columns(),
        "warnings": [note for note in dict.fromkeys(notes) if isinstance(note, Caveat)],
    }


def show_overview(document: dict[str, Any]) -> None:
    say(f"Problem: {document['problem']}")
    say(f"Units: {first_few(document['units'], 6)}\n")
    table, series = plain_table(["", "unit"], ["least", "most", "MWh"]), document["series"]
    for column in table.columns:
        column.no_wrap = True
    table.add_column("from", overflow="fold")
    rest = series[_MOST_SERIES - 1 :] if len(series) > _MOST_SERIES else []
    for row in document["quantities"] + series[: len(series) - len(rest)]:
        figures = (_figure(row[key]) for key in ("least", "most", "energy_mwh"))
        table.add_row(printable(row["name"]), row["unit"], *figures, printable(row["origin"]))
    if rest:
        energy_mwh = sum(row["energy_mwh"] for row in rest)
        table.add_row(f"{len(rest):,} more", "", "", "", _figure(energy_mwh), "--json lists them")
    stdout.print(table)
    details = (detail.partition(": ") for detail in document["details"])
    if lines := document["rules"] + [f"{Path(file).name}: {text}" for file, _, text in details]:
        say("\n".join(["", *lines]))


def _figure(value: float | None) -> str:
    if value is None or value == math.inf:
        return "" if value is None else "no limit"
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:,.5g}"
