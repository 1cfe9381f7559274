"""The section `network`. A case may bring one of its own."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.config.fields import FilePath, Texts, by_type
from wtuc_cli.config.mistakes import raise_any, under
from wtuc_cli.config.problem_source import MOST_NAMED, Input, Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.series import spanned
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_BUS_HOURS, MAX_OUTAGE_PAIRS
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.network import Grid, NetworkOptions, read_network
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.schedule_columns import optional_headings
from wtuc_cli.inputs.stored import stored_hourly, stored_rows
from wtuc_cli.inputs.tables.options import Options, listed
from wtuc_cli.inputs.writers import csv_text, hourly_csv, records_csv
from wtuc_cli.model.network import Branch, Link, Network
from wtuc_cli.model.problem import Problem
from wtuc_cli.text import counted, first_few


class OutageFile(Options):
    """As a results folder keeps a list that may be too long for a config."""

    file: FilePath


_OUTAGE_KINDS: dict[type, Any] = {dict: OutageFile, str: str, object: Texts}
Outages = Annotated[str | tuple[str, ...] | OutageFile, by_type(_OUTAGE_KINDS), Role.NAME]


class NetworkSection(NetworkOptions):
    outages: Outages | None = None
    hourly_shares: FilePath | None = None  # how a results folder keeps shares that vary
    enabled: bool = True  # `network: false` stands for this

    @property
    def has_tables(self) -> bool:
        return bool(self.buses or self.branches or self.links or self.matpower)


def areas_of(section: NetworkSection | None, cache: ReadCache) -> tuple[str, ...]:
    """They are the load's columns, whether or not the network is enabled."""
    if section is None or not section.has_tables:
        return ()
    with under("network"):
        return tuple(dict.fromkeys(_grid(section, cache).areas))


def add_network(
    source: ProblemSource, cache: ReadCache, section: NetworkSection | None
) -> ProblemSource:
    network = source.problem.network
    if section is None:
        return with_network(source, _within_limit(network)) if network else source
    if not section.enabled:
        return source.adding(Part(), network=None)
    with under("network"):
        if section.has_tables:
            grid = _grid(section, cache)
            network = Network(grid.buses, _load_share(grid, source), grid.branches, grid.links)
        elif network is None:
            raise InputError("give buses and branches, or matpower")
        if section.hourly_shares:
            shares = read_hourly_shares(Path(section.hourly_shares), network, source.problem.hours)
            network = replace(network, load_share=shares)
        if section.outages is not None:
            network = replace(network, outages=_outages(section.outages, network, cache))
        _require_few_bus_hours(len(network.buses), source.problem.hours)
        raise_any(cache.once(_faults, _within_limit(network)))
    return with_network(source, network)


def with_network(source: ProblemSource, network: Network) -> ProblemSource:
    """Put the problem's plants on this network."""
    places = [f"{name} at {bus}" for name, bus in reversed(_plants(source.problem).items())]
    source = source.adding(_part(network), network=network)
    return source.adding(Part(lines=[f"Buses: {first_few(places, MOST_NAMED)}"]))


def check_buses(source: ProblemSource) -> ProblemSource:
    """Each plant is at a bus, and the network's columns in a schedule are its own."""
    problem, faults = source.problem, []
    if problem.network is None:
        return source
    plants = _plants(problem)
    if homeless := [name for name, bus in plants.items() if bus is None]:
        faults.append(
            f"no bus is given for {first_few(homeless, MOST_NAMED)}; give the units table a "
            "column `bus`, and each farm, renewable and store the key `bus`"
        )
    known = {None, *problem.network.buses}
    if lost := [f"{bus} (of {name})" for name, bus in plants.items() if bus not in known]:
        faults.append(f"it has no bus named {first_few(lost, MOST_NAMED)}")
    headings = [*problem.names, *(it for own in optional_headings(problem).values() for it in own)]
    faults += [f"among the columns of a schedule, {why}" for _, why in name_faults(headings)]
    with under("network"):
        raise_any(faults)
    return source


def _plants(problem: Problem) -> dict[str, str | None]:
    kinds: Any = problem.units, problem.farms, problem.renewables, problem.stores
    return {plant.name: plant.bus for plants in kinds for plant in plants}


def _grid(section: NetworkSection, cache: ReadCache) -> Grid:
    tables = {key: getattr(section, key) for key in NetworkOptions.model_fields}
    return cache.read(read_network, NetworkOptions.model_construct(**tables))


def _require_few_bus_hours(buses: int, hours: int) -> None:
    if buses * hours > MAX_BUS_HOURS:
        raise InputError(
            f"{buses:,} buses times {hours:,} hours are over the limit of {MAX_BUS_HOURS:,}; "
            "use fewer buses or a shorter horizon"
        )


def _within_limit(network: Network) -> Network:
    limited = sum(min(each.limit_mw, each.emergency_mw) < np.inf for each in network.branches)
    if limited * len(network.outages) > MAX_OUTAGE_PAIRS:
        raise InputError(
            f"{limited:,} branches with a limit times {len(network.outages):,} outages are over "
            f"the limit of {MAX_OUTAGE_PAIRS:,}; list fewer under network.outages"
        )
    return network


def _faults(network: Network) -> list[str]:
    return list(network.faults())


