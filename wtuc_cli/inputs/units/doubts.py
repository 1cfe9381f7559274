"""Columns that are left over, but may change the problem; and columns that are missing."""

import difflib
import math
import re
from typing import NamedTuple

from wtuc_cli.inputs.tables.headings import key_of, without_unit
from wtuc_cli.inputs.tables.table import NEARLY, Column
from wtuc_cli.inputs.units.draft import Draft, glance, says_something
from wtuc_cli.inputs.units.quantities import FUEL_USE, HISTORY, HOT_AND_COLD, START_COSTS
from wtuc_cli.inputs.units.spellings import meaning_of, stated_unit
from wtuc_cli.inputs.units.stated_units import conversion

# By what the heading's letters and digits contain.
_INEXPRESSIBLE = {
    "valve points": r"valve|^vp[a-z]?$|^[a-z]{1,2}rad(mw)?$",
    "a cubic cost": r"cubic|^[a-z]i?mw3h?$",
    "prohibited zones": r"prohibit|forbid|^poz|operatingzone",
    "storage": r"storage|^sto(r$|cap|self|max|charg)|pump|(?<!vom)(?<!om)charging|reservoir|inflow",
    "a cost of ramping": r"ramp(ing|up|down)?(cost|charge)|costramp",
    "a limit on energy": r"^esum|(max|min)(imum)?(energy|fuel)|(energy|fuel)(limit|max|min|budget)",
    "a limit on starts or on hours on": r"max(imum)?(daily)?(starts|startups|(up|down|run|on)time)",
    "a price of emissions": r"(co2|carbon|emissions?)(price|cost|tax)",
    "a demand for heat": r"^chp(powertoheat|maxheat|powerloss)",
    "investment": r"extendable",
    "a source that depends on the weather": r"^vre$",
}
_SHOWS_NO_COST = re.compile(r"\b(kg|lbs?|t|tons?|tonnes?|g)\b", re.IGNORECASE)
_BESIDE_THE_POINT = re.compile(
    r"bus|node|zone|area|region|year|date|emiss|co2|nox|so2|mvar|^q|volt|invest|^inv|capital|capex"
    r"|fixedom|^fom|mwy|kwy|outage|^mtt|^e?ford?$|reserve|^rsv|^reg|maint|life|effic|^pnom|^lat|^lon"
    r"|^(x|y|id|no|n|pg|vg|kv|pc[12]|apf|pf|h|mva|age|sign)$|^m[ai][xn]cap|^mu[pq]m|^rampq|flow"
)
_START = r"(start|anfahr|arranque|d[eé]marrage|avviamento|partida|^su(?!m))"
_COST = r"(cost|kosten|co[uû]t|custo|price|usd|eur)"


class _Gap(NamedTuple):
    """What has a default, and how a heading that we do not know may hint at it."""

    field: str
    filled_by: tuple[str, ...]
    hint: str
    unit: str = ""  # that hints at it too


_GAPS = [
    _Gap("shutdown_cost", (), rf"(shut|stop|abfahr|parada).*{_COST}|{_COST}.*(shut|stop)|^c?sdc?$"),
    _Gap("start_cost", START_COSTS, rf"{_START}(?!.*(time|ramp))|^c?s[tuc]?c?$", "$"),
    _Gap("cost_quadratic", ("cost_at_N", "cost_slope_N"), "quad|cuadr|squar|mw2|p2$", "$/MW²h"),
    _Gap(
        "cost_fixed", ("cost_at_N", "cost_slope_N"), "noload|fix|fij|const|^nlc?|idle|leer", "$/h"
    ),
    _Gap("min_down_h", (), r"^(?!.*ramp).*(min|^t).*(down|off|still|parada|arr[eê]t)", "hours"),
    _Gap("min_up_h", (), r"^(?!.*(ramp|start)).*(min|^t).*(up|on(h|time|$)|run|betrieb|lauf)"),
    _Gap("initial_h", HISTORY, r"^ini|anfang|before|prior|histor|^[a-z]{1,3}0$"),
    _Gap(
        "count", ("total_mw",), r"^(n|no|nb|num|number|count)(of)?.*(units|gens|machines)$|anzahl"
    ),
    _Gap("must_run", (), r"must(run|on)|alwayson|^mr$"),
]
_RAMP_GAPS = [
    _Gap(
        "startup_mw", (), rf"{_START}.*(ramp|limit|mw$|capab|output)|(ramp|^p|max).*{_START}|^su$"
    ),
    _Gap("shutdown_mw", (), r"(shut|stop|^sd).*(ramp|limit|mw$|capab|output)|(ramp|^p|max).*shut"),
    _Gap("initial_mw", (), r"^ini.*(mw|power|output|gen|p$)|^pg?(0|ini|prev)"),
]
_REQUIRED = {
    "p_max_mw": ("rated_mw",),
    "cost_linear": (*FUEL_USE, "cost_at_N", "cost_slope_N"),
}
_USUAL = {
    "p_min_mw": "the minimum output in MW",
    "p_max_mw": "the maximum output in MW",
    "cost_fixed": "$/h",
    "cost_linear": "$/MWh",
    "cost_quadratic": "$/MW²h",
    "min_up_h": "hours",
    "min_down_h": "hours",
    "hot_start_cost": "$",
    "cold_start_cost": "$",
    "cold_start_h": "hours",
    "initial_h": "hours on (+) or off (-) before hour 1",
}


