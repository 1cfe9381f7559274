"""What a method is called: its label or printed name, and the settings that tell it from others."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.labels import refined
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import algorithm_label
from wtuc_cli.report.wording import Named, listed, value_text

_PRICING = ("repair", "dispatch")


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
    varied, pricings = defaultdict(set), defaultdict(set)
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
