"""What a method is called: its label or printed name, and the settings that tell it from others."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.labels import refined
from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.analysis.sweeps import algorithm_label
from wtuc_cli.report.wording import Named, listed, value_text

_PHRASES = {
    "repair": "{} repair",
    "dispatch": "{} dispatch",
    "budget.evaluations": "{:,} evaluations",
    "budget.seconds": "{:g} s",
    "redispatch": "redispatch",
    "rolling.perfect_forecast": "perfect forecast",
    "rolling.step_h": "steps of {} h",
    "rolling.look_ahead_h": "look-ahead {} h",
    "scenarios": "{:,} scenarios",
}

Settings = dict[str, Any]


def with_labels(case: Case) -> Case:
    """The case with a label for each experiment that shows only what tells it from the others."""
    searches = [member for member in case.members if not member.is_exact]
    labels = _labels(_differences([searches]))
    labels |= {member: _solver_label(case, member) for member in case.members if member.is_exact}
    texts = refined(list(labels.values()), [_seed(member) for member in labels])
    texts = refined(texts, [_study(member) for member in labels], "{} ({})")
    counts = Counter(texts)
    for member, text in zip(list(labels), texts, strict=True):
        labels[member] = text if counts[text] == 1 else f"{labels[member]} ({member.name})"
    return replace(case, members=tuple(replace(m, label=labels[m]) for m in case.members))


def _solver_label(case: Case, solve: Result) -> str:
    return "Optimum (HiGHS)" if case.is_optimal(solve.sample.best) else "HiGHS (not proven)"


def _seed(member: Result) -> str:
    return "" if member.is_exact else f"seed {member.stored.config.get('seed')}"


def _study(member: Result) -> str:
    return member.stored.sweep.name if member.stored.sweep else member.name


def methods(cases: Sequence[Case]) -> dict[Result, Named]:
    """Each search's method, which is the same on every problem, whatever the seed or name."""
    differences = _differences([case.searches for case in cases])
    labels = _labels(differences)
    codes = defaultdict(set)
    for search, label in labels.items():
        codes[label, search.stored.fingerprint].add(_code(search))
    rewritten = {label for (label, _), own in codes.items() if len(own) > 1}
    named = {}
    for search, own in differences.items():
        label = labels[search]
        if label in rewritten:
            own, label = own | {"source": _code(search)}, f"{label}, source {_code(search)}"
        name = search.stored.label or search.stored.algorithm
        parts = [f"{key.rpartition('.')[2]}={value_text(value)}" for key, value in own.items()]
        named[search] = Named(" ".join([name, *parts]), label)
    return named


def repair_note(cases: Sequence[Case]) -> str:
    """A sentence that names the repair and the dispatch, on which a search's costs depend."""
    used = [search.repair_and_dispatch for case in cases for search in case.searches]
    phrases = dict.fromkeys(
        _phrase(k, own[k]) for k in ("repair", "dispatch") for own in used if own
    )
    return f"Strings are priced with {listed(list(phrases))}." if phrases else ""


def _code(search: Result) -> str:
    return (search.stored.manifest.get("algorithm_digest") or "")[:6]


def _differences(groups: Sequence[Sequence[Result]]) -> dict[Result, Settings]:
    """The settings that differ between namesakes in one group, and how strings are priced."""
    settings = {search: _settings(search) for group in groups for search in group}
    varied: dict[str, set[str]] = defaultdict(set)
    for group in groups:
        first: dict[str, Settings] = {}
        for search in group:
            own, other = settings[search], first.setdefault(_name(search), settings[search])
            varied[_name(search)] |= {key for key in own | other if own.get(key) != other.get(key)}
    for key in ("repair", "dispatch"):
        values = defaultdict(set)  # a user's own label is extended only to tell it from itself
        users = [search for search in settings if key in settings[search]]
        for search in users:
            values[search.stored.label].add(settings[search][key])
        for search in users:
            if len(values[search.stored.label]) > 1:
                varied[_name(search)].add(key)
    return {
        search: {key: own.get(key) for key in sorted(varied[_name(search)])}
        for search, own in settings.items()
    }


def _name(search: Result) -> str:
    """A way to plan a rolling run may also have its label from a named axis of its sweep."""
    sweep = search.stored.sweep
    values = [sweep.point[axis] for axis in sweep.named] if sweep and search.planning else []
    swept = ", ".join(value for value in values if isinstance(value, str))
    return search.stored.label or swept or algorithm_label(search)


def _settings(search: Result) -> Settings:
    config = search.stored.config
    found = {
        f"{section}.{key}": value
        for section in ("algorithm", "budget")
        if isinstance(config.get(section), dict)
        for key, value in config[section].items()
        if key != "name"
    }
    found |= search.planning | search.repair_and_dispatch
    redispatch = bool(config.get("redispatch")) or None
    return found | {"algorithm": search.stored.algorithm, "redispatch": redispatch}


def _labels(differences: dict[Result, Settings]) -> dict[Result, str]:
    """Where several parameters are varied in turn, each label gives only its unusual values."""
    namesakes = Counter(map(_name, differences))
    users = Counter(
        (_name(search), key, repr(value))
        for search, own in differences.items()
        for key, value in own.items()
    )
    labels = {}
    for search, own in differences.items():
        name, tuned = _name(search), [key for key in own if key.startswith("algorithm.")]
        usual = [key for key in tuned if 2 * users[name, key, repr(own[key])] > namesakes[name]]
        shown = {key: value for key, value in own.items() if len(tuned) < 2 or key not in usual}
        labels[search] = _label(search, shown)
    return labels


def _label(search: Result, differences: Settings) -> str:
    if "algorithm" in differences and search.stored.label:
        differences = differences | {"algorithm": algorithm_label(search)}
    phrases = [_phrase(key, value) for key, value in differences.items() if value is not None]
    return ", ".join([_name(search), *phrases])


def _phrase(key: str, value: object) -> str:
    if key == "algorithm":
        return str(value)
    if key in _PHRASES and (isinstance(value, int | float) or key in ("repair", "dispatch")):
        return _PHRASES[key].format(value).replace("_", "-")
    return f"{key.rpartition('.')[2].replace('_', ' ')} {value_text(value)}"
