import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from tests.support import CONFIGS, DATA

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever of our modules are imported, so a test's examples
# would depend on the tests before it.
providers._get_local_constants = lambda: providers._local_constants

SLOW = """
import time
from wtuc_cli import Algorithm

class Slow(Algorithm):
    def run(self, search):
        search.evaluate(search.random_strings(5))
        time.sleep(0.1)
"""


@pytest.fixture
def config(tmp_path):
    """Writes a config over the paper's system without wind, with three short runs."""

    def write(text="", name="study"):
        base = tmp_path / "base.yaml"
        base.write_text(
            f"system:\n  units: '{DATA / 'kazarlis10_units.csv'}'\n"
            f"  load: '{DATA / 'kazarlis10_load.csv'}'\n"
            "  ramps: false\nalgorithm: {name: nbabc, cycles: 5}\nruns: 3\n"
        )
        path = tmp_path / f"{name}.yaml"
        path.write_text(f"extends: base.yaml\n{text}", encoding="utf-8")
        return path

    return write


@pytest.fixture
def slow_config(config, tmp_path):
    """A batch long enough to be stopped in the middle."""
    (tmp_path / "slow.py").write_text(SLOW)
    return config("algorithm: slow.py:Slow\nruns: 30\n")


@pytest.fixture
def one_cpu(monkeypatch):
    """Where workers are not the point, this spares their start-up."""
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")


@pytest.fixture
def paper():
    return CONFIGS / "nbabc_gc.yaml"
