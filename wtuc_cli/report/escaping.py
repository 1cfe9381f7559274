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
    "\N{MINUS SIGN}": "$-$",
    # Their names in LaTeX are Unicode's, in the case of the letter.
    **{
        c: rf"$\{(str.title if c.isupper() else str.lower)(unicodedata.name(c).split()[-1])}$"
        for c in "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΦΨΩ"
    },
    "λ": r"$\lambda$",
    **{c: rf"{{\fontencoding{{T1}}\selectfont {c}}}" for c in "ĄąĘęĮįŲųĐđÐðÞþŊŋ«»"},
}
# What pdflatex reads from UTF-8 as it is: Latin letters, most signs, dashes and quotation marks.
_NATIVE = re.compile(r"(?![ĦħĸĿŀŉŦŧ])[ -~¡-ž\u2013\u2014\u2018\u2019“”…€]")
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
    return "".join(c if c in _LATEX or _NATIVE.match(c) else code_point(c) for c in composed)


def latex(text: str) -> str:
    """What pdflatex sets as this text, with no package."""
    escaped = "".join(_LATEX.get(character, character) for character in settable(text))
    return re.sub("-(?=-)", "-{}", escaped)  # two hyphens would become a dash


def markdown(text: str) -> str:
    escaped = _MARKDOWN.sub(lambda match: f"\\{match[0]}", one_line(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def slug(text: str) -> str:
    """Part of a file name that every file system and `\\includegraphics` accept."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "_".join(re.findall(r"[a-z0-9]+", plain)) or "unnamed"
