"""What a heading means: an exact alias, in any case and spacing, and perhaps a known unit."""

import re
from collections.abc import Mapping, Sequence

from wtuc_cli.inputs.tables.decimals import plain
from wtuc_cli.inputs.tables.measures import is_unit

_UNIT_MAY_BEGIN = re.compile(r"[\s_,]+|(?=[(\[{/$€£%])|(?<=[a-z])(?=[A-Z]|[kmg]wh?$)")
_NO_UNIT = re.compile(r"[(\[] ?(-|t|i|none|dimensionless)? ?[)\]]")  # as in k(t) and Shape [-]
_LONGEST = 200  # characters in a heading


def key_of(text: str) -> str:
    """Letters and digits alone, in lower case."""
    return "".join(filter(str.isalnum, plain(text))).casefold()


def aliases(**fields: str) -> dict[str, str]:
    """From each field's other keys, with spaces between them, to a table for `meaning`."""
    return {key: field for field, keys in fields.items() for key in (key_of(field), *keys.split())}


def meaning(heading: str, known: Mapping[str, str]) -> tuple[str, str] | None:
    """The field that `known` gives for the heading's key, and the unit that follows the key."""
    text = _NO_UNIT.sub("", plain(heading[:_LONGEST])).lstrip("%# ")
    if (key := key_of(text)) in known and not re.search("[%$€£]", text):
        return known[key], ""
    for joint in _UNIT_MAY_BEGIN.finditer(text):
        key, unit = key_of(text[: joint.start()]), text[joint.end() :].removeprefix("in ").strip()
        if key in known and is_unit(unit):
            return known[key], unit.strip("()[]{}")
    return None


def matches(name: str | int, headings: Sequence[str]) -> list[int]:
    """The columns with this heading, as exactly as can be; or else the one with this number."""
    text = " ".join(str(name).split())
    if found := [i for i, each in enumerate(headings) if text == " ".join(each.split())]:
        return found
    if text.isdecimal():
        return [int(text) - 1] if len(text) < 10 and 1 <= int(text) <= len(headings) else []
    for spell in (str.casefold, key_of, _key_without_unit):
        wanted = text.casefold() if spell is str.casefold else key_of(text)
        if found := [i for i, each in enumerate(headings) if wanted and spell(each) == wanted]:
            return found
    return []


def _key_without_unit(heading: str) -> str:
    return key_of(re.split(r"[(\[{,/$€£]| in ", plain(heading))[0])
