"""Which column holds the wind speed, in what unit and at what height."""

import re
from dataclasses import dataclass, replace

from wtuc_cli.inputs.tables import Form, Table, aliases, factor, meaning, units_in
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.wind.options import SPEED_UNITS, WindOptions
from wtuc_cli.text import first_few

# A weather model gives the wind as an eastward part u and a northward part v.
_ALIASES = aliases(
    speed="wind windspeed ws wspd spd ff meanwindspeed avgwindspeed windspeedavg windspeedmean "
    "hourlywindspeed windvelocity windgeschwindigkeit vitesseduvent velocidaddelviento",
    u="uwind uwnd windu ugrd uas eastwardwind zonalwind xwind ucomponentofwind windspeedu",
    v="vwind vwnd windv vgrd vas northwardwind meridionalwind ywind vcomponentofwind windspeedv",
)
_HEIGHT = re.compile(
    r"(?:\bat )?[(\[]?(\d+(?:[.,]\d+)?) ?(?:m|meters?|metres?)(?![a-z]|/| ?s-| per )[)\]]?"
    r"|(?:(?<=^ws)|(?<=^[uv]))_?([1-9]\d\d?)\b",
    re.IGNORECASE,
)
_LISTED = 12


@dataclass(frozen=True)
class Speed:
    columns: tuple[int, ...]  # one, or the two components
    heading: str
    role: str | None  # as its heading says
    unit: str | None
    height_m: float | None

    @property
    def label(self) -> str:
        unsaid = self.height_m and f"{self.height_m:g}" not in self.heading
        return repr(self.heading) + (f" at {self.height_m:g} m" if unsaid else "")


def meaning_of(heading: str) -> tuple[str, str] | None:
    """An exact alias, perhaps with a height and a unit."""
    text = re.sub("_ms$", " (m/s)", heading)  # which elsewhere are milliseconds
    found = meaning(_HEIGHT.sub(" ", text).strip(" _"), _ALIASES)
    return found if found and (not found[1] or factor(found[1], "m/s")) else None


def choose_speed(
    table: Table, heights: list[str], own: WindOptions, options: WindOptions, form: Form
) -> Speed | None:
    """None if the form had to ask which. The column and unit of `options` are a preset's."""
    every = [_described(table, column, height) for column, height in enumerate(heights)]
    if not (found := _candidates(table, every, own.column or options.column, options.height)):
        shown = first_few([table.shown(column) for column in range(len(every))], 3 * _LISTED)
        form.ask(f"no column is known as a wind speed; it has {shown}", "column")
        return None
    listed = first_few([each.label for each in found], _LISTED)
    if options.height and any(each.height_m for each in found):
        found = [each for each in found if each.height_m == options.height]
        if not found:
            advice = "`height` is where the speed was measured; `hub_height` scales it"
            raise table.refusal(f"no speed at {options.height:g} m; it has {listed}. {advice}")
    if found[1:]:
        by_height = len({each.height_m for each in found} - {None}) == len(found)
        form.ask(
            f"several columns could be the speed: {listed}", "height" if by_height else "column"
        )
        return None
    (speed,) = found
    # A preset knows the unit of the speeds that it knows, and of no other column.
    is_the_presets = speed.role or speed.columns[0] in table.matches(options.column or "")
    stated = speed.unit or (options.unit if is_the_presets else None)
    if stated and own.unit and factor(stated, own.unit) != 1:
        raise table.refusal(f"the file gives {speed.label} in {stated}; leave out `unit`")
    if not (unit := stated or own.unit):
        form.ask(f"the unit of {speed.label} is not stated", "unit", comment=", ".join(SPEED_UNITS))
    if options.hub_height and not (speed.height_m or options.height):
        form.ask(f"the height of {speed.label} is not stated", "height", comment="in metres")
    others = [e.label for e in every if (e.role or e.unit) and e.columns[0] not in speed.columns]
    if others:
        table.note(f"other speeds are passed over: {first_few(others, _LISTED)}")
    return replace(speed, unit=unit, height_m=speed.height_m or options.height)


def _described(table: Table, column: int, height: str) -> Speed:
    text = table.described(column)
    if found := _HEIGHT.search(text):
        height = height or found[1] or found[2]
    units = (unit for unit in units_in(text) if factor(unit, "m/s"))
    role, stated = meaning_of(table.headings[column]) or (None, "")
    unit = next(units, stated) or None
    return Speed((column,), table.label(column), role, unit, bare_number(height) or None)


def _candidates(
    table: Table, every: list[Speed], wanted: str | None, height: float | None
) -> list[Speed]:
    """A component never stands for the speed without its partner."""
    pairs = [
        _joined(table, u, v)
        for u in every
        for v in every
        if (u.role, v.role) == ("u", "v") and u.height_m == v.height_m
    ]
    paired = {column: pair for pair in pairs for column in pair.columns}
    if wanted is None:
        whole = [each for each in every if each.role == "speed"]
        is_enough = whole and (not height or {height, None} & {each.height_m for each in whole})
        return whole if is_enough else whole + pairs
    if named := table.matches(wanted):
        return [paired.get(column, every[column]) for column in named]
    parts = [every[table.find(part, "column")] for part in wanted.split(",", 1)]
    return [_joined(table, *parts)]


def _joined(table: Table, u: Speed, v: Speed) -> Speed:
    if u.height_m and v.height_m and u.height_m != v.height_m:
        heights = f"{u.heading!r} is at {u.height_m:g} m and {v.heading!r} at {v.height_m:g} m"
        raise table.refusal(f"{heights}; the two components must be from one height")
    if u.unit and v.unit and factor(u.unit, v.unit) != 1:
        raise table.refusal(f"{u.heading!r} and {v.heading!r} must have one unit")
    return replace(u, columns=u.columns + v.columns, heading=f"{u.heading},{v.heading}")
