"""Each hour's fitted Weibull density over the histogram of its measurements."""

import numpy as np
from scipy.stats import weibull_min

from wtuc_cli.inputs.wind.fit import Fit
from wtuc_cli.report.figures import style
from wtuc_cli.report.figures.axes import amount_axis, legend_above
from wtuc_cli.report.figures.style import BLUE


def fit_picture(fit: Fit, kind: str) -> bytes:
    top = float(np.quantile(np.concatenate(fit.speeds), 0.999))
    width = next(step for step in (0.1, 0.25, 0.5, 1, 2, 5, 10, 1e3) if top / step <= 26)
    edges = np.arange(0, top + 2 * width, width)
    speeds = np.linspace(0, edges[-1], 200)[1:]
    with style.journal_style():
        figure = style.new_figure(style.PAGE_IN, 5.2)
        panels = figure.subplots(4, 6, sharex=True, sharey=True)
        tallest = 0.0
        for hour, (axes, k, c) in enumerate(zip(panels.flat, fit.k, fit.c, strict=True)):
            measured = fit.speeds[hour]
            shares = np.histogram(measured, edges)[0] / (len(measured) * width)
            bars = axes.stairs(shares, edges, fill=True, color="#c4c4c4")
            (line,) = axes.plot(speeds, weibull_min.pdf(speeds, k, scale=c), color=BLUE, lw=1)
            axes.set_title(f"Hour {hour + 1}\nk = {k:.2f}, c = {c:.2f}", fontsize=7)
            tallest = max(tallest, shares.max())
        axes.set(xlim=(0, edges[-1]), ylim=(0, 1.1 * tallest))
        amount_axis(axes.xaxis, "", 3)
        amount_axis(axes.yaxis, "", 4)
        figure.supxlabel("Wind speed (m/s)", fontsize=8)
        figure.supylabel("Density (s/m)", fontsize=8)
        legend_above(figure, [(bars, "measured"), (line, "fitted Weibull")])
        return style.render(figure, kind)
