"""Writes what a results folder keeps of a problem, without running anything."""

from wtuc_cli.config.problems import load_problem
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.results.configs import load_stored
from wtuc_cli.results.description import describe
from wtuc_cli.results.manifest import read_manifest
from wtuc_cli.results.stored_problem import read_stored_problem


def write_folder(source, folder):
    description = describe(source, {}, {}, None, name="a", algorithm="exact", planned_runs=1)
    (folder / "inputs").mkdir(parents=True)
    for name, text in description.inputs.items():
        (folder / "inputs" / name).write_text(text, encoding="utf-8")
    (folder / "manifest.json").write_text(description.manifest.text, encoding="utf-8")
    (folder / "config.yaml").write_text(description.config_text(), encoding="utf-8")
    return folder / "config.yaml"


def assert_reads_back(source, parent, *, as_tables=True):
    """By the strict reader, and without the manifest by the readers of users' tables."""
    config = write_folder(source, parent / "stored")
    again = read_stored_problem(config.parent, read_manifest(config.parent).settings, ReadCache([]))
    assert (again.problem, again.uncertainty) == (source.problem, source.uncertainty)
    assert (again.settings(), again.input_files) == (source.settings(), source.input_files)
    assert (again.fingerprint, again.fast_starts) == (source.fingerprint, source.fast_starts)
    changed = load_stored(config, ["system.silence=small_load"])  # built as a user's config is
    assert (changed.fingerprint, changed.uncertainty) == (source.fingerprint, source.uncertainty)
    if as_tables:
        config.with_name("manifest.json").unlink()
        assert load_problem(config, notes=[]).fingerprint == source.fingerprint
