"""One schedule: the paper's Tables II and III and its Figure 5, and the dispatch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib import colormaps
from numpy.typing import ArrayLike

from wtuc_cli.report.chart import Chart
from wtuc_cli.report.columns import MW, Column
from wtuc_cli.report.figures.hours import Hours
from wtuc_cli.report.figures.style import (
    BLUE,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    Layer,
    hatched,
    line,
    solid,
)
from wtuc_cli.report.operation.best import OTHER_RENEWABLES, SHORTFALLS, THERMAL, Best
from wtuc_cli.report.table import Table

_MOST_CELLS = 20_000
_MOST_NAMED_UNITS = 10
_WEEK_H = 168
_MOST_DRAWN_H = 5 * _WEEK_H  # more hours than these are not told apart across a page
_KIND_COLOURS = {
    **{THERMAL: "#8c8c8c", "coal": "#4d4d4d", "gas": "#e69f00", "ng": "#e69f00", "oil": "#8c510a"},
    **{"nuclear": "#7b3294", "wind": SKY, "solar": "#f0e442", "sun": "#f0e442", "hydro": BLUE},
    OTHER_RENEWABLES: "#a6dba0",
}
_SPARE_COLOURS = ("#009e73", "#d55e00", "#c2a5cf", "#bf812d", "#35978f", "#f4a582", "#bababa")
CURTAILED = Layer("renewable_curtailed_mw", "curtailed", hatched(ORANGE, "x"))
_FLOWS = (
    Layer("discharge_mw", "discharge", solid(PINK)),
    Layer("unserved_mw", "unserved", solid(RED)),
    CURTAILED,
    Layer("charge_mw", "charge", hatched(PINK, "|")),
    Layer("surplus_mw", "surplus", hatched(RED, "\\")),
)


def kind_layers(kinds: Iterable[str], unit: str) -> list[Layer]:
    """The usual kinds of plant have the same colour in every report."""
    spare = dict(zip(sorted({*kinds} - {*_KIND_COLOURS}), cycle(_SPARE_COLOURS), strict=False))
    return [Layer(f"energy_{k}_{unit}", k, solid((_KIND_COLOURS | spare)[k])) for k in kinds]


def over_hours(
    best: Best, name: str, what: str, hourly: Mapping[str, ArrayLike], plot: Hours
) -> Chart:
    data, hours = pd.DataFrame(hourly), np.arange(best.problem.hours)
    caption = f"{what} in {best.title}: {best.case.label}."
    steps = pd.Index(1 + hours, name="hour")
    if len(hours) > _MOST_DRAWN_H:
        steps = pd.Index(1 + hours // _WEEK_H, name="week")
        caption += " Each step is the mean of a week."
    return Chart(name, caption, data.groupby(steps).mean().reset_index(), plot)


def capacity(best: Best, stem: str) -> Chart:
    problem, on, units = best.problem, best.schedule.on, len(best.problem.units)
    committed_mw = np.array([unit.p_max_mw for unit in problem.units]) @ on[:units]
    committed_mw = committed_mw + best.mw["discharge"] - best.mw["charge"]
    for_wind_mw = np.array([farm.reserve_mw for farm in problem.farms]) @ on[units:]
    if problem.reserve_rule == "deliverable":
        committed_mw += best.mw["renewable"]
    else:
        committed_mw += sum(r.capacity_credit * np.array(r.max_mw) for r in problem.renewables)
        if best.scenarios:  # `on_forecast` takes the farms' power off the reserve
            for_wind_mw = best.schedule.mw[units:].sum(axis=0)
            committed_mw += for_wind_mw
    required_mw = for_wind_mw + [problem.required_capacity_mw(h) for h in range(problem.hours)]
    lines = [
        Layer("capacity_mw", "committed capacity", line(BLUE)),
        Layer("required_mw", "load + reserve", line(ORANGE, "--")),
    ]
    mw = {"load_mw": best.mw["load"], "capacity_mw": committed_mw, "required_mw": required_mw}
    what = "Committed capacity"
    if problem.renewables or problem.stores or best.scenarios:
        what += ", with what renewables and stores count for,"
    plot = Hours("Power (MW)", lines, [Layer("load_mw", "load", solid("#d0d0d0"))])
    return over_hours(best, f"capacity_{stem}", what, mw, plot)


def dispatch(best: Best, stem: str) -> Chart:
    """By kind of plant. Units that no kinds tell apart are stacked in merit order."""
    by_kind, mw, areas = dict(best.mw_by_kind), {}, []
    kinds = {unit.kind.casefold() or THERMAL for unit in best.problem.units}
    if len(kinds) == 1 and not kinds & {*best.free_kinds}:
        by_kind.pop(kinds.pop())
        groups = _unit_groups(best)
        # Lightness rises steadily with cost, so the order survives a print in grey.
        # The scale stops short of yellow, which is the sun's.
        shades = colormaps["viridis"](np.linspace(0.05, 0.85, len(groups)))
        for (name, rows), shade in zip(groups.items(), shades, strict=True):
            mw[key := f"output_{name}_mw"] = best.schedule.mw[rows].sum(axis=0)
            areas.append(Layer(key, name, solid(shade)))
    mw |= {f"energy_{kind}_mw": own for kind, own in by_kind.items()}
    for key, name, _ in _FLOWS:
        mw[key] = best.mw[key.removesuffix("_mw")] * (-1 if name in ("charge", "surplus") else 1)
    areas += [*kind_layers(by_kind, "mw"), *_FLOWS]
    plot = Hours("Power (MW)", [Layer("load_mw", "load", line(INK))], areas)
    return over_hours(best, f"dispatch_{stem}", "Dispatch", mw | {"load_mw": best.mw["load"]}, plot)


def _unit_groups(best: Best) -> dict[str, list[int]]:
    """A few named groups of rows, in merit order: single units, copies, or runs of neighbours."""
    units, rows = best.problem.units, best.merit_order
    if len(rows) > _MOST_NAMED_UNITS:
        rows = [row for row in rows if best.schedule.mw[row].any()]
    if len(rows) <= _MOST_NAMED_UNITS:
        return {units[row].name: [row] for row in rows}
    copies = defaultdict(list)
    for row in rows:
        unit = units[row]
        copies[unit.p_min_mw, unit.p_max_mw, unit.fuel_cost(unit.p_max_mw)].append(row)
    alike, groups = list(copies.values()), {}
    for places in np.array_split(range(len(alike)), min(len(alike), _MOST_NAMED_UNITS)):
        members = [row for place in places for row in alike[place]]
        name, last = units[members[0]].name, units[members[-1]].name
        if len(places) > 1:
            name += f" to {last} ({len(members)} units)"
        elif len(members) > 1:
            name += f" and {len(members) - 1} like it"
        groups[name] = members
    return groups


def schedule_table(best: Best, name: str) -> Iterator[Table]:
    problem, totals = best.problem, {}
    if best.schedule.mw.size > _MOST_CELLS:
        return
    if problem.renewables:
        used_mw, unused_mw = (own[len(problem.farms) :].sum(axis=0) for own in best.free_mw)
        totals = {"renewables": used_mw, "curtailed": unused_mw}
    totals |= {k: best.mw[k] for k in ("discharge", "charge", *SHORTFALLS) if best.mw[k].any()}
    mw = dict(zip(problem.names, best.schedule.mw, strict=True))
    columns = {key: Column(key, MW) for key in mw}
    for key, own in totals.items():
        heading = f"{key}_mw"
        while heading in mw:  # a unit may have any name
            heading = f"total_{heading}"
        mw[heading] = own
        columns[heading] = Column(SHORTFALLS.get(key, key).capitalize(), MW)
    hours = range(1, problem.hours + 1)
    frame = pd.DataFrame({"hour": hours, **mw, "cost": best.verdict.costs.hourly})
    note = "The cost of an hour includes its start-ups, shut-downs and any expected wind cost."
    yield Table(name, f"Output in MW of {best.title}: {best.case.label}", frame, note, 1, columns)