def refuse_inexpressible(draft: Draft) -> None:
    spare = [column for column in draft.unused() if says_something(column)]
    for what, pattern in _INEXPRESSIBLE.items():
        found = [column for column in spare if re.search(pattern, key_of(column.heading))]
        if what == "valve points":
            found += [each for each in _further_letters(draft, spare) if each not in found]
        if found:
            found.sort(key=lambda column: column.number)
            draft.ask(
                f"{draft.quoted(*found)} may give {what}, which the model cannot express; "
                "to solve the problem without that, name each under ignore",
                ignore=found,
            )
    for column in spare:
        key = key_of(without_unit(column.heading))
        if key in ("c3", "a3") or (key == "sign" and min(glance(column), default=0) < 0):
            what = "a load" if key == "sign" else "a cubic cost"
            if key == "sign" or draft.has("cost_fixed"):
                text = f"{draft.quoted(column)} may give {what}, which the model cannot express"
                draft.ask(f"{text}; to solve without that, name it under ignore", ignore=[column])
            else:
                text = (
                    f"with {draft.quoted(column)}, it is ambiguous which term of the cost is which"
                )
                draft.ask(text, open_columns={n: u for n, u in _USUAL.items() if n[:5] == "cost_"})


def _further_letters(draft: Draft, spare: list[Column]) -> list[Column]:
    """After a, b and c come the d, e and f of valve points."""
    return [
        column
        for column in (spare if draft.has("cost_quadratic") else ())
        if re.fullmatch("[def]i?", key_of(without_unit(column.heading)))
        and glance(column)
        and not _SHOWS_NO_COST.search(f"{column.heading} {column.unit}")
    ]


def require_columns(draft: Draft) -> None:
    missing = [name for name, others in _REQUIRED.items() if not draft.has(name, *others)]
    if not draft.has("p_min_mw", "rated_mw", "cost_mw_N"):
        missing.insert(0, "p_min_mw")
    if missing == ["p_min_mw"] and not _mysteries(draft):
        draft.ask("no column gives p_min_mw, the minimum output", values={"p_min_mw": 0})
    elif missing:
        spare = len([column for column in _mysteries(draft) if not meaning_of(column.heading)])
        others = [n for n in _USUAL if n not in missing and not _is_given(draft, n)]
        draft.ask(
            f"no column was recognised as {' or '.join(missing)}; name each by its heading or its "
            "number, or give one number for all units under values",
            open_columns={name: _USUAL[name] for name in missing}
            | {name: f"{_USUAL[name]}; optional" for name in others if spare > len(missing)},
        )
    if any(map(draft.has, HOT_AND_COLD)):
        _require_both_starts(draft)
    if draft.ramps and not draft.has("ramp_mw"):
        _require_ramps(draft)


def _is_given(draft: Draft, name: str) -> bool:
    is_of_starts = "start" in name and draft.has(*set(START_COSTS) - {*HOT_AND_COLD})
    return is_of_starts or draft.has(name, *_REQUIRED.get(name, ()))


