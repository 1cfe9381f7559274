"""Reads a table of thermal units."""

from wtuc_cli.inputs.units.reader import read_units

__all__ = ["read_units"]
