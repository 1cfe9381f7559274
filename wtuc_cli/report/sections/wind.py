"""Each farm's wind: the paper's Table I, and its Figures 1 and 2."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wtuc_cli.model.farm import Farm
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.columns import MONEY, Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence, stems
from wtuc_cli.report.figures.lines import Lines
from wtuc_cli.report.figures.style import PENS
from wtuc_cli.report.table import Table
from wtuc_cli.text import counted

_MOST_FARMS = 3
_SPEED = {"speed": "Wind speed (m/s)"}
_COLUMNS = {
    "k": Column("Shape k", ".2f"),
    "c": Column("Scale c (m/s)", ".2f"),
    "scheduled_mw": Column("Scheduled power (MW)", MONEY),
    "expected_cost": Column("Expected cost ($)", MONEY),
}


def farms(evidence: Evidence) -> list[Section]:
    """One turbine and its wind look the same in a farm of any size, so the first size is shown."""
    distinct: dict[Farm, Farm] = {}
    for farm in (own for case in evidence.cases for own in case.problem.farms if own.turbines):
        turbine = replace(farm, turbines=1, over_cost=0, under_cost=0, reserve_fraction=0)
        distinct.setdefault(turbine, farm)
    shown, section = list(distinct.values())[:_MOST_FARMS], Section("Wind")
    for farm, stem in zip(shown, stems([own.name for own in shown]), strict=True):
        title = f"the farm {farm.name}, which has {counted(farm.turbines, 'turbine')}"
        section.tables.append(_hours(farm, stem, title))
        section.charts += [_power_curve(farm, stem, title), _weibull(farm, stem, title)]
    return [section] if shown else []


def _hours(farm: Farm, stem: str, title: str) -> Table:
    mw, note = farm.scheduled_mw(), "Power and cost apply in an hour in which the farm is on."
    values = np.transpose([farm.k, farm.c, mw, farm.expected_cost(mw)])
    if len(values) > 24 and (values[24:] == values[:-24]).all():
        values, note = values[:24], f"{note} The 24 hours repeat."
    frame = pd.DataFrame(values, pd.RangeIndex(1, len(values) + 1, name="hour"), list(_COLUMNS))
    caption = f"Weibull parameters of {title}"
    return Table(f"weibull_{stem}", caption, frame.reset_index(), note, 1, _COLUMNS)


def _power_curve(farm: Farm, stem: str, title: str) -> Chart:
    cut_in, rated, cut_out = farm.cut_in_speed, farm.rated_speed, farm.cut_out_speed
    speeds = np.array([0, cut_in, rated, np.nextafter(cut_out, 0), cut_out, 1.15 * cut_out])
    data = pd.DataFrame({"speed": speeds, "mw": farm.power_curve_mw(speeds) / farm.turbines})
    caption = (
        f"Power curve of one turbine of {title}. It cuts in at {cut_in:g} m/s, reaches its rating "
        f"at {rated:g} m/s and cuts out at {cut_out:g} m/s."
    )
    plot = Lines([("speed", "mw")], style="curves", labels=_SPEED | {"mw": "Turbine output (MW)"})
    return Chart(f"power_curve_{stem}", caption, data, plot)


def _weibull(farm: Farm, stem: str, title: str) -> Chart:
    from scipy.stats import weibull_min  # it is slow to load, and only `--full` needs it

    by_power = np.argsort(farm.scheduled_mw(), kind="stable")
    speeds, frames = np.linspace(0, 1.1 * farm.cut_out_speed, 400)[1:], {}
    for hour in by_power[[0, len(by_power) // 2, -1]]:
        wind = weibull_min(farm.k[hour], scale=farm.c[hour])
        name = f"hour {hour + 1}: k = {farm.k[hour]:.2f}, c = {farm.c[hour]:.2f} m/s"
        curves = {"speed": speeds, "pdf": wind.pdf(speeds), "cdf": wind.cdf(speeds)}
        frames[name] = pd.DataFrame({"hour": name, **curves})
    labels = _SPEED | {"pdf": "Density (s/m)", "cdf": "Cumulative probability"}
    pens = dict(zip(frames, PENS, strict=False))
    which = ", in the hours of least, median and most wind power" * (len(frames) == 3)
    caption = f"Weibull distribution of the wind speed at {title}{which}: (a) PDF and (b) CDF."
    plot = Lines([("speed", "pdf"), ("speed", "cdf")], "hour", pens, "curves", labels)
    return Chart(f"weibull_{stem}", caption, pd.concat(frames.values(), ignore_index=True), plot)
