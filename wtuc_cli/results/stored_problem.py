"""Builds the problem of a results folder from its settings and its inputs.

Nothing here is validated, so no check on users' configs can refuse a stored problem. The settings
are as `ProblemSource.settings` gave them, and the files as `inputs/writers.py` wrote them. Each
feature is added by the `with_` function of its config section, which checks nothing either.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wtuc_cli.config.names import INPUTS
from wtuc_cli.config.problem_source import Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections import network, operation, rules, scenarios, system
from wtuc_cli.config.sections.history import with_history
from wtuc_cli.config.sections.renewables import with_renewables
from wtuc_cli.config.sections.rolling import RollingSection, with_rolling
from wtuc_cli.config.sections.storage import with_stores
from wtuc_cli.config.sections.system_keys import SystemSection
from wtuc_cli.config.sections.uncertainty import UncertaintySection, with_draws, with_outcomes
from wtuc_cli.config.sections.wind import FarmSection, with_farms
from wtuc_cli.inputs import stored
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.tables.options import TableFile, listed
from wtuc_cli.inputs.uncertainty.history import hour_number, stored_history
from wtuc_cli.inputs.uncertainty.outcomes import stored_outcomes
from wtuc_cli.inputs.units import UnitsOptions
from wtuc_cli.model.farm import Farm
from wtuc_cli.model.network import Network
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.store import HARD, SERIES, Store
from wtuc_cli.uncertainty.streams import Purpose

Settings = dict[str, Any]


def read_stored_problem(folder: Path, settings: Settings, cache: ReadCache) -> ProblemSource:
    """Build the problem. `settings` are the manifest's, with the defaults of its format."""
    return _Reader(folder, settings, cache).problem()


def stored_renewable(entry: Settings, mw: dict[str, tuple[float, ...]]) -> Renewable:
    """Build a renewable from its entry in the settings, and the columns of its file."""
    most_mw = mw[entry["max_mw"]]
    least_mw = mw[entry["min_mw"]] if "min_mw" in entry else (0.0,) * len(most_mw)
    others = {key: entry[key] for key in ("capacity_credit", "kind", "bus") if key in entry}
    return Renewable(entry["name"], least_mw, most_mw, **others)


