"""A matrix in the source of a program, such as MATLAB or GAMS, as text in columns."""

import re

from wtuc_cli.errors import InputError

_SIGN = re.compile(
    r"^[ \t]*[\w.]+[ \t]*=[^=\n]*\[|=[ \t]*(np\.array\()?\[|:="
    r"|^[ \t]*(table|parameters?) +\w+ *\(\w+(, *(\w+|\*))*\)",
    re.IGNORECASE | re.MULTILINE,
)
_COMMENT_LINE = re.compile(r"\s*(%+|#+|\*+|//)")
_COMMENT_AFTER = re.compile(r"(?<=[\d;,\]\[])\s*(%|#|//|\.\.\.).*")
_VECTOR = re.compile(r"\s*[\w.]+\s*=\s*(np\.array\()?\[.*\]")
_COMPUTING = re.compile(
    r"(?<==)(?!\s*(np\.array\(|\[))[^\[=]+(?=\[)|(?<=\])[')\s]*[,.]?\s*[-*/+^\w].*"
)
_SYNTAX = re.compile(r"^[^=]*=(?=[^=]*\[)|^\s*(param\b[^:]*:|parameter[^/]*/|/)|:=", re.IGNORECASE)
_MARKS = re.compile(r"np\.array|[\[\],'=;]|[)/]+(?=[\s;]*$)|\((?=\[)")
_ROW_END = re.compile(r";(?=.*\d)|\],\s*(?=\[)|(?<=\d),\s*(?=[A-Za-z]+\d+\s)")


def is_program(name: str, text: str) -> bool:
    return name.lower().endswith((".m", ".gms")) or bool(_SIGN.search(text))


def without_syntax(source: str, lines: list[str]) -> list[str]:
    """A comment above the numbers may be their headings. Any other is a row left out.

    Where several lines each assign a vector, they are a table on its side, headed by their names.
    """
    if all(map(_COMMENT_LINE.match, filter(str.strip, lines))):  # the whole matrix is set aside
        lines = [_COMMENT_LINE.sub("", line, count=1) for line in lines]
    are_vectors = sum(bool(_VECTOR.match(line)) for line in lines) > 1
    plain, has_begun = [""], False
    for number, line in enumerate(lines, start=1):
        if mark := _COMMENT_LINE.match(line):
            is_left_out = has_begun or re.match(r"[\s\[]*[-+]?\.?\d", line[mark.end() :])
            plain.insert(-1, "" if is_left_out else line[mark.end() :].replace(",", "  "))
            continue
        code = _COMMENT_AFTER.sub("", line)
        if skipped := [found[0].strip(" ;") for found in _COMPUTING.finditer(code)]:
            what = f"{source}, row {number}: {' and '.join(map(repr, skipped))} is not evaluated"
            raise InputError(
                f"{what}; copy the bare numbers to a file, and scale them with `times`"
            )
        rows = [code] if are_vectors else _ROW_END.split(_SYNTAX.sub("", code))
        first, *others = ("  ".join(_MARKS.sub(" ", row).split()) for row in rows)
        has_begun = has_begun or bool(re.search(r"(?<!\w)\d", first))
        goes_on = "..." in line.partition("%")[0] and not code.endswith((";", "["))
        plain[-1:] = [f"{plain[-1]}  {first}", *others, *[""] * (not goes_on)]
    return plain
