import csv
import io
from itertools import accumulate, combinations
from math import inf, nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import mannwhitneyu

from tests.report.cases import case, evidence, records, solve, traced
from wtuc_cli.report.analysis.cautions import cautions
from wtuc_cli.report.analysis.traces import Trace, quartiles
from wtuc_cli.report.formats.folder import as_csv
from wtuc_cli.report.sections.data import data_files
from wtuc_cli.report.sections.findings import findings
from wtuc_cli.report.sections.methods import which_is_better
from wtuc_cli.results.records import RunRecord

OPTIMUM = 100_000
COSTS = [inf, 102_000, 101_000, 100_500, 100_100, 100_010.01, 100_005, OPTIMUM]
histories = st.lists(st.sampled_from(COSTS), min_size=1, max_size=6).map(
    lambda costs: [(20 * (i + 1), cost) for i, cost in enumerate(accumulate(costs, min))]
)


def written(name, problem):
    return list(csv.DictReader(io.StringIO(as_csv(data_files(evidence(problem), [])[name]))))


def verdict_rows(problem):
    return records(which_is_better(evidence(problem)).tables[0])


def needed(history, gap_pct):
    return next((e for e, cost in history if cost - OPTIMUM <= gap_pct * 1000 + 1e-6), inf)


def arriving(name, efforts, **options):
    return traced(name, [[(1, 200_000), (e, OPTIMUM)] for e in efforts], **options)


@settings(max_examples=20)
@given(st.lists(histories, min_size=1, max_size=7))
def test_successes_and_medians_equal_a_count_by_hand(runs):
    rows = written("targets", case(traced("a", runs), solve(OPTIMUM, OPTIMUM)))
    assert [row["target_gap_pct"] for row in rows] == ["1", "0.1", "0.01", "0.001"]
    for row in rows:
        efforts = sorted(needed(run, float(row["target_gap_pct"])) for run in runs)
        middle = (efforts[len(runs) // 2] + efforts[(len(runs) - 1) // 2]) / 2
        assert (int(row["runs"]), int(row["successes"])) == (
            len(runs),
            len(runs) - efforts.count(inf),
        )
        assert float(row["median_evaluations"] or inf) == middle
        assert float(row["median_seconds"] or inf) == pytest.approx(middle / 1000)


def test_the_tests_rank_failures_last_and_tied():
    rng = np.random.default_rng(3)
    runs = {
        name: [
            list(
                zip(range(20, 140, 20), accumulate(rng.choice(COSTS[:worst], 6), min), strict=True)
            )
            for _ in range(25)
        ]
        for name, worst in (("a", 8), ("b", 7), ("c", 5))
    }
    problem = case(*(traced(name, own) for name, own in runs.items()), solve(OPTIMUM, OPTIMUM))
    rows = written("target_tests", problem)
    assert len(rows) == 4 * 2 * 3
    for start in range(0, len(rows), 3):
        family, p_values = rows[start : start + 3], []
        for row in family:
            gap = float(row["target_gap_pct"])
            a, b = ([min(needed(r, gap), 1e9) for r in runs[row[f"experiment_{s}"]]] for s in "ab")
            p_values.append(mannwhitneyu(a, b).pvalue if len({*a, *b}) > 1 else 1)
        pairs = {frozenset((row["experiment_a"], row["experiment_b"])) for row in family}
        assert pairs == set(map(frozenset, combinations("abc", 2)))
        assert [float(row["p_value"]) for row in family] == pytest.approx(p_values)
        holm = accumulate((min(1, (3 - i) * p) for i, p in enumerate(sorted(p_values))), max)
        assert sorted(float(row["p_holm"]) for row in family) == pytest.approx(list(holm))


def test_speed_parts_methods_whose_final_costs_are_equal():
    problem = case(arriving("slow", range(900, 930)), arriving("quick", range(100, 130)))
    text = findings(problem)
    assert "final costs show no significant difference" in text
    assert "of the best known cost, quick needs a median of 114 evaluations" in text
    assert "quick is significantly faster than slow" in text
    verdicts = {row["experiment"]: row["speed_verdict"] for row in verdict_rows(problem)}
    assert verdicts == {"quick": "fastest", "slow": "slower"}


def test_seconds_decide_when_evaluations_are_different_work():
    few = arriving("lagrangian", range(5, 15), seconds_each=1.0)
    problem = case(few, arriving("ga", range(900, 909)))
    assert [search.name for search in problem.races[0].standings] == ["ga", "lagrangian"]
    assert "ga needs a median of 0.904 seconds" in findings(problem)
    assert "Set budget.seconds" in cautions([problem])[0]


def test_results_without_times_never_race_where_seconds_are_the_measure():
    old = arriving("ruin_recreate", range(5, 15), seconds_each=nan)
    problem = case(old, arriving("ga", range(900, 910)))
    assert {row["experiment"] for row in written("targets", problem)} == {"ga"}
    assert not written("target_tests", problem) and "faster" not in findings(problem)


@pytest.mark.parametrize(
    ("cost", "feasible", "effort"), [(5, True, 30), (9, True, inf), (5, False, inf)]
)
def test_the_checkers_verdict_overrules_the_trace(cost, feasible, effort):
    rows = np.array([[0, 10, 9, 0.1], [1, 20, 6 if cost < 6 else 4, 0.2]])
    trace = Trace.of(rows, RunRecord(1, 1, cost, feasible, 30, 0.3))
    assert trace.effort_to(5, "evaluations") == effort


def test_the_curves_hold_a_finished_run_and_put_an_infeasible_one_last():
    runs = [[(10, 9), (20, 5)], [(10, inf), (100, 7)], [(10, 8), (100, 1)]]
    effort, (_, median, high) = quartiles(list(traced("a", runs).traces.values()), "evaluations")
    assert (effort[0], effort[-1]) == (10, 100)
    assert (median[0], high[0], median[-2], median[-1]) == (9, inf, 8, 5)


def test_a_smaller_first_population_is_not_called_speed():
    small, large = (traced(f"of {size}", [[(size, OPTIMUM)]] * 30) for size in (20, 30))
    problem = case(small, large)
    assert "faster" not in findings(problem)
    assert "speed_verdict" not in verdict_rows(problem)[0]
