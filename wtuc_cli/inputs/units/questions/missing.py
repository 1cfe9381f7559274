"""Columns that a table must have."""

import math
import re

from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.units.draft import Draft
from wtuc_cli.inputs.units.quantities import (
    COEFFICIENTS,
    FUEL_USE,
    HISTORY,
    HOT_AND_COLD,
    RAMP_RULES,
    START_COSTS,
    quantity,
)
from wtuc_cli.inputs.units.questions.hints import mysteries, only_candidate

# Each with what may stand in its place.
_REQUIRED = {
    "p_min_mw": ("rated_mw", "cost_mw_N"),
    "p_max_mw": ("rated_mw",),
    "cost_linear": (*FUEL_USE, "cost_at_N", "cost_slope_N"),
}
_USUAL = (*_REQUIRED, *COEFFICIENTS[::2], "min_up_h", "min_down_h", *HOT_AND_COLD)
_USUAL += ("cold_start_h", "initial_h")
_REMARKS = {name: quantity(name).unit for name in _USUAL} | {
    "initial_h": "hours on (+) or off (-) before hour 1"
}


def require_columns(draft: Draft) -> None:
    missing = [name for name in _REQUIRED if not _is_given(draft, name)]
    for name in dict.fromkeys((*missing, "p_min_mw")):
        if not draft.has(name) and (column := only_candidate(draft, name)):
            text = f"no column was recognised as {name}, but {draft.quoted(column)} may be it"
            draft.ask(f"{text}; if not, ignore it", columns={name: column})
    if missing == ["p_min_mw"] and not mysteries(draft):
        draft.ask("no column gives p_min_mw, the minimum output", values={"p_min_mw": 0})
    elif missing:
        has_more = len(mysteries(draft)) > len(missing)
        others = [name for name in _USUAL if name not in missing and not _is_given(draft, name)]
        draft.ask(
            f"no column was recognised as {' or '.join(missing)}; name each by its heading or its "
            "number, or give one number for all units under values",
            open_columns={name: _REMARKS[name] for name in missing}
            | {name: f"{_REMARKS[name]}; delete it if there is none" for name in others * has_more},
        )
    if draft.has(*HOT_AND_COLD) and not draft.has("start_cost_N", "start_tau_h"):
        _require_both_starts(draft)
    if draft.ramps and not draft.has("ramp_mw"):
        _require_ramps(draft)


def _is_given(draft: Draft, name: str) -> bool:
    if "start" in name and draft.has(*set(START_COSTS) - {*HOT_AND_COLD}):
        return True
    return draft.has(name, *_REQUIRED.get(name, HISTORY * (name == "initial_h")))


def _require_both_starts(draft: Draft) -> None:
    for name in (name for name in HOT_AND_COLD if not draft.has(name, "start_cost")):
        draft.ask(f"no column gives {name}", open_columns={name: "$; one column may give both"})
    costs = {tuple(column.cells) for column in draft.columns_for(*HOT_AND_COLD).values()}
    if len(costs) > 1 and not draft.has("cold_start_h"):
        text = "no column gives cold_start_h, the hours after the minimum down time that are hot"
        if mysteries(draft):
            draft.ask(text, open_columns={"cold_start_h": "hours; or give it under values"})
        else:
            draft.ask(text, values={"cold_start_h": 0})


def _require_ramps(draft: Draft) -> None:
    if absent := [name for name in ("ramp_up_mw", "ramp_down_mw") if not draft.has(name)]:
        text = (
            f"ramps are on, but there is no column {' or '.join(absent)}; "
            "name it, give a value (.inf for no limit), or set system.ramps to false"
        )
        if any(re.search("ramp|grad|^r.?.?$", key_of(c.heading)) for c in mysteries(draft)):
            draft.ask(text, open_columns=dict.fromkeys(absent, "MW/h, or with times"))
        elif draft.has(*RAMP_RULES):
            draft.ask(text, values=dict.fromkeys(absent, math.inf))
        else:
            draft.ask(text, open_values=dict.fromkeys(absent, "MW/h"))
