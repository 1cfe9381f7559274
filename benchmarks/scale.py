"""How the time of an evaluation, and memory, grow with the units and the hours."""

from statistics import median

import pandas as pd

from benchmarks.fleets import ROOT, kazarlis
from benchmarks.measure import checked_run, command, heading, row, scratch
from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate

# Copies and days, and the size that is ten times smaller.
_SIZES = {(1, 1): None, (10, 1): (1, 1), (100, 1): (10, 1), (1, 10): (1, 1), (10, 10): (10, 1)}
_MOST_RUNS = 9


def growth(runs: int) -> None:
    algorithms = {"ga": Ga(), "nbabc_gc": NbabcGc(), "ruin_recreate": RuinRecreate()}
    title = "Microseconds an evaluation (times those of a problem a tenth the size)"
    heading(title, "units", "hours", *algorithms)
    micros = {name: _microseconds(algorithm, runs) for name, algorithm in algorithms.items()}
    for size, tenth in _SIZES.items():
        cells = [
            f"{own[size]:.2f}" + (f" ({own[size] / own[tenth]:.1f})" if tenth else "")
            for own in micros.values()
        ]
        row(10 * size[0], 24 * size[1], *cells)
    heading("One `wtuc run`: seconds (peak MB)", "units", "hours", *algorithms)
    for copies, days in ((100, 1), (10, 10)):
        row(10 * copies, 24 * days, *(_whole_command(name, copies, days) for name in algorithms))


def _microseconds(algorithm: Algorithm, runs: int) -> dict[tuple[int, int], float]:
    """Sizes alternate, so that a change in the machine's speed falls on all alike."""
    micros: dict[tuple[int, int], list[float]] = {size: [] for size in _SIZES}
    for run in range(1, 2 if isinstance(algorithm, RuinRecreate) else 1 + min(runs, _MOST_RUNS)):
        for size, own in micros.items():
            outcome = checked_run(kazarlis(*size), algorithm, run).outcome
            own.append(1e6 * outcome.seconds / outcome.evaluations)
    return {size: median(own) for size, own in micros.items()}


def _whole_command(algorithm: str, copies: int, days: int) -> str:
    with scratch() as folder:
        load = pd.DataFrame({"load_mw": kazarlis(days=days).load_mw})
        load.to_csv(folder / "load.csv", index_label="hour")
        keys = {"algorithm": algorithm, "system.copies": copies, "system.load": folder / "load.csv"}
        settings = [f"--set={key}={value}" for key, value in keys.items()]
        config = ROOT / "configs" / "scaling.yaml"
        usage = command("run", config, *settings, "--runs=1", "--jobs=1", "--out", folder / "out")
    return f"{usage.seconds:.1f} ({usage.main_mb:.0f})"
