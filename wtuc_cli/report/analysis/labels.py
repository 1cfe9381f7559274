"""Readable names that tell experiments, and problems, apart."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import find_sweeps
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.text import counted


def experiment_names(experiments: Sequence[StoredExperiment]) -> list[str]:
    """Each name; for a repeated name, as much of the folder's path as tells it from the others."""
    labels = [experiment.name for experiment in experiments]
    paths = [experiment.folder.resolve().parts for experiment in experiments]
    for depth in range(1, max(map(len, paths)) + 1):
        counts = Counter(labels)
        labels = [
            "/".join(path[-depth:]) if counts[label] > 1 else label
            for label, path in zip(labels, paths, strict=True)
        ]
    return labels


def problem_labels(groups: Sequence[Sequence[Result]]) -> list[str]:
    """For the experiments on each problem: its case or its size, or else its point in a sweep."""
    firsts = [group[0] for group in groups]
    sizes = [outline(first.problem) for first in firsts]
    labels = [_pglib_case(group) or size for group, size in zip(groups, sizes, strict=True)]
    if len(set(labels)) < len(labels):
        swept = swept_labels(firsts)
        labels = [swept.get(first) or label for first, label in zip(firsts, labels, strict=True)]
    return refined(refined(labels, sizes), [f"as in {first.name}" for first in firsts])


def swept_labels(results: Sequence[Result]) -> dict[Result, str]:
    """For those that are in a sweep: their values of the keys that vary the system."""
    sweeps = find_sweeps(results)
    return {own: sweep.label(own, sweep.system_keys) for sweep in sweeps for own in sweep.members}


def outline(problem: Problem) -> str:
    plants = [counted(len(problem.units), "unit")]
    plants += {0: [], 1: ["wind"]}.get(len(problem.farms), [f"{len(problem.farms)} wind farms"])
    others = {"renewable": problem.renewables, "store": problem.stores}
    plants += [counted(len(own), kind) for kind, own in others.items() if own]
    parts = [" + ".join(plants), f"{problem.hours:,} h", "ramps" if problem.ramps else "no ramps"]
    if problem.network:
        parts.append(f"{len(problem.network.buses):,} buses")
    if problem.scenarios:
        parts.append(counted(len(problem.scenarios), "scenario"))
    return ", ".join(parts)


def without_shared_parts(labels: Sequence[str]) -> list[str]:
    """Only the parts that differ, unless a label would then be empty."""
    parts = [label.split(", ") for label in labels]
    short = [", ".join(p for p in own if not all(p in other for other in parts)) for own in parts]
    return short if all(short) else list(labels)


def refined(labels: list[str], details: list[str], form: str = "{}, {}") -> list[str]:
    """Add the detail to those labels that are equal and that it tells apart."""
    seen = defaultdict(set)
    for label, detail in zip(labels, details, strict=True):
        seen[label].add(detail)
    return [
        form.format(label, detail) if len(seen[label]) > 1 else label
        for label, detail in zip(labels, details, strict=True)
    ]


def _pglib_case(group: Sequence[Result]) -> str | None:
    for origin in (member.stored.origin for member in group):
        if origin.get("pglib"):
            return f"{origin['pglib']}{' (changed)' if origin.get('changed') else ''}"
    return None
