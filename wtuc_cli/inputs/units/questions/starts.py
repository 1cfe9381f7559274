"""Which columns give the cost of a start."""

import re

from wtuc_cli.inputs.tables.headings import key_of, without_unit
from wtuc_cli.inputs.units.draft import Draft, glance
from wtuc_cli.inputs.units.quantities import (
    EXPONENTIAL,
    HOT_AND_COLD,
    START_PARTS,
    TIERS,
)

_SIMPLE = (*HOT_AND_COLD, "start_cost")
_TERMS = EXPONENTIAL[:2]


def choose_start_rule(draft: Draft) -> None:
    if draft.is_told(*_SIMPLE):
        draft.pass_over_guesses(*TIERS, *_TERMS, *START_PARTS * draft.options.ignores_rest)
    elif draft.is_told("start_cost_N", *_TERMS):
        draft.pass_over(*_SIMPLE, "cold_start_h")
    draft.share("start_cost", HOT_AND_COLD)
    _ask_if_exponential(draft)
    if not draft.has("start_tau_h"):
        draft.pass_over_guesses(*_TERMS)
    if draft.has(*_SIMPLE):
        _ask_if_tiers(draft)
    if parts := draft.columns_for(*START_PARTS).values():
        draft.table.note(f"the cost of every start includes {draft.quoted(*parts)}")
    if not draft.has("start_cost_N"):  # alone, a start time is how long a start takes
        draft.pass_over_guesses(*TIERS)


def _ask_if_exponential(draft: Draft) -> None:
    tau, terms = draft.table.columns.get("start_tau_h"), draft.columns_for(*_TERMS)
    is_beyond_doubt = tau and (draft.is_certain("start_tau_h") or not draft.has(*_SIMPLE))
    if tau is None or (draft.has("start_delta") and is_beyond_doubt):
        return
    text = (
        f"{draft.quoted(tau)} seems to be the time constant of a start that costs "
        "sigma + delta * (1 - exp(-hours off / tau)); say which columns those are, or ignore it"
    )
    spare = {key_of(without_unit(column.heading)): column for column in draft.unused()}
    greek = [spare[key] for key in ("alpha", "α", "beta", "β") if key in spare]  # noqa: RUF001
    hot_and_cold = [draft.table.columns[name] for name in HOT_AND_COLD if draft.columns_for(name)]
    if spare.keys() & {"gamma", "γ"}:  # noqa: RUF001
        greek = []  # with a third, they are a quadratic
    pairs = [[terms[name] for name in _TERMS if name in terms], greek, hot_and_cold]
    pair = next((each for each in pairs if len(each) == 2), None)
    if pair is None:
        draft.ask(text, open_columns=dict.fromkeys(_TERMS, "$"))
    elif draft.is_told(*_SIMPLE):
        draft.ask(text, ignore=[tau])
    else:
        columns = dict(zip(EXPONENTIAL, (*pair, tau), strict=True))
        draft.ask(text, columns=columns, ignore=draft.columns_for("cold_start_h").values())


def _ask_if_tiers(draft: Draft) -> None:
    """Beside one start cost, or a hot and a cold one, there may be more."""
    guessed = [c for n, c in draft.columns_for("start_cost_N").items() if not draft.is_certain(n)]
    warm = [c for c in draft.unused() if re.match("(?!.*(time|h$)).*warm", key_of(c.heading))]
    further = [column for column in (*guessed, *warm) if any(glance(column))]
    if further and draft.columns_for(*_SIMPLE) and not draft.is_told(*_SIMPLE):
        tiers = {"start_cost": "$", "start_off_h": "the hours off from which it holds"}
        entries = {f"{stem}_{n}": what for stem, what in tiers.items() for n in (1, 2, 3)}
        known = draft.table.columns
        three = [known.get(HOT_AND_COLD[0]), *further, known.get(HOT_AND_COLD[1])]
        costs = {f"start_cost_{n}": c for n, c in enumerate(three, start=1) if c}
        costs = costs if len(costs) == len(three) == 3 else {}
        draft.ask(
            f"{draft.quoted(*further)} may be the cost of another kind of start; "
            "give each kind as a tier, from the hottest, or else ignore it",
            columns=costs,
            open_columns={name: what for name, what in entries.items() if name not in costs},
        )
    draft.pass_over_guesses(*TIERS)