def _require_both_starts(draft: Draft) -> None:
    columns = draft.columns_for(*HOT_AND_COLD)
    for name in (name for name in HOT_AND_COLD if not draft.has(name, "start_cost")):
        draft.ask(f"no column gives {name}", open_columns={name: "$; the two may be one column"})
    warm = [c for c in _mysteries(draft) if re.match("(?!.*time).*warm", key_of(c.heading))]
    if warm:
        draft.ask(
            f"{draft.quoted(*warm)} seems to give a third kind of start; give the three as "
            "start_cost_1 to start_cost_3, with start_off_h_1 to start_off_h_3, or ignore it",
            open_columns={f"start_cost_{n}": "$" for n in (1, 2, 3)}
            | {f"start_off_h_{n}": "hours off from which it holds" for n in (1, 2, 3)},
        )
    if len({tuple(c.cells) for c in columns.values()}) > 1 and not draft.has("cold_start_h"):
        text = "no column gives cold_start_h, the hours after the minimum down time that are hot"
        if _mysteries(draft):
            draft.ask(text, open_columns={"cold_start_h": "hours; or give it under values"})
        else:
            draft.ask(text, values={"cold_start_h": 0})


def _require_ramps(draft: Draft) -> None:
    if absent := [name for name in ("ramp_up_mw", "ramp_down_mw") if not draft.has(name)]:
        text = (
            f"ramps are on, but there is no column {' or '.join(absent)}; "
            "name it, give a value (.inf for no limit), or set system.ramps to false"
        )
        if any(re.search("ramp|grad", key_of(c.heading)) for c in _mysteries(draft)):
            draft.ask(text, open_columns=dict.fromkeys(absent, "MW/h, or with times"))
        elif draft.has("ramp_up_mw", "ramp_down_mw", "startup_mw", "shutdown_mw"):
            draft.ask(text, values=dict.fromkeys(absent, math.inf))
        else:
            draft.ask(text, open_values=dict.fromkeys(absent, "MW/h"))


def _mysteries(draft: Draft) -> list[Column]:
    """The unused columns of numbers that could bear on the problem."""
    return [
        column
        for column in draft.unused()
        if any(glance(column)) and not _BESIDE_THE_POINT.search(key_of(column.heading))
    ]


def question_defaults(draft: Draft) -> None:
    """A default must not take the place of a column whose heading we do not know."""
    if draft.left_open or draft.options.ignores_rest:
        return
    gaps = [
        gap for gap in _RAMP_GAPS * draft.ramps + _GAPS if not draft.has(gap.field, *gap.filled_by)
    ]
    for column in _mysteries(draft):
        if meaning_of(column.heading):
            continue
        quoted, key = draft.quoted(column), key_of(column.heading)
        if not draft.ramps and _is_switching_limit(draft, column):
            continue
        if field := _likely_field(column, gaps):
            text = f"no column was recognised as {field}, but {quoted} may be it; if not, ignore it"
            draft.ask(text, columns={field: column})
        elif (not key or (len(key) < 4 and key.isalpha()) or _has_telling_unit(column, gaps)) and (
            open_gaps := [gap.field for gap in gaps if gap.field in (*_USUAL, "start_cost")]
        ):
            draft.ask(
                f"{quoted} is not known, and {', '.join(open_gaps)} would get a default; "
                "if it is one of those, name it under columns, and if not, ignore it",
                ignore=[column],
            )


def _is_switching_limit(draft: Draft, column: Column) -> bool:
    """SU and SD are costs to some authors. To others they are limits, within a unit's range."""
    key = key_of(column.heading)
    if key not in ("su", "sd"):
        return bool(re.search("ramp", key))
    limits = [glance(each) for each in draft.columns_for("p_min_mw", "p_max_mw").values()]
    rows = zip(glance(column), *limits, strict=False)
    has_cost = draft.has(*START_COSTS)
    return has_cost and len(limits) == 2 and all(min(ends) <= mw <= max(ends) for mw, *ends in rows)


def _likely_field(column: Column, gaps: list[_Gap]) -> str | None:
    key, numbers = key_of(column.heading), glance(column)
    for gap in gaps:
        is_slip = difflib.SequenceMatcher(None, key, key_of(gap.field)).ratio() >= NEARLY
        fits = conversion(stated_unit(column.heading, gap.field) or column.unit, gap.field)
        if fits and (is_slip or re.search(gap.hint, key)):
            if gap.field == "initial_h" and min(numbers) >= 0:
                return "initial_on" if max(numbers) == 1 else None
            return gap.field
    return None


def _has_telling_unit(column: Column, gaps: list[_Gap]) -> bool:
    return any(gap.unit and (stated_unit(column.heading, gap.field) or column.unit) for gap in gaps)
