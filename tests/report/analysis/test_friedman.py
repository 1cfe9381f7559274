from itertools import combinations, permutations, product
from math import erfc, inf, sqrt

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.stats import friedmanchisquare, rankdata

from tests.report.cases import case, search
from wtuc_cli.report.analysis.friedman import friedman, undecided_groups
from wtuc_cli.report.analysis.ranking import method_grid, rank_methods


@st.composite
def cost_tables(draw):
    """A row for each method, with ties and failures, and often with a trend."""
    methods, problems = draw(st.integers(3, 6)), draw(st.integers(6, 14))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    costs = rng.integers(1, 4, (methods, problems)) + draw(st.integers(0, 2)) * np.c_[:methods]
    return np.where(rng.random(costs.shape) < 0.1, inf, costs)


def ranking_of(costs):
    cases = [case(*(search(f"m{i}", [c]) for i, c in enumerate(own))) for own in costs.T]
    return rank_methods(method_grid(cases))


@settings(max_examples=15)
@given(cost_tables())
def test_the_statistic_is_scipys_with_ties_and_failures(costs):
    assume((costs != costs[0]).any())
    test, expected = ranking_of(costs).test, friedmanchisquare(*np.minimum(costs, 1e9))
    assert test.statistic == pytest.approx(expected.statistic, abs=1e-9)


def test_without_ties_the_p_value_is_scipys():
    costs = np.random.default_rng(1).random((4, 9))
    assert ranking_of(costs).test.p_value == pytest.approx(friedmanchisquare(*costs).pvalue)


@pytest.mark.parametrize(
    "columns",
    [
        [(1, 2, 2)] * 3 + [(1, 1, 1)] * 3,  # chi-squared gives 0.0498, and the exact value is 1/9
        [(1, 2, 3), (1, 2, 2), (1, 1, 2), (2, 1, 3), (1, 3, 2), (1, 2, 3)],
    ],
)
def test_under_ties_the_p_value_is_that_of_all_permutations(columns):
    ranks = rankdata(columns, axis=1)
    sums = np.array(list(product(*map(permutations, ranks)))).sum(axis=1)
    exact = np.mean((sums**2).sum(axis=1) >= (ranks.sum(axis=0) ** 2).sum())
    assert friedman(ranks.T).p_value == pytest.approx(exact, abs=0.003)
    assert friedman(ranks.T[::-1, ::-1]).p_value == friedman(ranks.T).p_value


@settings(max_examples=25)
@given(cost_tables())
def test_pairs_critical_difference_and_bars_follow_holms_procedure_step_by_step(costs):
    test = ranking_of(costs).test
    k, n = costs.shape
    means = sorted(rankdata(costs, axis=0).mean(axis=1))
    p = {
        (a, b): erfc((means[b] - means[a]) / sqrt(k * (k + 1) / (3 * n)))
        for a, b in combinations(range(k), 2)
    }
    rejected = set()
    for pair in sorted(p, key=p.get) if test.differs else ():
        if p[pair] >= 0.05 / (len(p) - len(rejected)):
            break
        rejected.add(pair)
    assert {(pair.a, pair.b) for pair in test.pairs if pair.differs} == rejected
    assert [pair.p_value for pair in test.pairs] == pytest.approx(list(p.values()) * test.differs)
    if test.differs:
        assert {(a, b) for a, b in p if means[b] - means[a] > test.critical_difference} == rejected
    groups = undecided_groups(test, k)
    assert {(a, b) for a, b in p if not any(i <= a and b <= j for i, j in groups)} == rejected


def test_methods_that_always_tie_do_not_differ():
    test = friedman(np.full((4, 9), 2.5))
    assert (test.statistic, test.p_value, test.pairs) == (0, 1, [])


@pytest.mark.parametrize(("wins", "ties", "losses"), [(6, 0, 0), (5, 3, 0), (7, 1, 2), (0, 6, 0)])
def test_two_methods_get_the_p_value_of_a_full_enumeration(wins, ties, losses):
    costs = np.array([[1] * wins + [2] * ties + [inf] * losses, [2] * (wins + ties + losses)])
    outcomes = product((-1, 1), repeat=wins + losses)
    expected = np.mean([abs(sum(signs)) >= wins - losses for signs in outcomes])
    assert ranking_of(costs).test.p_value == pytest.approx(expected)


def test_five_problems_are_too_few_for_a_test():
    ranking = ranking_of(np.array([[1] * 5, [2] * 5, [3] * 5]))
    assert ranking.test is None
    assert "needs at least 6 problems" in ranking.finding()


def test_the_profile_measures_from_the_best_mean_and_never_counts_an_infeasible_method():
    cases = [
        case(search("a", [100, 300]), search("b", [210, 210])),
        case(search("a", [1, inf]), search("b", [50, 50])),
    ]
    excesses = rank_methods(method_grid(cases)).excesses_pct()
    assert {m.key: list(own) for m, own in excesses.items()} == {"a": [0, inf], "b": [5, 0]}
