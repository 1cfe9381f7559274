"""How risky is each plan? And of rolling runs: which way to plan is cheapest?"""

from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from wtuc_cli.report.analysis.case import data_credits
from wtuc_cli.report.analysis.statistics import (
    LEVEL,
    UNDECIDED,
    against_the_first,
    against_the_rest,
)
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.columns import Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.hours import Hours, Panel
from wtuc_cli.report.figures.lines import Lines
from wtuc_cli.report.figures.rows import BOX, MOST_ROWS, Boxes
from wtuc_cli.report.figures.style import PENS, Layer, Pen
from wtuc_cli.report.operation.means import Pairing, quantiles
from wtuc_cli.report.operation.plans import Plan, paired_by_outcome, rivals
from wtuc_cli.report.operation.time_steps import TimeSteps
from wtuc_cli.report.sections.data import day_pairings, difference_rows
from wtuc_cli.report.sections.study_charts import point_pens
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Row, Table, filled
from wtuc_cli.report.wording import Named, listed, sentences, whole_dollars
from wtuc_cli.text import counted

_RISK_KEYS = (
    *("experiment", "mean_cost", "mean_cost_margin", "excess", "excess_margin", "verdict"),
    *("dearest_5pct_cost", "unserved_mwh", "loss_of_load_pct", "reserve_short_mwh"),
    *("curtailed_mwh", "own_cost", "actual_cost", "actual_unserved_mwh"),
)
_PAIR_KEYS = (
    *("experiment_a", "experiment_b", "mean_difference", "mean_difference_margin"),
    *("a_cheaper_pct", "p_holm", "verdict"),
)
_MARKS = {
    "own_cost": "own cost",
    "mean_cost": "mean",
    "dearest_5pct_cost": "mean of the dearest 5%",
    "actual_cost": "what came",
}
_CHANCES = {0: "Loss of load (%)", 2: "Reserve short (%)", 1: "Surplus (%)"}  # by kind of shortfall
_METHOD = f"two-sided paired t-test, Holm's correction, {LEVEL:.0%} level"


def how_risky(evidence: Evidence, studies: Sequence[Study], full: bool) -> list[Section]:
    if not (plans := list(evidence.plans.values())):
        return []
    pairings = [paired_by_outcome(own) for own in rivals(plans) if len(own) > 1]
    outcomes = listed(list(dict.fromkeys(plan.outcomes_text for plan in plans)))
    answer = sentences(_cheapest(pairings), _least_tail(plans), _riskiest(plans))
    section = Section(
        "How risky is each plan?", answer, [_table(evidence, plans, pairings, outcomes)]
    )
    if full and pairings:
        section.tables.append(_differences("differences_replay", pairings))
    swept = {point: pen for study in studies for point, pen in point_pens(study).items()}
    own = evidence.palette.pens([plan.named.label for plan in plans if plan.result not in swept])
    pens = {plan: swept.get(plan.result) or own[plan.named.label] for plan in plans[:MOST_ROWS]}
    section.charts.append(_outcome_costs(pens, outcomes))
    if len(set(pens.values())) == len(plans) <= len(PENS):
        if len(rivals(plans)) == 1:
            section.charts += _cost_against_risk(pens, outcomes)
        with evidence.damage.noted("The hours at risk are not shown."):
            section.charts += _hours_at_risk(pens, outcomes)
    return [section]


def day_by_day(evidence: Evidence) -> list[Section]:
    if not (pairings := list(day_pairings(evidence).values())):
        return []
    table = _differences("differences_days", pairings)
    return [Section("Which way to plan is cheapest?", _cheapest(pairings) or "", [table])]


