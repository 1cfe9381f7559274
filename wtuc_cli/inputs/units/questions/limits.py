"""Which columns give a unit's size, its ramps and its state before hour 1."""

from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.units.draft import Draft, glance
from wtuc_cli.inputs.units.spellings import meaning_of


def choose_limits(draft: Draft) -> None:
    _choose_size(draft)
    draft.share("ramp_mw", ("ramp_up_mw", "ramp_down_mw"))
    if (hours := draft.table.columns.get("initial_h")) and not draft.is_told("initial_h"):
        if draft.is_told("initial_on_h", "initial_off_h"):
            draft.pass_over("initial_h")
        elif min(glance(hours), default=0) < 0:
            draft.pass_over("initial_on")
    if "initial_h" in draft.table.columns:
        draft.pass_over("initial_on_h", "initial_off_h")


def _choose_size(draft: Draft) -> None:
    columns = draft.table.columns
    if "total_mw" in columns:  # beside it, as in GenX, these are limits on investment
        limits = draft.columns_for("p_min_mw", "p_max_mw").items()
        draft.pass_over(*(name for name, c in limits if key_of(c.heading)[3:] == "capmw"))
        if not draft.has("rated_mw", "p_max_mw"):
            columns["rated_mw"] = columns.pop("total_mw")
    if draft.has("count"):
        draft.pass_over("total_mw")
    rated, maximum = columns.get("rated_mw"), columns.get("p_max_mw")
    if rated and not maximum and draft.has("count") and "installed" in key_of(rated.heading):
        draft.ask(
            f"{draft.quoted(rated)} may be the capacity of one unit, or of all in its row; "
            "in that case, name the column that gives it for one",
            columns={"p_max_mw": rated},
        )
    if not (rated and maximum) or draft.unit_of("p_max_mw").of_capacity:
        return
    if maximum.number == rated.number:
        for column in draft.unused():
            found = meaning_of(column.heading)
            if found and found.field == "p_max_mw" and set(glance(column)) - {1}:
                draft.ask(
                    f"{draft.quoted(column)} seems to lower the maximum; if not, ignore it",
                    columns={"p_max_mw": column},
                )
    if maximum.number != rated.number or "p_max_mw" in draft.times:
        factors = draft.times.get("p_max_mw", (1, []))[1]
        if all(factor.number != rated.number for factor in factors):
            draft.pass_over("rated_mw")
