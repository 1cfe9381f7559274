"""What does the swept key do to the system? The answer and the tables."""

from collections.abc import Iterator

import pandas as pd

from wtuc_cli.report.analysis.case import data_credits
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import PGLIB_KEY, find_sweeps, key_label, key_words, point_of
from wtuc_cli.report.columns import MONEY, Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.sections import study_charts
from wtuc_cli.report.sections.data import operation_row
from wtuc_cli.report.studies import FORECAST, WHAT_CAME, Study
from wtuc_cli.report.table import Row, Table
from wtuc_cli.report.wording import command, listed, sentences, whole_dollars

_SAVING_KEYS = ("saving", "saving_margin", "saving_pct")
_REPLAY_KEYS = ("dearest_5pct_cost", "unserved_mwh", "curtailed_mwh", "tonnes")
_OWN_KEYS = (
    *("wind_share_pct", "wind_curtailed_mwh", "renewable_share_pct", "renewable_curtailed_mwh"),
    *("starts", "unserved_mwh", "expected_unserved_mwh", "tonnes"),
    *("mean_price", "mean_price_without_penalties"),
)
# A figure that is the same as another in every row says nothing more.
_REPEATS = {
    "renewable_share_pct": "wind_share_pct",
    "renewable_curtailed_mwh": "wind_curtailed_mwh",
    "mean_price_without_penalties": "mean_price",
}
_MOST_TOLD = 4  # values of a key that is no number


def what_it_does(study: Study, stem: str) -> Section:
    title = "How do the versions of the system differ?"
    if words := [key_words(key)[0] for key in study.keys]:
        title = f"How does the system change with {listed(words, in_full=True)}?"
    figures = _figures(study)
    section = Section(title, sentences(_answer(study), _without_a_schedule(study)))
    section.tables.append(_table(study, stem, figures))
    section.charts += study_charts.charts(study, stem, figures)
    if not study.is_replayed and not study.has_one_basis:
        homes = dict.fromkeys(point.stored.folder.parent for point in study.points)
        section.answer += " Only like costs are compared. To price all plans alike:"
        section.command = command("replay", *homes)
    return section


def _without_a_schedule(study: Study) -> str:
    """These points have no row, and yet they are a finding: a cap may be out of reach."""
    sweeps = [own for own in find_sweeps(study.evidence.results) if own.name == study.sweep.name]
    shown = [point_of(own) for own in study.sweep.members]
    failed = [
        sweep.label(own, study.keys)
        for sweep in sweeps
        for own in sweep.members
        if own.stored.runs and not own.costs and {*study.keys} <= {*point_of(own)}
        if not any(all(point_of(own)[key] == at[key] for key in study.keys) for at in shown)
    ]
    return (
        f"No feasible schedule was found with {listed([*dict.fromkeys(failed)])}." if failed else ""
    )


def _figures(study: Study) -> pd.DataFrame:
    """A row for each point: of its replay if the study has them, and else of its own schedule."""
    evidence, swept, rows = study.evidence, study_charts.swept_rule(study), []
    if study.is_replayed:
        plans = evidence.plans
        rows = [(plans[p].figures if p in plans else {}) | study.saving(p) for p in study.points]
        return _telling(rows, ["mean_cost", "mean_cost_margin", *_SAVING_KEYS, *_REPLAY_KEYS])
    rule_name = swept and swept[0].name
    for point in study.points:
        rows.append(operation_row(evidence, point) | study.saving(point))
        with evidence.damage.noted("Its shadow prices are not shown."):
            periods = point.stored.rules() if swept else []
            prices = [own["shadow_price"] for own in periods if own["rule"] == rule_name]
            rows[-1]["shadow_price"] = sum(prices) if prices else None
    return _telling(rows, ["cost", "gap_pct", *_SAVING_KEYS, "shadow_price", *_OWN_KEYS])


def _telling(rows: list[Row], keys: list[str]) -> pd.DataFrame:
    """Without the columns that are empty, that repeat another, or that count what is not there."""
    frame = pd.DataFrame(rows, columns=["saving_basis", *keys])
    dull = [key for key in frame if frame[key].isna().all()]
    dull += [
        key for key, like in _REPEATS.items() if key in frame and frame[key].equals(frame[like])
    ]
    dull += [key for key in (*_OWN_KEYS, *_REPLAY_KEYS) if key in frame and not frame[key].any()]
    if frame["saving_basis"].nunique() < 2:
        dull.append("saving_basis")
    return frame.drop(columns=dull)


