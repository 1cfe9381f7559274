"""Which method is better? Or, of one method alone: what do its schedules cost?"""

from collections.abc import Iterator
from statistics import fmean

import pandas as pd

from wtuc_cli.report.analysis.case import Case, data_credits, reference_name
from wtuc_cli.report.analysis.labels import repair_note, shared_parts
from wtuc_cli.report.analysis.ranking import MIN_PROBLEMS, method_ranks, method_scores
from wtuc_cli.report.analysis.result import standing
from wtuc_cli.report.analysis.statistics import LEVEL, UNDECIDED, friedman, in_a_sentence, verdicts
from wtuc_cli.report.analysis.targets import telling_race
from wtuc_cli.report.columns import GAP, Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.style import PENS
from wtuc_cli.report.sections import findings, schedules, searches
from wtuc_cli.report.table import Row, Table, filled
from wtuc_cli.report.wording import Named, command, listed, percent, sentences, whole_dollars
from wtuc_cli.results import layout

_MOST_TOLD = 2  # problems that each get their sentences and figures
_KEYS = (
    *("problem", "experiment", "method", "mean_rank", "rank_verdict", "best", "mean"),
    *("mean_gap_pct", "feasible_pct", "mean_seconds", "lower_bound", "gap_pct"),
    *("cost_verdict", "target_gap_pct", "median_evaluations", "median_seconds", "speed_verdict"),
)


def which_is_better(evidence: Evidence, full: bool = False) -> Section:
    cases = [case for case in evidence.cases if case.is_contest]
    scores, section = method_scores(cases), Section("Which method is better?")
    section.charts += searches.against_keys(evidence)
    if len(cases) > _MOST_TOLD and not (ranks := method_ranks(scores)).empty:
        section.answer, table = _by_rank(scores, ranks)
        section.charts.append(searches.profile(evidence, scores, ranks))
    else:
        table, is_swept = _by_experiment(evidence), bool(section.charts)
        for case in cases[:_MOST_TOLD]:
            where = f'Problem "{evidence.short_labels[case]}":' if len(evidence.cases) > 1 else ""
            told = findings.contest(case) or findings.distance(case)
            speed = findings.speed(case) if len(cases) == 1 else ""
            section.answer = sentences(section.answer, where, told, speed)
            if not is_swept or len(case.searches) <= len(PENS):
                section.charts += searches.on_problem(evidence, case)
    section.tables.append(table)
    if full and len(cases) > _MOST_TOLD:
        section.tables.append(_gaps(evidence, scores))
    return section


def what_it_costs(evidence: Evidence) -> Section:
    """One method alone is measured against a bound or a solve, and never against itself."""
    first, *others = cases = evidence.cases
    rows = [
        {"problem": _named(evidence, case), "experiment": own.named, "best": own.summary.best}
        | {"mean": own.summary.mean if own.summary.runs > 1 else None}
        | {"lower_bound": case.lower_bound, "gap_pct": case.gap_to_bound_pct(own.summary.best)}
        for case in cases
        for own in case.experiments
    ]
    table = _verdict(rows, cases, "Any gap is from the best cost to the lower bound.")
    if others:
        return Section("What does it cost?", _distances(cases), [table])
    section = Section("What does it cost?", findings.distance(first), [table])
    if (best := evidence.shown_best(first)) and not best.scenarios:
        costs = best.verdict.costs
        parts = [costs.unserved, costs.surplus, costs.reserve, costs.overload]
        parts += [costs.rules, costs.stores]
        if paid := round(sum(map(sum, parts))):
            section.answer += f" Its schedule pays {whole_dollars(paid)} for limits that it misses."
    if first.lower_bound is None and not any(search.planning for search in first.searches):
        folder = first.experiments[0].stored.folder
        parent = folder.parent if folder.name not in ("", "..") else folder / ".."
        section.answer += " To find the optimum, or a bound on it:"
        section.command = command("solve", folder / layout.CONFIG, "--out", parent)
    if best:
        section.charts.append(schedules.dispatch(best, evidence.case_stems[first]))
    return section


def _distances(cases: list[Case]) -> str:
    gaps = [gap for case in cases if (gap := case.gap_to_bound_pct(case.best_cost)) is not None]
    solved = sum(case.best_cost is not None for case in cases)
    text = f"{solved:,} of the {len(cases):,} problems have a feasible schedule."
    if not gaps:
        return f"{text} None has a lower bound, which `wtuc solve` would give."
    proven = sum(case.optimum is not None for case in cases)
    return (
        f"{text} Over the {len(gaps):,} with a lower bound, the cheapest is {percent(fmean(gaps))} "
        f"above it in the mean, and {percent(max(gaps))} at worst. {proven:,} are proven optimal."
    )