def _cheapest(pairings: Sequence[Pairing]) -> str | None:
    """On one system, how the cheapest plan compares. On several, how often each way wins."""
    if not pairings:
        return None
    first, over = pairings[0], counted(pairings[0].count, pairings[0].unit)
    if first.pairs[0].excess.margin is None:
        return f"No test is possible on these {over}."
    if len(pairings) == 1:
        labels = [name.label for name in first.names]
        return (
            f"Over the same {over}, {against_the_rest(labels, first.pairs, ('cheaper', 'dearer'))}."
        )
    decided = [own for own in pairings if all(pair.differs for pair in own.pairs if pair.a == 0)]
    wins = Counter(_unshared(own.names) for own in decided)
    told = [f'"{name}" in {count}' for name, count in wins.most_common()]
    systems = f"Plans for the same system are compared in {len(pairings)} systems."
    return f"{systems} Significantly the cheapest is {listed(told or ['none'])}."


def _unshared(names: Sequence[Named]) -> str:
    """The first name, without the parts that all have."""
    first, *others = (name.label.split(", ") for name in names)
    return ", ".join(p for p in first if not all(p in own for own in others)) or names[0].label


def _least_tail(plans: Sequence[Plan]) -> str | None:
    """Only of rivals, and only if it is not the plan with the least mean."""
    first, *others = rivals(plans)
    safest = min(first, key=lambda plan: round(plan.figures["dearest_5pct_cost"] or 0))
    if others or safest is first[0]:
        return None
    return f"In the dearest 5% of the outcomes, {safest.named.label} costs least."


def _riskiest(plans: Sequence[Plan]) -> str:
    chances = {plan.named.label: plan.figures["loss_of_load_pct"] or 0.0 for plan in plans}
    low, high = min(chances, key=chances.__getitem__), max(chances, key=chances.__getitem__)
    foresight = " with foresight" * any(plan.replay.foresight for plan in plans)
    if not chances[high]:
        risk = "no load is shed in any outcome"
    elif chances[low] == chances[high]:
        risk = f"load is shed with a probability of {chances[low]:.1f}%"
    else:
        risk = f"the probability of shedding load goes from {chances[low]:.1f}% ({low}) "
        risk += f"to {chances[high]:.1f}% ({high})"
    mean = plans[0].mean_of(plans[0].costs)
    cost = f" The mean cost of {low} is {whole_dollars(mean.value, mean.margin)}."
    return f"In the replay{foresight}, {risk}.{cost * (len(plans) == 1)}"


def _table(evidence: Evidence, plans: list[Plan], pairings: list[Pairing], outcomes: str) -> Table:
    against: dict[Named, Row] = {}
    for pairing in pairings:
        pairs = [pair for pair in pairing.pairs if pair.a == 0]
        means = [0.0, *(round(pair.excess.value, 2) for pair in pairs)]
        margins = [None, *(pair.excess.margin for pair in pairs)]
        words = against_the_first(means, pairs, ("cheapest", "dearer", "cheaper"))
        for name, *values in zip(pairing.names, means, margins, words, strict=True):
            against[name] = dict(zip(("excess", "excess_margin", "verdict"), values, strict=True))
    rows = [{"experiment": p.named} | p.figures | against.get(p.named, {}) for p in plans]
    keys = list(_RISK_KEYS)
    if len({plan.replay.foresight for plan in plans}) > 1:
        rows = [row | {"foresight": "yes" if row["foresight"] else "no"} for row in rows]
        keys.insert(1, "foresight")
    overrides = list(dict.fromkeys(own for plan in plans for own in plan.replay.overrides))
    note = sentences(
        "Dearest 5% is the mean cost in that share of the outcomes, and loss of load is the "
        "probability that any load is unserved. Energies are expected values. Own cost is what the "
        "plan costs in its own problem.",
        f"A plan is compared with the cheapest for the same system ({_METHOD}). {UNDECIDED}"
        * bool(pairings),
        "With foresight, each dispatch sees its whole outcome, which no operator can."
        * any(plan.replay.foresight for plan in plans),
        "If a file's outcomes are all that can happen, its mean is exact."
        * any(not plan.replay.drawn for plan in plans),
        f"Replayed with {listed(overrides, in_full=True)}." if overrides else None,
        data_credits(evidence.case_of[plan.result] for plan in plans),
    )
    caption, columns = f"Cost and risk over {outcomes}", {"experiment": Column("Plan")}
    return Table("risk_replay", caption, filled(rows, keys), note, 1, columns)


