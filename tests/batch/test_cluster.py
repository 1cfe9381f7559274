"""A real Dask scheduler and workers of several threads on loopback, in a folder of their own."""

import contextlib
import json
import shutil
import socket
import subprocess
import sys

from distributed import Client

from tests.processes import numbers, started, stored_runs, wait_for
from tests.support import ROOT, wtuc

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextlib.contextmanager
def cluster(folder):
    folder.mkdir(exist_ok=True)
    quiet = {
        "command": DASK,
        "cwd": folder,
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
    }
    file = folder / "scheduler.json"
    with contextlib.ExitStack() as stack:
        stack.enter_context(
            started("scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file, **quiet)
        )
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]

        def add_worker():
            options = ("--nthreads", 4, "--no-nanny")
            return stack.enter_context(started("worker", address, *LOOPBACK, *options, **quiet))

        first = add_worker()
        with Client(address) as client:
            client.wait_for_workers(1, timeout=120)
        yield address, first, add_worker


def test_a_cluster_that_loses_every_worker_waits_and_gives_the_local_numbers(slow_config, tmp_path):
    wtuc("run", slow_config, "--jobs", 1, "--out", tmp_path / "local")
    folder = tmp_path / "results" / "study"
    with (
        cluster(tmp_path / "elsewhere") as (address, worker, add_worker),
        started("run", slow_config, "--scheduler", address, cwd=tmp_path) as batch,
    ):
        wait_for(lambda: (folder / "runs.csv").exists())
        (tmp_path / "slow.py").unlink()
        wait_for(lambda: stored_runs(folder) >= 4)
        worker.kill()
        assert stored_runs(folder) < 30
        assert any("has no worker left" in line for line in batch.stderr)
        add_worker()
        _, said = batch.communicate()
    assert batch.returncode == 0, said
    assert numbers(folder) == numbers(tmp_path / "local" / "study")


def test_a_worker_with_another_version_is_refused(config, tmp_path):
    other = shutil.copytree(
        ROOT / "wtuc_cli",
        tmp_path / "old" / "wtuc_cli",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    (other / "version.py").write_text('__version__ = "0.0.1"\n')
    with cluster(other.parent) as (address, _, _):
        done = wtuc("run", config(), "--scheduler", address, cwd=tmp_path)
    assert done.returncode == 2 and "wtuc version 0.0.1" in done.stderr


def test_an_unreachable_scheduler_is_named(config, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = wtuc("run", config(), "--scheduler", address, cwd=tmp_path)
    assert done.returncode == 2 and "cannot reach a Dask scheduler" in done.stderr
    assert not (tmp_path / "results").exists()
