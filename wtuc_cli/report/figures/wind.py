"""The paper's Figures 1 and 2."""

import numpy as np

from wtuc_cli.model.farm import Farm
from wtuc_cli.report.figures.parts import Drawing, legend_above, plain_numbers
from wtuc_cli.report.figures.style import BLUE, COLUMN_IN, GREY, PENS, new_figure
from wtuc_cli.text import counted

_SPEED_LABEL = "Wind speed (m/s)"


def power_curve(farm: Farm, title: str) -> Drawing:
    figure = new_figure(COLUMN_IN, 2.1)
    axes = figure.subplots()
    corners = (farm.cut_in_speed, farm.rated_speed, farm.cut_out_speed)
    end = 1.15 * farm.cut_out_speed
    speeds = np.array([0, *corners[:2], np.nextafter(corners[2], 0), corners[2], end])
    axes.plot(
        speeds, farm.power_curve_mw(speeds) / farm.turbines, color=BLUE, clip_on=False, zorder=3
    )
    for speed, name in zip(corners, ("cut-in", "rated", "cut-out"), strict=True):
        axes.axvline(speed, ymax=0.86, color=GREY, linewidth=0.5, linestyle=":")
        axes.text(speed, 1.07 * farm.rated_mw, f"{name}\n{speed:g}", ha="center", fontsize=7)
    axes.set(xlabel=_SPEED_LABEL, ylabel="Turbine output (MW)")
    axes.set(xlim=(0, end), ylim=(0, 1.25 * farm.rated_mw))
    axes.grid(visible=False, axis="x")
    plain_numbers(axes.yaxis)
    turbines = counted(farm.turbines, "turbine")
    return Drawing(figure, f"Power curve of one turbine of {title}, which has {turbines}.")


def weibull(farm: Farm, title: str) -> Drawing:
    figure = new_figure(COLUMN_IN, 3.0)
    density, cumulative = figure.subplots(2, sharex=True)
    by_power = np.argsort(farm.scheduled_mw(), kind="stable").tolist()
    hours = {(farm.k[h], farm.c[h]): h for h in (by_power[i] for i in (0, len(by_power) // 2, -1))}
    speeds = np.linspace(0, 1.1 * farm.cut_out_speed, 400)[1:]
    entries = []
    for pen, (k, c) in zip(PENS, hours, strict=False):
        with np.errstate(over="ignore", invalid="ignore"):
            above = np.exp(-((speeds / c) ** k))
            chance = np.nan_to_num(k / c * (speeds / c) ** (k - 1) * above)
        (line,) = density.plot(speeds, chance, color=pen.color, linestyle=pen.linestyle)
        cumulative.plot(speeds, 1 - above, color=pen.color, linestyle=pen.linestyle)
        first = list(zip(farm.k, farm.c, strict=True)).index((k, c))
        entries.append((line, f"hour {first + 1}: k = {k:.2f}, c = {c:.2f} m/s"))
    density.set(title="(a) PDF", ylabel="Density (s/m)", xlim=(0, speeds[-1]), ylim=(0, None))
    cumulative.set(title="(b) CDF", ylabel="Probability", xlabel=_SPEED_LABEL, ylim=(0, 1.03))
    figure.align_ylabels()
    legend_above(figure, entries)
    which = ", in the hours of least, median and most wind power" if len(hours) == 3 else ""
    return Drawing(figure, f"Weibull distribution of the wind speed at {title}{which}.")
