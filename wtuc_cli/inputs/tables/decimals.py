"""Numbers as people type them. Whether a point or a comma is decimal is decided for a table."""

import re
import unicodedata
from collections.abc import Iterable

EMPTY = ("", "-", "--", "na", "n/a", "nan", "none", "null")  # ways to give no value

_DASHES = str.maketrans("\u2212\u2013\u2014\u2019", "---'")
_PARTS = re.compile(
    r"(?P<sign>[-+]?)(?P<before>[$€£¥₹]?) ?"
    r"(?P<digits>[-+]?[.,]?\d(?:[\d.,' ]*[\d.,])?(?:[eE][-+]?\d+)?) ?(?P<after>[^\d.,:].*)?",
    re.ASCII,
)
_OTHER = {".": ",", ",": "."}
_FORMS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?"
    )
    for mark, group in _OTHER.items()
}
is_ambiguous = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}").fullmatch  # as 1,250 and 1.250 are


def plain(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES)


def split_number(cell: str) -> tuple[str, str] | None:
    """A number's signed digits as typed, and the unit typed beside them."""
    parts = _PARTS.fullmatch(plain(cell).strip().removeprefix("'"))
    if parts is None:
        return None
    digits = parts["sign"] + parts["digits"]
    if not any(form.fullmatch(digits) for form in _FORMS.values()):
        return None
    return digits, parts["before"] + (parts["after"] or "")


def value_of(digits: str, mark: str) -> float:
    """`mark` is the decimal mark for digits that could be read either way."""
    if not _FORMS[mark].fullmatch(digits):
        mark = _OTHER[mark]
    return float(re.sub(f"[{_OTHER[mark]}' ]", "", digits).replace(",", "."))


def bare_number(cell: str) -> float | None:
    """For a first look at a cell, before the table's decimal mark is known."""
    parts = split_number(cell)
    return value_of(parts[0], ".") if parts and not parts[1] else None


def proven_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    proven = set()
    for digits, unit in filter(None, map(split_number, set(cells))):
        marks = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
        if len(marks) == 1 and not re.search(r"\d", unit):
            proven.add(marks[0])
    return proven


def range_fault(value: float, least: float, most: float) -> str:
    """Empty if there is none."""
    if value < least:
        rule = "cannot be negative" if least == 0 else f"is under the least allowed, {least:g}"
        return f"{value:g} {rule}"
    return f"{value:g} is over the limit of {most:,.0f}" if value > most else ""
