"""Tables as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from wtuc_cli.report.tables.table import Row, Table, Value
from wtuc_cli.report.wording import Named
from wtuc_cli.text import guard_cell


def _csv_text(header: Sequence[str], rows: Iterable[Row]) -> str:
    """Plain numbers, empty cells for what is missing, and names that no spreadsheet runs."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_csv_cell(value) for value in row] for row in (header, *rows))
    return buffer.getvalue()


def _csv_cell(value: Value) -> Value:
    value = value.key if isinstance(value, Named) else value
    if isinstance(value, float):
        return format(value + 0.0, ".12g") if math.isfinite(value) else None
    return guard_cell(value) if isinstance(value, str) else value


def as_csv(table: Table) -> str:
    return _csv_text([column.key for column in table.columns], table.rows)
