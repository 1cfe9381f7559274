"""Readable names that tell experiments, methods and problems apart."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import algorithm_label, find_sweeps
from wtuc_cli.report.wording import Named, listed, value_text
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.text import counted

_PRICING = ("repair", "dispatch")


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
    return refined(refined(labels, sizes), [f"config {first.name}" for first in firsts])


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


def shared_parts(labels: Sequence[str]) -> list[str]:
    first, *others = (label.split(", ") for label in labels)
    return [part for part in first if all(part in own for own in others)]


def without_shared_parts(labels: Sequence[str]) -> list[str]:
    """Only the parts that differ, unless a label would then be empty."""
    shared = shared_parts(labels)
    short = [", ".join(part for part in own.split(", ") if part not in shared) for own in labels]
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


def with_labels(case: Case) -> Case:
    """The case with a label for each experiment that shows only what tells it from the others."""
    members = case.members
    named = _named([[member for member in members if not member.is_exact]])
    labels = [named[own].label if own in named else _solver_label(case, own) for own in members]
    seeds = ["" if own.is_exact else f"seed {own.stored.config.get('seed')}" for own in members]
    labels = refined(refined(labels, seeds), [own.name for own in members], "{} ({})")
    labelled = (replace(own, label=label) for own, label in zip(members, labels, strict=True))
    return replace(case, members=tuple(labelled))


def _solver_label(case: Case, solve: Result) -> str:
    return "Optimum (HiGHS)" if case.is_optimal(solve.summary.best) else "HiGHS (not proven)"


def methods(cases: Sequence[Case]) -> dict[Result, Named]:
    """Each search's method, which is the same on every problem, whatever the seed or name."""
    return _named([case.searches for case in cases])


def repair_note(cases: Sequence[Case]) -> str:
    """A sentence that names the repair and the dispatch, on which a search's costs depend."""
    used = [search.repair_and_dispatch for case in cases for search in case.searches]
    phrases = dict.fromkeys(_phrase(key, own[key]) for key in _PRICING for own in used if own)
    return f"Strings are priced with {listed(list(phrases))}." if phrases else ""


def _named(groups: Sequence[Sequence[Result]]) -> dict[Result, Named]:
    """By the settings that differ between namesakes in a group, and by any unlike pricing."""
    settings = {search: _settings(search) for group in groups for search in group}
    varied, pricings = defaultdict[str, set](set), defaultdict[tuple, set](set)
    for group in groups:
        first: dict[str, dict[str, object]] = {}
        for search in group:
            own, other = settings[search], first.setdefault(_name(search), settings[search])
            varied[_name(search)] |= {key for key in own | other if own.get(key) != other.get(key)}
            for key, value in search.repair_and_dispatch.items():
                pricings[search.stored.label, key].add(value)
    named = {}
    for search, own in settings.items():
        unlike = {key for key in _PRICING if len(pricings[search.stored.label, key]) > 1}
        shown = {k: own[k] for k in sorted(varied[_name(search)] | unlike) if k in own}
        words = [f"{key}={value_text(value)}" for key, value in shown.items()]
        named[search] = Named(
            " ".join([search.stored.label or search.stored.algorithm, *words]),
            ", ".join([_name(search), *map(_phrase, shown, shown.values())]),
        )
    return named


def _name(search: Result) -> str:
    """A way to plan a rolling run may also have its label from a named axis of its sweep."""
    sweep = search.stored.sweep
    values = [sweep.point[axis] for axis in sweep.named] if sweep and search.planning else []
    swept = ", ".join(value for value in values if isinstance(value, str))
    return search.stored.label or swept or algorithm_label(search)


def _settings(search: Result) -> dict[str, object]:
    config, found = search.stored.config, dict[str, object]()
    for section in ("algorithm", "budget"):
        found |= config[section] if isinstance(config.get(section), dict) else {}
    found |= search.planning | search.repair_and_dispatch
    found["name"] = algorithm_label(search)
    found["redispatch"] = config.get("redispatch") or None
    found["source"] = (search.stored.manifest.get("algorithm_digest") or "")[:6] or None
    return {key: value for key, value in found.items() if value is not None}


def _phrase(key: str, value: object) -> str:
    words = key.replace("_", " ")
    if key in _PRICING:
        return f"{str(value).replace('_', '-')} {key}"
    return (
        str(value) if key == "name" else words if value is True else f"{words} {value_text(value)}"
    )
