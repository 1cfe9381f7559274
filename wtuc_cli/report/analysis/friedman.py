"""Friedman's test over many problems, with Holm's post-hoc comparisons of mean ranks.

The procedure is that of Demšar, "Statistical Comparisons of Classifiers over Multiple Data Sets"
(2006), applied to all pairs.
"""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import bdtr, chdtrc, ndtr, ndtri

from wtuc_cli.report.analysis.statistics import LEVEL, Difference, Values, holm

# With fewer, even a method that beats another on every problem is not significantly better.
MIN_PROBLEMS = 6
_BATCHES, _PERMUTATIONS = 100, 1_000  # a p-value near the level is then right to about 0.001


@dataclass(frozen=True)
class Friedman:
    statistic: float  # chi-squared, corrected for ties
    p_value: float
    pairs: list[Difference]  # none unless the test is significant
    critical_difference: float | None  # pairs differ whose mean ranks are further apart than this

    @property
    def differs(self) -> bool:
        return self.p_value < LEVEL


def friedman(ranks: Values) -> Friedman:
    """`ranks` has a row for each method and a column for each problem."""
    methods, problems = ranks.shape
    centred = ranks - (methods + 1) / 2
    spread = float((centred**2).sum())
    statistic = (methods - 1) * float((centred.sum(axis=1) ** 2).sum()) / spread if spread else 0.0
    if methods == 2:
        return _sign_test(ranks, statistic)
    tied = (np.diff(np.sort(ranks, axis=0), axis=0) == 0).any()
    p_value = _permuted_p(centred) if tied else float(chdtrc(methods - 1, statistic))
    if p_value >= LEVEL:
        return Friedman(statistic, p_value, [], None)
    error = math.sqrt(methods * (methods + 1) / (6 * problems))
    pairs = _post_hoc(ranks.mean(axis=1), error)
    # Holm's procedure stops at the first pair that fails its level, which is thus the threshold.
    last_level = LEVEL / max(1, sum(not pair.differs for pair in pairs))
    return Friedman(statistic, p_value, pairs, error * float(-ndtri(last_level / 2)))


def _permuted_p(centred: Values) -> float:
    """A Monte Carlo permutation test within problems, as chi-squared claims too much under ties."""
    observed = (centred.sum(axis=1) ** 2).sum()  # exact, as ranks are halves
    # In one order, so that the p-value does not depend on that of the methods or problems.
    problems = np.array(sorted(np.sort(centred.T).tolist()))
    rng, as_large = np.random.default_rng(0), 0
    for _ in range(_BATCHES):
        permuted = rng.permuted(np.tile(problems, (_PERMUTATIONS, 1, 1)), axis=2)
        as_large += int(np.sum((permuted.sum(axis=1) ** 2).sum(axis=1) >= observed))
    return (1 + as_large) / (1 + _BATCHES * _PERMUTATIONS)


def _post_hoc(means: Values, error: float) -> list[Difference]:
    pairs = list(combinations(range(len(means)), 2))
    p_values = (2 * ndtr([-abs(means[a] - means[b]) / error for a, b in pairs])).tolist()
    return [
        Difference(a, b, a if means[a] <= means[b] else b, p_value, p_holm)
        for (a, b), p_value, p_holm in zip(pairs, p_values, holm(p_values), strict=True)
    ]


def _sign_test(ranks: Values, statistic: float) -> Friedman:
    """The exact form of the test for two methods, where chi-squared would claim too much."""
    wins, losses = int(np.sum(ranks[0] < ranks[1])), int(np.sum(ranks[0] > ranks[1]))
    p_value = min(1.0, 2 * float(bdtr(min(wins, losses), wins + losses, 0.5)))
    pair = Difference(0, 1, int(losses > wins), p_value, p_value)
    return Friedman(statistic, p_value, [pair] if pair.differs else [], None)


def undecided_groups(test: Friedman, methods: int) -> list[tuple[int, int]]:
    """The first and last of each longest run of methods in which no pair differs.

    The methods must be in the order of their mean ranks.
    """
    apart = {(pair.a, pair.b) for pair in test.pairs if pair.differs}
    groups: list[tuple[int, int]] = []
    for first in range(methods):
        last = max(other for other in range(first, methods) if (first, other) not in apart)
        if last > first and not (groups and last <= groups[-1][1]):
            groups.append((first, last))
    return groups
