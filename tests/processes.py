"""Starting, watching and comparing real batches."""

import contextlib
import subprocess
import time

import psutil

from tests.support import WTUC, rows


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)


def stored_runs(folder):
    return len(list(folder.glob("runs/*_convergence.csv")))


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@contextlib.contextmanager
def started(*arguments, command=WTUC, **options):
    """A process that is gone, with all its children, when the block ends."""
    process = psutil.Popen(
        [*command, *map(str, arguments)],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options,
    )
    try:
        yield process
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            for each in [*process.children(recursive=True), process]:
                each.kill()
        process.communicate()


def numbers(folder):
    """Everything that a batch computed: all but its times."""
    records = [row | {"seconds": None} for row in rows(folder / "runs.csv")]
    files = [folder / "best_schedule.csv", *folder.glob("runs/*")]
    texts = {path.name: path.read_text(encoding="utf-8").splitlines() for path in files}
    for name in texts:
        if name.endswith("_convergence.csv"):
            texts[name] = [line.rpartition(",")[0] for line in texts[name]]
    return records, texts


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
