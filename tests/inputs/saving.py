"""The ordinary ways in which a clean table is saved again."""

import csv
import gzip
import io
import re

import openpyxl


def cells_of(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8"))))


def as_text(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def as_workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([float(cell) if _is_number(cell) else cell for cell in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _is_number(cell):
    return isinstance(cell, str) and re.fullmatch(r"-?\d+(\.\d+)?", cell)


def respelt(rows, thousands, decimal):
    def spell(cell):
        whole, point, fraction = cell.partition(".")
        grouped = f"{abs(int(whole)):,}".replace(",", thousands)
        return "-" * cell.startswith("-") + grouped + decimal * bool(point) + fraction

    return [[spell(cell) if _is_number(cell) else cell for cell in row] for row in rows]


def with_total(rows):
    sums = [
        str(round(sum(map(float, cells)), 6)) if all(map(_is_number, cells)) else ""
        for cells in list(zip(*rows[1:], strict=True))[1:]
    ]
    return [*rows, ["Total", *sums]]


def turned(rows):
    return [list(cells) for cells in zip(*rows, strict=True)]


TITLE = [["Table 2: données, été"], []]
UPRIGHT = {
    "bom": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf16_tabs": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "utf16_without_bom": lambda rows: as_text(rows).encode("utf-16-le"),
    "code_page": lambda rows: as_text(TITLE + rows).encode("cp1252"),
    "crlf": lambda rows: as_text(rows).replace("\n", "\r\n"),
    "cr": lambda rows: as_text(rows).replace("\n", "\r"),
    "gzip": lambda rows: gzip.compress(as_text(rows).encode()),
    "quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "aligned": lambda rows: "".join("".join(f"{c:>24}" for c in row) + "\n" for row in rows),
    "markdown": lambda rows: "".join(
        f"| {' | '.join(row)} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    ),
    "decimal_comma": lambda rows: as_text(respelt(rows, "", ","), ";"),
    "quoted_decimal_comma": lambda rows: as_text(respelt(rows, "", ",")),
    "thousands_commas": lambda rows: as_text(respelt(rows, ",", ".")),
    "thousands_points": lambda rows: as_text(respelt(rows, ".", ","), ";"),
    "thousands_spaces": lambda rows: as_text(respelt(rows, "\xa0", ","), ";"),
    "title_and_blank_rows": lambda rows: as_text([*TITLE, *rows[:3], [], ["", ""], *rows[3:], []]),
    "total": lambda rows: as_text(with_total(rows)),
    "source_line": lambda rows: as_text([*rows, [], ["Source: our own records"]]),
    "headings_as_words": lambda rows: as_text(
        [[f" {heading.replace('_', ' ').upper()} " for heading in rows[0]], *rows[1:]]
    ),
    "columns_reversed": lambda rows: as_text([row[::-1] for row in rows]),
    "index_column": lambda rows: as_text([[n or "", *row] for n, row in enumerate(rows)]),
    "xlsx": lambda rows: as_workbook(About=[["Made by hand"]], Data=TITLE + rows),
}
SIDEWAYS = {
    "sideways": lambda rows: as_text(turned(rows)),
    "sideways_with_title_and_total": lambda rows: as_text(TITLE + turned(with_total(rows)), ";"),
    "sideways_blank_corner": lambda rows: as_text(turned([["", *rows[0][1:]], *rows[1:]])),
    "sideways_xlsx": lambda rows: as_workbook(Data=[["", *row] for row in turned(rows)]),
}
WAYS = UPRIGHT | SIDEWAYS


def saved(folder, content, name="table.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
