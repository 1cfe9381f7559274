import pytest

from tests.support import ROOT
from wtuc_cli.inputs.tables.presets import presets_for

PRESETS = sorted((ROOT / "wtuc_cli" / "inputs" / "presets").glob("*/*.yaml"))


@pytest.mark.parametrize("path", PRESETS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_built_in_preset_reads_as_a_users_copy_of_it_would(path):
    (ours,), (copy,) = presets_for(path.parent.name, path.stem), presets_for("", str(path))
    assert (ours.title, ours.match, ours.options) == (copy.title, copy.match, copy.options)
