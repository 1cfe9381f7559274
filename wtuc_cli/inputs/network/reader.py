"""The files of the section `network`."""

from dataclasses import replace
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.network.grid import Grid
from wtuc_cli.inputs.network.matpower import read_matpower
from wtuc_cli.inputs.network.tables import read_branches, read_buses, read_links
from wtuc_cli.inputs.tables.options import FieldOptions, Options


class NetworkOptions(Options):
    buses: FieldOptions | None = None
    branches: FieldOptions | None = None
    links: FieldOptions | None = None
    matpower: str | None = None


def read_network(options: NetworkOptions, *, notes: list[str]) -> Grid:
    """Whether its parts form one network is for `Network.faults` to say."""
    if options.matpower and not (options.buses or options.branches):
        grid = read_matpower(Path(options.matpower), has_links=bool(options.links), notes=notes)
    elif options.buses and options.branches and not options.matpower:
        grid = read_buses(options.buses, notes)
        grid = replace(grid, branches=read_branches(options.branches, notes))
    else:
        raise InputError("give either buses and branches, or matpower")
    return replace(grid, links=read_links(options.links, notes)) if options.links else grid
