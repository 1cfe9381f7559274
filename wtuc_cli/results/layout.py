"""The names in a results folder, and how a file is written whole."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from wtuc_cli.config import names

MANIFEST = names.MANIFEST
CONFIG = names.CONFIG
INPUTS = names.INPUTS
RECORDS = "runs.csv"
WAITING_RECORDS = "runs_waiting.csv"  # stands in while another program locks runs.csv
SUMMARY = "summary.csv"
BEST_SCHEDULE = "best_schedule.csv"
PRICES, BUS_PRICES, BRANCH_PRICES = "prices.csv", "bus_prices.csv", "branch_prices.csv"
RULES = "rules.csv"
PRICED = PRICES, BUS_PRICES, BRANCH_PRICES, RULES
SHORTFALLS, EMISSIONS, FLOWS = "shortfalls.csv", "emissions.csv", "flows.csv"
DETAILS = (*PRICED, SHORTFALLS, EMISSIONS, FLOWS)
CHECKPOINT = "checkpoint.npz"  # of a rolling run that is under way
REPLAY, REPLAY_SHORTFALLS, REPLAY_ACTUAL, REPLAY_MANIFEST = REPLAY_FILES = (
    "replay.csv",
    "replay_shortfalls.csv",
    "replay_actual.csv",
    "replay.json",
)
EARLIER_REPLAY = "replay_earlier"  # with a number: a folder for a replay that another replaced
RUNS = "runs"
LOCK = ".lock"
LOCK_MARKER = ".lock-held"  # stands in where the file system has no locks
COMPARISON = names.COMPARISON

UNFINISHED = ".wtuc-tmp"
_RUN_FILES = ("schedule.csv", "convergence.csv", "outcomes.csv", "error.log", CHECKPOINT, *PRICED)
RUN_FILE = re.compile(rf"(\d{{3,}})_({'|'.join(map(re.escape, _RUN_FILES))})")


def run_path(folder: Path, run: int, name: str) -> Path:
    return folder / RUNS / f"{run:03d}_{name}"


def checkpoint_path(folder: Path, run: int) -> Path:
    return run_path(folder, run, CHECKPOINT)


def schedule_path(folder: Path, run: int) -> Path:
    return run_path(folder, run, "schedule.csv")


def convergence_path(folder: Path, run: int) -> Path:
    return run_path(folder, run, "convergence.csv")


def outcomes_path(folder: Path, run: int) -> Path:
    return run_path(folder, run, "outcomes.csv")


def log_path(folder: Path, run: int) -> Path:
    return run_path(folder, run, "error.log")


def run_files(folder: Path) -> Iterator[re.Match[str]]:
    """The names of the runs' files, matched by `RUN_FILE`."""
    with contextlib.suppress(FileNotFoundError, NotADirectoryError):
        for entry in os.scandir(folder / RUNS):
            if match := RUN_FILE.fullmatch(entry.name):
                yield match


def write_whole(path: Path, text: str, *, durable: bool = False) -> None:
    """Replace the file in one step, so that no reader ever sees a part of it.

    `durable` waits for the disk: a power cut then leaves the old text or the new.
    """
    unfinished = path.with_name(path.name + UNFINISHED)
    try:
        with unfinished.open("wb") as file:
            file.write(text.encode("utf-8", "backslashreplace"))
            if durable:
                file.flush()
                os.fsync(file.fileno())
        unfinished.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            unfinished.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from error


def holds(path: Path, text: str) -> bool:
    with contextlib.suppress(FileNotFoundError):
        return path.read_bytes() == text.encode("utf-8", "backslashreplace")
    return False


def write_if_changed(path: Path, text: str, *, durable: bool = False) -> None:
    if not holds(path, text):
        write_whole(path, text, durable=durable and path.exists())


def append_line(path: Path, line: str) -> None:
    try:
        with path.open("ab") as file:
            file.write(f"{line}\n".encode())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
