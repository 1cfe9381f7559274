"""What `wtuc replay` shows at its end."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from wtuc_cli.cli.console import plain_table, quoted, say, show_table
from wtuc_cli.model.risk import expected, expected_mwh, loss_of_load_probability
from wtuc_cli.results.reader import read_experiment
from wtuc_cli.results.records import best_record
from wtuc_cli.text import counted, printable

_FIGURES = {
    "own_cost": ("Own cost ($)", ",.2f"),
    "mean_cost": ("Mean cost ($)", ",.2f"),
    "unserved_mwh": ("Unserved (MWh)", ",.3f"),
    "loss_of_load_probability": ("Loss of load", ".1%"),
    "actual_cost": ("What came ($)", ",.2f"),
}


def replay_record(folder: Path) -> dict[str, Any]:
    stored = read_experiment(folder)
    replay, best = stored.replay(), best_record(stored.runs)
    assert replay and best
    return {
        "experiment": stored.name,
        "folder": folder,
        **replay.model_dump(include={"run", "count", "source", "outcomes", "foresight"}),
        "own_cost": best.cost,
        "mean_cost": expected(replay.rows),
        **expected_mwh(replay.rows),
        "tonnes": None if replay.rows[0].tonnes is None else expected(replay.rows, "tonnes"),
        "loss_of_load_probability": loss_of_load_probability(replay.rows),
        "actual_cost": replay.actual.cost if replay.actual else None,
    }


def show_replays(records: Sequence[dict[str, Any]], places: Sequence[Path]) -> None:
    """A table for each source of outcomes, with the cheapest plan first."""
    tables: dict[str, list[dict[str, Any]]] = {}
    for record in records:
        sight = ", with foresight" * record["foresight"]
        title = f"In {counted(record['count'], 'outcome')} {record['source']}{sight}:"
        tables.setdefault(title, []).append(record)
    for title, rows in tables.items():
        shown = {k: form for k, form in _FIGURES.items() if any(r[k] is not None for r in rows)}
        table = plain_table(["Experiment"], [heading for heading, _ in shown.values()])
        for row in sorted(rows, key=lambda row: row["mean_cost"]):
            cells = ("" if row[k] is None else format(row[k], f) for k, (_, f) in shown.items())
            table.add_row(printable(row["experiment"]), *cells)
        say(title)
        show_table(table)
    if records:
        say(f"Next, for intervals and figures: wtuc compare {' '.join(map(quoted, places))}")
