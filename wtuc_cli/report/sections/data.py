"""The CSV files at the top of a report, which hold everything for programs to read."""

from collections.abc import Sequence
from dataclasses import asdict, fields

import pandas as pd

from wtuc_cli.model.pricing import Costs
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import is_number
from wtuc_cli.report.analysis.traces import EFFORTS
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Row, for_programs
from wtuc_cli.report.wording import value_text

_PAIR = ["experiment_a", "experiment_b"]
_RANK_TEST = [*_PAIR, "p_value", "p_holm", "a12"]
_TARGET = ["target_gap_pct", "runs", "successes", "median_evaluations", "median_seconds"]
_DIFFERENCE = ["paired_by", "count", "mean_difference", "mean_difference_margin", "a_cheaper_pct"]
_USES = ("available_mwh", "used_mwh", "curtailed_mwh")
_OPERATION_KEYS = (
    *("cost", "saving", "saving_pct", "saving_margin", "saving_basis", "lower_bound", "gap_pct"),
    *(f"cost_{kind.name}" for kind in fields(Costs)),
    "load_mwh",
    *(f"wind_{what}" for what in (*_USES, "discarded_mwh", "share_pct")),
    *(f"renewable_{what}" for what in (*_USES, "share_pct")),
    *("starts", "discharge_mwh", "unserved_mwh", "surplus_mwh", "reserve_short_mwh", "tonnes"),
    *("mean_price", "mean_price_without_penalties", "scenarios", "cost_on_forecast"),
    *("expected_unserved_mwh", "expected_curtailed_mwh"),
)


def data_files(evidence: Evidence, studies: Sequence[Study]) -> dict[str, pd.DataFrame]:
    cases = evidence.cases
    races = [(case.label, race) for case in cases for race in case.races]
    targets = []
    for label, race in races:
        for own in race.standings:
            counts = len(own.traces), race.successes(own)
            medians = (race.median(own, kind) for kind in EFFORTS)
            targets.append((label, own.name, race.gap_pct, *counts, *medians))
    tests = [case.tests.assign(problem=case.label) for case in cases if case.is_contest]
    target_tests = [
        race.tests(kind).assign(problem=label, target_gap_pct=race.gap_pct, effort=kind)
        for label, race in races
        for kind in EFFORTS
    ]
    frames = {
        "summary": pd.DataFrame([summary_row(c, own) for c in cases for own in c.experiments]),
        "tests": _stacked(tests, ["problem", *_RANK_TEST]),
        "targets": pd.DataFrame(targets, columns=["problem", "experiment", *_TARGET]),
        "target_tests": _stacked(
            target_tests, ["problem", "target_gap_pct", "effort", *_RANK_TEST]
        ),
        "operation": _operation(evidence, studies),
    }
    if evidence.plans:
        frames["risk"] = pd.DataFrame(
            {"problem": evidence.case_of[result].label, "experiment": result.name} | plan.figures
            for result, plan in evidence.plans.items()
        )
    if pairs := evidence.outcome_pairs + evidence.day_pairs:
        frames["differences"] = _stacked(pairs, [*_PAIR, *_DIFFERENCE, "p_value", "p_holm"])
    return {name: for_programs(frame) for name, frame in frames.items()}


def _stacked(frames: list[pd.DataFrame], keys: list[str]) -> pd.DataFrame:
    return pd.concat(frames or [pd.DataFrame()], ignore_index=True).reindex(columns=keys)


def summary_row(case: Case, result: Result) -> Row:
    summary = result.summary
    return {
        "problem": case.label,
        "experiment": result.named,
        "algorithm": result.stored.algorithm,
        **asdict(summary),
        "mean_evaluations": None if result.is_exact else summary.mean_evaluations,
        "lower_bound": case.lower_bound,
        "best_gap_pct": case.gap_to_bound_pct(summary.best),
        "mean_gap_pct": case.gap_to_bound_pct(summary.mean),
        "hits": case.hits(result),
        "label": result.label,
        "reference_cost": case.best_cost,
        "reference": None if case.best_cost is None else case.reference_name,
        **{key: result.repair_and_dispatch.get(key) for key in ("repair", "dispatch")},
        "rejected_runs": len(result.stored.rejected),
    }


def operation_row(evidence: Evidence, result: Result) -> Row:
    case, best = evidence.case_of[result], evidence.bests[result]
    bound = {"lower_bound": case.lower_bound, "gap_pct": case.gap_to_bound_pct(best.cost)}
    return {"cost": best.cost} | bound | best.totals


def _operation(evidence: Evidence, studies: Sequence[Study]) -> pd.DataFrame:
    study_of = {own: study for study in studies for group in study.groups for own in group}
    rows, swept = [], Row()
    for result in evidence.results:
        values = result.stored.sweep.values if result.stored.sweep else {}
        # A swept key that is also a column, as `scenarios` is, stands beside that column.
        row: Row = {
            f"sweep.{key}" if key in (*_OPERATION_KEYS, "problem", "experiment") else key: (
                value if is_number(value) else value_text(value)
            )
            for key, value in values.items()
        }
        swept |= row
        row |= {"problem": evidence.case_of[result].label, "experiment": result.name}
        if result in evidence.bests:
            row |= operation_row(evidence, result)
            row |= study_of[result].saving(result) if result in study_of else {}
        rows.append(row)
    frame, known = pd.DataFrame(rows), ["problem", "experiment", *swept, *_OPERATION_KEYS]
    return frame.reindex(columns=[*known, *(key for key in frame if key not in known)])
