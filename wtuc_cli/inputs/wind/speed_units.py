"""Units of speed, and the ways that stations spell them."""

import re
import unicodedata

# In m/s.
SPEED_UNITS = {"m/s": 1.0, "mph": 0.44704, "km/h": 1 / 3.6, "knots": 1852 / 3600, "0.1 m/s": 0.1}

_PER = r"[ _]?(?:/|per)[ _]?"
_SPELLINGS = {
    "m/s": rf"(?:m|met(?:er|re)s?){_PER}s(?:ec(?:ond)?)?|m[ .*]?s(?:\^|\*\*)?-1|mps|m[ _]?s",
    "mph": rf"mp/?h|mi(?:les?)?{_PER}h(?:r|our)?",
    "km/h": rf"(?:km|kilomet(?:er|re)s?){_PER}h(?:r|our)?|km[ .]?h\^?-1|km[ _]?h|kph|kmph",
    "knots": r"knots?|kts?|kn",
}
_PATTERNS = {
    unit: re.compile(rf"(?<![a-z/])(?:{spelling})(?![a-z])")
    for unit, spelling in _SPELLINGS.items()
}
_TENTHS = re.compile(r"(?<![\d±-])(?:0[.,]1|1/10|tenths)(?: of)?(?: a)? ?(?=[mk])")
_OF_SPEED = re.compile(r"speed|geschw|vitesse|velocidad|snelheid|\bunits?\b|\bwind\b")
# A unit after a number belongs to that number, and a factor may be more than is understood.
_NOT_THE_UNIT = re.compile(r"\d ?(m/s|mph|km/h|kn|kt)|scal|factor|[x*/] ?10|gust")


def unit_in_comments(text: str, heading: str) -> str | None:
    """The unit in the lines that name this heading, or else in all that speak of the speed."""
    lines = [line for line in text.casefold().splitlines() if speed_unit(line)]
    word = re.compile(rf"(?<![^\W_]){re.escape(heading.casefold())}(?![^\W_])")
    naming = [line for line in lines if heading and word.match(line.lstrip('#;%!/ "-'))]
    naming = naming or [line for line in lines if len(heading) > 1 and word.search(line)]
    sure = [line for line in naming or filter(_OF_SPEED.search, lines) if not _is_doubtful(line)]
    units = {speed_unit(line) for line in sure}
    return units.pop() if len(units) == 1 else None


def _is_doubtful(line: str) -> bool:
    return bool(_NOT_THE_UNIT.search(_TENTHS.sub("", line)))


def speed_unit(text: str) -> str | None:
    """The one unit of speed that this text names."""
    text = unicodedata.normalize("NFKC", text).lower().replace("\u2212", "-")
    found = [unit for unit, pattern in _PATTERNS.items() if pattern.search(text)]
    if _TENTHS.search(text):
        return "0.1 m/s" if found == ["m/s"] else None
    return found[0] if len(found) == 1 else None
