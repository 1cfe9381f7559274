"""A file as rows of text.

A workbook has several sheets, and text can be split in several ways. So a file gives several
sheets, and the one that has the headings is kept.
"""

import csv
import functools
import io
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import decode, is_workbook, read_bytes, unzipped
from wtuc_cli.inputs.limits import MAX_SHEET_CELLS
from wtuc_cli.inputs.tables.options import Part
from wtuc_cli.inputs.tables.programs import is_program, without_syntax

Row = tuple[int, list[str]]  # its number in the file, from 1, and its cells

WORKBOOK, SPACES = "workbook", " "
TOP_ROWS = 200  # headings are looked for in this many
_BLOCK_CHARACTERS = 1 << 16  # few enough to stay in the processor's cache
_MOST_LINES_IN_A_ROW = 20
_CONTAINERS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".zip")
_RULE = re.compile(r"[-=_:+|\s]*|```\w*")  # or a row of nothing
_SPLITTERS = (
    re.compile(r'"[^"]*"|\S+(?: \S+)*'),  # aligned columns, two spaces or more apart
    re.compile(r'"[^"]*"|[(\[]\S*|\S+(?: [(\[][^)\]]*[)\]])?'),  # words, each with its unit
    re.compile(r"\d\S* \d\d?:\d\d\S*|\S+(?: [(\[][^)\]]*[)\]])?"),  # and a date with its time
)


@dataclass(frozen=True)
class Sheet:
    source: str  # how a message names it
    separator: str  # a character, SPACES or WORKBOOK
    rows: Callable[[], Iterator[Row]]  # those that are not blank; cells are not yet trimmed
    text: str = field(default="", repr=False)  # all of it, if a character separates its cells
    is_turned: bool = False  # its rows are the file's columns

    @property
    def is_spaced(self) -> bool:
        """Then an empty cell cannot be seen."""
        return self.separator == SPACES and not self.is_turned

    @functools.cached_property
    def top(self) -> list[Row]:
        rows = itertools.islice(self.rows(), TOP_ROWS)
        return [(number, [cell.strip() for cell in cells]) for number, cells in rows]


def read_sheets(path: Path, max_bytes: int, part: Part, notes: list[str]) -> list[Sheet]:
    """`book.xlsx#Units` names one sheet, and `files.zip#May.csv` one file."""
    container, _, member = path.name.rpartition("#")
    if container.lower().endswith(_CONTAINERS):
        path = path.with_name(container)
    else:
        member = ""
    data, lines = read_bytes(path, max_bytes), part.line_ranges
    if data.startswith(b"PK\x03\x04") and not is_workbook(data):
        data = unzipped(path, data, member, max_bytes)
        path, member = path.with_name(f"{path.name}#{member}") if member else path, ""
    if is_workbook(data):
        from wtuc_cli.inputs.tables.workbook import sheet_rows  # few runs need its library

        sheets = [
            Sheet(f"{path}#{name}", WORKBOOK, functools.partial(_within, rows, lines))
            for name, rows in sheet_rows(path, data, member, max_bytes).items()
        ]
    else:
        sheets = _splittings(path, decode(path, data, notes), lines)
    if not any(sheet.top for sheet in sheets):
        fault = f"nothing stands in its lines {part.lines}" if lines else "the file is empty"
        raise InputError(f"{path}: {fault}")
    return [turned(sheet) for sheet in sheets] if part.transposed else sheets


def _within(rows: Callable[[], Iterator[Row]], lines: list[range]) -> Iterator[Row]:
    return (row for row in rows() if not lines or any(row[0] in each for each in lines))


def _splittings(path: Path, text: str, lines: list[range]) -> list[Sheet]:
    source, is_code = str(path), is_program(path.name, text[:_BLOCK_CHARACTERS])
    if lines:
        numbered = enumerate(text.split("\n", max(each[-1] for each in lines)), start=1)
        kept = [line if any(number in each for each in lines) else "" for number, line in numbered]
        is_code = is_code or is_program("", "\n".join(kept[lines[0][0] - 1 :][:TOP_ROWS]))
        text = "\n".join(without_syntax(source, kept) if is_code else kept)
    elif is_code:
        raise InputError(f"{path}: it looks like a program; choose the table in it with `lines`")
    top = text.lstrip("\n")[:_BLOCK_CHARACTERS]
    separators = [] if is_code else [each for each in "\t;,|" if each in top]
    return [
        *(
            Sheet(source, each, functools.partial(delimited_rows, source, text, each), text)
            for each in separators
        ),
        *(Sheet(source, SPACES, functools.partial(_spaced_rows, text, by)) for by in _SPLITTERS),
    ]


def turned(sheet: Sheet) -> Sheet:
    """Its columns as rows. The titles above them stay on top, as row 0."""

    @functools.cache
    def columns() -> list[Row]:
        rows, widest = list[list[str]](), 0
        for _, cells in sheet.rows():
            rows.append([cell.strip() for cell in cells])
            widest = max(widest, len(cells))
            if len(rows) * widest > MAX_SHEET_CELLS:
                raise InputError(f"{sheet.source}: over the limit of {MAX_SHEET_CELLS:,} cells")
        titles = [*itertools.takewhile(lambda cells: sum(map(bool, cells)) < 2, rows)]
        body = rows[len(titles) :]
        if sheet.is_spaced and {len(cells) - len(body[0]) for cells in body[1:]} == {1}:
            body[0] = ["", *body[0]]  # spaces cannot show a blank corner
        numbered = enumerate(itertools.zip_longest(*body, fillvalue=""), start=1)
        return [(0, [" ".join(cells)]) for cells in titles if body] + [
            (number, list(cells)) for number, cells in numbered if any(cells)
        ]

    return replace(sheet, rows=lambda: iter(columns()), text="", is_turned=not sheet.is_turned)


def blocks(text: str, start: int = 0) -> Iterator[str]:
    """Of whole lines. A list of all lines would take several times the text's memory."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(text: str, start: int = 0) -> Iterator[str]:
    return itertools.chain.from_iterable(map(io.StringIO, blocks(text, start)))


def delimited_rows(source: str, text: str, separator: str, start: int = 0) -> Iterator[Row]:
    """From the line that begins at the character `start`."""
    reader = csv.reader(_lines(text, start), delimiter=separator, skipinitialspace=True)
    number = first = text.count("\n", 0, start) + 1
    fault = "a quote is never closed, or a cell is far too long"
    try:
        for cells in reader:
            following = first + reader.line_num
            if following - number > _MOST_LINES_IN_A_ROW:
                raise InputError(f"{source}, row {number}: {fault}")
            if not _RULE.fullmatch("".join(cells)):
                yield number, cells
            number = following
    except csv.Error:
        raise InputError(f"{source}, row {number}: {fault}") from None


def _spaced_rows(text: str, splitter: re.Pattern[str]) -> Iterator[Row]:
    """In a line with tabs, however many align its cells, a single space never splits one."""
    for number, line in enumerate(_lines(text), start=1):
        if not _RULE.fullmatch(line.strip()):
            cells = (_SPLITTERS[0] if "\t" in line.strip() else splitter).findall(line)
            yield number, [cell.strip('"') for cell in cells] if '"' in line else cells
