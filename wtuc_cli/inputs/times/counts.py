"""A cell that counts hours or periods: 7, 7.0, HE07, hour7, 6-7."""

import re

from wtuc_cli.inputs.tables.numbers import plain

_LABELLED = re.compile(
    r"(?:hour|hr|he|h|t|period|sp|p)?[ _]?(\d{1,9})(?::00(?::00)?)? ?[habx*]?", re.ASCII
)
_DECIMAL = re.compile(r"\d{1,9}[.,]\d*(e[-+]?\d\d?)?|\d+e\+?0?\d", re.ASCII)
_SPAN = re.compile(r"(\d\d?)(?::00)? ?- ?(\d\d?)(?::00)?", re.ASCII)
_MOST = 1e9


def read_count(cell: str) -> float | None:
    """A span such as 0-1 counts as the hour that it ends, and 01:00 as 1."""
    text = plain(cell).strip().lower()
    if found := _LABELLED.fullmatch(text):
        return float(found[1])
    if _DECIMAL.fullmatch(text):
        number = float(text.replace(",", "."))
        return number if number < _MOST else None
    if (span := _SPAN.fullmatch(text)) and int(span[2]) % 24 == (int(span[1]) + 1) % 24:
        return float(span[1]) + 1
    return None
