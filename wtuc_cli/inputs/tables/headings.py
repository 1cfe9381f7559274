"""What a column's heading means, whatever its case, spacing and unit."""

import re
from collections.abc import Callable, Mapping

from wtuc_cli.inputs.tables.numbers import plain

Recogniser = Callable[[str], tuple[str, str] | None]  # from a heading to its field and unit

_UNIT_START = re.compile(r"[(\[{,/$€£]| in ")
_GLUED_UNIT = re.compile(r"(.+?)([kmg]wh?|[kmg]wp(?:er)?(?:h|min)|h|hrs?|hours|usd|eur|pu|pct|ms)")
MONEY = (
    r"([$€£¥₹₦₩₽₺]|(us|r|a|au|c|ca|nz)\$|dollars?|euros?|yuan|rs|kr|zł|usd|eur|gbp|inr|cny|rmb|chf"
    r"|jpy|aud|cad|nzd|sek|nok|dkk|pln|czk|huf|rub|try|brl|mxn|zar|ngn|egp|pkr|krw|twd|myr|idr|thb)"
)
HOUR = r"(h|hrs?|hours?)"

# The units that each kind of column may state, once lower case and without brackets or spaces.
UNITS = {
    "MW": re.compile(r"mwe?|mwh"),
    "MW/h": re.compile(rf"mw((/|p|per){HOUR})?"),
    "hours": re.compile(rf"(±|\+/)?{HOUR}|on/off"),
    "$": re.compile(rf"{MONEY}(/start)?"),
    "$/h": re.compile(rf"{MONEY}(/{HOUR})?"),
    "$/MWh": re.compile(rf"{MONEY}(/mw/?{HOUR}?)?"),
    "$/MW²h": re.compile(rf"{MONEY}(/(mw2/?{HOUR}?|mwh2|{HOUR}/?mw2))?"),
    "m/s": re.compile(r"m/s(ec)?|ms1?"),
    "a plain number": re.compile(r"1|none|dimensionless"),
}


def key_of(text: str) -> str:
    """Letters and digits alone, in lower case."""
    return "".join(filter(str.isalnum, plain(text))).casefold()


def without_unit(heading: str) -> str:
    return _UNIT_START.split(plain(heading), maxsplit=1)[0]


def meaning(heading: str, names: Mapping[str, str]) -> tuple[str, str] | None:
    """The field that `names` gives for the heading's key, and the unit that the heading states."""
    text = plain(heading).casefold().replace("(t)", "")
    base = _UNIT_START.split(text, maxsplit=1)[0]
    if (key := key_of(base)) in names:
        return names[key], text[len(base) :].removeprefix(" in ")
    if (key := key_of(text)) in names:
        return names[key], ""
    glued = _GLUED_UNIT.fullmatch(key)
    if glued and glued[1] in names and len(glued[1]) > 1:
        return names[glued[1]], glued[2]
    if (key := key_of(base)).endswith("i") and len(key) > 3 and key[:-1] in names:  # for unit i
        return names[key[:-1]], text[len(base) :]
    return None


def spellings(**fields: str) -> dict[str, str]:
    """From each field's space-separated spellings to a table for `meaning`."""
    return {key: field for field, keys in fields.items() for key in (key_of(field), *keys.split())}


def bare_unit(unit: str) -> str:
    return re.sub(r"[\s()\[\]{},.^*·-]", "", plain(unit).casefold()).removeprefix("/")


def is_known_unit(stated: str) -> bool:
    return any(unit.fullmatch(bare_unit(stated)) for unit in UNITS.values())


def is_unit(stated: str, unit: str) -> bool:
    """Whether a stated unit is this one, or says nothing."""
    return not bare_unit(stated) or bool(UNITS[unit].fullmatch(bare_unit(stated)))
