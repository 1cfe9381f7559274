"""Whole commands, timed from outside. Each takes the count of runs, which most do not need."""

import os
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from benchmarks.fleets import ROOT
from benchmarks.measure import Usage, command, heading, row, scratch

_CONFIGS = ROOT / "configs"
_PAPER = [
    _CONFIGS / f"{algorithm}{case}.yaml"
    for case in ("", "_ramp")
    for algorithm in ("ga", "nbabc", "nbabc_ls", "nbabc_gc")
]
_COLUMNS = ("command", "s", "main MB", "worker MB")


def _show(name: str, usage: Usage) -> Usage:
    worker_mb = f"{usage.worker_mb:.0f}" if usage.worker_mb else "-"
    row(name, f"{usage.seconds:.1f}", f"{usage.main_mb:.0f}", worker_mb)
    return usage


def start_up(_: int) -> None:
    heading("Start-up and the paper", *_COLUMNS)
    row("`wtuc --help`", f"{median(command('--help').seconds for _ in range(7)):.2f}", "-", "-")
    with scratch() as folder:
        env, out = {"WTUC_CACHE_DIR": str(folder / "cache")}, ("--out", folder / "results")
        one_run = ("--runs=1", "--out", folder / "first")
        _show("a first run, compiling", command("run", _PAPER[3], *one_run, env=env))
        search = _CONFIGS / "ruin_recreate.yaml"
        _show("then a first `ruin_recreate` run", command("run", search, *one_run, env=env))
        _show("one run, compiled", command("run", _PAPER[0], *one_run, env=env))
        _show("the eight experiments", command("run", *_PAPER, *out, env=env))
        for case, config in (("no ramps", _PAPER[0]), ("ramps", _PAPER[4])):
            _show(f"`solve`, {case}", command("solve", config, *out, env=env))
        _show("`compare` on these", command("compare", folder / "results"))


def first_runs(_: int) -> None:
    """Beside the release whose checkout WTUC_BASELINE names. WTUC_JOBS limits the workers."""
    if not (baseline := os.environ.get("WTUC_BASELINE")):
        print("\nSet WTUC_BASELINE to a checkout of another release to compare first runs.")
        return
    columns = ("s", "baseline's s", "ratio", "CPU s", "baseline's CPU s", "ratio")
    heading("`wtuc run configs/nbabc_gc_ramp.yaml`", "algorithm", "cache", *columns)
    settings = {"nbabc_gc": (), "lagrangian": ("--set=algorithm=lagrangian", "--runs=1")}
    for name, options in settings.items():
        ours = _cold_and_warm(ROOT, options)
        theirs = _cold_and_warm(Path(baseline).resolve(), options)
        for cache, new, old in zip(("cold", "warm"), ours, theirs, strict=True):
            cells = _with_ratio(new.seconds, old.seconds)
            cells += _with_ratio(new.cpu_seconds, old.cpu_seconds)
            row(name, cache, *cells)


def _cold_and_warm(checkout: Path, options: tuple[str, ...]) -> tuple[Usage, Usage]:
    """The first run with an empty cache of kernels, and the quickest of the next three."""
    if jobs := os.environ.get("WTUC_JOBS"):
        options += (f"--jobs={jobs}",)
    with scratch() as folder:
        env = {"WTUC_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(checkout)}
        words = ("run", "configs/nbabc_gc_ramp.yaml", *options, "--force", "--out", folder / "out")
        cold, *warm = (command(*words, env=env, checkout=checkout) for _ in range(4))
    return cold, min(warm, key=lambda usage: usage.cpu_seconds)


def _with_ratio(new: float, old: float) -> list[str]:
    return [f"{new:.1f}", f"{old:.1f}", f"{new / old:.2f}" if old else "-"]


def year_report(_: int) -> None:
    if not (results := os.environ.get("WTUC_YEAR_RESULTS")):
        print("\nSet WTUC_YEAR_RESULTS to the results of `make year` to time their report.")
        return
    heading("The report on a year", *_COLUMNS)
    with scratch() as folder:
        _show("`compare`", command("compare", results, "--out", folder))


def short_batch(_: int) -> None:
    heading("A short batch, compiled: `wtuc run configs/nbabc_gc_ramp.yaml`", "jobs", "median s")
    with scratch() as folder:
        batch = ("run", _PAPER[7], "--force", "--out", folder)
        command(*batch)  # compiles
        pairs = [(command(*batch), command(*batch, "--jobs=1")) for _ in range(7)]
    default, one = (
        median(usage.seconds for usage in usages) for usages in zip(*pairs, strict=True)
    )
    row("default", f"{default:.2f}")
    row(1, f"{one:.2f}")
    print(f"\nThe default takes {default / one:.2f} of the time of one job.")


def proofs(_: int) -> None:
    heading("`wtuc solve` to a proven optimum", *_COLUMNS)
    with scratch() as folder:
        command("solve", _PAPER[0], "--out", folder)  # compiles
        for copies in (1, 2, 4, 6, 8, 10):
            options = (f"--set=system.copies={copies}", "--out", folder / str(copies))
            _show(f"{10 * copies} units", command("solve", _CONFIGS / "scaling.yaml", *options))
        limited = ("--time-limit=60", "--out", folder / "mixed40")
        _show("mixed40, in at most 60 s", command("solve", _CONFIGS / "mixed40.yaml", *limited))


def batches(_: int) -> None:
    heading("Batches", *_COLUMNS)
    with scratch() as folder:

        def run(name: str, *options: str) -> Usage:
            return _show(name, command("run", _PAPER[3], *options, "--out", folder / name))

        command("run", _PAPER[3], "--runs=1", "--out", folder / "compiled")
        minute = ("--set=system.copies=10", "--runs=400")
        one, two = (
            run(f"400 runs of 100 units, {n} job(s)", *minute, f"--jobs={n}") for n in (1, 2)
        )
        short = "--set=algorithm.cycles=5"
        few, many = (run(f"{n:,} short runs", short, f"--runs={n}") for n in (1_000, 10_000))
        run("100 experiments of 30 runs", f"--set=sweep.algorithm.limit={[*range(1, 101)]}")
        _show("`compare` on these", command("compare", folder / "100 experiments of 30 runs"))
    print(f"\nTwo jobs are {one.seconds / two.seconds:.2f} times as fast as one.")
    print(f"A run among 10,000 takes {many.seconds / 10 / few.seconds:.2f} of one among 1,000.")


def wind_fit(_: int) -> None:
    heading("`wtuc wind fit` on 10-minute samples", *_COLUMNS)
    with scratch() as folder:
        for years in (10, 100):
            samples = _write_samples(folder / "samples.csv", years)
            _show(
                f"{years} years", command("wind", "fit", samples, "--out", folder / f"{years}.csv")
            )


def _write_samples(path: Path, years: int) -> Path:
    times = pd.date_range("1920-01-01", periods=years * 365 * 144, freq="10min")
    speeds = 8 * np.random.default_rng(years).weibull(2, len(times))
    pd.DataFrame({"time": times, "speed (m/s)": speeds.round(2)}).to_csv(path, index=False)
    return path
