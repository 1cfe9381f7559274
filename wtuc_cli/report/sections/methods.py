"""Which method is better? Or, of one method alone: what do its schedules cost?"""

from collections.abc import Iterator
from statistics import fmean

import numpy as np
import pandas as pd

from wtuc_cli.report.analysis.case import Case, data_credits, reference_name
from wtuc_cli.report.analysis.friedman import MIN_PROBLEMS
from wtuc_cli.report.analysis.methods import repair_note
from wtuc_cli.report.analysis.ranking import Ranking, efforts_over_problems, methods_of
from wtuc_cli.report.analysis.sample import pooled
from wtuc_cli.report.analysis.statistics import (
    LEVEL,
    PAIR_METHOD,
    UNDECIDED,
    against_the_first,
    standing,
)
from wtuc_cli.report.columns import GAP, Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.style import PENS
from wtuc_cli.report.sections import findings, schedules, searches
from wtuc_cli.report.sections.problem import bound_command
from wtuc_cli.report.table import Row, Table, filled
from wtuc_cli.report.wording import listed, percent, sentences
from wtuc_cli.text import counted

_CAPTION = "The results in brief"
_MOST_TOLD = 2  # problems that each get their sentences and figures
_MOST_EXPERIMENTS = 15  # on several problems; beyond these, a row is a method


def which_is_better(evidence: Evidence) -> Section:
    cases = [case for case in evidence.cases if case.is_contest]
    ranking, count = evidence.ranking, sum(len(case.searches) for case in evidence.grid)
    is_brief = len(evidence.grid) == 1 or (count <= _MOST_EXPERIMENTS and len(cases) < MIN_PROBLEMS)
    table = _by_experiment(evidence) if is_brief else _by_method(evidence)
    section = Section("Which method is better?", "", [table], [*searches.against_keys(evidence)])
    is_crowded = bool(section.charts) and count > len(PENS)  # a sweep's own figure says it better
    if ranking and len(cases) > _MOST_TOLD:
        section.answer = ranking.finding()
        section.charts += searches.over_problems(evidence, ranking)
    else:
        for case in cases[:_MOST_TOLD]:
            told = findings.contest(case) or findings.distance(case)
            if len(evidence.cases) > 1:
                told = f'On "{evidence.short_labels[0][case].label}", {told[0].lower()}{told[1:]}'
            section.answer = sentences(section.answer, told)
            section.charts += [] if is_crowded else searches.on_problem(evidence, case)
    if len(evidence.cases) == 1 and not is_crowded:
        section.answer = sentences(section.answer, findings.speed(cases[0]))
    return section


def what_it_costs(evidence: Evidence) -> Section:
    """One method alone is measured against a bound or a solve, and never against itself."""
    cases, (names, shared) = evidence.cases, evidence.short_labels
    rows = [
        {"problem": names[case], "experiment": own.named, "best": own.sample.best}
        | (
            {}
            if own.is_exact
            else {"mean": own.sample.mean, "feasible_pct": own.sample.feasible_pct}
        )
        | {"lower_bound": case.lower_bound, "gap_pct": case.gap_to_bound_pct(own.sample.best)}
        | ({"proven": _yes(case.is_optimal(own.sample.best))} if case.lower_bound else {})
        for case in cases
        for own in case.experiments
    ]
    keys = ["problem"] * (len(cases) > 1) + ["experiment", "best", "mean", "feasible_pct"]
    frame = _brief(rows, [*keys, "lower_bound", "gap_pct", "proven"])
    bounded = "The gap is from the best cost to the lower bound." if "gap_pct" in frame else None
    note = sentences(bounded, repair_note(cases), shared, data_credits(cases))
    table = Table("verdict", _CAPTION, frame, note, 1 + (len(cases) > 1))
    section = Section("What does it cost?", _distances(cases), [table])
    if len(cases) == 1:
        section.command = bound_command(cases[0])
        section.answer += " To find the optimum, or a bound on it:" * bool(section.command)
        if best := schedules.shown_best(evidence, cases[0]):
            section.charts.append(schedules.dispatch(best, evidence.case_stems[cases[0]]))
    return section


def _distances(cases: list[Case]) -> str:
    if len(cases) == 1:
        return findings.distance(cases[0])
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
    cases, (names, shared) = list(evidence.grid), evidence.short_labels
    rows = [{"problem": names[case]} | row for case in cases for row in _experiment_rows(case)]
    keys = ["problem"] * (len(cases) > 1) + ["experiment", "mean", "published_mean", "mean_gap_pct"]
    keys += ["feasible_pct", "cost_verdict", "target_gap_pct"]
    frame = _brief(rows, [*keys, "median_evaluations", "median_seconds", "speed_verdict"])
    note = sentences(
        f"The gap is from the mean cost to the {reference_name(cases)}.",
        "The median is the effort to reach the target gap; a dash means that at least half of the "
        "runs did not reach it." * ("target_gap_pct" in frame),
        f"Cost and Speed compare each row with the best on its problem ({PAIR_METHOD}).",
        *(UNDECIDED, repair_note(cases), shared, data_credits(cases)),
    )
    columns = {"mean_gap_pct": Column("Gap (%)", GAP)}
    return Table("verdict", _CAPTION, frame, note, 1 + (len(cases) > 1), columns)


