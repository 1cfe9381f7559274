"""Keeps users' names as text in LaTeX, Markdown and file names."""

import re
import unicodedata

from wtuc_cli.text import printable

_LATEX = {
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # a row that starts with one would extend the `\\` before it
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "\N{EN DASH}": "{--}",
    "\N{EM DASH}": "{---}",
    "\N{MINUS SIGN}": "$-$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{LEFT SINGLE QUOTATION MARK}": "{`}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "{'}",
    "\N{LATIN SMALL LETTER DOTLESS I}": r"{\i}",
    "\N{MICRO SIGN}": r"$\mu$",
    "“": "{``}",
    "”": "{''}",
    "…": r"\dots{}",
    "°": r"$^\circ$",
    "±": r"$\pm$",
    "²": "$^2$",
    "³": "$^3$",
    "€": r"\texteuro{}",
    "£": r"\pounds{}",
    **{
        c: f"{{\\{name}}}"
        for c, name in zip(
            "ßæÆœŒøØłŁ", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"), strict=True
        )
    },
    **{
        c: f"$\\{unicodedata.name(c).split()[-1].lower().replace('lamda', 'lambda')}$"
        for c in "αβγδεζηθικλμνξπρστυφχψω"
    },
    **{
        c: f"$\\{unicodedata.name(c).split()[-1].title().replace('Lamda', 'Lambda')}$"
        for c in "ΓΔΘΛΞΠΣΦΨΩ"
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
# An underscore inside a word is never emphasis, and names are full of them.
_MARKDOWN = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])")


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def code_point(character: str) -> str:
    """What stands for a character that cannot be set."""
    return f"[U+{ord(character):04X}]"


def settable(text: str) -> str:
    """The text with each character that pdflatex cannot set spelt out."""
    composed = unicodedata.normalize("NFC", one_line(text))
    return "".join(c if _latex_character(c) else code_point(c) for c in composed)


def latex(text: str) -> str:
    """ASCII that pdflatex sets as this text, with no package."""
    parts = re.split(r"(?<=-)(?=-)", settable(text))  # two hyphens would become a dash
    return "{}".join("".join(map(_latex_character, part)) for part in parts)


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if character.isascii():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1:
        if marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
        if marks[0] == "\N{COMBINING OGONEK}":  # the default font encoding has none
            return rf"{{\fontencoding{{T1}}\selectfont\k{{{letter}}}}}"
    return ""


def markdown(text: str) -> str:
    escaped = _MARKDOWN.sub(lambda match: f"\\{match[0]}", one_line(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def slug(text: str) -> str:
    """Part of a file name that every file system and `\\includegraphics` accept."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "_".join(re.findall(r"[a-z0-9]+", plain)) or "unnamed"