def _load_share(grid: Grid, source: ProblemSource) -> NDArray[np.float64]:
    """Each bus's share of the load. With areas or shunts, the shares change by the hour."""
    weights = np.array(grid.load_share, float)
    if not grid.areas and not any(grid.shunt_mw):
        return _proportions(weights, "the buses")[:, None]
    if grid.areas and not source.load.area_mw:
        raise InputError("its buses have an area, but a case has one load; ignore that column")
    _require_few_bus_hours(len(weights), source.problem.hours)
    shunt_mw = np.array(grid.shunt_mw or np.zeros(len(weights)))
    if grid.areas:
        bus_mw = np.zeros((len(weights), source.problem.hours))
        for area, mw in source.load.area_mw.items():
            inside = np.array(grid.areas) == area
            if any(mw) or shunt_mw[inside].any():
                whose = f"the buses of {area}"
                bus_mw[inside] = _spread_mw(np.array(mw), weights[inside], shunt_mw[inside], whose)
    else:
        bus_mw = _spread_mw(np.array(source.problem.load_mw), weights, shunt_mw, "the buses")
    even = np.full(bus_mw.shape, 1 / len(weights))
    total_mw = bus_mw.sum(axis=0)
    return np.divide(bus_mw, total_mw, out=even, where=total_mw != 0)


def _spread_mw(
    load_mw: NDArray[np.float64],
    weights: NDArray[np.float64],
    shunt_mw: NDArray[np.float64],
    whose: str,
) -> NDArray[np.float64]:
    """By bus and hour: its shunt, and its share of the load that the shunts leave."""
    rest_mw = load_mw - shunt_mw.sum()
    if shunt_mw.any() and len(hours := np.flatnonzero((rest_mw < 0) | (load_mw == 0))):
        raise InputError(
            f"the shunts of {whose} take {shunt_mw.sum():g} MW, which is part of the load, but "
            f"the load in hour {hours[0] + 1} is only {load_mw[hours[0]]:g} MW"
        )
    return np.outer(_proportions(weights, whose), rest_mw) + shunt_mw[:, None]


def _proportions(weights: NDArray[np.float64], whose: str) -> NDArray[np.float64]:
    if weights.sum() <= 0:
        raise InputError(
            f"the load_share of {whose} adds up to {weights.sum():g}; it must be over 0"
        )
    return weights / weights.sum()


def _outages(
    given: str | tuple[str, ...] | OutageFile, network: Network, cache: ReadCache
) -> tuple[str, ...]:
    if isinstance(given, OutageFile):
        return read_outages(Path(given.file))
    if given in ("none", "None"):
        return ()
    if given != "all":
        return tuple(dict.fromkeys(listed(given)))
    if bridges := dict.fromkeys(network.bridges()):
        cache.note(
            f"network.outages: all leaves out {first_few([*bridges], MOST_NAMED)}, whose loss "
            "would split the network"
        )
    return tuple(branch.name for branch in network.branches if branch.name not in bridges)


def _part(network: Network) -> Part:
    mean_shares = network.load_share.mean(axis=1).tolist()
    rows = list(zip(network.buses, mean_shares, strict=True))
    texts = {"buses": partial(csv_text, ["name", "load_share"], rows)}
    if network.branches:
        texts["branches"] = partial(records_csv, Branch, network.branches)
    if network.links:
        texts["links"] = partial(records_csv, Link, network.links)
    if network.load_share.shape[1] > 1:
        texts["hourly_shares"] = partial(_hourly_shares_csv, network)
    settings: dict[str, Any] = {key: Input(f"{key}.csv", text) for key, text in texts.items()}
    if network.outages:
        text = partial(csv_text, ["name"], [[name] for name in network.outages])
        settings["outages"] = {"file": Input("outages.csv", text)}
    sizes = [
        f"{len(network.buses):,} buses",
        f"{(n := len(network.branches)):,} branch{'es' * (n != 1)}",
    ]
    others = ((network.links, "link"), (network.outages, "outage"))
    sizes += [counted(len(items), kind) for items, kind in others if items]
    limits_mw = [branch.limit_mw for branch in network.branches if branch.limit_mw < np.inf]
    line = "no branch has a limit"
    if limits_mw:
        line = f"{len(limits_mw):,} of the branches have a limit, of {spanned(tuple(limits_mw))} MW"
    return Part(
        {"network": settings},
        [f"a network ({', '.join(sizes)})"],
        [f"Network: {np.count_nonzero(mean_shares):,} of the buses have load, and {line}"],
    )


def _hourly_shares_csv(network: Network) -> str:
    """By the number of each bus that has load: a name could be that of the column `hour`."""
    rows = enumerate(network.load_share.tolist(), start=1)
    return hourly_csv({f"bus_{number}": shares for number, shares in rows if any(shares)})


def read_hourly_shares(path: Path, network: Network, hours: int) -> NDArray[np.float64]:
    columns, numbers = stored_hourly(path, hours=hours), range(1, len(network.buses) + 1)
    shares = np.array([columns.get(f"bus_{number}", np.zeros(hours)) for number in numbers])
    if not np.allclose(shares.sum(axis=0), 1):
        raise InputError(f"{path}: the shares of these buses do not add up to 1 in every hour")
    return shares


def read_outages(path: Path) -> tuple[str, ...]:
    with stored_rows(path, ["name"]) as rows:
        return tuple(row["name"] for row in rows)
