"""How risky is each plan? And of rolling runs: which way to plan is cheapest?"""

from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from wtuc_cli.report.analysis.case import data_credits
from wtuc_cli.report.analysis.labels import without_shared_parts
from wtuc_cli.report.analysis.statistics import (
    LEVEL,
    UNDECIDED,
    in_a_sentence,
    verdicts,
    with_the_first,
)
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.columns import Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.rows import BOX, MOST_ROWS, Boxes
from wtuc_cli.report.operation.means import quantiles, why_no_verdict
from wtuc_cli.report.operation.plans import Plan, outcomes_of, rivals
from wtuc_cli.report.sections.study_charts import point_pens
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Row, Table, filled
from wtuc_cli.report.wording import Named, listed, sentences, whole_dollars
from wtuc_cli.text import counted

_KEYS = (
    *("experiment", "foresight", "mean_cost", "mean_cost_margin", "excess"),
    *("excess_margin", "verdict", "dearest_5pct_cost", "unserved_mwh", "loss_of_load_pct"),
    *("reserve_short_mwh", "curtailed_mwh", "own_cost", "actual_cost", "actual_unserved_mwh"),
)
_SHARES = 0.05, 0.25, 0.5, 0.75, 0.95  # of a box plot
_MARKS = {"mean_cost": "mean", "dearest_5pct_cost": "dearest 5%", "actual_cost": "what came"}
_TEST_NOTE = (
    "A plan is compared with the cheapest for the same system (two-sided paired t-test, Holm's "
    f"correction, {LEVEL:.0%} level). {UNDECIDED}"
)


def how_risky(evidence: Evidence, studies: Sequence[Study]) -> Iterator[Section]:
    if plans := list(evidence.plans.values()):
        answer = sentences(_cheapest(evidence.outcome_pairs), _least_tail(plans), _riskiest(plans))
        if not evidence.outcome_pairs:
            answer = sentences(answer, why_no_verdict(plan.mean_of(plan.costs) for plan in plans))
        table, chart = _table(evidence, plans), _outcome_costs(evidence, studies, plans[:MOST_ROWS])
        yield Section("How risky is each plan?", answer, [table], [chart])


def day_by_day(evidence: Evidence) -> Iterator[Section]:
    if pairings := evidence.day_pairs:
        rows = [{"experiment": name} | own for name, own in _against_the_cheapest(pairings).items()]
        caption = "Mean cost of a day, over that of the cheapest plan"
        if note := _test_note(pairings):
            note += " The intervals allow for days being like their neighbours."
        table = Table("differences_days", caption, filled(rows, _KEYS), note)
        yield Section("Which way to plan is cheapest?", _cheapest(pairings), [table])


def _cheapest(pairings: Sequence[pd.DataFrame]) -> str:
    """On one system, how the cheapest plan compares. On several, how often each way wins."""
    if not pairings:
        return ""
    first = pairings[0].iloc[0]
    over = counted(int(first["count"]), first["paired_by"])
    untested = [pairs for pairs in pairings if _why_no_verdict(pairs)]
    if len(untested) == len(pairings):
        least = f"Over these {over}, {first['experiment_a'].label} costs least."
        is_lower = len(pairings) == 1 and first["mean_difference"] > 0
        return sentences(least if is_lower else "", _why_no_verdict(untested[0]))
    if len(pairings) == 1:
        return f"Over the same {over}, {in_a_sentence(pairings[0], 'cheaper', 'dearer')}."
    wins: Counter[str] = Counter()
    for pairs in map(with_the_first, pairings):
        if pairs["p_holm"].max() < LEVEL:
            names = pairs["experiment_a"].iloc[0], *pairs["experiment_b"]
            wins[without_shared_parts([name.label for name in names])[0]] += 1
    opening = f"Plans are compared within {len(pairings)} systems."
    if untested:
        opening += f" In {len(untested)} of them, the sample is too small for a verdict."
    if not wins:
        return f"{opening} In none is one plan significantly the cheapest."
    told = listed([f'"{name}" in {count}' for name, count in wins.most_common()])
    return f"{opening} Significantly the cheapest is {told}."


def _why_no_verdict(pairs: pd.DataFrame) -> str:
    """Empty if there is one. All pairs of a pairing have the same sample."""
    return pairs["why_no_verdict"].iloc[0]


def _test_note(pairings: Sequence[pd.DataFrame]) -> str:
    return "" if all(map(_why_no_verdict, pairings)) else _TEST_NOTE


