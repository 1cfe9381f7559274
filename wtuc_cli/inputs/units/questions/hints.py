"""Unknown headings that hint at one of our columns. A default must not take their place."""

import difflib
import re
from typing import NamedTuple

from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.table import NEARLY, Column
from wtuc_cli.inputs.units.draft import NO, YES, Draft, filled, glance
from wtuc_cli.inputs.units.quantities import (
    COEFFICIENTS,
    HISTORY,
    START_COSTS,
)
from wtuc_cli.inputs.units.questions.running_cost import bare_coefficients
from wtuc_cli.inputs.units.spellings import meaning_of, stated_unit
from wtuc_cli.inputs.units.stated_units import conversion, multiple

_BESIDE_THE_POINT = re.compile(
    r"bus|node|zone|area|region|year|date|emiss|co2|nox|so2|mvar|^q|volt|invest|^inv|capital|capex"
    r"|fixedom|^fom|mwy|kwy|outage|^mtt|^e?ford?$|reserve|^rsv|^reg|maint|life|effic|^pnom|^lat|^lon"
    r"|^(x|y|id|no|n|pg|vg|kv|pc[12]|apf|pf|h|mva|age|sign|agc|x[dq])$|^m[ai][xn]cap|^mu[pq]m|^rampq|flow"
    r"|factor|setpoint|inertia|^vpu$|^ramp(agc|\d)"
)
_START = r"(start|anfahr|arranque|d[eé]marrage|avviamento|partida|^su(?![ml]))"
_STOP = r"(shut|stop|decommit|abfahr|parada|^sd)"
_COST = r"(cost|kosten|co[uû]t|custo|price|penalty|usd|eur)"
_LIMIT = r"(ramp|limit|mw$|capab|output|^p|max)"
_NO_TIME = r"^(?!.*(time|zeit|ramp|up|down|energy|fuel))"
_PRICED = ("cost_at_N", "cost_slope_N")


def _both(first: str, second: str) -> str:
    return rf"^(?=.*{first})(?=.*{second})"


class _Gap(NamedTuple):
    """A column that may be missing, and what the letters and digits of a heading may contain."""

    field: str
    likely: str
    possible: str = "(?!)"
    filled_by: tuple[str, ...] = ()


_REQUIRED = [
    _Gap("p_min_mw", rf"{_NO_TIME}.*(min(?!al)|^ms[lg]$|lower)"),
    _Gap("p_max_mw", rf"{_NO_TIME}(?!.*min(?!al)).*(max|capac|nomin|rated|nenn|size|upper)"),
    _Gap("cost_linear", rf"^(?!.*({_START}|{_STOP}|fix|noload|quad|ramp)).*({_COST}|mwh$|^mc$)"),
]
_OF_RAMPS = [
    _Gap("startup_mw", rf"{_both(_START, _LIMIT)}|^(r|ramp)su$|^su[rl]$", "ramp"),
    _Gap("shutdown_mw", rf"{_both(_STOP, _LIMIT)}|^(r|ramp)sd$|^sd[rl]$"),
    _Gap("initial_mw", r"^ini.*(mw|power|output|gen|p$)|^pg?(0|ini|prev)", "before|prev"),
]
_OPTIONAL = [
    _Gap("shutdown_cost", rf"{_both(_STOP, _COST)}|^csd$"),
    _Gap(
        "start_cost", rf"{_both(_START, _COST)}|^(sc|csu|stc)$", rf"{_START}(?!.*time)", START_COSTS
    ),
    _Gap("cost_quadratic", "quad|cuadr|squar|mw2", "curv|^[ac]i?(x|10|1e)", _PRICED),
    _Gap(
        "cost_fixed",
        rf"noload|^nlc?$|leerlauf|{_both('(fix|fij|const|idl)', _COST)}",
        "fix",
        _PRICED,
    ),
    _Gap(
        "min_down_h",
        _both("min(?!$)", "(down|off|still|parada|arr[eê]t)"),
        "down(h|time)|off(h|time)",
    ),
    _Gap("min_up_h", _both("min(?!$)", "(up|on(h|time|$)|run|betrieb|lauf)"), "(up|run)(h|time)"),
    _Gap(
        "initial_h",
        r"^(?!p)(.*ini(t|$)|ini|anfang)",
        "before|prev|histor|^[a-z]{1,2}0$",
        HISTORY[::2],
    ),
    _Gap(
        "count",
        "^(n|count).*(units|gens|machines)$|^units.|anzahl|multipl|copies",
        filled_by=("total_mw",),
    ),
    _Gap("must_run", "must(run|on)|alwayson|^mr$"),
]
_UPKEEP = _Gap("cost_om", "^(var|variable)?(om|oandm|opex)|operat.*cost|nonfuel|^var.*cost")
_COOLING = _Gap("start_tau_h", "cool|^tau|timeconst")
_FUEL_PRICE = _Gap("fuel_price", r"(fuel|gas|coal|oil).*(price|cost)|^(f[pc]|price)|mbtu$|gj$")
_DEFAULTED = {*COEFFICIENTS, "start_cost", "min_up_h", "min_down_h", "initial_h"}
# While one of these is open, any unknown column may be it.
_WITHOUT_DEFAULT = (
    "p_min_mw",
    "p_max_mw",
    "cost_linear",
    "cost_at_1",
    "ramp_up_mw",
    "cold_start_h",
)
_SHORT = 3  # letters; a longer heading is a word, which the hints would know


def mysteries(draft: Draft) -> list[Column]:
    """The unused columns of numbers that could bear on the problem."""
    return [
        column
        for column in draft.unused()
        if any(glance(column)) and not _BESIDE_THE_POINT.search(key_of(column.heading))
    ]


