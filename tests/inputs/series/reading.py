"""Reads a series as a user does: a refusal's lines are pasted, and the reading is tried again."""

import yaml

from tests.inputs.saving import saved
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.load import read_load
from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.series.renewables import read_renewables


def table(top, rows):
    return "\n".join([top, *rows, ""])


def load_of(folder, text, notes=None, **options):
    options = LoadOptions(file=str(saved(folder, text, "load.csv")), **options)
    return read_load(options, notes=[] if notes is None else notes)


def read_config(config, notes=None):
    notes = [] if notes is None else notes
    entries = [RenewableOptions(**entry) for entry in config.get("renewables", [])]
    load = read_load(LoadOptions(**config["load"]), notes=notes, renewables=entries)
    return load, *read_renewables(entries, load, notes=notes)


def after_pasting(config, most=1):
    """The load, the renewables, and the config as it then stands."""
    for _ in range(most):
        try:
            return *read_config(config)[:2], config
        except InputError as error:
            lead, _, lines = error.messages[-1].partition("\n")
            assert lead.startswith("If these lines are right"), str(error)
            config = config | yaml.safe_load(lines)
    return *read_config(config)[:2], config