def _experiment_rows(case: Case) -> Iterator[Row]:
    standings = [standing(search.sample.ranked_costs) for search in case.searches]
    verdicts = against_the_first(standings, case.tests, ("lowest", "worse", "better"))
    speeds = {}
    if race := case.telling_race:
        for entry, verdict in zip(race.entries, race.verdicts(), strict=True):
            speeds[entry.experiment] = {
                "target_gap_pct": race.gap_pct,
                f"median_{race.effort}": entry.median(race.effort),
                "speed_verdict": verdict,
            }
    for search, verdict in zip(case.searches, verdicts, strict=True):
        yield {
            "experiment": search.named,
            "mean": search.sample.mean,
            "published_mean": next((own.mean for own in search.stored.published), None),
            "mean_gap_pct": case.gap_to_reference_pct(search.sample.mean),
            "feasible_pct": search.sample.feasible_pct,
            "cost_verdict": verdict if case.best_search else None,
            **speeds.get(search, {}),
        }


def _by_method(evidence: Evidence) -> Table:
    ranking = evidence.ranking
    grid = ranking.grid if ranking else evidence.grid
    rows = []
    for method in methods_of(grid, ranking):
        samples = {case: pooled(own[method]) for case, own in grid.items() if method in own}
        gaps = [case.gap_to_reference_pct(own.mean) for case, own in samples.items()]
        efforts = efforts_over_problems(grid, method, "evaluations")
        row: Row = {"method": method, "problems": None if ranking else len(samples)}
        row["mean_gap_pct"] = np.mean(np.array(gaps, float))
        row["feasible_pct"] = np.mean([own.feasible_pct for own in samples.values()])
        if efforts:
            row["targets_pct"] = fmean(100 * np.isfinite(own).mean() for own in efforts)
        row["mean_seconds"] = fmean(own.summary.mean_seconds or 0.0 for own in samples.values())
        rows.append(row)
    if ranking:
        means = [fmean(own) for own in ranking.ranks.values()]
        pairs = ranking.test.pairs if ranking.test else []
        verdicts = against_the_first(means, pairs, ("first", "worse", "better"))
        for row, mean, verdict in zip(rows, means, verdicts, strict=True):
            row |= {"mean_rank": mean, "rank_verdict": verdict if ranking.test else None}
    keys = ["method", "problems", "mean_rank", "rank_verdict", "mean_gap_pct", "feasible_pct"]
    note = sentences(
        f"All figures are means over {counted(len(grid), 'problem')}.",
        f"Gaps and targets are measured from the {reference_name(grid)}.",
        f"Test compares each mean rank with the first. {UNDECIDED}"
        if ranking and ranking.test
        else "",
        *(_left_out(ranking), repair_note(list(grid)), data_credits(grid)),
    )
    return Table("verdict", _CAPTION, _brief(rows, [*keys, "targets_pct", "mean_seconds"]), note)


def over_all_problems(evidence: Evidence) -> list[Section]:
    """The detail behind the verdict."""
    tables = [_gaps(evidence)] if evidence.is_contest and len(evidence.grid) > 1 else []
    tables += _rank_tests(evidence.ranking) if evidence.ranking else []
    return [Section("The methods in detail", tables=tables)] if tables else []


def _gaps(evidence: Evidence) -> Table:
    methods, (names, shared) = methods_of(evidence.grid, evidence.ranking), evidence.short_labels
    rows, bold = [], set()
    for place, (case, entries) in enumerate(evidence.grid.items()):
        samples = {method.key: pooled(own) for method, own in entries.items()}
        standings = {key: standing(own.ranked_costs) for key, own in samples.items()}
        bold |= {(place, key) for key, own in standings.items() if own == min(standings.values())}
        row: Row = {"problem": names[case], "reference_cost": case.best_cost}
        row["proven"] = None if case.lower_bound is None else _yes(case.optimum is not None)
        row["lower_bound"] = case.lower_bound if case.optimum is None else None
        rows.append(
            row | {key: case.gap_to_reference_pct(own.mean) for key, own in samples.items()}
        )
    columns = {method.key: Column(method.label, GAP) for method in methods}
    frame = filled(rows, ["problem", "reference_cost", "proven", "lower_bound", *columns])
    note = (
        f"A gap is from the mean cost of the feasible runs to the {reference_name(evidence.grid)}."
    )
    note = sentences(note, shared, data_credits(evidence.grid))
    return Table(
        "gaps", "Mean gap (%) of each method on each problem", frame, note, 1, columns, bold
    )


def _rank_tests(ranking: Ranking) -> Iterator[Table]:
    methods, means = list(ranking.ranks), [fmean(own) for own in ranking.ranks.values()]
    rows = [
        {"method_a": methods[pair.a], "method_b": methods[pair.b]}
        | {"rank_difference": means[pair.b] - means[pair.a], "p_value": pair.p_value}
        | {"p_holm": pair.p_holm, "verdict": pair.verdict}
        for pair in (ranking.test.pairs if ranking.test else ())
    ]
    if rows:
        note = f"Two-sided tests, with Holm's correction, at the {LEVEL:.0%} level. {UNDECIDED}"
        caption = "Post-hoc comparisons of the mean ranks"
        yield Table("rank_tests", caption, filled(rows, rows[0]), note, 2)


def _brief(rows: list[Row], keys: list[str]) -> pd.DataFrame:
    """The share of feasible runs is shown only if some were not."""
    is_lacking = any(row.get("feasible_pct", 100) < 100 for row in rows)
    return filled(rows, [key for key in keys if key != "feasible_pct" or is_lacking])


def _left_out(ranking: Ranking | None) -> str | None:
    if not ranking or not ranking.left_out:
        return None
    return f"Ranks need every method on every problem. This leaves out {listed(ranking.left_out)}."


def _yes(holds: bool) -> str:
    return "yes" if holds else "no"
