"""The unit that a file states for a column of power."""

import re

from wtuc_cli.inputs.series.rows.header import Header
from wtuc_cli.inputs.tables.numbers import plain
from wtuc_cli.inputs.tables.selection import label_of
from wtuc_cli.inputs.times.doubt import Doubt

_IN_MW = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_WATTS = re.compile(
    r"(?P<scale>万|(?<=[(\[])[x×]? ?10(?:0+|\^?[2-9]) ?|')?"  # noqa: RUF001
    r"(?:(?<![a-z])(?P<prefix>[kmgt])w|(?<=[(\[])w|(?P<word>kilo|mega|giga|tera)watts?[ -]?)"
    r"(?P<hours>h(?:ours?|rs?)?)?e?(?![a-z])(?P<rate> ?/ ?h)?"
)
_GLUED = re.compile(r"(?<=[a-z])(?=[kKMG]Wh?\b)|(?<=load|mand|ower|wind)(?=[kmg]wh?\b)")
_NO_POWER = re.compile(
    r"(?<![a-z])([km]var?|[gtm]j|p\.?u\.?|per[ -]?unit|percent|pct|m/s|km/h|mph|w/m2)(?![a-z])|%"
)
_MULTIPLE = re.compile(r"thousands?|hundreds?|'000|(?<![a-z])x ?100+|(?<=[(\[])10\^\d")
_IN_A_TITLE = re.compile(r"(?:\bin |[(\[]|\bunits?\W+)([kmg]wh?|p\.?u)(?!\w)", re.IGNORECASE)


def states_mw(heading: str) -> bool:
    found = _WATTS.search(_lowered(heading))
    return bool(found and _factor(found) == 1)


def states_another_quantity(heading: str) -> bool:
    return bool(_NO_POWER.search(_lowered(heading)) or re.search(r"[$€£°]|/ ?mwh", heading.lower()))


def is_energy(header: Header, index: int) -> bool:
    found = _WATTS.search(_stated(header, index)[0])
    return bool(found and found["hours"] and not found["rate"])


def require_mw(header: Header, index: int, *, can_scale: bool = True) -> None:
    text, where = _stated(header, index)
    watts, other = _WATTS.search(text), _NO_POWER.search(text)
    if multiple := not (watts and watts["scale"]) and _MULTIPLE.search(text):
        watts, other = None, multiple
    if (watts and _factor(watts) == 1) or not (found := watts or other):
        return
    unit = re.sub("[mgt]?w", lambda letters: letters[0].upper(), found[0])
    cause = f"column {label_of(index, header.headings)}: {where} is {unit}; give it in MW"
    if not can_scale:
        raise Doubt(cause)
    if watts:
        raise Doubt(f"{cause}, or convert it with times", times=_factor(watts))
    raise Doubt(f"{cause}, or give under times the MW that a value of 1 stands for")


def _stated(header: Header, index: int) -> tuple[str, str]:
    """The nearest text that names a unit: the heading, a column of units, or the title."""
    columns = [i for i, h in enumerate(header.headings) if h.lower().endswith(("unit", "units"))]
    in_column = {cells[i] for i in columns for cells in header.samples}
    texts = [
        (header.described(index), "the unit"),
        (in_column.pop() if len(in_column) == 1 else "", "the unit beside it"),
        (" ".join(_IN_A_TITLE.findall(header.above)[-1:]), "the unit above the headings"),
    ]
    for text, where in texts:
        if (
            _WATTS.search(lowered := _lowered(text))
            or _NO_POWER.search(lowered)
            or _MULTIPLE.search(lowered)
        ):
            return lowered, where
    return "", ""


def _lowered(text: str) -> str:
    return _GLUED.sub(" ", plain(text)).casefold()


def _factor(found: re.Match[str]) -> float:
    scale = (found["scale"] or "").strip("x× '")  # noqa: RUF001
    if scale == "万":
        times = 1e4
    else:
        times = float(scale or 1) if scale.endswith("0") or not scale else 10.0 ** int(scale[-1])
    return times * _IN_MW[found["prefix"] or (found["word"] or "")[:1]]
