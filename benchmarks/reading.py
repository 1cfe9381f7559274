"""One week out of a long download of load, read by `wtuc run` from start to end."""

import datetime
import time
from pathlib import Path

from benchmarks.fleets import ROOT
from benchmarks.measure import command, heading, row, scratch
from wtuc_cli.inputs.series.load import read_load
from wtuc_cli.inputs.series.options import LoadOptions

_FIRST_DAY = datetime.date(2012, 1, 1)
_STEPS = [f"{minutes // 60:02}:{minutes % 60:02}:00" for minutes in range(0, 1440, 5)]


def write_download(path: Path, years: int) -> int:
    """Made-up 5-minute load in NYISO's layout. Returns the count of rows."""
    days = round(365.25 * years)
    with path.open("w") as file:
        file.write('"Time Stamp","Time Zone","Name","PTID","Load"\n')
        for day in range(days):
            date = f"{_FIRST_DAY + datetime.timedelta(days=day):%m/%d/%Y}"
            file.writelines(
                f'"{date} {clock}","EST","ZONE",1,{900 + step + (day + step) % 997 / 100:.2f}\n'
                for step, clock in enumerate(_STEPS)
            )
    return days * len(_STEPS)


def _reading_seconds(download: Path) -> float:
    began = time.process_time()
    read_load(LoadOptions(file=str(download), start="2016-03-07", hours=168), notes=[])
    return time.process_time() - began


def week_of_load(_: int) -> None:
    columns = ("years", "rows", "MB", "s", "times the first", "main MB", "CPU s to read")
    heading("`wtuc run` on one week out of 5-minute load", *columns)
    with scratch() as folder:
        download, config = folder / "load.csv", ROOT / "configs" / "ruin_recreate.yaml"
        load = f"--set=system.load={{file: {download.as_posix()}, start: 2016-03-07, hours: 168}}"
        options = ("--runs=1", "--jobs=1", "--set=budget.evaluations=1", "--out")
        command("run", config, *options, folder / "compiling")
        first_seconds = 0.0
        for years in (10, 100):
            count = write_download(download, years)
            usage = command("run", config, load, *options, folder / str(years))
            first_seconds = first_seconds or usage.seconds
            size_mb, ratio = download.stat().st_size / 1e6, usage.seconds / first_seconds
            figures = f"{size_mb:.0f}", f"{usage.seconds:.1f}", f"{ratio:.1f}"
            row(
                years,
                f"{count:,}",
                *figures,
                f"{usage.main_mb:.0f}",
                f"{_reading_seconds(download):.2f}",
            )
