"""One schedule: the paper's Tables II and III and its Figure 5, the dispatch and the prices."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib import colormaps
from numpy.typing import ArrayLike

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.traces import Array
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.columns import MW, Column
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.diagrams import NAMED_UNITS, CommitmentGrid
from wtuc_cli.report.figures.hours import Hours, Panel
from wtuc_cli.report.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    Layer,
    hatched,
    solid,
)
from wtuc_cli.report.operation.best import OTHER_RENEWABLES, SHORTFALLS, THERMAL, Best
from wtuc_cli.report.operation.time_steps import TimeSteps
from wtuc_cli.report.table import Table
from wtuc_cli.text import dollars

_MOST_CELLS = 20_000
_MOST_BANDS = 10
_SPIKE = 5  # a price this many times the 90th percentile leaves the axis
_POWER = "Power (MW)"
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
_LOAD = Layer("load_mw", "load", {"color": INK, "linewidth": 0.7})


def shown_best(evidence: Evidence, case: Case) -> Best | None:
    """The best of the searches, or else the solver's."""
    found = (evidence.bests.get(own) for own in (case.best_search, case.best_solve) if own)
    return next(filter(None, found), None)


def kind_layers(kinds: Iterable[str], unit: str) -> list[Layer]:
    """The usual kinds of plant have the same colour in every report."""
    spare = dict(zip(sorted({*kinds} - {*_KIND_COLOURS}), cycle(_SPARE_COLOURS), strict=False))
    return [Layer(f"energy_{k}_{unit}", k, solid((_KIND_COLOURS | spare)[k])) for k in kinds]


def charts(best: Best, stem: str) -> Iterator[Chart]:
    yield _capacity(best, stem)
    yield dispatch(best, stem)
    if best.problem.renewables or best.nonzero("discarded"):
        panel = Panel(_POWER, [Layer("renewable_mw", "used", solid(SKY)), CURTAILED])
        mw = {f"{name}_mw": best.mw[name] for name in ("renewable", "renewable_curtailed")}
        yield over_hours(best, f"curtailment_{stem}", "Farms and renewables", mw, [panel])
    yield _commitment(best, stem)
    if best.prices:
        yield _prices(best, best.prices, stem)


def over_hours(
    best: Best,
    name: str,
    what: str,
    hourly: Mapping[str, ArrayLike],
    panels: list[Panel],
    more: str = "",
) -> Chart:
    time = TimeSteps.to_draw(best.problem.hours)
    data = pd.DataFrame(
        {time.unit: time.numbers} | {k: time.means(own) for k, own in hourly.items()}
    )
    caption = f"{what} in {best.title}: {best.case.label}.{more}{time.note}"
    return Chart(name, caption, data, Hours(time, panels))


def _capacity(best: Best, stem: str) -> Chart:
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
        Layer("capacity_mw", "committed capacity", {"color": BLUE, "linewidth": 1.2}),
        Layer("required_mw", "load + reserve", {"color": ORANGE, "linestyle": (0, (2, 1))}),
    ]
    mw = {"load_mw": best.mw["load"], "capacity_mw": committed_mw, "required_mw": required_mw}
    panel = Panel(_POWER, [Layer("load_mw", "load", solid("#d0d0d0"))], lines)
    has_others = problem.renewables or problem.stores or best.scenarios
    more = " It includes what renewables and stores count for." * bool(has_others)
    return over_hours(best, f"capacity_{stem}", "Committed capacity", mw, [panel], more)


def dispatch(best: Best, stem: str) -> Chart:
    """By kind of plant. Units that have no kind are stacked one by one, or in bands."""
    by_kind = {kind: own for kind, own in best.mw_by_kind.items() if own.any()}
    mw, areas, more = {}, [], ""
    if not any(unit.kind for unit in best.problem.units) and by_kind.pop(THERMAL, None) is not None:
        used, more = (
            [row for row in best.merit_order if best.schedule.mw[row].any()],
            " Units are stacked by full-load cost.",
        )
        bands = np.array_split(np.arange(len(used)), min(_MOST_BANDS, len(used)))
        # Lightness rises steadily with cost, so the order survives a print in grey.
        shades = colormaps["viridis"](np.linspace(0.05, 0.97, len(bands)))
        for band, shade in zip(bands, shades, strict=True):
            first, last = band[0] + 1, band[-1] + 1
            name = f"units {first}\N{EN DASH}{last}" if last > first else f"unit {first}"
            name = best.problem.names[used[band[0]]] if len(used) <= _MOST_BANDS else name
            mw[f"output_{name}_mw"] = best.schedule.mw[np.array(used)[band]].sum(axis=0)
            areas.append(Layer(f"output_{name}_mw", name, solid(shade)))
    mw |= {f"energy_{kind}_mw": own for kind, own in by_kind.items()}
    areas += kind_layers(by_kind, "mw")
    for key, name, _ in _FLOWS:
        mw[key] = best.mw[key.removesuffix("_mw")] * (-1 if name in ("charge", "surplus") else 1)
    panels = [Panel(_POWER, [*areas, *_FLOWS], [_LOAD], 2.1)]
    if best.problem.stores and best.nonzero("charge", "discharge"):
        mw["level_mwh"] = best.level_mwh
        level = Layer("level_mwh", "", {"color": PINK, "linewidth": 1.2})
        panels.append(Panel("Stored (MWh)", lines=[level], height_in=0.85))
    if best.nonzero("reserve_short"):
        mw["reserve_short_mw"] = best.mw["reserve_short"]
        short = Layer("reserve_short_mw", "missing reserve", {"color": GREY, "linewidth": 1.2})
        panels.append(Panel("Short (MW)", lines=[short], height_in=0.85))
    mw["load_mw"] = best.mw["load"]
    return over_hours(best, f"dispatch_{stem}", "Dispatch", mw, panels, more)


