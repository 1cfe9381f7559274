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
from wtuc_cli.report.sections.study_answer import answer
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Row, Table
from wtuc_cli.report.wording import command, listed, sentences

_COMPARING_KEYS = ("cost_per_mwh", "saving", "saving_margin", "saving_pct")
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


def what_it_does(study: Study, stem: str) -> Section:
    title = "How do the versions of the system differ?"
    if words := [key_words(key)[0] for key in study.keys]:
        title = f"How does the system change with {listed(words, in_full=True)}?"
    figures = _figures(study)
    section = Section(title, sentences(answer(study), _without_a_schedule(study)))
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
        rows = [(plans[p].figures if p in plans else {}) | _against(study, p) for p in study.points]
        return _telling(rows, ["mean_cost", "mean_cost_margin", *_COMPARING_KEYS, *_REPLAY_KEYS])
    rule_name = swept and swept[0].name
    for point in study.points:
        rows.append(operation_row(evidence, point) | _against(study, point))
        with evidence.damage.noted("Its shadow prices are not shown."):
            periods = point.stored.rules() if swept else []
            prices = [own["shadow_price"] for own in periods if own["rule"] == rule_name]
            rows[-1]["shadow_price"] = sum(prices) if prices else None
    return _telling(rows, ["cost", "gap_pct", *_COMPARING_KEYS, "shadow_price", *_OWN_KEYS])


def _against(study: Study, point: Result) -> Row:
    """Its saving. Where loads differ, also its cost for a MWh, which can still be compared."""
    if study.has_one_load:
        return study.saving(point)
    return study.saving(point) | {"cost_per_mwh": study.cost_per_mwh(point)}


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
    yield "A row is the cheapest plan found."
    if "saving" in figures:
        load = "" if study.has_one_load else " with the same load"
        yield f"Its saving is against the first row{like}{load}."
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
