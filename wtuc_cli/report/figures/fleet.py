"""The load against the capacity, and the merit order: a misread table is plain to see in both."""

import numpy as np

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.figures.axes import legend_above, plain_numbers, time_axis
from wtuc_cli.report.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PAGE_IN,
    PALE,
    journal_style,
    new_figure,
    render,
)
from wtuc_cli.report.operation.time_steps import TimeSteps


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
    with journal_style():
        figure = new_figure(PAGE_IN, 2.7)
        hours, order = figure.subplots(1, 2)
        entries = [
            (hours.stairs(mw, edges, baseline=None, color=color, linestyle=dashes, lw=1.2), label)
            for label, mw, color, dashes in curves
        ]
        time_axis(hours, TimeSteps(problem.hours, 1))
        hours.set(title="Load and capacity", ylabel="MW", ylim=(min(0, net_mw.min()), None))
        ends_mw = np.r_[0, sizes_mw.cumsum()]
        order.stairs(costs, ends_mw, fill=True, facecolor=PALE, edgecolor=GREY, linewidth=1)
        span = order.axvspan(max(0, net_mw.min()), max(0, net_mw.max()), color=GREEN, alpha=0.2)
        order.set(title="Merit order", xlabel="Capacity (MW)", ylabel="$/MWh at full output")
        order.set_xlim(left=0)
        for axis in (hours.yaxis, order.xaxis, order.yaxis):
            plain_numbers(axis)
        legend_above(figure, [*entries, (span, "range left to the units")])
        return render(figure, [kind])[kind]
