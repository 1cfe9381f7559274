"""A year's results folder, read strictly and by the readers for users' files."""

import time

import numpy as np
import yaml

from benchmarks.fleets import ROOT
from benchmarks.measure import heading, row, scratch
from wtuc_cli.inputs.schedules import read_schedule
from wtuc_cli.inputs.stored import stored_schedule
from wtuc_cli.inputs.writers import hourly_csv, schedule_csv
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.results.configs import load_problem, load_stored

_HOURS, _COPIES, _RENEWABLES = 8_784, 7, 80  # about the size of RTS-GMLC


def of_a_year(_: int) -> None:
    heading("Reading a stored year of 70 units and 80 renewables, CPU s", "of", "strict", "users'")
    rng, names = np.random.default_rng(1), [f"max_mw_{n + 1}" for n in range(_RENEWABLES)]
    with scratch() as folder:
        series = {name: rng.uniform(0, 20, _HOURS).round(3).tolist() for name in names}
        (folder / "free.csv").write_text(hourly_csv(series))
        (folder / "load.csv").write_text(hourly_csv({"load_mw": [1000.0] * _HOURS}))
        units = str(ROOT / "data" / "kazarlis10_units.csv")
        system = {"units": units, "load": "load.csv", "copies": _COPIES}
        renewables = [{"name": f"R{name}", "file": "free.csv", "max_mw": name} for name in names]
        config, path = folder / "config.yaml", folder / "schedule.csv"
        config.write_text(yaml.safe_dump({"system": system, "renewables": renewables}))
        problem = load_stored(config).problem
        mw = rng.uniform(50, 100, problem.shape)
        path.write_text(schedule_csv(problem, Schedule(mw > 0, mw), [0.0] * _HOURS))
        inputs = (lambda: load_stored(config), lambda: load_problem(config, notes=[]))
        schedule = (
            lambda: stored_schedule(path, problem),
            lambda: read_schedule(path, problem, notes=[]),
        )
        row("inputs", *map(_cpu_seconds, inputs))
        row("schedule", *map(_cpu_seconds, schedule))


def _cpu_seconds(work) -> str:
    began = time.process_time()
    work()
    return f"{time.process_time() - began:.2f}"
