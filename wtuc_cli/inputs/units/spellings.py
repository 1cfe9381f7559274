"""The headings of a units table in the literature, and which of a and c is the quadratic term."""

import math
from dataclasses import replace
from statistics import median

from wtuc_cli.inputs.tables.headings import bare_unit, is_unit, meaning, spellings
from wtuc_cli.inputs.tables.table import Table

_NAMES = spellings(
    name="unitname generatorname",
    label="unit units generator generators gen plant",
    number="no id unitno unitid unitnumber index",
    p_min_mw="pmin pgmin pimin min minpower minoutput minimum minimumoutput minimumpower "
    "mincapacity mingeneration",
    p_max_mw="pmax pgmax pimax max maxpower maxoutput maximum maximumoutput maximumpower "
    "maxcapacity maxgeneration capacity",
    cost_fixed="fixed fixedcost noload noloadcost constant c0 a0",
    cost_linear="linear linearcost marginalcost variablecost b bi beta β c1 a1",
    cost_quadratic="quadratic quadraticcost c2 a2",
    a="ai alpha α",  # noqa: RUF001
    c="ci gamma γ",  # noqa: RUF001
    min_up_h="minup minuptime minimumup minimumuptime mut mu ut uptime ton tion tup tiup "
    "minon tonmin",
    min_down_h="mindown mindn mindowntime minimumdown minimumdowntime mdt md dt downtime toff "
    "tioff tdown tidown minoff toffmin",
    hot_start_cost="hotstart hotcost hotstartup hotstartupcost hsc hc hcost sh shot hot",
    cold_start_cost="coldcost coldstartupcost csc cc ccost scold",
    cold_start="coldstartup cold",
    start_cost="startup startupcost suc",
    cold_start_h="coldstarthours coldstarthrs coldstarthr coldstarttime coldhours coldtime csh cst "
    "coldstarthour tcold ticold chour chours cshr cshrs",
    initial_h="initial initialstatus initialstate initialhours initialcondition "
    "inistate inistatus initstate "
    "initstatus inist init ini is ih",
    ramp_up_mw="rampup rampuprate rampuplimit upramp ru ur rup rur",
    ramp_down_mw="rampdown rampdownrate rampdownlimit downramp rd dr rdown rdn rdr",
    ramp="ramprate ramplimit",
    shutdown_cost="shutdown sdc stopcost",
    initial_mw="initialoutput initialpower p0 pinit pini",
    must_run="",
)
_STEEP = 30  # no cost curve rises by this many times its linear term over a unit's range


def recognise(heading: str) -> tuple[str, str] | None:
    field, unit = meaning(heading, _NAMES) or ("", "")
    if field == "cold_start":
        field = "cold_start_h" if bare_unit(unit) and is_unit(unit, "hours") else "cold_start_cost"
    if field == "initial_h" and bare_unit(unit) == "mw":
        field = "initial_mw"
    return (field, unit) if field else None


def share_columns(table: Table) -> None:
    """One column may serve for both ramps, or for both kinds of start."""
    pairs = {
        "ramp": ("ramp_up_mw", "ramp_down_mw"),
        "start_cost": ("hot_start_cost", "cold_start_cost"),
    }
    for shared, fields in pairs.items():
        if column := table.columns.pop(shared, None):
            if any(field in table.columns for field in fields):
                table.unknown.append(column)
                continue
            table.note(f"{column.heading} is read as both {' and '.join(fields)}")
            table.columns |= {field: replace(column, cells=[*column.cells]) for field in fields}
            if shared == "start_cost" and "cold_start_h" not in table.columns:
                table.columns["cold_start_h"] = replace(column, unit="", cells=["0"] * len(table))


def settle_letters(table: Table) -> None:
    """Rename a and c as the fixed and quadratic costs, where there is no doubt which is which."""
    letters = [letter for letter in "ac" if letter in table.columns]
    wanted = [name for name in ("cost_fixed", "cost_quadratic") if name not in table.columns]
    if len(letters) == len(wanted) == 1:
        table.note(f"{table.columns[letters[0]].heading} is read as {wanted[0]}")
        table.columns[wanted[0]] = table.columns.pop(letters[0])
    elif len(letters) == len(wanted) == 2:
        by_unit, by_value = _quadratic_by_unit(table), _quadratic_by_value(table)
        quadratic = by_unit or by_value or "c"
        fixed = "c" if quadratic == "a" else "a"
        headings = [table.columns[letter].heading for letter in (quadratic, fixed)]
        if by_unit and by_value and by_unit != by_value:
            table.fault(
                f"its unit makes {headings[0]} the quadratic term, but its values are those of a "
                "fixed cost; head the two columns cost_quadratic and cost_fixed"
            )
        elif by_unit or by_value:
            table.note(
                f"{headings[0]} is read as the quadratic term and {headings[1]} as the fixed "
                f"cost, going by their {'units' if by_unit else 'values'}"
            )
        else:
            table.fault(
                f"it is ambiguous whether {headings[1]} or {headings[0]} is the quadratic term; "
                "head the two columns cost_quadratic and cost_fixed"
            )
        table.columns["cost_quadratic"] = table.columns.pop(quadratic)
        table.columns["cost_fixed"] = table.columns.pop(fixed)


def require_plausible_curves(table: Table) -> None:
    """Short headings such as a or c2 mean different terms to different authors."""
    column = table.columns.get("cost_quadratic")
    if column is None or "quadratic" in column.heading.lower() or table.mistakes:
        return
    fields = {"cost_quadratic": "$/MW²h", "cost_linear": "$/MWh", "p_max_mw": "MW"}
    values = table.trial().numbers(fields)
    rows = zip(*values.values(), strict=True) if len(values) == len(fields) else ()
    rises = [abs(quadratic * mw / linear) for quadratic, linear, mw in rows if linear]
    if rises and median(rises) > _STEEP:
        table.fault(
            "its values are far too large for a quadratic term; head the three columns cost_fixed, "
            "cost_linear and cost_quadratic",
            "cost_quadratic",
        )


def _quadratic_by_unit(table: Table) -> str | None:
    options = [
        quadratic
        for quadratic, fixed in ("ac", "ca")
        if is_unit(table.columns[quadratic].unit, "$/MW²h")
        and is_unit(table.columns[fixed].unit, "$/h")
    ]
    return options[0] if len(options) == 1 else None


def _quadratic_by_value(table: Table) -> str | None:
    """The letter that gives every unit an ordinary curve, if the other gives absurd ones."""
    values = table.trial().numbers({"a": "$", "c": "$", "cost_linear": "$", "p_max_mw": "MW"})
    if len(values) < 4:
        return None
    rows = [row for row in zip(*values.values(), strict=True) if not any(map(math.isnan, row))]
    if not rows:
        return None
    rises = {
        letter: [abs(row[place]) * row[3] / (abs(row[2]) or 1e-9) for row in rows]
        for place, letter in enumerate("ac")
    }
    for quadratic, fixed in ("ac", "ca"):
        if max(rises[quadratic]) <= _STEEP / 3 and median(rises[fixed]) > _STEEP:
            return quadratic
    return None
