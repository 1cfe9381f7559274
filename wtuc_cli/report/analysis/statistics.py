"""Rank statistics on the costs of runs. An infeasible run has the cost `inf`."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.stats import mannwhitneyu

LEVEL = 0.05
_EXACT_RUNS = 8  # SciPy's own limit for the exact distribution
_VALUES_PER_CALL = 1_000_000

Costs = NDArray[np.float64]


@dataclass(frozen=True)
class PairTest:
    """A two-sided Mann-Whitney test of samples `a` and `b`, which are positions in a list."""

    a: int
    b: int
    p_value: float
    p_holm: float
    a12: float  # the chance that a run of a costs more than a run of b, a tie counting half

    @property
    def differs(self) -> bool:
        return self.p_holm < LEVEL

    @property
    def cheaper(self) -> int:
        return self.a if self.a12 < 0.5 else self.b


def compare_pairs(samples: Sequence[Costs]) -> list[PairTest]:
    """Test every pair on costs rounded to cents, and correct for the number of pairs."""
    cents = [np.array([round(cost, 2) for cost in sample.tolist()]) for sample in samples]
    pairs = list(combinations(range(len(cents)), 2))
    alike = defaultdict(list)  # one call for many pairs is a hundred times as fast
    for a, b in pairs:
        alike[len(cents[a]), len(cents[b]), _method(cents[a], cents[b])].append((a, b))
    p_values: dict[tuple[int, int], float] = {}
    a12: dict[tuple[int, int], float] = {}
    for (runs_a, runs_b, method), group in alike.items():
        step = max(1, _VALUES_PER_CALL // (runs_a + runs_b))
        for chunk in (group[start : start + step] for start in range(0, len(group), step)):
            first, second = (
                np.array([cents[i] for i in side]) for side in zip(*chunk, strict=True)
            )
            u, p = mannwhitneyu(first, second, axis=1, method=method)
            p = np.maximum(np.nan_to_num(p, nan=1.0), smallest_p(runs_a, runs_b))
            p_values.update(zip(chunk, p.tolist(), strict=True))
            a12.update(zip(chunk, (u / (runs_a * runs_b)).tolist(), strict=True))
    corrected = holm([p_values[pair] for pair in pairs])
    return [
        PairTest(*pair, p_values[pair], p_holm, a12[pair])
        for pair, p_holm in zip(pairs, corrected, strict=True)
    ]


def _method(a: Costs, b: Costs) -> str:
    small = min(len(a), len(b)) <= _EXACT_RUNS
    untied = small and len(np.unique(np.concatenate([a, b]))) == len(a) + len(b)
    return "exact" if untied else "asymptotic"


def smallest_p(runs_a: int, runs_b: int) -> float:
    """The exact p-value when the samples do not overlap, which no outcome can go below.

    The normal approximation does go below it when few runs tie: three against three
    would differ at 5%.
    """
    return min(1.0, 2 / math.comb(runs_a + runs_b, runs_a))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction, in the order given."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return corrected.tolist()


def standing(costs: Costs) -> tuple[float, float]:
    """What experiments are ordered by: the share of infeasible runs, then the mean to the cent."""
    feasible = costs[np.isfinite(costs)]
    if not len(feasible):
        return 1.0, math.inf
    return 1 - len(feasible) / len(costs), round(float(feasible.mean()), 2)


def ranks(samples: Sequence[Costs]) -> list[float]:
    """The rank of each sample's standing, from 1; equals share the mean of their ranks."""
    standings = [standing(sample) for sample in samples]
    return [
        sum(other < own for other in standings) + (standings.count(own) + 1) / 2
        for own in standings
    ]
