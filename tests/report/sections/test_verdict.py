from dataclasses import replace
from math import inf

from tests.report.cases import case, evidence, records, search, solve
from wtuc_cli.report.sections.data import data_files
from wtuc_cli.report.sections.methods import what_it_costs, which_is_better


def verdict(*cases):
    question = which_is_better if any(own.is_contest for own in cases) else what_it_costs
    return question(evidence(*cases)).tables[0]


def test_one_problem_has_a_row_for_each_experiment():
    costs = {"a": range(1000, 1030), "b": range(1001, 1031), "c": range(2000, 2030)}
    table = verdict(case(*(search(name, own) for name, own in costs.items()), solve(1000, 1000)))
    assert [(row["experiment"], row["cost_verdict"]) for row in records(table)] == [
        ("a", "lowest"),
        ("b", "undecided"),
        ("c", "worse"),
    ]
    assert records(table)[0]["mean_gap_pct"] == "1.4500"
    assert "proven optimum" in table.note


def test_many_problems_have_a_row_for_each_method():
    cases = [
        case(search("a", [100 * n]), search("b", [101 * n]), search("c", [n, inf]), label=str(n))
        for n in range(1, 9)
    ]
    rows = records(verdict(*cases))
    assert [(r["method"], r["mean_rank"], r["feasible_pct"], r["rank_verdict"]) for r in rows] == [
        ("a", "1.00", "100.0", "first"),
        ("b", "2.00", "100.0", "undecided"),
        ("c", "3.00", "50.0", "worse"),
    ]


def test_methods_without_a_feasible_run_get_no_verdict():
    found = evidence(case(search("a", [inf] * 3), search("b", [inf] * 3)))
    section = which_is_better(found)
    assert (section.answer, section.charts) == ("No run found a feasible schedule.", [])
    assert [list(row.values()) for row in records(section.tables[0])] == [
        ["a", "0.0"],
        ["b", "0.0"],
    ]


def test_gaps_are_by_problem_and_method():
    found = evidence(
        *[
            case(search("a", [101]), search("b", [103]), solve(100, 100), label="small, 24 h"),
            case(search("a", [210]), search("b", [200]), solve(205, 150), label="large, 24 h"),
            case(search("a", [8]), search("c", [inf]), label="odd, 24 h"),
        ]
    )
    table = which_is_better(found, full=True).tables[1]
    assert [list(row.values()) for row in records(table)] == [
        ["small", "100.00", "100.00", "1.0000", "3.0000"],
        ["large", "200.00", "150.00", "5.0000", "0.0000"],
        ["odd", "8.00", "-", "0.0000", "-"],
    ]


def test_one_method_is_measured_against_its_own_bound_and_never_against_itself():
    lone = search("a", [101, 103])
    assert records(verdict(case(lone))) == [{"experiment": "a", "best": "101.00", "mean": "102.00"}]
    assert data_files(evidence(case(lone)), [])["targets"].empty
    runs = tuple(replace(run, lower_bound=99.0 + run.run / 2) for run in lone.stored.runs)
    (row,) = records(verdict(case(search("a", [], runs=runs))))
    assert (row["lower_bound"], row["gap_pct"]) == ("100.00", "1.0000")


def test_solves_alone_are_shown_against_their_bounds():
    rows = records(verdict(case(solve(101, 100), label="a"), case(solve(7, 7), label="b")))
    assert [row["gap_pct"] for row in rows] == ["1.0000", "0.0000"]
