"""Reads a network's buses, branches and links, from tables or from a MATPOWER file."""

from wtuc_cli.inputs.network.grid import Grid
from wtuc_cli.inputs.network.reader import NetworkOptions, read_network

__all__ = ["Grid", "NetworkOptions", "read_network"]
