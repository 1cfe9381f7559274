"""Rank tests, and the words for tested pairs. Lower is better, and a failed run has `inf`.

Every test of pairs gives a DataFrame with a row for each: `experiment_a`, `experiment_b`,
`a_leads` (whether or not significantly), `p_value` and `p_holm`.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import bdtr, chdtrc, ndtr

from wtuc_cli.report.wording import Named, listed

LEVEL = 0.05
UNDECIDED = "Undecided means that the test found no difference, not that there is none."
_EXACT_RUNS = 8  # SciPy's own limit for the exact distribution
_BATCHES, _PERMUTATIONS = 100, 1_000  # a p-value near the level is then right to about 0.001

Array = NDArray[np.float64]


def tested_pairs(rows: Sequence[tuple], *effects: str, untested: int = 0) -> pd.DataFrame:
    """A row has the two names, whether the first leads, the p-value, and then these effects."""
    keys = ["experiment_a", "experiment_b", "a_leads", "p_value", *effects]
    pairs = pd.DataFrame(rows, columns=keys)
    return pairs.assign(p_holm=holm(pairs["p_value"].to_numpy(float), untested))


def holm(p_values: Array, untested: int = 0) -> Array:
    """Holm's step-down correction, in the order given. An untested pair counts as p = 1."""
    order = np.argsort(p_values)
    scaled = p_values[order] * (untested + np.arange(len(order), 0, -1))
    return np.minimum(np.maximum.accumulate(scaled), 1.0)[np.argsort(order)]


def mann_whitney(samples: Mapping[Named, Array], *, first_only: bool = False) -> pd.DataFrame:
    """Every pair, or those with the first. `a12` is the probability that a run of a is worse."""
    names, rows = list(samples), []
    for place, a in enumerate(names[:-1][: 1 if first_only else None]):
        from scipy.stats import mannwhitneyu  # it loads for longer than a study takes to draw

        alike, found = defaultdict(list), {}  # one call for many pairs is a hundred times as fast
        for b in names[place + 1 :]:
            alike[len(samples[b]), _method(samples[a], samples[b])].append(b)
        for (runs, method), others in alike.items():
            u, p = mannwhitneyu([samples[a]], [samples[b] for b in others], axis=1, method=method)
            p = np.maximum(np.nan_to_num(p, nan=1.0), smallest_p(len(samples[a]), runs))
            for b, p_value, a12 in zip(others, p, u / (len(samples[a]) * runs), strict=True):
                found[b] = a, b, a12 < 0.5, p_value, a12
        rows += [found[b] for b in names[place + 1 :]]
    return tested_pairs(rows, "a12", untested=math.comb(len(names), 2) - len(rows))


def _method(a: Array, b: Array) -> str:
    is_small = min(len(a), len(b)) <= _EXACT_RUNS
    return "exact" if is_small and len({*a, *b}) == len(a) + len(b) else "asymptotic"


def smallest_p(runs_a: int, runs_b: int) -> float:
    """That of samples that do not overlap. With few tied runs, the approximation goes below it."""
    return min(1.0, 2 / math.comb(runs_a + runs_b, runs_a))


def friedman(ranks: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    """Of a row for each problem and a column for each method: the p-value, and any pairs.

    The procedure is that of Demšar, "Statistical Comparisons of Classifiers over Multiple Data
    Sets" (2006). Two methods get the sign test, which is its exact form.
    """
    problems, methods = ranks.shape
    centred = ranks.to_numpy() - (methods + 1) / 2
    if methods == 2:
        wins, losses = (centred < 0).sum(axis=0)
        p_value = min(1.0, 2 * float(bdtr(min(wins, losses), wins + losses, 0.5)))
        return p_value, tested_pairs([(*ranks.columns, wins > losses, p_value)])
    if (ranks.nunique(axis="columns") < methods).any():
        p_value = _permuted_p(centred)
    else:
        statistic = (methods - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()
        p_value = float(chdtrc(methods - 1, statistic))
    scores = ranks.mean() / math.sqrt(methods * (methods + 1) / (6 * problems))
    pairs = combinations(scores.items(), 2) if p_value < LEVEL else ()
    return p_value, tested_pairs([(a, b, x < y, 2 * ndtr(-abs(x - y))) for (a, x), (b, y) in pairs])


def _permuted_p(centred: Array) -> float:
    """A Monte Carlo permutation test within problems, as chi-squared claims too much under ties."""
    observed = (centred.sum(axis=0) ** 2).sum()  # exact, as ranks are halves
    # In one order, so that the p-value does not depend on that of the methods or problems.
    problems = np.array(sorted(np.sort(centred).tolist()))
    rng, as_large = np.random.default_rng(0), 0
    for _ in range(_BATCHES):
        permuted = rng.permuted(np.tile(problems, (_PERMUTATIONS, 1, 1)), axis=2)
        as_large += int(np.sum((permuted.sum(axis=1) ** 2).sum(axis=1) >= observed))
    return (1 + as_large) / (1 + _BATCHES * _PERMUTATIONS)


def with_the_first(pairs: pd.DataFrame) -> pd.DataFrame:
    return pairs[pairs["experiment_a"].isin(pairs["experiment_a"].head(1))]


def in_a_sentence(pairs: pd.DataFrame, better: str, worse: str) -> str:
    """How the first compares with each of the others."""
    pairs = with_the_first(pairs)
    differs = pairs["p_holm"] < LEVEL
    others = {
        f"is significantly {better} than": pairs[differs & pairs["a_leads"]],
        f"is significantly {worse} than": pairs[differs & ~pairs["a_leads"]],
        "does not differ significantly from": pairs[~differs],
    }
    clauses = [
        f"{words} {listed([name.label for name in own['experiment_b']])}"
        for words, own in others.items()
        if len(own)
    ]
    return f"{pairs['experiment_a'].iloc[0].label} {', and '.join(clauses)}"


def verdicts(
    standings: Mapping[Named, object], pairs: pd.DataFrame, leads: str, worse: str, better: str
) -> dict[Named, str]:
    """A word for each: it stands as the first does, or is significantly worse, or better."""
    if len(standings) < 2:
        return {}
    first = next(iter(standings.values()))
    words = {name: leads if own == first else "undecided" for name, own in standings.items()}
    for pair in with_the_first(pairs).itertuples():
        if pair.p_holm < LEVEL:
            words[pair.experiment_b] = worse if pair.a_leads else better
    return words
