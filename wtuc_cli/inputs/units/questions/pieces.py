"""Columns that may be the pieces of a cost curve, under headings that we do not know."""

import re

from wtuc_cli.inputs.tables.headings import key_of, without_unit
from wtuc_cli.inputs.units.draft import Draft, glance
from wtuc_cli.inputs.units.quantities import COEFFICIENTS, FUEL_USE

_PIECE = re.compile(r"seg|block|band|break|piece|point\d|tranche|step\d|slope|bid|offer")
_NUMBERED = re.compile(r"(p|mw|x|y|f|b|mc|power|output|cost|price|linearcost|marginalcost)[1-9]")


def ask_about_pieces(draft: Draft) -> None:
    """It comes before the letters are settled, since the c1 and c2 of points are no terms."""
    if draft.columns_for("cost_at_N", "cost_slope_N") or draft.is_told("cost_linear", *FUEL_USE):
        return
    keys = [(c, key_of(without_unit(c.heading))) for c in draft.unused() if any(glance(c))]
    pieces = [column for column, key in keys if _PIECE.search(key) or _NUMBERED.fullmatch(key)]
    has_quadratic = draft.has("cost_fixed", "a") and draft.has("cost_quadratic", "c")
    if len(pieces) > 1 and not has_quadratic and not draft.options.ignores_rest:
        draft.ask(
            f"{draft.quoted(*pieces)} may be the pieces of a cost curve; give its points, as many "
            "as there are, or else ignore them",
            open_columns={
                "cost_mw_1": "an output in MW, not the width of a block",
                "cost_at_1": "$/h at it; or cost_slope_1, the $/MWh up to it",
                "cost_mw_2": "the next output",
                "cost_at_2": "or cost_slope_2",
            },
        )
        draft.pass_over(*COEFFICIENTS, "a", "c")


def check_cost_model(draft: Draft) -> None:
    """In MATPOWER's gencost, the model and n of each row say what its further cells are."""
    spare = {key_of(column.heading): column for column in draft.unused()}
    model, count = spare.get("model"), spare.get("n") or spare.get("ncost")
    terms = len(draft.columns_for(*COEFFICIENTS))
    if model and count and terms and (set(glance(model)) - {2} or set(glance(count)) - {terms}):
        draft.ask(
            f"by {draft.quoted(model, count)}, not every row is a polynomial of {terms} terms, so "
            "its cells may stand under the wrong headings; ignore both if they do not"
        )
