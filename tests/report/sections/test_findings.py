from dataclasses import replace
from math import inf

import pytest

from tests.report.cases import PAPER, case, evidence, search, solve
from wtuc_cli.config.schema import Published
from wtuc_cli.report.analysis.cautions import cautions
from wtuc_cli.report.sections.findings import findings
from wtuc_cli.report.sections.problem import detail

LOW, MIXED, HIGH = range(1000, 1030), range(1001, 1031), range(2000, 2030)


def said(*members, **options):
    problem = case(*members, **options)
    return " ".join([findings(problem), *cautions([problem])])


def test_hits_are_runs_within_a_cent_of_a_proven_optimum():
    a = search("a", [1000, 1000.01, 1000.02, inf])
    assert case(a, solve(1000, 999.9995)).hits(a) == 2
    assert "reached, to the cent, by a (2 of 4 runs)" in said(a, solve(1000, 1000))


def test_an_open_bound_gives_gaps_to_the_best_bound_but_no_optimum_and_no_hits():
    a = search("a", [1010, 1020])
    problem = case(a, solve(1010, 900), solve(1015, 1000))
    assert (problem.optimum, problem.hits(a)) == (None, None)
    assert problem.gap_to_bound_pct(1010) == pytest.approx(1)
    assert "$1,010.00, 1.0000% above the lower bound" in said(*problem.members)


def test_a_run_that_meets_the_bound_proves_the_optimum():
    assert case(search("a", [1000]), solve(1200, 1000)).optimum == 1000


def test_a_run_under_the_bound_is_called_a_contradiction_not_an_optimum():
    text = said(search("a", [990]), solve(1000, 1000))
    assert "One of the two is wrong" in text
    assert "proven optimum" not in text


def test_the_exact_solver_is_no_contestant():
    assert case(search("a", LOW), solve(900, 900)).tests.empty


def test_the_sentence_names_who_differs_and_who_does_not():
    text = said(search("c", HIGH), search("b", MIXED), search("a", LOW))
    assert "lowest mean cost is that of a: $1,014.50" in text
    assert "a is significantly better than c, and does not differ significantly from b." in text


def test_the_lowest_mean_is_not_called_better_when_most_of_its_runs_are_worse():
    text = said(search("lucky", [1] * 2 + [1020] * 28), search("steady", [1000] * 30))
    assert "lowest mean cost is that of lucky" in text
    assert "lucky is significantly worse than steady" in text


def test_equal_means_have_no_single_winner():
    assert "that of a and b" in said(search("a", LOW), search("b", LOW))


def test_too_few_runs_are_not_reported_as_no_difference():
    assert "too few runs" in said(search("a", [1, 2, 3]), search("b", [7, 8, 9]))


def test_infeasible_failed_and_unfinished_runs_are_each_counted():
    patchy = search("a", [5, inf, inf], planned_runs=10, failed_runs=(4,))
    text = said(patchy, search("b", [9, 9]), search("c", [], planned_runs=3))
    assert "infeasible: a (2 of 10 runs)" in text
    assert "error: a (1 of 10 runs)" in text
    assert "unfinished: a (6 of 10 runs) and c (3 of 3 runs)" in text
    assert "largest share of feasible runs, the lowest mean cost is that of b" in text
    assert (patchy.summary.best, patchy.summary.mean, patchy.summary.std) == (5, 5, None)


@pytest.mark.parametrize(("evaluations", "warned"), [(1100, False), (2000, True)])
def test_unequal_effort_is_named(evaluations, warned):
    assert ("Effort is unequal" in said(search("a", LOW), search("b", LOW, evaluations))) == warned


@pytest.mark.parametrize(("best", "flagged"), [(899.5, True), (900, False)])
def test_a_published_best_under_the_bound_is_flagged(best, flagged):
    text = said(search("a", LOW, published=(Published(best=best),)), solve(950, 900))
    assert ("below the proven lower bound" in text) == flagged


@pytest.mark.parametrize(
    ("source", "farms", "is_said"),
    [
        ("Singhal et al.", PAPER.farms, True),
        ("Kazarlis", PAPER.farms, False),
        ("Singhal", (), False),
    ],
)
def test_the_pricing_offset_is_for_the_papers_figures_on_its_system_alone(source, farms, is_said):
    cited = search("a", LOW, published=(Published(source=source),))
    problem = case(replace(cited, problem=replace(PAPER, farms=farms)))
    assert ("$19 to $25" in detail(evidence(problem), problem).tables[0].note) == is_said


def test_a_cent_proves_nothing_in_a_currency_of_small_numbers():
    assert case(solve(0.5, 0.495)).optimum is None


def test_a_warning_on_the_values_is_given_once_and_in_full():
    problems = [case(search("x", LOW, warnings=["the unit A costs nothing"])) for _ in range(9)]
    assert cautions(problems) == ["Check the inputs: the unit A costs nothing."]


def test_unused_columns_are_listed_in_full_even_in_brief_until_they_are_ignored():
    columns = {"unused": list("abcdefg"), "ignored": ["bus"]}
    problems = [case(search("x", LOW, unused_columns={"units.csv": columns})) for _ in range(9)]
    (text,) = cautions(problems)
    assert "columns of units.csv were not used: a, b, c, d, e, f and g." in text
    ignored = {"units.csv": {"unused": [], "ignored": ["bus"]}}
    assert not cautions([case(search("x", LOW, unused_columns=ignored))])
