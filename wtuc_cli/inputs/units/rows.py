"""Which rows are thermal units in service."""

import math

from wtuc_cli.inputs.tables.selection import RowFilter
from wtuc_cli.inputs.tables.table import Table, is_total
from wtuc_cli.inputs.units.draft import Draft, filled
from wtuc_cli.inputs.units.quantities import COEFFICIENTS, HOT_AND_COLD

_SUMMED = ("p_max_mw", "p_min_mw", "cost_linear", "min_up_h")
_SELDOM_EMPTY = (*_SUMMED, *COEFFICIENTS, *HOT_AND_COLD, "min_down_h", "cold_start_h", "initial_h")


def keep_wanted_rows(draft: Draft) -> None:
    table = draft.table
    if not draft.options.where:
        return
    keeps = RowFilter(draft.options, draft.headings, table.source)
    records = zip(*(column.cells for column in table.unknown), strict=True)
    kept = [index for index, cells in enumerate(records) if keeps(cells)]
    if not kept:
        raise keeps.nothing_kept()
    for sentence in keeps.unmatched():
        table.note(sentence)
    table.note(f"where keeps {len(kept):,} of its {len(table):,} units")
    table.keep(kept)
    draft.heeded |= {table.unknown[index].number for index in keeps.columns}


def drop_total(draft: Draft) -> None:
    """A unit may be called Total too, so the row must also be a sum, or incomplete."""
    table = draft.table
    if len(table) < 2 or not (is_total(table.record(-1)) or _ends_in_sums(table)):
        return
    size = "rated_mw" if "rated_mw" in table.columns else "p_max_mw"
    sizes = _trial(table, size).get(size, [math.nan])
    gaps = any(not column.cells[-1] for column in draft.columns_for(*_SELDOM_EMPTY).values())
    is_labelled = any(is_total([c.cells[-1]]) for c in table.unknown if len(filled(c)) == 1)
    is_labelled = is_labelled or any(is_total([c.cells[-1]]) for c in table.unknown[:2])
    is_sum = math.isnan(sizes[-1]) or math.isclose(sizes[-1], sum(sizes[:-1]), rel_tol=1e-3)
    if is_sum or (gaps and is_labelled):
        table.drop_total()
    elif sizes[-1] > max(sizes[:-1]):
        fault = "is labelled as a total, but is not the sum of the rest; remove or rename it"
        table.fault(fault, index=len(table) - 1)


def _trial(table: Table, *fields: str) -> dict[str, list[float]]:
    return table.trial().numbers({f: "MW" if f.endswith("_mw") else "hours" for f in fields})


def _ends_in_sums(table: Table) -> bool:
    """No real unit is the sum of three or more others in size, price and minimum time alike."""
    sums = [
        math.isclose(column[-1], sum(column[:-1]), rel_tol=1e-3)
        or (name != "p_max_mw" and not table.columns[name].cells[-1])
        for name, column in _trial(table, *_SUMMED).items()
    ]
    return len(table) > 3 and sums.count(True) == len(_SUMMED)
