"""Columns that change the problem in a way that the model cannot express."""

import re

from wtuc_cli.inputs.tables.headings import key_of, without_unit
from wtuc_cli.inputs.tables.table import Column
from wtuc_cli.inputs.units.draft import Draft, glance, says_something
from wtuc_cli.inputs.units.quantities import COEFFICIENTS, quantity

# By what the heading's letters and digits contain.
_INEXPRESSIBLE = {
    "valve points": r"valve|ripple|^vp[def]?$|^[a-z]{1,2}rad(mw)?$",
    "a cubic cost": r"cubic|^[a-z]i?mw3h?$",
    "prohibited zones": r"prohibit|forbid|^poz|operatingzone|^zone\d+(low|up|min|max)",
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


def refuse_inexpressible(draft: Draft) -> None:
    spare = [column for column in draft.unused() if says_something(column)]
    for what, pattern in _INEXPRESSIBLE.items():
        found = [column for column in spare if re.search(pattern, key_of(column.heading))]
        if what == "valve points":
            found += [each for each in _further_letters(draft, spare) if each not in found]
        if found:
            _refuse(draft, sorted(found, key=lambda column: column.number), what)
    _refuse_by_symbol(draft, {key_of(without_unit(column.heading)): column for column in spare})


def _refuse(draft: Draft, columns: list[Column], what: str) -> None:
    draft.ask(
        f"{draft.quoted(*columns)} may give {what}, which the model cannot express; "
        "to solve the problem without that, name each under ignore",
        ignore=columns,
    )


def _refuse_by_symbol(draft: Draft, spare: dict[str, Column]) -> None:
    if (sign := spare.get("sign")) and min(glance(sign), default=0) < 0:
        _refuse(draft, [sign], "a unit that consumes")
    if (third := spare.get("c3") or spare.get("a3")) and not draft.has("cost_at_N"):
        if draft.has("cost_fixed"):
            _refuse(draft, [third], "a cubic cost")
        else:
            draft.ask(
                f"with {draft.quoted(third)}, it is ambiguous which term of the cost is which",
                open_columns={name: quantity(name).unit for name in COEFFICIENTS},
            )


def _further_letters(draft: Draft, spare: list[Column]) -> list[Column]:
    """After a, b and c come the d, e and f of valve points."""
    return [
        column
        for column in (spare if draft.has("cost_quadratic") else ())
        if re.fullmatch("[def]i?", key_of(without_unit(column.heading)))
        and glance(column)
        and not _SHOWS_NO_COST.search(f"{column.heading} {column.unit}")
    ]