def _by_experiment(evidence: Evidence) -> Table:
    cases = [case for case in evidence.cases if case.searches]
    rows = [{"problem": _named(evidence, case)} | row for case in cases for row in _rows(case)]
    note = (
        f"The gap is from the mean cost to the {reference_name(cases)}. A median is the effort to "
        "reach the target gap; a dash means that at least half of the runs did not. Cost and Speed "
        "compare each row with the best on its problem (two-sided Mann-Whitney test, Holm's "
        f"correction, {LEVEL:.0%} level). {UNDECIDED}"
    )
    return _verdict(rows, cases, note)


def _rows(case: Case) -> Iterator[Row]:
    standings = {search.named: standing(search.summary) for search in case.searches}
    costs = verdicts(standings, case.tests, "lowest", "worse", "better") if case.best_search else {}
    speeds = {}
    if race := telling_race(case.races):
        paces = {search.named: own for search, own in race.standings.items()}
        words = verdicts(paces, race.tests(race.effort), "fastest", "slower", "faster")
        for name, (median, _) in paces.items():
            speeds[name] = {"target_gap_pct": race.gap_pct, "speed_verdict": words.get(name)}
            speeds[name][f"median_{race.effort}"] = median
    for search in case.searches:
        yield {
            "experiment": search.named,
            "mean": search.summary.mean,
            "mean_gap_pct": case.gap_to_reference_pct(search.summary.mean),
            "feasible_pct": 100 * len(search.costs) / search.summary.runs,
            "cost_verdict": costs.get(search.named),
            **speeds.get(search.named, {}),
        }


def _by_rank(scores: pd.DataFrame, ranks: pd.DataFrame) -> tuple[str, Table]:
    means, cases, words = ranks.mean().to_dict(), list(ranks.index), {}
    if len(cases) < MIN_PROBLEMS:
        told = listed([f"{mean:.2f} for {method.label}" for method, mean in means.items()])
        answer = (
            f"the mean rank by cost (1 is best) is {told}. A test needs {MIN_PROBLEMS} problems."
        )
    else:
        p_value, pairs = friedman(ranks)
        words = verdicts(means, pairs, "first", "worse", "better")
        answer = "the sign test finds" if len(means) == 2 else "Friedman's test finds"
        if p_value < LEVEL:
            answer += f" that the methods differ (p = {p_value:.2g}). "
            answer += f"{in_a_sentence(pairs, 'better', 'worse')}."
        else:
            answer += f" no significant difference between the methods (p = {p_value:.2g})."
    is_ranked = scores["case"].isin(cases) & scores["method"].isin(list(means))
    by_method = scores[is_ranked].groupby("method", sort=False)
    figures = by_method[["mean_gap_pct", "feasible_pct", "mean_seconds"]].mean(skipna=False)
    rows = [
        {"method": method, "mean_rank": mean, "rank_verdict": words.get(method)}
        | figures.loc[method].to_dict()
        for method, mean in means.items()
    ]
    left_out = [own.label for own in scores["method"].unique() if own not in means]
    left_out += [f'"{case.label}"' for case in scores["case"].unique() if case not in cases]
    note = f"All figures are means over the problems. Gaps are to the {reference_name(cases)}."
    if words:
        note += (
            f" Test is against the first row (Holm's correction, {LEVEL:.0%} level). {UNDECIDED}"
        )
    if left_out:
        note += f" Ranks need every method on every problem. This leaves out {listed(left_out)}."
    return f"Over {len(cases):,} problems, {answer}", _verdict(rows, cases, note)


def _verdict(rows: list[Row], cases: list[Case], note: str) -> Table:
    frame = filled(rows, _KEYS if len(cases) > 1 else _KEYS[1:])
    if all(row.get("feasible_pct") == 100 for row in rows):
        frame = frame.drop(columns="feasible_pct")
    shared = ", ".join(shared_parts([case.label for case in cases]))
    caption = "The results in brief" + (shared and f": {shared}")
    note = sentences(note, repair_note(cases), data_credits(cases))
    return Table("verdict", caption, frame, note, 2 if "problem" in frame else 1)


def _gaps(evidence: Evidence, scores: pd.DataFrame) -> Table:
    rows = [
        {"problem": _named(evidence, case), "reference_cost": case.best_cost}
        | {"lower_bound": case.lower_bound}
        | {row.method.key: row.mean_gap_pct for row in own.itertuples()}
        for case, own in scores.groupby("case", sort=False)
    ]
    columns = {method.key: Column(method.label, GAP) for method in scores["method"]}
    frame = filled(rows, ["problem", "reference_cost", "lower_bound", *columns])
    caption = "Gap (%) from each method's mean cost to the best cost of each problem"
    return Table("gaps", caption, frame, data_credits(evidence.cases), 1, columns)


def _named(evidence: Evidence, case: Case) -> Named:
    return Named(case.label, evidence.short_labels[case])
