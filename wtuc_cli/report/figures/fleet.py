"""The load against the capacity, and the merit order: a misread table is plain to see in both."""

import numpy as np

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.figures import style
from wtuc_cli.report.figures.axes import amount_axis, legend_above
from wtuc_cli.report.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PALE


def fleet_picture(problem: Problem, kind: str) -> bytes:
    load_mw, edges = np.array(problem.load_mw), np.arange(problem.hours + 1) + 0.5
    free = [np.array(each.max_mw) for each in problem.renewables]
    free += [farm.scheduled_mw() for farm in problem.farms]
    net_mw = load_mw - np.sum(free, axis=0)
    capacity_mw = np.full(problem.hours, float(sum(unit.p_max_mw for unit in problem.units)))
    for unit in problem.units:
        capacity_mw[[hour for hour, is_on in unit.held if not is_on]] -= unit.p_max_mw
    required_mw = np.array([problem.required_capacity_mw(hour) for hour in range(problem.hours)])
    curves = [("thermal capacity", capacity_mw, INK, "--"), ("load", load_mw, BLUE, "-")]
    curves += [("load and reserve", required_mw, ORANGE, ":")] * bool((required_mw > load_mw).any())
    curves += [("load less wind and renewables", net_mw, GREEN, "-.")] * bool(free)
    price = problem.emission_price or 0.0
    costs, sizes_mw = np.transpose(
        sorted(
            ((u.fuel_cost(u.p_max_mw) + price * u.tonnes(u.p_max_mw)) / u.p_max_mw, u.p_max_mw)
            for u in problem.units
        )
    )
    with style.journal_style():
        figure = style.new_figure(style.PAGE_IN, 2.7)
        hours, order = figure.subplots(1, 2)
        entries = [
            (hours.stairs(mw, edges, baseline=None, color=color, linestyle=dashes, lw=1.2), label)
            for label, mw, color, dashes in curves
        ]
        hours.set(title="Load and capacity", xlim=edges[[0, -1]], ylim=(min(0, net_mw.min()), None))
        ends_mw = np.r_[0, sizes_mw.cumsum()]
        order.stairs(costs, ends_mw, fill=True, facecolor=PALE, edgecolor=GREY, linewidth=1)
        span = order.axvspan(max(0, net_mw.min()), max(0, net_mw.max()), color=GREEN, alpha=0.2)
        order.set(title="Merit order", xlim=(0, None))
        amount_axis(hours.xaxis, "Hour", whole=True)
        amount_axis(hours.yaxis, "MW")
        amount_axis(order.xaxis, "Capacity (MW)")
        amount_axis(order.yaxis, "$/MWh at full output")
        legend_above(figure, [*entries, (span, "range left to the units")])
        return style.render(figure, kind)
