from collections.abc import Sequence
from pathlib import Path

from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.load import Load
from wtuc_cli.inputs.series.options import RenewableOptions
from wtuc_cli.inputs.tables.finder import read_table
from wtuc_cli.model.renewable import Renewable


def read_renewables(
    entries: Sequence[RenewableOptions], load: Load, *, notes: list[str]
) -> tuple[tuple[Renewable, ...], tuple[ColumnUse, ...]]:
    found = []
    for entry in entries:
        most = entry.column[0] if entry.column else entry.max_mw or "max_mw"
        fields = {most: ("max_mw", ""), entry.min_mw or "min_mw": ("min_mw", "")}
        table = read_table(Path(entry.file), fields.get, expected=str(most), notes=notes)
        values = table.numbers({"max_mw": "MW", "min_mw": "MW"})
        table.raise_mistakes()
        max_mw = tuple(values["max_mw"])
        min_mw = tuple(values.get("min_mw", [0.0] * len(max_mw))) if entry.curtail else max_mw
        found.append(Renewable(entry.name, min_mw, max_mw, entry.capacity_credit))
    return tuple(found), ()