def _table(study: Study, stem: str, figures: pd.DataFrame) -> Table:
    numeric = set(filter(study.sweep.is_numeric, study.keys))
    stubs = {
        key: [
            point_of(p)[key] if key in numeric else study.sweep.value(p, key) for p in study.points
        ]
        for key in study.keys
    }
    stubs = stubs or {"experiment": study.evidence.names_across(study.points)}
    columns = {key: Column(key_label(key), ",.10g" * (key in numeric)) for key in study.keys}
    columns["experiment"] = Column("Plan")
    if swept := study_charts.swept_rule(study):
        columns["shadow_price"] = Column(study_charts.shadow_price_label(swept[0]), MONEY)
    frame = pd.concat([pd.DataFrame(stubs), figures.drop(columns=stubs, errors="ignore")], axis=1)
    caption, note = f"Operation {study.subject}", sentences(*_notes(study, figures))
    return Table(f"operation_{stem}", caption, frame, note, len(stubs), columns)


def _notes(study: Study, figures: pd.DataFrame) -> Iterator[str]:
    yield study_charts.basis_note(study)
    like = " of the same kind" if "saving_basis" in figures or PGLIB_KEY in study.keys else ""
    yield f"A row is the cheapest plan found, and its saving is against the first row{like}."
    if "gap_pct" in figures:
        knows = ", which knows the wind" if any(point.planning for point in study.points) else ""
        yield f"The gap is to the row's lower bound{knows}."
    if "saving_margin" in figures and not study.is_replayed:
        yield "The intervals allow for days being like their neighbours."
    if "mean_price" in figures:
        yield "Prices are weighted by the load."
    if any(point.problem.emission_price for point in study.points):
        yield "Costs include the charge for emissions."
    yield data_credits(study.evidence.case_of[point] for point in study.points)


def _answer(study: Study) -> str:
    """From the first point, what each key does alone."""
    compared = [point for point in study.points if study.reference(point)]
    if not compared:
        return "No two points have a cost of the same kind."
    first = compared[0]
    basis = study.basis(first)
    what = f"cost on {basis}" if basis in (FORECAST, WHAT_CAME) else f"cost over {basis}"
    what = f"mean cost in {basis}" if study.is_replayed else what
    opening = f"With {study.labels[first]}, the {what} is {whole_dollars(study.cost(first))}."
    others = [point for point in compared[1:] if study.reference(point) is first]
    effects = (_effect(study, first, own, key) for key, own in _told(study, first, others))
    if len(study.keys) < 2:
        return sentences(opening, *effects)
    # What one key does can depend on the others, which single steps from the first point miss.
    low, high = (pick([first, *others], key=study.cost) for pick in (min, max))
    lowest, highest = (f"{study.labels[p]} ({whole_dollars(study.cost(p))})" for p in (low, high))
    ends = f"Over all points, it is lowest with {lowest}, and highest with {highest}."
    return sentences(opening, "From there, one key is changed at a time.", *effects, ends)


def _told(study: Study, first: Result, others: list[Result]) -> Iterator[tuple[str | None, Result]]:
    """For each key, with the others as at first: its cheapest value and its last, or a few."""
    keys: list[str | None] = [*study.keys] or [None]
    for key in keys:
        held = [own for own in study.keys if own != key]
        along = [p for p in others if all(point_of(p)[k] == point_of(first)[k] for k in held)]
        if along and (len(along) > _MOST_TOLD or (key and study.sweep.is_numeric(key))):
            cheapest = min([along[-1], first, *along], key=lambda own: round(study.cost(own)))
            along = [point for point in along if point in (cheapest, along[-1])]
        yield from ((key, point) for point in along)


def _effect(study: Study, first: Result, point: Result, key: str | None) -> str:
    row = study.saving(point)
    saving, margin = row["saving"], row["saving_margin"]
    share = f" ({abs(row['saving_pct']):.2f}%)" if row["saving_pct"] else ""
    told = f"{whole_dollars(abs(saving), margin)}{share} {'less' if saving > 0 else 'more'}"
    if not round(saving):
        told, key = "the same", None  # another key may hide this one's effect, so all are named
    elif margin and margin >= abs(saving):
        told += ", which is not significant"
    if point.problem.emission_price != first.problem.emission_price:
        told += ", with the charge for emissions"
    return f"With {study.sweep.label(point, [key]) if key else study.labels[point]}, it is {told}."
