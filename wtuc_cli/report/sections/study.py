"""What does the swept key do to the system? The answer and the tables."""

from collections.abc import Iterator

import pandas as pd

from wtuc_cli.report.analysis.case import data_credits
from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.analysis.sweeps import PGLIB_KEY, key_label, key_words, point_of
from wtuc_cli.report.columns import MONEY, Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.sections import study_charts
from wtuc_cli.report.sections.data import COST_KEYS, operation_row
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


def what_it_does(study: Study, stem: str, full: bool) -> Section:
    keys = listed([key_words(key)[0] for key in study.keys] or ["each version"], in_full=True)
    section = Section(f"How does the system change with {keys}?", _answer(study))
    main = _replayed_figures(study) if study.is_replayed else _own_figures(study)
    section.tables.append(_table(study, f"operation_{stem}", "Operation", main, _note(study, main)))
    section.charts += study_charts.main_charts(study, stem, main)
    if not study.is_replayed and not study.has_one_basis:
        homes = dict.fromkeys(point.stored.folder.parent for point in study.points)
        section.answer += " Costs of different kinds are not compared. To price all plans alike:"
        section.command = command("replay", *homes)
    if full:
        totals = pd.DataFrame([operation_row(study.evidence, point) for point in study.points])
        kinds = totals[[key for key in COST_KEYS if totals[key].any()]]
        note = study_charts.forecast_note(study)
        section.tables.append(_table(study, f"cost_by_kind_{stem}", "Cost by kind", kinds, note))
        section.charts += study_charts.further_charts(study, stem, kinds)
    return section


def _replayed_figures(study: Study) -> pd.DataFrame:
    plans = study.evidence.plans
    rows = [(plans[p].figures if p in plans else {}) | study.saving(p) for p in study.points]
    keys = ["saving_basis", "mean_cost", "mean_cost_margin", *_SAVING_KEYS, *_REPLAY_KEYS]
    return _telling(rows, keys)


def _own_figures(study: Study) -> pd.DataFrame:
    rows = [operation_row(study.evidence, point) | study.saving(point) for point in study.points]
    if swept := study_charts.swept_rule(study):
        for row, point in zip(rows, study.points, strict=True):
            with study.evidence.damage.noted("Its shadow prices are not shown."):
                periods = [own for own in point.stored.rules() if own["rule"] == swept[0].name]
                row["shadow_price"] = (
                    sum(own["shadow_price"] for own in periods) if periods else None
                )
    keys = ["saving_basis", "cost", "gap_pct", *_SAVING_KEYS, "shadow_price", *_OWN_KEYS]
    return _telling(rows, keys)


def _telling(rows: list[Row], keys: list[str]) -> pd.DataFrame:
    """Without the columns that are empty, that repeat another, or that count what is not there."""
    frame = pd.DataFrame(rows, columns=keys)
    dull = [key for key in frame if frame[key].isna().all()]
    dull += [
        key for key, like in _REPEATS.items() if key in frame and frame[key].equals(frame[like])
    ]
    dull += [key for key in (*_OWN_KEYS, *_REPLAY_KEYS) if key in frame and not frame[key].any()]
    return frame.drop(columns={*dull, *["saving_basis"] * (frame["saving_basis"].nunique() < 2)})


def _table(study: Study, name: str, what: str, figures: pd.DataFrame, note: str) -> Table:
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
    columns |= {
        key: Column(f"{study_charts.cost_name(key).capitalize()} ($)", MONEY) for key in COST_KEYS
    }
    frame = pd.concat([pd.DataFrame(stubs), figures.drop(columns=stubs, errors="ignore")], axis=1)
    return Table(name, f"{what} {study_charts.subject(study)}", frame, note, len(stubs), columns)


def _note(study: Study, figures: pd.DataFrame) -> str:
    evidence, bests = study.evidence, [study.evidence.bests[point] for point in study.points]
    like = " of its case" * (PGLIB_KEY in study.keys)
    like += " whose cost is of the same kind" * ("saving_basis" in figures)
    knows = ", which knows the wind" * any(point.planning for point in study.points)
    return sentences(
        f"All figures are over {study_charts.outcomes(study)}." if study.is_replayed else "",
        f"A row is the cheapest plan found. Its saving is against the first row{like}.",
        f"The gap is to the row's lower bound{knows}." * ("gap_pct" in figures),
        "Its interval allows for days being like their neighbours."
        * ("saving_margin" in figures and not study.is_replayed),
        "Costs include the charge for emissions." * any(b.problem.emission_price for b in bests),
        "" if study.is_replayed else _own_note(study, figures),
        data_credits(evidence.case_of[point] for point in study.points),
    )


def _own_note(study: Study, figures: pd.DataFrame) -> str:
    is_off = any(study.evidence.bests[point].nonzero("discarded") for point in study.points)
    return sentences(
        "A farm gives all of its power or none, and while it is off its wind counts as curtailed."
        * is_off,
        "Prices are weighted by the load." * ("mean_price" in figures),
        study_charts.forecast_note(study),
    )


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
    opening += " From there, one key is changed at a time." * (len(study.keys) > 1)
    others = [point for point in compared[1:] if study.reference(point) is first]
    return sentences(
        opening, *(_effect(study, own, key) for key, own in _told(study, first, others))
    )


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


def _effect(study: Study, point: Result, key: str | None) -> str:
    row = study.saving(point)
    change = study.sweep.label(point, [key]) if key else study.labels[point]
    if not round(row["saving"]):
        return f"With {change}, it is the same."
    amount = whole_dollars(abs(row["saving"]), row["saving_margin"])
    share = f" ({abs(row['saving_pct']):.2f}%)" if row["saving_pct"] else ""
    return f"With {change}, it is {amount}{share} {'less' if row['saving'] > 0 else 'more'}."
