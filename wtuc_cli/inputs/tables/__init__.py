"""From a file to a table of cells under headings, for every reader."""

from wtuc_cli.inputs.tables.form import Form
from wtuc_cli.inputs.tables.headings import aliases, key_of, meaning
from wtuc_cli.inputs.tables.measures import factor, is_scaled, units_in
from wtuc_cli.inputs.tables.reader import read_table, read_with_preset
from wtuc_cli.inputs.tables.table import Table

__all__ = [
    "Form",
    "Table",
    "aliases",
    "factor",
    "is_scaled",
    "key_of",
    "meaning",
    "read_table",
    "read_with_preset",
    "units_in",
]