class _Reader:
    """Each method adds one feature, if the settings have it."""

    def __init__(self, folder: Path, settings: Settings, cache: ReadCache) -> None:
        self._folder = folder
        self._settings = settings
        self._cache = cache

    def problem(self) -> ProblemSource:
        source = self._system()
        for add in (
            self._farms,
            self._renewables,
            self._stores,
            self._operation,
            self._rules,
            self._network,
            self._uncertainty,
            self._scenarios,
            self._rolling,
        ):
            source = add(source)
        return source

    def _entries(self, key: str) -> Sequence[Settings]:
        return listed(self._settings.get(key, ()))

    def _columns(self, file: str) -> dict[str, tuple[float, ...]]:
        return self._cache.once(stored.stored_series, self._folder / file)

    def _system(self) -> ProblemSource:
        given = self._settings["system"]
        units_path, load_path = self._folder / given["units"], self._folder / given["load"]
        keys = {key: value for key, value in given.items() if key not in ("penalties", "held")}
        keys["units"] = UnitsOptions.model_construct(file=str(units_path))
        keys["load"] = LoadOptions.model_construct(file=str(load_path))
        if "fast_start" in keys:
            keys["fast_start"] = tuple(keys["fast_start"])
        section = SystemSection.model_construct(**keys)
        rule_sections = tuple(map(_rule_section, self._entries("rules")))
        fleet = stored.stored_fleet(units_path, rules.columns_of(rule_sections))
        load = stored.stored_load(load_path)
        case = system.case_of_tables(section, fleet, load)
        return system.new_source(section, case, fleet, load, self._cache)

    def _farms(self, source: ProblemSource) -> ProblemSource:
        built = []
        for entry in self._entries("wind"):
            wind = self._columns(entry["weibull"])
            keys: Settings = entry | {"weibull": TableFile.model_construct(file=entry["weibull"])}
            section = FarmSection.model_construct(**keys)
            built.append((Farm(entry["name"], wind["k"], wind["c"], **section.constants), section))
        return with_farms(source, built)

    def _renewables(self, source: ProblemSource) -> ProblemSource:
        entries = self._entries("renewables")
        plants = tuple(stored_renewable(entry, self._columns(entry["file"])) for entry in entries)
        return with_renewables(source, plants)

    def _stores(self, source: ProblemSource) -> ProblemSource:
        stores = []
        for entry in self._entries("storage"):
            fields = dict(entry)
            for key in entry.keys() & SERIES:
                if isinstance(entry[key], str):
                    fields[key] = self._columns(entry[key])[key]
                else:
                    fields[key] = (entry[key],) * source.problem.hours
            if entry.get("final_price") == "hard":
                fields["final_price"] = HARD
            stores.append(Store(**fields))
        return with_stores(source, self._cache, stores)

    def _operation(self, source: ProblemSource) -> ProblemSource:
        given = self._settings["system"]
        source = operation.with_reserve(source, self._cache, self._settings.get("scenarios"))
        if "held" in given:
            holds = stored.stored_holds(self._folder / given["held"])
            source = operation.with_holds(source, operation.held_units(source, holds))
        source = operation.with_fast_start_units(source)
        source = operation.with_penalties(source, Penalties(**given.get("penalties", {})))
        if "forecast_reserve" in given:
            source = operation.with_forecast_reserve(source)
        if "emissions" in self._settings:
            source = operation.with_emission_price(source, self._settings["emissions"]["price"])
        return source

    def _rules(self, source: ProblemSource) -> ProblemSource:
        sections, built = [], []
        for entry in self._entries("rules"):
            files = {
                key: entry[key] for key in rules.RULE_SERIES if isinstance(entry.get(key), str)
            }
            series = {key: self._columns(file)[key] for key, file in files.items()}
            sections.append(_rule_section(entry | series))
            built.append(rules.rule_of(sections[-1], source, series))
        return rules.with_rules(source, sections, tuple(built)) if built else source

    def _network(self, source: ProblemSource) -> ProblemSource:
        given = self._settings.get("network")
        if not given:
            return source
        keys = [key for key in ("buses", "branches", "links") if key in given]
        grid = stored.stored_grid(**{key: self._folder / given[key] for key in keys})
        built = Network(grid.buses, np.array(grid.load_share)[:, None], grid.branches, grid.links)
        if "hourly_shares" in given:
            path = self._folder / given["hourly_shares"]
            shares = network.read_hourly_shares(path, built, source.problem.hours)
            built = replace(built, load_share=shares)
        if "outages" in given:
            outages = network.read_outages(self._folder / given["outages"]["file"])
            built = replace(built, outages=outages)
        return network.with_network(source, built)

    def _uncertainty_section(self) -> UncertaintySection:
        return UncertaintySection.model_construct(**self._settings.get("uncertainty", {}))

    def _uncertainty(self, source: ProblemSource) -> ProblemSource:
        given = self._settings.get("uncertainty", {})
        source = with_draws(source, self._uncertainty_section(), is_stated=bool(given))
        if "file" in given:
            outcomes = stored_outcomes(self._folder / given["file"], source.problem.hours)
            return with_outcomes(source, outcomes)
        if "history" not in given:
            return source
        path = self._folder / given["history"][0]["forecast"]["file"]
        history = stored_history(path, tuple(entry["name"] for entry in given["history"]))
        start = given.get("start")  # a time, or the number of the history's hour
        if isinstance(start, str):
            start = hour_number(start)
        elif start is not None:
            start = history.first_hour + start - 1
        return with_history(source, self._cache, history, start)

    def _scenarios(self, source: ProblemSource) -> ProblemSource:
        count, problem = self._settings.get("scenarios"), source.problem
        if not count:
            return source
        path = self._folder / INPUTS / scenarios.SCENARIOS_FILE
        if "rolling" in self._settings:  # each window draws its own
            source = source.adding(Part({"scenarios": count}))
        elif path.exists():
            history = source.uncertainty.history
            names = (*(farm.name for farm in problem.farms), *(history.names if history else ()))
            drawn = replace(stored_outcomes(path, problem.hours), sources=names)
            source = scenarios.with_planned_scenarios(source, drawn)
        else:
            first_of_file = source.uncertainty.outcomes(problem, count, Purpose.PLAN)
            source = scenarios.with_planned_scenarios(source, first_of_file)
        if "risk" in self._settings:
            risk = scenarios.RiskSection.model_construct(**self._settings["risk"])
            source = scenarios.with_risk(source, risk)
        return source

    def _rolling(self, source: ProblemSource) -> ProblemSource:
        if "rolling" not in self._settings:
            return source
        section = RollingSection.model_construct(**self._settings["rolling"])
        return with_rolling(source, self._cache, section, self._uncertainty_section())


def _rule_section(entry: Settings) -> rules.RuleSection:
    keys = dict(entry)
    if "of" in entry:
        keys["of"] = tuple(entry["of"])
    for key in rules.RULE_SERIES:
        if isinstance(entry.get(key), dict):
            keys[key] = rules.LoadShare.model_construct(**entry[key])
    return rules.RuleSection.model_construct(**keys)
