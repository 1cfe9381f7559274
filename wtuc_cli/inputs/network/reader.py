"""The files of the section `network`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.network.grid import Grid
from wtuc_cli.inputs.network.matpower import read_matpower
from wtuc_cli.inputs.network.tables import read_branches, read_buses, read_links
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.tables.options import FieldOptions, Options


class NetworkOptions(Options):
    buses: FieldOptions | None = None
    branches: FieldOptions | None = None
    links: FieldOptions | None = None
    matpower: Annotated[str, Role.PATH] | None = None


def read_network(options: NetworkOptions, *, notes: list[str]) -> Grid:
    """Whether its parts form one network is for `Network.faults` to say."""
    given = {key for key in ("buses", "branches", "matpower") if getattr(options, key)}
    has_only_links = given == {"buses"} and options.links
    if given not in ({"buses", "branches"}, {"matpower"}) and not has_only_links:
        raise InputError("give either buses with branches or links, or matpower")
    readers = {"buses": read_buses, "branches": read_branches, "links": read_links}
    tables, faults = dict[str, Any](), list[str]()
    for key, read in readers.items():
        try:
            if table := getattr(options, key):
                tables[key] = read(table, notes)
        except InputError as error:
            faults += error.messages
    if faults:
        raise InputError(*faults)
    if options.matpower:
        grid = read_matpower(Path(options.matpower), has_links=bool(options.links), notes=notes)
    else:
        grid = tables.pop("buses")
    return replace(grid, **tables)
