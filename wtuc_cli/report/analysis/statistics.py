"""Rank statistics on runs. Lower is better, and a run that failed has the value `inf`."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.report.wording import listed

LEVEL = 0.05
UNDECIDED = "Undecided means that the test found no difference, not that there is none."
PAIR_METHOD = f"two-sided Mann-Whitney test, Holm's correction, {LEVEL:.0%} level"
_EXACT_RUNS = 8  # SciPy's own limit for the exact distribution
_VALUES_PER_CALL = 1_000_000

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Difference:
    """A two-sided test of `a` against `b`, which are positions in a list."""

    a: int
    b: int
    better: int  # a or b, whether or not the difference is significant
    p_value: float
    p_holm: float

    @property
    def differs(self) -> bool:
        return self.p_holm < LEVEL

    @property
    def verdict(self) -> str:
        if not self.differs:
            return "undecided"
        return "A is better" if self.better == self.a else "B is better"


@dataclass(frozen=True)
class PairTest(Difference):
    """A Mann-Whitney test."""

    a12: float  # the probability that a run of a is worse than a run of b, a tie counting half


def compare_pairs(samples: Sequence[Values], *, first_only: bool = False) -> list[PairTest]:
    """Test every pair, and correct for the number of pairs.

    `first_only` spares the pairs without sample 0. The correction still counts them.
    """
    if len(samples) < 2:
        return []
    from scipy.stats import mannwhitneyu  # it loads for longer than a study takes to draw

    count = math.comb(len(samples), 2)
    pairs = list(
        islice(combinations(range(len(samples)), 2), len(samples) - 1 if first_only else count)
    )
    alike = defaultdict(list)  # one call for many pairs is a hundred times as fast
    for a, b in pairs:
        alike[len(samples[a]), len(samples[b]), _method(samples[a], samples[b])].append((a, b))
    p_values: dict[tuple[int, int], float] = {}
    a12: dict[tuple[int, int], float] = {}
    for (runs_a, runs_b, method), group in alike.items():
        step = max(1, _VALUES_PER_CALL // (runs_a + runs_b))
        for chunk in (group[start : start + step] for start in range(0, len(group), step)):
            first, second = (
                np.array([samples[i] for i in side]) for side in zip(*chunk, strict=True)
            )
            u, p = mannwhitneyu(first, second, axis=1, method=method)
            p = np.maximum(np.nan_to_num(p, nan=1.0), smallest_p(runs_a, runs_b))
            p_values.update(zip(chunk, p.tolist(), strict=True))
            a12.update(zip(chunk, (u / (runs_a * runs_b)).tolist(), strict=True))
    corrected = holm([p_values[pair] for pair in pairs], untested=count - len(pairs))
    return [
        PairTest(*pair, pair[a12[pair] >= 0.5], p_values[pair], p_holm, a12[pair])
        for pair, p_holm in zip(pairs, corrected, strict=True)
    ]


def against_the_rest(
    labels: Sequence[str], tests: Sequence[Difference], words: tuple[str, str]
) -> str:
    """How the first compares with each of the others. `words` are for better and for worse."""
    own = [test for test in tests if test.a == 0]
    clauses = []
    for word, wins in zip(words, (True, False), strict=True):
        if others := [labels[t.b] for t in own if t.differs and (t.better == 0) == wins]:
            clauses.append(f"is significantly {word} than {listed(others)}")
    if others := [labels[test.b] for test in own if not test.differs]:
        clauses.append(f"does not differ significantly from {listed(others)}")
    return f"{labels[0]} {', and '.join(clauses)}"


def against_the_first(
    standings: Sequence[object], tests: Sequence[Difference], words: tuple[str, str, str]
) -> list[str | None]:
    """A word for each: it stands as the first does, or is significantly worse, or better."""
    if len(standings) < 2:
        return [None] * len(standings)
    leads, worse, better = words
    differing = {t.b: better if t.better else worse for t in tests if t.a == 0 and t.differs}
    return [
        differing.get(place, leads if own == standings[0] else "undecided")
        for place, own in enumerate(standings)
    ]


def in_cents(costs: Values) -> Values:
    """Costs as they are tested: a difference of less than a cent is a tie."""
    return np.array([round(cost, 2) for cost in costs.tolist()])


def _method(a: Values, b: Values) -> str:
    small = min(len(a), len(b)) <= _EXACT_RUNS
    untied = small and len(np.unique(np.concatenate([a, b]))) == len(a) + len(b)
    return "exact" if untied else "asymptotic"


def smallest_p(runs_a: int, runs_b: int) -> float:
    """The exact p-value when the samples do not overlap, which no outcome can go below.

    The normal approximation does go below it when few runs tie: three against three
    would differ at 5%.
    """
    return min(1.0, 2 / math.comb(runs_a + runs_b, runs_a))


def holm(p_values: Sequence[float], untested: int = 0) -> list[float]:
    """Holm's step-down correction, in the order given. An untested pair counts as p = 1."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * (untested + np.arange(len(order), 0, -1))
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return corrected.tolist()


def standing(costs: Values) -> tuple[float, float]:
    """What experiments are ordered by: the share of infeasible runs, then the mean to the cent."""
    feasible = costs[np.isfinite(costs)]
    if not len(feasible):
        return 1.0, math.inf
    return 1 - len(feasible) / len(costs), round(float(feasible.mean()), 2)


def ranks(samples: Sequence[Values]) -> list[float]:
    """The rank of each sample's standing, from 1; equals share the mean of their ranks."""
    standings = [standing(sample) for sample in samples]
    return [
        sum(other < own for other in standings) + (standings.count(own) + 1) / 2
        for own in standings
    ]
