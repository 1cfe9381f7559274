"""Methods over several problems. Ranks are given within a problem, and only they are pooled."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.labels import methods
from wtuc_cli.report.analysis.result import standing
from wtuc_cli.report.analysis.sweeps import natural_order
from wtuc_cli.results.summary import summarise

# With fewer, even a method that beats another on every problem is not significantly better.
MIN_PROBLEMS = 6


def method_scores(cases: Sequence[Case]) -> pd.DataFrame:
    """A row for each method on each problem. The runs of its seeds are taken together."""
    method_of, runs, rows = methods(cases), defaultdict[tuple, list](list), []
    for case in cases:
        for search in case.searches:
            runs[case, method_of[search]] += search.stored.runs
    for (case, method), records in runs.items():
        own = summarise(records)
        gap_pct, share = case.gap_to_reference_pct(own.mean), own.feasible_runs / own.runs
        rows.append((case, method, standing(own), gap_pct, 100 * share, own.mean_seconds))
    keys = ["case", "method", "standing", "mean_gap_pct", "feasible_pct", "mean_seconds"]
    return pd.DataFrame(rows, columns=keys).astype({"mean_gap_pct": float})


def method_ranks(scores: pd.DataFrame) -> pd.DataFrame:
    """The largest table of problems by methods that has no hole, with the best method first.

    It is empty unless it has two of each.
    """
    entered: dict[Case, dict] = defaultdict(dict)
    for row in scores.itertuples():
        entered[row.case][row.method] = row.standing
    offered = dict.fromkeys(map(frozenset, entered.values()))
    shared = dict.fromkeys(a & b for a in offered for b in offered if len(a & b) > 1)
    covered = {own: [case for case in entered if own <= entered[case].keys()] for own in shared}
    if not (usable := [own for own in covered if len(covered[own]) > 1]):
        return pd.DataFrame()
    chosen = max(usable, key=lambda own: len(own) * len(covered[own]))
    names = sorted(chosen, key=lambda method: natural_order(method.key))
    ranks = [pd.Series([entered[case][name] for name in names]).rank() for case in covered[chosen]]
    table = pd.DataFrame(ranks, covered[chosen]).set_axis(names, axis="columns")
    return table[table.mean().sort_values(kind="stable").index]
