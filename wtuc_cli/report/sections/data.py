"""The CSV files at the top of a report, which hold everything for programs to read."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields

import pandas as pd

from wtuc_cli.model.pricing import Costs
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.analysis.statistics import PairTest
from wtuc_cli.report.analysis.sweeps import is_number
from wtuc_cli.report.analysis.targets import Entry, Race
from wtuc_cli.report.analysis.traces import EFFORTS
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.operation.means import Pairing
from wtuc_cli.report.operation.plans import paired_by_day, paired_by_outcome, rivals
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Row, for_programs
from wtuc_cli.report.wording import value_text

PAIR_KEYS = ("experiment_a", "experiment_b", "p_value", "p_holm", "a12")
TARGET_KEYS = (
    "experiment",
    "target_gap_pct",
    "runs",
    "successes",
    "median_evaluations",
    "median_seconds",
)
COST_KEYS = tuple(f"cost_{kind.name}" for kind in fields(Costs))
_USES = ("available_mwh", "used_mwh", "curtailed_mwh")
_OPERATION_KEYS = (
    *("cost", "saving", "saving_pct", "saving_margin", "saving_basis", "lower_bound", "gap_pct"),
    *(*COST_KEYS, "load_mwh"),
    *(f"wind_{what}" for what in (*_USES, "discarded_mwh", "share_pct")),
    *(f"renewable_{what}" for what in (*_USES, "share_pct")),
    *("starts", "discharge_mwh", "unserved_mwh", "surplus_mwh", "reserve_short_mwh", "tonnes"),
    *("mean_price", "mean_price_without_penalties", "scenarios", "cost_on_forecast"),
    *("expected_unserved_mwh", "expected_curtailed_mwh"),
)


def data_files(evidence: Evidence, studies: Sequence[Study]) -> dict[str, pd.DataFrame]:
    cases, plans = evidence.cases, evidence.plans
    tests = [_on(case) | pair_row(case.searches, test) for case in cases for test in case.tests]
    targets = [
        _on(c) | target_row(race, e) for c in cases for race in c.races for e in race.entries
    ]
    risks = [_on(evidence.case_of[r]) | {"experiment": r.name} | plans[r].figures for r in plans]
    differences = [row for pairing in pairings(evidence) for row in difference_rows(pairing)]
    frames = {
        "summary": pd.DataFrame([summary_row(c, own) for c in cases for own in c.experiments]),
        "tests": pd.DataFrame(tests, columns=["problem", *PAIR_KEYS]),
        "targets": pd.DataFrame(targets, columns=["problem", *TARGET_KEYS]),
        "target_tests": pd.DataFrame(
            [row for case in cases for row in _target_tests(case)],
            columns=["problem", "target_gap_pct", "effort", *PAIR_KEYS],
        ),
        "operation": _operation(evidence, studies),
    }
    frames |= {
        k: pd.DataFrame(own) for k, own in (("risk", risks), ("differences", differences)) if own
    }
    return {name: for_programs(frame) for name, frame in frames.items()}


def summary_row(case: Case, result: Result) -> Row:
    summary = result.sample.summary
    return {
        "problem": case.label,
        "experiment": result.named,
        "algorithm": result.stored.algorithm,
        **asdict(summary),
        "mean_evaluations": None if result.is_exact else summary.mean_evaluations,
        "lower_bound": case.lower_bound,
        "best_gap_pct": case.gap_to_bound_pct(summary.best),
        "mean_gap_pct": case.gap_to_bound_pct(summary.mean),
        "hits": case.hits(result.sample),
        "label": result.label,
        "reference_cost": case.best_cost,
        "reference": None if case.best_cost is None else case.reference_name,
        **{key: result.repair_and_dispatch.get(key) for key in ("repair", "dispatch")},
        "rejected_runs": len(result.stored.rejected),
    }


def pair_row(results: Sequence[Result], test: PairTest) -> Row:
    values = results[test.a].named, results[test.b].named, test.p_value, test.p_holm, test.a12
    return dict(zip(PAIR_KEYS, values, strict=True))


def target_row(race: Race, entry: Entry) -> Row:
    counts = race.gap_pct, entry.runs, entry.successes
    values = entry.experiment.named, *counts, *map(entry.median, EFFORTS)
    return dict(zip(TARGET_KEYS, values, strict=True))


def operation_row(evidence: Evidence, result: Result) -> Row:
    case, best = evidence.case_of[result], evidence.bests[result]
    bound = {"lower_bound": case.lower_bound, "gap_pct": case.gap_to_bound_pct(best.cost)}
    return {"cost": best.cost} | bound | best.totals


def pairings(evidence: Evidence) -> list[Pairing]:
    """Only plans for one and the same system are tested against each other."""
    groups = [own for own in rivals(evidence.plans.values()) if len(own) > 1]
    return [*map(paired_by_outcome, groups), *day_pairings(evidence).values()]


def day_pairings(evidence: Evidence) -> dict[Case, Pairing]:
    found = {}
    for case in evidence.cases:
        bests = {
            e.named: evidence.bests[e] for e in case.members if e.planning and e in evidence.bests
        }
        if len(bests) > 1:
            found[case] = paired_by_day(bests)
    return found


def difference_rows(pairing: Pairing) -> Iterator[Row]:
    for pair in pairing.pairs:
        yield {
            "experiment_a": pairing.names[pair.a],
            "experiment_b": pairing.names[pair.b],
            "paired_by": pairing.unit,
            "count": pairing.count,
            "mean_difference": pair.excess.value,
            "mean_difference_margin": pair.excess.margin,
            "a_cheaper_pct": 100 * pair.a_cheaper,
            "p_value": pair.p_value,
            "p_holm": pair.p_holm,
        }


def _on(case: Case) -> Row:
    return {"problem": case.label}


def _target_tests(case: Case) -> Iterator[Row]:
    for race in case.races:
        for kind in EFFORTS:
            results = [entry.experiment for entry in race.measured(kind)]
            target = _on(case) | {"target_gap_pct": race.gap_pct, "effort": kind}
            yield from (target | pair_row(results, test) for test in race.tests(kind))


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
        row |= _on(evidence.case_of[result]) | {"experiment": result.name}
        if result in evidence.bests:
            row |= operation_row(evidence, result)
            row |= study_of[result].saving(result) if result in study_of else {}
        rows.append(row)
    frame, known = pd.DataFrame(rows), ["problem", "experiment", *swept, *_OPERATION_KEYS]
    return frame.reindex(columns=[*known, *(key for key in frame if key not in known)])
