"""Reads a series as a config would name it."""

import re

from tests.inputs.saving import saved
from wtuc_cli.inputs.series.load import read_load
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.renewables import read_renewables


def table(top, rows):
    return "\n".join([top, *rows, ""])


def asked(refusal):
    """The keys of the config's lines that it prints."""
    return set(re.findall(r"(?m)^    (\w+):", str(refusal)))


def load_of(folder, text, notes=None, **options):
    options = LoadOptions(file=str(saved(folder, text, "load.csv")), **options)
    return read_load(options, notes=[] if notes is None else notes)


def read_config(config, notes=None):
    notes = [] if notes is None else notes
    entries = [RenewableOptions(**entry) for entry in config.get("renewables", [])]
    load = read_load(LoadOptions(**config["load"]), notes=notes, renewables=entries)
    return load, *read_renewables(entries, load, notes=notes)
