"""Mean ranks over several problems. Ranks are given within a problem, and only they are pooled."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.report.analysis.statistics import Costs, ranks
from wtuc_cli.report.wording import Remark, listed, value_text


@dataclass(frozen=True)
class Ranking:
    ranks: dict[str, list[float]]  # each method's rank on each problem, best mean first
    left_out: list[str]  # the methods and problems that would leave holes in the table

    @property
    def problems(self) -> int:
        return len(next(iter(self.ranks.values())))

    def finding(self) -> Remark:
        means = [f"{method} {fmean(own):.2f}" for method, own in self.ranks.items()]
        return Remark(
            f"Over {self.problems} problems, the mean ranks by mean cost are {listed(means)} "
            "(1 is best). Ranks describe these results; they are not a test."
        )


def rank_methods(cases: Sequence[Case]) -> Ranking | None:
    """The largest table of methods by problems that has no hole, if it has two of each."""
    names = _method_names(cases)
    entries = {case: _entries(case, names) for case in cases}
    offered = [frozenset(entry) for entry in entries.values() if len(entry) > 1]
    distinct = list(dict.fromkeys(offered))
    candidates = dict.fromkeys(a & b for a in distinct for b in distinct if len(a & b) > 1)
    covered = {own: [c for c in cases if own <= entries[c].keys()] for own in candidates}
    usable = [own for own in covered if len(covered[own]) > 1]
    if not usable:
        return None
    chosen = max(usable, key=lambda own: len(own) * len(covered[own]))
    methods = sorted(chosen)
    by_problem = [ranks([entries[case][method] for method in methods]) for case in covered[chosen]]
    by_method = dict(zip(methods, np.transpose(by_problem).tolist(), strict=True))
    left_out = sorted(set(names.values()) - chosen)
    left_out += [f'"{case.label}"' for case in cases if case not in covered[chosen]]
    return Ranking(dict(sorted(by_method.items(), key=lambda item: fmean(item[1]))), left_out)


def _entries(case: Case, names: dict[Experiment, str]) -> dict[str, Costs]:
    """Experiments that differ only in seed or name are one method, and their runs are pooled."""
    samples = defaultdict(list)
    for search in case.searches:
        samples[names[search]].append(search.sample.ranked_costs)
    return {method: np.concatenate(own) for method, own in samples.items()}


def _method_names(cases: Sequence[Case]) -> dict[Experiment, str]:
    """The algorithm, with those of its settings that differ between experiments on a problem."""
    settings = {search: _settings(search) for case in cases for search in case.searches}
    varied: dict[str, set[str]] = defaultdict(set)
    for case in cases:
        first: dict[str, dict[str, Any]] = {}
        for search in case.searches:
            own, other = (
                settings[search],
                first.setdefault(search.stored.algorithm, settings[search]),
            )
            varied[search.stored.algorithm] |= {
                k for k in own | other if own.get(k) != other.get(k)
            }
    names = {}
    for search, own in settings.items():
        keys = sorted(varied[search.stored.algorithm])
        names[search] = value_text(
            {"name": search.stored.algorithm} | {k: own.get(k) for k in keys}
        )
    return names


def _settings(search: Experiment) -> dict[str, Any]:
    config = search.stored.config
    sections = [config.get("algorithm"), config.get("budget")]
    found = {k: v for s in sections if isinstance(s, dict) for k, v in s.items() if k != "name"}
    source = search.stored.manifest.get("algorithm_digest") or ""
    return found | {"redispatch": bool(config.get("redispatch")), "source": source[:6]}
