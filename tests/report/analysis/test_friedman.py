from itertools import combinations, permutations, product
from math import erfc, inf, sqrt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import friedmanchisquare, rankdata

from tests.report.cases import case, evidence, search
from wtuc_cli.report.analysis.ranking import method_ranks, method_scores
from wtuc_cli.report.analysis.statistics import friedman
from wtuc_cli.report.sections.methods import which_is_better


@st.composite
def cost_tables(draw):
    """A row for each method, with ties and failures, and often with a trend."""
    methods, problems = draw(st.integers(3, 6)), draw(st.integers(6, 14))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    costs = rng.integers(1, 4, (methods, problems)) + draw(st.integers(0, 2)) * np.c_[:methods]
    return np.where(rng.random(costs.shape) < 0.1, inf, costs)


def cases_of(costs):
    return [case(*(search(f"m{i}", [c]) for i, c in enumerate(own))) for own in costs.T]


def ranked_test(costs):
    return friedman(method_ranks(method_scores(cases_of(costs))))


def test_without_ties_the_p_value_is_scipys():
    costs = np.random.default_rng(1).random((4, 9)) * 1e6
    assert ranked_test(costs)[0] == pytest.approx(friedmanchisquare(*costs).pvalue)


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
    p_value, _ = friedman(pd.DataFrame(ranks))
    assert p_value == pytest.approx(exact, abs=0.003)
    assert friedman(pd.DataFrame(ranks[::-1, ::-1]))[0] == p_value


@settings(max_examples=25)
@given(cost_tables())
def test_the_pairs_follow_holms_procedure_step_by_step(costs):
    p_value, pairs = ranked_test(costs)
    k, n = costs.shape
    means = sorted(rankdata(costs, axis=0).mean(axis=1))
    p = {
        (a, b): erfc((means[b] - means[a]) / sqrt(k * (k + 1) / (3 * n)))
        for a, b in combinations(range(k), 2)
    }
    rejected = set()
    for pair in sorted(p, key=p.get) if p_value < 0.05 else ():
        if p[pair] >= 0.05 / (len(p) - len(rejected)):
            break
        rejected.add(pair)
    assert {pair for pair, own in zip(p, pairs["p_holm"], strict=False) if own < 0.05} == rejected
    assert pairs["p_value"].tolist() == pytest.approx(list(p.values()) * (p_value < 0.05))


def test_methods_that_always_tie_do_not_differ():
    p_value, pairs = friedman(pd.DataFrame(np.full((9, 4), 2.5)))
    assert p_value == 1 and pairs.empty


@pytest.mark.parametrize(("wins", "ties", "losses"), [(6, 0, 0), (5, 3, 0), (7, 1, 2), (0, 6, 0)])
def test_two_methods_get_the_p_value_of_a_full_enumeration(wins, ties, losses):
    costs = np.array([[1] * wins + [2] * ties + [inf] * losses, [2] * (wins + ties + losses)])
    outcomes = product((-1, 1), repeat=wins + losses)
    expected = np.mean([abs(sum(signs)) >= wins - losses for signs in outcomes])
    assert ranked_test(costs)[0] == pytest.approx(expected)


def test_five_problems_are_too_few_for_a_test():
    section = which_is_better(evidence(*cases_of(np.array([[1] * 5, [2] * 5, [3] * 5]))))
    assert "needs 6 problems" in section.answer and "rank_verdict" not in section.tables[0].frame


def test_the_profile_never_counts_a_method_with_an_infeasible_run():
    costs = [([100, 100], [105, 105]), ([50, inf], [50, 50]), ([7, 7], [7, 7])]
    cases = [case(search("a", a), search("b", b)) for a, b in costs]
    (chart,) = which_is_better(evidence(*cases)).charts
    shares = chart.data.groupby(["method", chart.data["gap_pct"] >= 5])["share"].mean()
    assert shares.tolist() == pytest.approx([200 / 3, 200 / 3, 200 / 3, 100])
