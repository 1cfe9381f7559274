"""A batch that is broken in any way goes on to the numbers of an unbroken one."""

import signal
import sys

import joblib
import pytest

from tests.processes import is_alive, numbers, started, stored_runs, wait_for
from tests.support import rows, wtuc

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.fixture(params=["a user's", "built in"])
def long_config(request, config, slow_config):
    """The two kinds of algorithm get different kinds of worker."""
    if request.param == "built in":
        return config("algorithm: {name: nbabc, cycles: 1000}\nruns: 30\n")
    return slow_config


def unbroken(config, tmp_path):
    assert wtuc("run", config, "--jobs", 1, "--out", tmp_path / "unbroken").returncode == 0
    return numbers(tmp_path / "unbroken" / "study")


@posix_only
@pytest.mark.parametrize(
    ("long_config", "name"),
    [
        ("a user's", "SIGINT"),
        ("a user's", "SIGKILL"),
        ("built in", "SIGTERM"),
        ("built in", "SIGKILL"),
    ],
    indirect=["long_config"],
)
def test_a_stopped_batch_leaves_no_worker_and_resumes(long_config, tmp_path, name):
    folder = tmp_path / "results" / "study"
    with started("run", long_config, cwd=tmp_path) as batch:
        wait_for(lambda: stored_runs(folder) >= 4)
        workers = batch.children(recursive=True)
        batch.send_signal(getattr(signal, name))
        _, said = batch.communicate()
        wait_for(lambda: not any(map(is_alive, workers)), 20)
    if name != "SIGKILL":
        assert batch.returncode == 130 and "run the same command again" in said
        assert "Traceback" not in said
    kept = rows(folder / "runs.csv")
    assert 3 <= len(kept) < 30
    assert wtuc("run", long_config, cwd=tmp_path).returncode == 0
    assert all(run in rows(folder / "runs.csv") for run in kept)
    assert numbers(folder) == unbroken(long_config, tmp_path)


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="one CPU has no workers")
def test_a_batch_outlives_a_dead_worker(long_config, tmp_path):
    folder = tmp_path / "results" / "study"
    with started("run", long_config, "--jobs", 2, cwd=tmp_path) as batch:
        wait_for(lambda: stored_runs(folder) >= 4)
        max(batch.children(), key=lambda child: child.cpu_times().user).kill()
        _, said = batch.communicate()
    assert batch.returncode == 0 and "a worker died" in said
    assert numbers(folder) == unbroken(long_config, tmp_path)


@pytest.mark.usefixtures("one_cpu")
def test_half_written_files_are_not_trusted(config, tmp_path):
    wtuc("run", config(), cwd=tmp_path)
    folder = tmp_path / "results" / "study"
    (folder / "summary.csv").unlink()
    for name, cut in (("runs.csv", 3), ("runs/001_schedule.csv", 200)):
        (folder / name).write_bytes((folder / name).read_bytes()[:-cut])
    assert wtuc("run", config(), cwd=tmp_path).returncode == 0
    assert numbers(folder) == unbroken(config(), tmp_path)


@posix_only
def test_a_disk_that_fills_loses_no_finished_run(config, tmp_path):
    import resource

    study = config("runs: 120")
    expected = unbroken(study, tmp_path)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    with started("run", study, "--jobs", 1, cwd=tmp_path, preexec_fn=limit) as batch:
        _, said = batch.communicate()
    assert batch.returncode == 1 and "runs.csv" in said and "Traceback" not in said
    assert "stored already" in wtuc("run", study, cwd=tmp_path).stderr
    assert numbers(tmp_path / "results" / "study") == expected


def test_a_second_process_is_kept_out(slow_config, tmp_path):
    folder = tmp_path / "results" / "study"
    with started("run", slow_config, "--runs", 3000, "--jobs", 1, cwd=tmp_path):
        wait_for(lambda: stored_runs(folder) >= 1)
        second = wtuc("run", slow_config, "--force", cwd=tmp_path)
        assert second.returncode == 2 and "in use by another wtuc process" in second.stderr
        assert (folder / "runs" / "001_schedule.csv").exists()
