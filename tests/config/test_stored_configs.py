"""A stored config keeps its meaning, whoever reads it and whatever checks have come since."""

import json
import shutil

import pytest
import yaml

from tests.config.folders import write_folder
from tests.histories import HISTORY, windy_config
from tests.support import DATA, ROOT
from wtuc_cli import InputError
from wtuc_cli.config.names import PROBLEM_KEYS
from wtuc_cli.results.configs import load_experiments, load_problem, load_stored
from wtuc_cli.results.description import describe_experiment
from wtuc_cli.results.manifest import read_manifest
from wtuc_cli.results.reader import read_experiment

FIXTURES = ROOT / "tests" / "fixtures"
OLD_CONFIGS = sorted(FIXTURES.glob("format_[123]/*/config.yaml"))


def manifest_of(config):
    return json.loads(config.with_name("manifest.json").read_text("utf-8"))


def as_format_3(config, change):
    """Edits the stored config and the settings of its manifest alike."""
    manifest, values = manifest_of(config), yaml.safe_load(config.read_text())
    change(manifest["settings"])
    change(values)
    config.with_name("manifest.json").write_text(json.dumps(manifest | {"format_version": 3}))
    config.write_text(yaml.dump(values))


@pytest.mark.parametrize("config", OLD_CONFIGS, ids=lambda path: path.parent.name)
def test_an_older_config_gives_its_problem_with_no_new_default(config):
    source, manifest = load_problem(config, notes=[]).source, manifest_of(config)
    assert source.fingerprint == manifest["fingerprint"]
    settings = read_manifest(config.parent).settings
    assert source.settings() == {key: settings[key] for key in PROBLEM_KEYS if key in settings}
    assert source.fast_starts == {unit.name for unit in source.problem.units if unit.fast_start}
    if "algorithm" in manifest["settings"]:
        (experiment,) = load_experiments([config], notes=[])
        repair = "strict" if manifest["format_version"] == 1 else "sparing"
        assert (experiment.config.dispatch, experiment.config.repair) == ("hourly", repair)


@pytest.mark.parametrize(
    "config", sorted(FIXTURES.glob("format_*/*/config.yaml")), ids=lambda path: path.parent.name
)
def test_no_check_on_configs_can_refuse_a_stored_problem(config, monkeypatch):
    def refuse(*_):
        raise InputError("a check of a later release")

    fingerprint = manifest_of(config)["fingerprint"]
    rebuilt = load_stored(config, ["system.silence=small_load"])
    assert rebuilt.summary_line() == load_stored(config).summary_line()
    for check in ("_problem", "require_plausible", "require_adequate"):
        monkeypatch.setattr(f"wtuc_cli.config.assembly.{check}", refuse)
    assert load_problem(config, notes=[]).fingerprint == fingerprint
    assert read_experiment(config.parent).source().fingerprint == fingerprint
    with pytest.raises(InputError, match="later release"):
        load_stored(config, ["system.reserve=0.123"])


def test_a_stored_value_outside_the_schema_opens(tmp_path):
    config = shutil.copytree(FIXTURES / "format_3" / "replayed", tmp_path / "a") / "config.yaml"
    as_format_3(config, lambda values: values["uncertainty"].update(correlation=-0.5))
    assert load_problem(config, notes=[]).source.uncertainty.correlation == -0.5


def test_older_farms_stay_independent(paper, tmp_path):
    farm = f"{{weibull: '{DATA / 'paper_weibull.csv'}'}}"
    source = load_problem(paper, [f"wind=[{farm}, {farm}]"], notes=[]).source
    config = write_folder(source, tmp_path)
    assert load_stored(config).uncertainty.farm_correlation == 1
    as_format_3(config, lambda values: None)
    assert load_stored(config, ["scenarios=2"]).uncertainty.farm_correlation == 0


def test_an_older_rolling_run_that_took_its_forecast_as_true_still_opens(config, tmp_path):
    path = windy_config(config, tmp_path, HISTORY)
    source = load_problem(
        path, ["uncertainty.start=null", "renewables.North.times=0.9"], notes=[]
    ).source
    stored = write_folder(source, tmp_path / "stored")
    with pytest.raises(InputError, match=r"give uncertainty\.start"):
        load_problem(stored, ["rolling={}"], notes=[])
    as_format_3(stored, lambda values: values.update(rolling={"step_h": 12}))
    assert load_problem(stored, notes=[]).fingerprint == source.fingerprint


def test_values_are_checked_until_they_are_stored_and_again_once_edited(paper, tmp_path):
    small = "system.load.times=0.01"
    with pytest.raises(InputError, match=r"silence: \[small_load\]"):
        load_problem(paper, [small], notes=[], adequate=False)
    source = load_problem(paper, [small, "system.silence=small_load"], notes=[], adequate=False)
    config = write_folder(source.source, tmp_path)
    assert load_stored(config, ["system.reserve=0.2"]).problem.reserve == 0.2
    load = tmp_path / "inputs" / "load.csv"
    load.write_text(load.read_text().replace("\n1,7\n", "\n1,8\n"))
    with pytest.raises(InputError, match="small_load"):
        load_stored(config)


def test_stored_scenarios_serve_only_the_problem_as_it_was_stored(tmp_path):
    config = shutil.copytree(FIXTURES / "format_3" / "drawn", tmp_path / "a") / "config.yaml"
    fingerprint = manifest_of(config)["fingerprint"]
    assert load_stored(config, ["uncertainty.seed=2"]).fingerprint != fingerprint
    config.write_text(config.read_text().replace("  seed: 1", "  seed: 2"))
    assert load_stored(config).fingerprint != fingerprint


@pytest.mark.parametrize("label", ["a/../b", "..", "x" * 39], ids=["dots", "parent", "long"])
def test_any_name_that_a_sweep_makes_can_be_read_back(paper, tmp_path, label):
    sweep = f"sweep={{Case: {{system.reserve: [0], label: ['{label}/']}}}}"
    (experiment,) = load_experiments([paper], [sweep, f"name={'n' * 170}"], notes=[])
    config, description = write_folder(experiment.source, tmp_path), describe_experiment(experiment)
    config.write_text(description.config_text())
    assert load_stored(config).fingerprint == experiment.source.fingerprint
    assert load_experiments([config], notes=[])[0].name == experiment.name
