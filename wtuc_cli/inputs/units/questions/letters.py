"""Authors disagree on whether a or c is the quadratic term, and so with c0 and c2."""

import math
from statistics import median

from wtuc_cli.inputs.units.draft import Draft
from wtuc_cli.inputs.units.stated_units import conversion

_STEEP = 30  # no cost curve rises by this many times its linear term over a unit's range


def settle_letters(draft: Draft) -> None:
    """Rename a and c as the fixed and quadratic costs, where there is no doubt which is which."""
    table = draft.table
    letters = [letter for letter in "ac" if letter in table.columns]
    wanted = [name for name in ("cost_fixed", "cost_quadratic") if name not in table.columns]
    if len(letters) == len(wanted) == 1:
        table.note(f"{table.columns[letters[0]].heading} is read as {wanted[0]}")
        table.columns[wanted[0]] = table.columns.pop(letters[0])
    elif len(letters) == len(wanted) == 2:
        _settle_both(draft)
    elif wanted and letters and draft.has("cost_linear"):
        _settle_leftover(draft, letters, wanted)
    draft.pass_over("a", "c")


def _settle_both(draft: Draft) -> None:
    columns = draft.table.columns
    by_unit, by_value = _quadratic_by_unit(draft), _quadratic_by_value(draft)
    letter = by_value or by_unit or min("ca", key=lambda each: _median_rise(draft, each))
    quadratic, fixed = columns[letter], columns["c" if letter == "a" else "a"]
    if by_unit and by_unit != letter:
        draft.ask(
            f"its unit makes {fixed.heading} the quadratic term, but its values are those of a "
            "fixed cost; check both",
            columns={
                "cost_fixed": draft.scaled(fixed, 1),
                "cost_quadratic": draft.scaled(quadratic, 1),
            },
        )
    elif not (by_unit or by_value):
        draft.ask(
            f"it is ambiguous whether {columns['a'].heading} or {columns['c'].heading} is the "
            "quadratic term; see the cost function in the table's source",
            columns={"cost_fixed": fixed, "cost_quadratic": quadratic},
        )
    draft.table.note(
        f"{quadratic.heading} is read as the quadratic term and {fixed.heading} as the fixed "
        f"cost, going by their {'units' if by_unit else 'values'}"
    )
    columns |= {"cost_quadratic": quadratic, "cost_fixed": fixed}


def _settle_leftover(draft: Draft, letters: list[str], wanted: list[str]) -> None:
    """There are more or fewer letters than terms, as in a + bP."""
    for letter in letters:
        column = draft.table.columns[letter]
        fitting = [name for name in wanted if conversion(column.unit, name)]
        if column.unit and len(fitting) == 1:
            draft.table.columns[fitting[0]] = column
        elif fitting:
            is_steep = _median_rise(draft, letter) > _STEEP / 3
            field = "cost_fixed" if is_steep else "cost_quadratic"
            draft.ask(
                f"it is ambiguous which term of the cost {draft.quoted(column)} is; "
                "see the cost function in the table's source",
                columns={field: column} if field in fitting else {},
                ignore=[] if field in fitting else [column],
            )


def require_plausible_curves(draft: Draft) -> None:
    """Short headings such as a or c2 mean different terms to different authors."""
    columns = draft.table.columns
    quadratic, fixed = columns.get("cost_quadratic"), columns.get("cost_fixed")
    if quadratic is None or "quadratic" in quadratic.heading.lower():
        return
    if not draft.is_told("cost_quadratic") and _median_rise(draft, "cost_quadratic") > _STEEP:
        swapped = {"cost_fixed": quadratic} | ({"cost_quadratic": fixed} if fixed else {})
        is_swapped = not fixed or _median_rise(draft, "cost_fixed") < _STEEP / 3
        draft.ask(
            f"the values of {draft.quoted(quadratic)} are far too large for a quadratic term; "
            "say which it is, with times if it is scaled",
            columns=swapped if is_swapped else {},
            open_columns={} if is_swapped else {"cost_quadratic": "in $/MW²h"},
        )


def _quadratic_by_unit(draft: Draft) -> str | None:
    columns = draft.table.columns
    options = [
        quadratic
        for quadratic, fixed in ("ac", "ca")
        if conversion(columns[quadratic].unit, "cost_quadratic")
        and conversion(columns[fixed].unit, "cost_fixed")
    ]
    return options[0] if len(options) == 1 else None


def _quadratic_by_value(draft: Draft) -> str | None:
    """The letter that gives every unit an ordinary curve, if the other gives absurd ones."""
    rises = {letter: _rises(draft, letter, least_linear=1e-9) for letter in "ac"}
    for quadratic, fixed in ("ac", "ca") if all(rises.values()) else ():
        if max(rises[quadratic]) <= _STEEP / 3 and median(rises[fixed]) > _STEEP:
            return quadratic
    return None


def _median_rise(draft: Draft, field: str) -> float:
    return median(_rises(draft, field) or [0])


def _rises(draft: Draft, field: str, least_linear: float = 0) -> list[float]:
    """For each unit, this column as a quadratic term over the linear one, at full output."""
    size = "rated_mw" if "rated_mw" in draft.table.columns else "p_max_mw"
    values = draft.table.trial().numbers({field: "$", "cost_linear": "$", size: "MW"})
    rows = zip(*values.values(), strict=True) if len(values) == 3 else ()
    return [
        abs(term) * mw / (abs(linear) or least_linear)
        for term, linear, mw in rows
        if (linear or least_linear) and not math.isnan(term + linear + mw)
    ]
