"""The one table of units of measure, and the quotients that headings make of them."""

import functools
import math
import re
from typing import NamedTuple

from wtuc_cli.inputs.tables.decimals import plain

MBTU_IN_GJ = 1 / 1.05505585262  # one MBtu is a million Btu, as it is throughout the literature
MBTU_IN_MWH = 3.6 * MBTU_IN_GJ


class Measure(NamedTuple):
    """A size, and the powers of what it measures."""

    size: float = 1.0
    mw: int = 0
    hours: int = 0
    money: int = 0
    mbtu: int = 0
    tonnes: int = 0
    metres: int = 0
    share: int = 0

    def times(self, other: "Measure", power: int = 1) -> "Measure":
        powers = (mine + power * its for mine, its in zip(self[1:], other[1:], strict=True))
        return Measure(self.size * other.size**power, *powers)


_CURRENCIES = (
    "$ € £ ¥ ₹ ₦ ₩ ₽ ₺ us$ r$ au$ ca$ nz$ dollar dollars euro euros yuan rs kr zł usd eur gbp inr "
    "cny rmb chf jpy aud cad nzd sek nok dkk pln czk huf rub try brl mxn zar ngn egp pkr krw twd "
    "myr idr thb"
)
# In lower case, without spaces. Any currency stands for the dollar, and a ton for a tonne.
_TABLE = {
    "w watt watts": Measure(1e-6, mw=1),
    "kw kwe kilowatt kilowatts": Measure(1e-3, mw=1),
    "mw mwe megawatt megawatts": Measure(1, mw=1),
    "gw gwe gigawatt gigawatts": Measure(1e3, mw=1),
    "tw": Measure(1e6, mw=1),
    "s sec second seconds": Measure(1 / 3600, hours=1),
    "min mins minute minutes": Measure(1 / 60, hours=1),
    "h hr hrs hour hours": Measure(1, hours=1),
    "d day days": Measure(24, hours=1),
    _CURRENCIES: Measure(1, money=1),
    "k$ k€ k£ kusd keur": Measure(1e3, money=1),
    "m$ m€ m£ musd meur": Measure(1e6, money=1),
    "¢ ct cent cents": Measure(0.01, money=1),
    "btu": Measure(1e-6, mbtu=1),
    "mbtu mmbtu": Measure(1, mbtu=1),
    "kj": Measure(1e-6 * MBTU_IN_GJ, mbtu=1),
    "mj": Measure(1e-3 * MBTU_IN_GJ, mbtu=1),
    "gj": Measure(MBTU_IN_GJ, mbtu=1),
    "mwhth mwht mwhthermal mwhfuel": Measure(MBTU_IN_MWH, mbtu=1),
    "g": Measure(1e-6, tonnes=1),
    "kg kgs": Measure(1e-3, tonnes=1),
    "t ton tons tonne tonnes metricton metrictons": Measure(1, tonnes=1),
    "lb lbs pound pounds": Measure(0.00045359237, tonnes=1),
    "shortton shorttons uston ustons": Measure(0.90718474, tonnes=1),
    "longton longtons": Measure(1.0160469088, tonnes=1),
    "m meter meters metre metres": Measure(1, metres=1),
    "km kilometer kilometers kilometre kilometres": Measure(1e3, metres=1),
    "mi mile miles": Measure(1609.344, metres=1),
    "ms ms1 mps": Measure(3600, metres=1, hours=-1),
    "01m/s": Measure(360, metres=1, hours=-1),
    "kmh kmh1 kph kmph": Measure(1e3, metres=1, hours=-1),
    "mph": Measure(1609.344, metres=1, hours=-1),
    "kn kt kts knot knots": Measure(1852, metres=1, hours=-1),
    "pu": Measure(1, share=1),
    "% pct percent %ofpmax %ofcapacity": Measure(0.01, share=1),
    "1 start startup stop shutdown 0/1 1/0 y/n yes/no on/off": Measure(),
}
_UNITS = {name: measure for names, measure in _TABLE.items() for name in names.split()}
_TERM = re.compile(r"(?P<unit>.+?)(?P<squared>2)?(?P<hours>h|hr|hours?)?(?P<both_squared>2)?")
# These are ordinary words too, so they count only in brackets or in a quotient.
_WORDS = re.compile(r"[^\W\d]|\d+|min|ton|try|rs|ms|mi|ct|rub|day|second|(start|st|shut).*")
_PIECES = re.compile(r"[^\s_,;:()\[\]{}]+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[kKMG]Wh?\b)")
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_SCALED = re.compile(
    r"thousand|million|hundred|'000|(?<![a-z])[x×*/] ?10+\b|10 ?\^|\b1e-?\d|\b1000+ ?[$€£]"  # noqa: RUF001
    r"|[$€£] ?1000|[(\[]10[2-9]? ?[a-z$€£]|万"
)
_LONGEST_UNIT = 5  # in words
_MOST_WORDS = 200


