"""Validates a config, and builds its problem feature by feature."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from wtuc_cli.config.merged import MergedConfig
from wtuc_cli.config.mistakes import at, collected, raise_any, under, validated
from wtuc_cli.config.names import PROBLEM_KEYS
from wtuc_cli.config.problem_source import Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.schema import Config, ProblemSections
from wtuc_cli.config.sections import network, operation, rules, scenarios
from wtuc_cli.config.sections.history import add_history
from wtuc_cli.config.sections.renewables import add_renewables
from wtuc_cli.config.sections.rolling import add_rolling
from wtuc_cli.config.sections.storage import add_storage
from wtuc_cli.config.sections.system import Wanted, read_case, read_system
from wtuc_cli.config.sections.uncertainty import add_uncertainty
from wtuc_cli.config.sections.wind import add_farms
from wtuc_cli.inputs.adequacy import require_adequate
from wtuc_cli.inputs.names import CHARGE_SUFFIX, name_faults
from wtuc_cli.inputs.plausibility import require_plausible
from wtuc_cli.inputs.uncertainty.outcomes import OWN_COLUMNS

Step = tuple[Callable[..., ProblemSource], *tuple[Any, ...]]  # with all but its source


def read_config(
    merged: MergedConfig,
    cache: ReadCache,
    faults: list[str],
    *,
    adequate: bool = True,
    plausible: bool = True,
) -> tuple[Config | None, ProblemSource | None]:
    """Each is None if a mistake, which is added to `faults`, keeps it from being made.

    With `adequate`, an hour that cannot be met is a mistake. With `plausible`, so is a failed
    check on values.
    """
    if known := cache.known_problem(merged.values):
        return _without_problem(merged, faults), known
    config, source = validated(Config, merged.values, faults), None
    if config is None:
        return None, None
    sections = ProblemSections.model_construct(**{k: getattr(config, k) for k in PROBLEM_KEYS})
    for note in merged.notes:
        cache.note(note)
    with collected(faults):
        source = cache.once(_problem, sections, cache)
        if plausible:
            require_plausible(source.warnings, config.system.silence)
        if adequate:
            with under("system"):
                cache.once(_require_adequate, source)
    return config, source


def _without_problem(merged: MergedConfig, faults: list[str]) -> Config | None:
    """Validate only the keys that do not state the problem. A placeholder stands for the rest."""
    others = {key: value for key, value in merged.values.items() if key not in PROBLEM_KEYS}
    return validated(Config, others | {"system": {"pglib": "placeholder"}}, faults)


def _problem(sections: ProblemSections, cache: ReadCache) -> ProblemSource:
    system, faults = sections.system, list[str]()
    emissions = sections.emissions or rules.emissions_for(sections.rules)
    areas: tuple[str, ...] = ()
    with collected(faults):
        areas = network.areas_of(sections.network, cache)
    wanted = Wanted(
        emissions=emissions is not None,
        numbers=rules.columns_of(sections.rules),
        areas=areas,
        renewables=sections.renewables,
    )
    source = read_system(system, wanted, cache, faults)
    # The steps of a stage build on the earlier stages alone, so their mistakes are told together.
    stages: list[list[Step]] = [
        [
            (add_farms, cache, sections.wind),
            (add_renewables, cache, sections.renewables),
            (add_storage, cache, sections.storage),
        ],
        [
            (_check_names,),
            (operation.with_reserve, cache, sections.scenarios),
            (operation.add_holds, cache),
            (operation.with_fast_start_units,),
            (operation.add_penalties,),
            (operation.add_emissions, emissions),
            (rules.add_rules, cache, sections.rules),
            (network.add_network, cache, sections.network),
        ],
        [
            (network.check_buses,),
            (add_uncertainty, cache, sections.uncertainty, sections.scenarios),
        ],
        [(add_history, cache, sections.uncertainty)],
        [(operation.add_forecast_reserve,)],
        [(scenarios.add_scenarios, cache, sections.scenarios, sections.rolling is not None)],
        [(scenarios.add_risk, sections.risk, sections.scenarios)],
        [(add_rolling, cache, sections.rolling, sections.uncertainty)],
    ]
    for stage in stages:
        for add, *arguments in stage:
            with collected(faults):
                source = add(source, *arguments)
        raise_any(faults)
    notes: list[str] = []
    source.unused_columns(notes)
    for note in notes:
        cache.note(note)
    return _with_changes_to_case(source, sections, cache) if system.case else source


def _check_names(source: ProblemSource) -> ProblemSource:
    """Each name heads a column of a schedule, and a farm's or renewable's one of outcomes."""
    problem = source.problem
    named = [
        *(("system", unit.name) for unit in problem.units),
        *(("wind", farm.name) for farm in problem.farms),
        *(("renewables", each.name) for each in problem.renewables),
        *(("storage", store.name) for store in problem.stores),
    ]
    names = [name for _, name in named]
    faults = list(name_faults(names))
    for store in problem.stores:
        if (name := store.name + CHARGE_SUFFIX) in names:
            clash = f"the name {name!r} is that of the charge of {store.name} in schedules"
            faults.append((names.index(name), f"{clash}; change one of the two"))
    for index, (section, name) in enumerate(named):
        if section in ("wind", "renewables") and name in OWN_COLUMNS and name != "hour":
            faults.append((index, f"the name {name!r} is that of a column of outcomes; change it"))
    among = "among the units, farms, renewables and stores"
    raise_any([at((named[index][0],), f"{among}, {why}") for index, why in faults])
    return source


def _with_changes_to_case(
    source: ProblemSource, sections: ProblemSections, cache: ReadCache
) -> ProblemSource:
    case = read_case(sections.system, cache).problem
    keys = [f"system.{key}" for key in sorted(sections.system.model_fields_set - {"pglib", "ucjl"})]
    keys += [key for key in PROBLEM_KEYS[1:] if getattr(sections, key)]
    is_changed = bool(keys) and replace(source, problem=case).fingerprint != source.fingerprint
    if is_changed:
        cache.note(f"the case is changed by {', '.join(keys)}, so its published costs do not apply")
    return source.adding(Part(origin={"changed": is_changed}))


def _require_adequate(source: ProblemSource) -> None:
    case = source.system.case
    require_adequate(source.stated, f"in {Path(case).name}, " if case else "")
