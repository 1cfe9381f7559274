"""Which column holds the wind speed, in what unit and at what height."""

import re
from dataclasses import dataclass, replace

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.numbers import plain
from wtuc_cli.inputs.wind.layouts import Layout
from wtuc_cli.inputs.wind.options import Request
from wtuc_cli.inputs.wind.speed_units import SPEED_UNITS, speed_unit

_SPEED = re.compile(
    r"speed|spd|geschw|vitesse|velocidad|velocity|(?<![a-z])(ws|ff)(?![a-z])|^(wind|v)\W*(\d|$|\()"
)
_OTHER = re.compile(
    r"gust|gst|max|peak|std|dev|dir|source|uncert|flag|qual|vertical|component|rotor|current"
    r"|(?<![a-z\d])(?<!\d )(min|minimum|sd|qc)(?![a-z])"
)
_HEIGHT = re.compile(
    r"(\d+(?:[.,]\d+)?) ?(?:m|meters?|metres?)(?![a-z]{2}|[/s]|p/| ?s-| per )"
    r"|^(?:ws|v)_?([1-9]\d\d?)$"
)
_LISTED = 12


@dataclass(frozen=True)
class SpeedColumn:
    index: int
    heading: str
    unit: str | None
    height_m: float | None

    @property
    def label(self) -> str:
        unsaid = self.height_m and f"{self.height_m:g}" not in self.heading
        return repr(self.heading) + (f" at {self.height_m:g} m" if unsaid else "")


def names_a_speed(heading: str, layout: Layout) -> bool:
    if layout.speed:
        return bool(re.fullmatch(layout.speed, key_of(heading)))
    text = plain(heading).casefold()
    return bool(_SPEED.search(text)) and not _OTHER.search(text)


def describe(index: int, heading: str, under: list[str], layout: Layout) -> SpeedColumn:
    """`under` holds the cells between the heading and the data: a unit, perhaps a height."""
    text = plain(" ".join([heading, *under])).casefold()
    found = _HEIGHT.search(plain(heading).casefold()) or _HEIGHT.search(text)
    height = found and (found[1] or found[2]).replace(",", ".")
    if layout.untimed and under and re.fullmatch(r"\d+([.,]\d*)?", under[-1], re.ASCII):
        height = under[-1].replace(",", ".")
    unit = speed_unit(text) or (layout.unit if names_a_speed(heading, layout) else None)
    return SpeedColumn(index, heading, unit, (float(height) or None) if height else None)


def choose_speed(
    source: str, columns: list[SpeedColumn], layout: Layout, request: Request
) -> SpeedColumn:
    """The one column that the request leaves, with its unit and height as far as they are known."""
    options, flag = request.options, request.flag
    found = _candidates(source, columns, layout, request)
    if options.height and any(column.height_m for column in found):
        matching = [column for column in found if column.height_m == options.height]
        if not matching:
            raise InputError(
                f"{source}: no speed at {options.height:g} m; it has {_listed(found)}. "
                f"{flag('height')} is where the speed was measured; {flag('hub_height')} scales it"
            )
        found = matching
    if len(found) > 1:
        by_height = len({column.height_m for column in found} - {None}) == len(found)
        choices = f"{flag('height')} or {flag('column')}" if by_height else flag("column")
        raise InputError(
            f"{source}: several columns could be the wind speed ({_listed(found)}); "
            f"choose one with {choices}"
        )
    (column,) = found
    if column.unit and options.unit and column.unit != options.unit:
        raise InputError(
            f"{source}: the file gives {column.label} in {column.unit}, but {flag('unit')} says "
            f"{options.unit}; leave the option out, or correct the file"
        )
    if not (column.unit or options.unit):
        raise InputError(
            f"{source}: the unit of {column.label} is not stated; "
            f"give it with {flag('unit')} ({', '.join(SPEED_UNITS)})"
        )
    if options.hub_height and not (column.height_m or options.height):
        raise InputError(
            f"{source}: the height of {column.label} is not stated, and scaling to the hub needs "
            f"it; give it with {flag('height')}"
        )
    unit, height_m = column.unit or options.unit, column.height_m or options.height
    return replace(column, unit=unit, height_m=height_m)


def _candidates(
    source: str, columns: list[SpeedColumn], layout: Layout, request: Request
) -> list[SpeedColumn]:
    wanted = request.options.column
    if wanted is None:
        found = [column for column in columns if names_a_speed(column.heading, layout)]
        found = found or [c for c in columns if c.unit and not _OTHER.search(c.heading.casefold())]
    else:
        found = [columns[index] for index in named([c.heading for c in columns], wanted)]
    if not found:
        what = f"is called {wanted!r}" if wanted else "is known as a wind speed"
        raise InputError(
            f"{source}: no column {what}; name one of {_listed(columns)} "
            f"with {request.flag('column')}"
        )
    return found


def named(headings: list[str], wanted: str) -> list[int]:
    """The columns with this heading, with or without its unit; or else with this number."""
    spellings = (
        [heading == wanted for heading in headings],
        [key_of(heading) == key_of(wanted) for heading in headings],
        [key_of(re.split(r"[(\[]", plain(heading))[0]) == key_of(wanted) for heading in headings],
        [str(number) == wanted for number in range(1, len(headings) + 1)],
    )
    matches = next((each for each in spellings if any(each)), [])
    return [index for index, matched in enumerate(matches) if matched]


def _listed(columns: list[SpeedColumn]) -> str:
    more = f" and {len(columns) - _LISTED} more" if len(columns) > _LISTED else ""
    return ", ".join(column.label for column in columns[:_LISTED]) + more
