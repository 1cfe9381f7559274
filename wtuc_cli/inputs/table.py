import csv
import io
from pathlib import Path

from wtuc_cli.inputs.files import decode, read_bytes
from wtuc_cli.inputs.limits import MAX_SCHEDULE_BYTES
from wtuc_cli.text import unguard_cell


def read_rows(path: Path, notes: list[str]) -> list[dict[str, str]]:
    text = decode(path, read_bytes(path, MAX_SCHEDULE_BYTES), notes)
    rows = csv.DictReader(io.StringIO(text))
    return [{unguard_cell(key): unguard_cell(cell) for key, cell in row.items()} for row in rows]
