"""What a heading says of the time in its column."""

import functools
import re
from typing import NamedTuple

from wtuc_cli.inputs.tables import aliases, key_of

_ROLES = aliases(
    year="yy yyyy yr jahr",
    month="mm mo mon monat",
    day="dd dy tag",
    day_of_year="doy",
    hour="h hh hr hrs hours he hb hourofday hournumber hourofyear deliveryhour stunde uur",
    minute="mn min minutes",
    period="interval slot timeperiod periodid deliveryinterval tradinginterval",
    half_hour="halfhourperiod sp settlementperiod tradingperiod",
    quarter_hour="",
    time="t zeit uhrzeit hora heure heures ora tid tijd hhmm hrmn timeofday timeindex timestep mtu",
    date="datum fecha data yyyymmdd yyyymmddhh datetime timestamp snapshot validtime zeitstempel "
    "deliverydate settlementdate",
    time_zone="tz utcoffset",
)
_STAMPS = aliases(start="beginning begin starting from von", end="ending to bis")
_STAMPED_ROLES = {"he": "end", "hb": "start"}
_ZONES = {
    "utc": "UTC",
    "gmt": "UTC",
    "cet cest": "Europe/Berlin",
    "eet eest": "Europe/Athens",
    "wet west": "Europe/Lisbon",
    "gmt bst": "Europe/London",
    "ept": "America/New_York",
    "cpt": "America/Chicago",
    "mpt": "America/Denver",
    "ppt": "America/Los_Angeles",
}
_ZONE = re.compile(rf"\b({'|'.join(sorted(_ZONES, key=len, reverse=True))})\b(?! ?[-+] ?0?[1-9])")
_ORDERS = {"mmddyy": "mdy", "ddmmyy": "dmy"}
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|[_/]")
_BRACKETS = re.compile(r"[(\[].*")
_OF_ANOTHER_QUANTITY = re.compile(r"[(\[].*\b([kmg]wh?|m s|c|degc)\b")  # as in Min (MW)


class TimeHeading(NamedTuple):
    role: str | None  # which part of a time it names
    stamp: str | None
    zone: str | None
    date_order: str | None


@functools.lru_cache(maxsize=4096)
def time_heading(heading: str) -> TimeHeading:
    """An exact alias, beside which may stand a zone, or a word such as Ending."""
    text = _WORD_BREAK.sub(" ", heading).casefold()
    zone = _ZONE.search(text)
    words = re.findall(r"\w+", text)
    stamps = ({**_STAMPS, **_STAMPED_ROLES}.get(word) for word in words)
    name = re.findall(r"\w+", _ZONE.sub("", _BRACKETS.sub("", text)))
    key = key_of("".join(word for word in name if word not in (*_STAMPS, "local")))
    role = _ROLES.get(key_of(heading)) or _ROLES.get(key)
    return TimeHeading(
        role=None if _OF_ANOTHER_QUANTITY.search(text) else role,
        stamp=next(filter(None, stamps), None),
        zone=zone and _ZONES[zone[1]],
        date_order=next((order for key, order in _ORDERS.items() if key in key_of(text)), None),
    )


def is_of_time(heading: str) -> bool:
    """A zone alone does not count, as it often stands in a header above the table."""
    return time_heading(heading).role not in (None, "time_zone")
