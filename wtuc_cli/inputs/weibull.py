"""A table of the wind's Weibull distribution in each hour."""

from pathlib import Path

from wtuc_cli.inputs.hourly_table import HourlyTable
from wtuc_cli.inputs.limits import MAX_WEIBULL_K, MAX_WIND_SPEED, MIN_WEIBULL_C, MIN_WEIBULL_K
from wtuc_cli.inputs.tables import aliases, meaning, read_table
from wtuc_cli.inputs.tables.options import WHOLE, Part
from wtuc_cli.inputs.times.hours import HOUR_ALIASES

_ALIASES = HOUR_ALIASES | aliases(
    k="kt shape shapek kshape shapefactor shapefactork shapeparameter shapeparameterk weibullk "
    "weibullshape",
    c="ct scale scalec cscale scalefactor scalefactorc scaleparameter scaleparameterc weibullc "
    "weibullscale a scalea weibulla lambda λ scaleλ",
    samples="",
    mean_speed="",
)
_RANGES = {"k": ("1", MIN_WEIBULL_K, MAX_WEIBULL_K), "c": ("m/s", MIN_WEIBULL_C, MAX_WIND_SPEED)}


def _recognise(heading: str) -> tuple[str, str] | None:
    return meaning(heading, _ALIASES)


def read_weibull(
    path: Path, hours: int, *, notes: list[str], clock_hour: int = 0, part: Part = WHOLE
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The shape and scale for each hour of a horizon that begins at `clock_hour` of the day."""
    table = read_table(path, part, known=_recognise, notes=notes)
    hourly = HourlyTable(table, _recognise)
    hourly.require(_RANGES)
    table.raise_faults()
    order, values = hourly.order(), {}
    for name, (unit, low, high) in _RANGES.items():
        cells = table.cells(hourly.columns[name])
        table.decimal = "," if "," in "".join(cells) else "."  # neither can be in the thousands
        values[name] = hourly.numbers(name, unit, {}).tolist()
        table.require_within(hourly.columns[name], values[name], low, high)
    if len(table) < hours and len(table) != 24:
        whole = f", or all {hours} of the load" * (hours != 24)
        table.fault(f"it ends at hour {len(table)}; give the 24 hours of a day{whole}")
    table.raise_faults()
    skipped = clock_hour if len(table) == 24 else 0
    if skipped:
        table.note(f"the load starts at {skipped:02}:00, so the wind starts at hour {skipped + 1}")
    elif len(table) > hours:
        table.note(f"the first {hours} of its {len(table)} hours are used")
    k, c = (repeat_profile(tuple(values[name][i] for i in order), hours, skipped) for name in "kc")
    return k, c


def repeat_profile(values: tuple[float, ...], hours: int, skipped: int = 0) -> tuple[float, ...]:
    return tuple(values[(skipped + hour) % len(values)] for hour in range(hours))
