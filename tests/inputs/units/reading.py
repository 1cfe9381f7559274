"""Reads a units table as a user would: as it is, or with the options that settle a doubt."""

import pytest
import yaml

from tests.inputs.saving import saved
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.units import UnitsOptions, read_units


def fleet_of(folder, content, notes=None, *, ramps=False, emissions=False, **options):
    options = UnitsOptions(**{"file": str(saved(folder, content)), **options})
    notes = [] if notes is None else notes
    return read_units(options, ramps=ramps, emissions=emissions, notes=notes)


def read(folder, content, notes=None, **options):
    return fleet_of(folder, content, notes, **options).units


def refusal(folder, content, **options):
    with pytest.raises(InputError) as caught:
        read(folder, content, **options)
    return str(caught.value)


def lines_of(message):
    """The options that a refusal prints."""
    return yaml.safe_load(message.partition("beside its `file`:")[2].replace("???", "null"))


def read_once_answered(folder, content, answer, **options):
    """The table must be refused until the config gives the answer."""
    refusal(folder, content, **options)
    return read(folder, content, **options | answer)