def _commitment(best: Best, stem: str) -> Chart:
    problem, on = best.problem, best.schedule.on
    rows = best.merit_order + list(range(len(problem.units), len(problem.names)))
    caption = (
        f"Commitment in {best.title}: {best.case.label}. Units are in order of full-load cost."
    )
    if len(rows) > NAMED_UNITS and (switching := [row for row in rows if np.ptp(on[row] * 1)]):
        rows, caption = switching, f"{caption} Those that never start or stop are left out."
    time = TimeSteps.to_draw(problem.hours)
    index = pd.Index(time.numbers, name=time.unit)
    data = pd.DataFrame(time.means(on[rows]).T, index, [problem.names[row] for row in rows])
    return Chart(f"commitment_{stem}", caption + time.note, data, CommitmentGrid(time))


def _prices(best: Best, prices: tuple[Array, Array], stem: str) -> Chart:
    lines = [Layer("energy_price", "energy", {"color": BLUE, "linewidth": 1.2})]
    if prices[1].any():
        lines.append(Layer("reserve_price", "reserve", {"color": ORANGE, "linestyle": "--"}))
    limits, more = price_limits(TimeSteps.to_draw(best.problem.hours).means(prices).ravel())
    hourly = dict(zip(("energy_price", "reserve_price"), prices, strict=True))
    panel = Panel("Price ($/MWh)", lines=lines, limits=limits)
    what = "Prices, with the commitment held,"
    return over_hours(best, f"prices_{stem}", what, hourly, [panel], more)


def price_limits(prices: Array) -> tuple[tuple[float, float] | None, str]:
    """A penalty's price in one hour would flatten all others. Gives the axis, and a sentence."""
    usual = np.quantile(np.abs(prices[prices != 0]), 0.9) if prices.any() else 0
    if not (is_spike := np.abs(prices) > _SPIKE * usual).any():
        return None, ""
    limits = 1.2 * min(prices[~is_spike].min(), 0), 1.2 * max(prices[~is_spike].max(), usual)
    return limits, f" Spikes, as far as {dollars(max(prices, key=abs))}/MWh, leave the axis."


def _totals_mw(best: Best) -> dict[str, Array]:
    """By the keys of a table, those totals that the schedule has beside its units and farms."""
    farms, mw = len(best.problem.farms), {}
    if best.problem.renewables:
        used_mw, unused_mw = (own[farms:].sum(axis=0) for own in best.free_mw)
        mw = {"renewables_mw": used_mw, "curtailed_mw": unused_mw}
    names = ["discharge", "charge"] * bool(best.problem.stores) + best.nonzero(*SHORTFALLS)
    return mw | {f"{name}_mw": best.mw[name] for name in names}


def _heading(key: str) -> str:
    name = key.removesuffix("_mw")
    return SHORTFALLS.get(name, name).capitalize()


def schedule_table(best: Best, name: str) -> Iterator[Table]:
    if best.schedule.mw.size > _MOST_CELLS:
        return
    units, totals = dict(zip(best.problem.names, best.schedule.mw, strict=True)), _totals_mw(best)
    hours = {"hour": range(1, best.problem.hours + 1)}
    frame = pd.DataFrame(hours | units | totals | {"cost": best.verdict.costs.hourly})
    columns = {key: Column(key if key in units else _heading(key), MW) for key in units | totals}
    is_idle = (best.schedule.on & (best.schedule.mw == 0)).any()
    note = (
        f"0 means that the unit is off{', or on with no output' if is_idle else ''}. The cost of "
        "an hour includes its start-ups, shut-downs and any expected wind cost."
    )
    yield Table(name, f"Output in MW of {best.title}: {best.case.label}", frame, note, 1, columns)
