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
_MOST_RUNS = 3


def growth(runs: int) -> None:
    algorithms = {"ga": Ga(), "nbabc_gc": NbabcGc(), "ruin_recreate": RuinRecreate()}
    title = "Microseconds an evaluation (times those of a problem a tenth the size)"
    heading(title, "units", "hours", *algorithms)
    micros: dict[tuple[str, tuple[int, int]], float] = {}
    for size, tenth in _SIZES.items():
        cells = []
        for name, algorithm in algorithms.items():
            micros[name, size] = own = _microseconds(algorithm, size, min(runs, _MOST_RUNS))
            cells.append(f"{own:.2f}" + (f" ({own / micros[name, tenth]:.1f})" if tenth else ""))
        row(10 * size[0], 24 * size[1], *cells)
    heading("One `wtuc run`: seconds (peak MB)", "units", "hours", *algorithms)
    for copies, days in ((100, 1), (10, 10)):
        row(10 * copies, 24 * days, *(_whole_command(name, copies, days) for name in algorithms))


def _microseconds(algorithm: Algorithm, size: tuple[int, int], runs: int) -> float:
    problem = kazarlis(*size)
    runs = 1 if size[0] * size[1] >= 100 and isinstance(algorithm, RuinRecreate) else runs
    outcomes = [checked_run(problem, algorithm, run).outcome for run in range(1, runs + 1)]
    return median(1e6 * outcome.seconds / outcome.evaluations for outcome in outcomes)


def _whole_command(algorithm: str, copies: int, days: int) -> str:
    with scratch() as folder:
        load = pd.DataFrame({"load_mw": kazarlis(days=days).load_mw})
        load.to_csv(folder / "load.csv", index_label="hour")
        keys = {"algorithm": algorithm, "system.copies": copies, "system.load": folder / "load.csv"}
        settings = [f"--set={key}={value}" for key, value in keys.items()]
        config = ROOT / "configs" / "scaling.yaml"
        usage = command("run", config, *settings, "--runs=1", "--jobs=1", "--out", folder / "out")
    return f"{usage.seconds:.1f} ({usage.main_mb:.0f})"