def _differences(name: str, pairings: Sequence[Pairing]) -> Table:
    rows = [
        row | {"verdict": pair.verdict}
        for pairing in pairings
        for row, pair in zip(difference_rows(pairing), pairing.pairs, strict=True)
        if pair.a == 0
    ]
    unit = pairings[0].unit
    note = sentences(
        f"The difference is the mean for one {unit} ({_METHOD}). {UNDECIDED}",
        "The intervals allow for days being like their neighbours." * (unit == "day"),
        "differences.csv has every pair.",
    )
    caption = f"Differences in cost from the cheapest plan, paired by {unit}"
    return Table(name, caption, filled(rows, _PAIR_KEYS), note, 2)


def _outcome_costs(pens: dict[Plan, Pen], outcomes: str) -> Chart:
    rows = [
        {"plan": plan.named.label}
        | dict(zip(BOX, quantiles(plan.costs, plan.probability, [*BOX.values()]), strict=True))
        | {key: plan.figures[key] for key in _MARKS}
        for plan in pens
    ]
    caption = (
        f"Cost of each plan over {outcomes}. A box spans the quartiles, its bar is the median, and "
        "its line goes from the 5th to the 95th percentile."
    )
    plot = Boxes("Cost ($)", [pen.color for pen in pens.values()], _MARKS)
    return Chart("outcome_costs_replay", caption, pd.DataFrame(rows), plot)


def _cost_against_risk(pens: dict[Plan, Pen], outcomes: str) -> Iterator[Chart]:
    risks = ["unserved_mwh", "reserve_short_mwh", "dearest_5pct_cost"]
    data = pd.DataFrame([{"plan": plan.named.label} | plan.figures for plan in pens])
    mean, margin = data["mean_cost"], data["mean_cost_margin"].astype(float)
    data = data[["plan", *risks, "mean_cost"]].assign(
        mean_cost_low=mean - margin, mean_cost_high=mean + margin
    )
    caption = (
        f"Cost against risk, over {outcomes}. The lower left is best. A bar is the 95% interval of "
        "one mean; paired differences are known more closely."
    )
    if panels := [(key, "mean_cost") for key in risks if data[key].nunique() > 1]:
        plot = Lines(panels, "plan", {plan.named.label: pen for plan, pen in pens.items()}, "dots")
        yield Chart("cost_against_risk_replay", caption, data, plot)


def _hours_at_risk(pens: dict[Plan, Pen], outcomes: str) -> Iterator[Chart]:
    """A panel for each kind of shortfall that occurs."""
    if len({plan.replay.hours for plan in pens}) > 1:
        return
    chances = {plan: 100 * plan.probability @ (plan.replay.shortfalls_mw() > 0) for plan in pens}
    time, panels = TimeSteps.to_draw(next(iter(pens)).replay.hours), []
    columns: Row = {time.unit: time.numbers}
    for kind, label in _CHANCES.items():
        if any(own[kind].any() for own in chances.values()):
            lines = []
            for plan, pen in pens.items():
                columns[key := f"{label}: {plan.named.label}"] = time.means(chances[plan][kind])
                look = {"color": pen.color, "linestyle": pen.linestyle, "linewidth": 1}
                lines.append(Layer(key, plan.named.label, look))
            panels.append(Panel(label, lines=lines, height_in=1.25))
    if panels:
        caption = f"Probability of a shortfall in each hour, over {outcomes}.{time.note}"
        yield Chart("hours_at_risk_replay", caption, pd.DataFrame(columns), Hours(time, panels))
