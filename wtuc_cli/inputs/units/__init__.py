"""Reads a table of thermal units."""

from wtuc_cli.inputs.units.options import UnitsOptions
from wtuc_cli.inputs.units.reader import Fleet, read_units

__all__ = ["Fleet", "UnitsOptions", "read_units"]
