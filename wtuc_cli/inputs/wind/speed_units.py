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


def speed_unit(text: str) -> str | None:
    """The one unit of speed that this text names."""
    text = unicodedata.normalize("NFKC", text).lower().replace("\u2212", "-")
    found = [unit for unit, pattern in _PATTERNS.items() if pattern.search(text)]
    if _TENTHS.search(text):
        return "0.1 m/s" if found == ["m/s"] else None
    return found[0] if len(found) == 1 else None