@functools.lru_cache(maxsize=10_000)
def measure_of(unit: str) -> Measure | None:
    """None unless the table knows each part. The gas, as in kgCO2/MWh, is passed over."""
    text = re.sub(r"per[ _-]?unit", "pu", plain(unit).casefold())
    text = re.sub(r"co2(eq?)?|±|\+/-|[\s_()\[\]{},.^*·-]", "", text)
    text = re.sub(r"per(?!cent)|(?<=mw)p(?=h|min)", "/", text)
    if text in _UNITS:
        return _UNITS[text]
    above, *below = text.split("/")
    total = _term(above or "1") if text else None
    for term in map(_term, below):
        total = total.times(term, -1) if total and term else None
    return total


def _term(text: str) -> Measure | None:
    """A unit, or one of power that is squared or lasts an hour, as MW²h."""
    if text in _UNITS:
        return _UNITS[text]
    parts = _TERM.fullmatch(text)
    if not parts or not (unit := _UNITS.get(parts["unit"])) or not unit.mw:
        return None
    squared = parts["squared"] or parts["both_squared"]
    return Measure(hours=bool(parts["hours"])).times(unit, 2 if squared else 1)


def factor(stated: str, wanted: str) -> float | None:
    """From one unit to another; None if they measure different things."""
    have, want = measure_of(stated), measure_of(wanted)
    return have.size / want.size if have and want and have[1:] == want[1:] else None


def loose_factor(have: Measure, want: Measure) -> float | None:
    """With steps of an hour, authors write MW for MW/h and MWh, and $ for $/h."""
    if have[1:] == want[1:]:
        return have.size / want.size
    is_alike = have._replace(size=1, hours=0) == want._replace(size=1, hours=0) != Measure()
    is_decimal = math.isclose(10 ** round(math.log10(have.size)), have.size)
    is_hourly = is_decimal or not have.hours or have.mbtu or have.tonnes
    return have.size / want.size if is_alike and is_hourly and not have.metres else None


def is_unit(text: str, *, is_bracketed: bool = False) -> bool:
    is_word = not is_bracketed and _WORDS.fullmatch(text.strip(" _,").casefold())
    return not is_word and measure_of(text) is not None


def units_in(text: str) -> list[str]:
    """The units that a heading or a title states: those in brackets, then the longest of others."""
    text = _CAMEL.sub(" ", plain(text))
    found = [inner for inner in _BRACKETS.findall(text) if is_unit(inner, is_bracketed=True)]
    words = [re.sub(r"(?i)co2(eq?)?", "", word) for word in _PIECES.findall(text)]
    words = ["" if word.isdecimal() else word for word in words if word][:_MOST_WORDS]
    for length in range(_LONGEST_UNIT, 0, -1):
        for first in range(len(words) - length + 1):
            run = words[first : first + length]
            if all(run) and is_unit(" ".join(run)):
                found.append(" ".join(run))
                words[first : first + length] = [""] * length
    return [unit for unit in dict.fromkeys(found) if measure_of(unit) != Measure()]


def is_scaled(text: str) -> bool:
    """Whether it states a multiple, such as thousands, which no unit of the table has."""
    return bool(_SCALED.search(plain(text).casefold()))