def _least_tail(plans: Sequence[Plan]) -> str:
    """Only of rivals, and only if it is not the plan with the least mean."""
    cheapest = min(plans, key=lambda plan: plan.figures["mean_cost"])
    tails = {plan.named.label: round(plan.figures["dearest_5pct_cost"]) for plan in plans}
    safest = [label for label, tail in tails.items() if tail == min(tails.values())]
    if cheapest.named.label in safest or len(rivals(plans)) > 1:
        return ""
    return f"In the dearest 5% of the outcomes, the cost is least with {listed(safest)}."


def _riskiest(plans: Sequence[Plan]) -> str:
    chances = pd.Series({plan.named.label: plan.figures["loss_of_load_pct"] for plan in plans})
    if not chances.any():
        risk = "no load is shed in any outcome"
    elif chances.nunique() == 1:
        risk = f"load is shed with a probability of {chances.max():.1f}%"
    else:
        risk = f"the probability of shedding load goes from {chances.min():.1f}% "
        risk += f"({chances.idxmin()}) to {chances.max():.1f}% ({chances.idxmax()})"
    if len(plans) == 1:
        cost = whole_dollars(plans[0].figures["mean_cost"], plans[0].figures["mean_cost_margin"])
        risk = f"the mean cost of {plans[0].named.label} is {cost}, and {risk}"
    foresight = " with foresight" if any(plan.replay.foresight for plan in plans) else ""
    return f"In the replay{foresight}, {risk}."


def _against_the_cheapest(pairings: Sequence[pd.DataFrame]) -> dict[Named, Row]:
    found: dict[Named, Row] = {}
    for pairs in map(with_the_first, pairings):
        rows: dict[Named, Row] = {pairs["experiment_a"].iloc[0]: {"excess": 0.0}}
        for pair in pairs.itertuples():
            excess, margin = pair.mean_difference, pair.mean_difference_margin
            rows[pair.experiment_b] = {"excess": round(excess, 2), "excess_margin": margin}
        if _why_no_verdict(pairs):
            found |= rows
            continue
        excesses = {name: row["excess"] for name, row in rows.items()}
        for name, word in verdicts(excesses, pairs, "cheapest", "dearer", "cheaper").items():
            found[name] = rows[name] | {"verdict": word}
    return found


def _table(evidence: Evidence, plans: list[Plan]) -> Table:
    against = _against_the_cheapest(evidence.outcome_pairs)
    frame = filled(
        ({"experiment": p.named} | p.figures | against.get(p.named, {}) for p in plans), _KEYS
    )
    note = (
        "Dearest 5% is the mean cost in that share of the outcomes, and loss of load is the "
        "probability that any load is unserved. Energies are expected values. Own cost is what the "
        "plan costs in its own problem."
    )
    if frame["foresight"].any():
        note += " With foresight, each dispatch sees its whole outcome, which no operator can."
    if frame["foresight"].nunique() > 1:
        frame["foresight"] = frame["foresight"].map({True: "yes", False: "no"})
    else:
        del frame["foresight"]
    if overrides := list(dict.fromkeys(own for plan in plans for own in plan.replay.overrides)):
        note += f" Replayed with {listed(overrides, in_full=True)}."
    credits = data_credits(evidence.case_of[plan.result] for plan in plans)
    note = sentences(note, _test_note(evidence.outcome_pairs), credits)
    caption = f"Cost and risk over {outcomes_of(plans)}"
    return Table("risk_replay", caption, frame, note, 1, {"experiment": Column("Plan")})


def _outcome_costs(evidence: Evidence, studies: Sequence[Study], plans: list[Plan]) -> Chart:
    swept = {point: pen for study in studies for point, pen in point_pens(study).items()}
    own = evidence.palette.pens([plan.named.label for plan in plans if plan.result not in swept])
    colours = [(swept.get(plan.result) or own[plan.named.label]).color for plan in plans]
    rows = [
        {"plan": plan.named.label}
        | dict(zip(BOX, quantiles(plan.costs, plan.probability, _SHARES), strict=True))
        | {key: plan.figures[key] for key in _MARKS}
        for plan in plans
    ]
    caption = (
        f"Cost of each plan over {outcomes_of(plans)}. A box spans the quartiles, its bar is the "
        "median, and its line goes from the 5th to the 95th percentile."
    )
    if len(plans) < len(evidence.plans):
        caption += f" Only the first {len(plans)} of {len(evidence.plans):,} plans are drawn."
    plot = Boxes("Cost ($)", colours, _MARKS)
    return Chart("outcome_costs_replay", caption, pd.DataFrame(rows), plot)