def only_candidate(draft: Draft, field: str) -> Column | None:
    """For a required column, if just one heading is like it."""
    gaps = [gap for gap in _REQUIRED if gap.field == field]
    found = [c for c in mysteries(draft) if not meaning_of(c.heading) and _likely(c, gaps)]
    return found[0] if len(found) == 1 else None


def question_defaults(draft: Draft) -> None:
    if draft.options.ignores_rest or draft.left_open & {*_WITHOUT_DEFAULT}:
        return
    gaps = _OF_RAMPS * draft.ramps + _OPTIONAL
    gaps += [_UPKEEP] * (not draft.has("cost_linear") or draft.is_told("cost_linear"))
    gaps += [_COOLING] * draft.has(*START_COSTS)
    gaps += [_FUEL_PRICE] * bool(bare_coefficients(draft))
    gaps = [gap for gap in gaps if not draft.has(gap.field, *gap.filled_by)]
    unknown = {key_of(c.heading): c for c in mysteries(draft) if not meaning_of(c.heading)}
    _ask_about_history(draft)
    _ask_about_su_and_sd(draft, unknown)
    for key, column in unknown.items():
        is_idle = not draft.ramps and ("ramp" in key or _likely(column, _OF_RAMPS))
        if key not in ("", "su", "sd") and not is_idle:
            _ask_about(draft, column, gaps)


def _ask_about(draft: Draft, column: Column, gaps: list[_Gap]) -> None:
    quoted, key = draft.quoted(column), key_of(column.heading)
    field, numbers = _likely(column, gaps), glance(column)
    if field == "initial_h" and min(numbers) >= 0 and not draft.has("initial_on"):
        field = "initial_on" if max(numbers) == 1 else field if all(numbers) else None
    if field:
        text = f"no column was recognised as {field}, but {quoted} may be it; if not, ignore it"
        draft.ask(text, columns={field: column})
        return
    is_cryptic = len(key) <= _SHORT and not key.isdecimal()
    hinted = [gap.field for gap in gaps if re.search(f"{gap.likely}|{gap.possible}", key)]
    defaulted = [
        gap.field
        for gap in gaps
        if gap.field in _DEFAULTED and (is_cryptic or _has_its_unit(column, gap.field))
    ]
    if possible := hinted or defaulted:
        draft.ask(
            f"{quoted} is not known, and no column gives {' or '.join(possible)}; "
            "if it does, name it under columns, and if not, ignore it",
            open_columns=dict.fromkeys(hinted, f"perhaps {quoted}; or delete this line"),
            ignore=[column],
        )


def _ask_about_history(draft: Draft) -> None:
    """Here a column of zeros matters too: it says that every unit is off."""
    spare = {key_of(column.heading): column for column in draft.unused()}
    if {"u0", "s0"} <= spare.keys() and not draft.has(*HISTORY[::2]):
        hours = {"initial_on_h": spare["u0"], "initial_off_h": spare["s0"]}
        text = f"{draft.quoted(*hours.values())} may be the hours on and off before hour 1"
        draft.ask(f"{text}; if not, ignore them", columns=hours)
    for key, column in () if draft.has(*HISTORY) else spare.items():
        is_flag = {cell.casefold() for cell in filled(column)} <= {"0", "1", *YES, *NO}
        if is_flag and re.search("^ini(?!.*(mw|power|output))|ini$|^(u|v|on|status)0$", key):
            text = f"{draft.quoted(column)} may say which units are on before hour 1"
            draft.ask(f"{text}; if not, ignore it", columns={"initial_on": column})


def _ask_about_su_and_sd(draft: Draft, unknown: dict[str, Column]) -> None:
    pair = {key: unknown[key] for key in ("su", "sd") if key in unknown}
    both = [column for column in draft.table.unknown if key_of(column.heading) in ("su", "sd")]
    are_limits = all(_is_within_range(draft, column) for column in both)
    are_limits = are_limits and (draft.has(*START_COSTS) or len(both) == 2)
    fields = ("startup_mw", "shutdown_mw") if are_limits else ("start_cost", "shutdown_cost")
    for key, field in zip(("su", "sd"), fields, strict=True):
        is_given = draft.has(*START_COSTS if field == "start_cost" else [field])
        if (
            key in pair
            and not is_given
            and (draft.ramps or not draft.has(*START_COSTS) or not are_limits)
        ):
            draft.ask(
                f"{draft.quoted(pair[key])} is a cost to some authors and a limit in MW to others; "
                "say which, or ignore it",
                columns={field: pair[key]},
            )


def _is_within_range(draft: Draft, column: Column) -> bool:
    limits = [glance(each) for each in draft.columns_for("p_min_mw", "p_max_mw").values()]
    rows = zip(glance(column), *limits, strict=False)
    return len(limits) == 2 and all(min(ends) <= mw <= max(ends) for mw, *ends in rows)


def _likely(column: Column, gaps: list[_Gap]) -> str | None:
    key = key_of(column.heading)
    for gap in gaps:
        is_slip = difflib.SequenceMatcher(None, key, key_of(gap.field)).ratio() >= NEARLY
        unit = stated_unit(column.heading, gap.field) or column.unit
        is_like = is_slip or (
            re.search(gap.likely, key) and (gap in _OF_RAMPS or "ramp" not in key)
        )
        if is_like and (conversion(unit, gap.field) or multiple(unit)):
            return gap.field
    return None


def _has_its_unit(column: Column, field: str) -> bool:
    unit = stated_unit(column.heading, field) or column.unit
    return bool(unit) and conversion(unit, field) is not None
