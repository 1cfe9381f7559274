"""Where does the network bind, and what does that cost?"""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from wtuc_cli.model.flows import BINDING_MW, NO_OUTAGE
from wtuc_cli.model.renewable import WIND
from wtuc_cli.report.analysis.sweeps import point_of
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.columns import ENERGY, WHOLE, Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.hours import Hours
from wtuc_cli.report.figures.rows import MOST_ROWS, Bars
from wtuc_cli.report.figures.style import BLUE, INK, ORANGE, SKY, Layer, line, solid
from wtuc_cli.report.operation.best import Best
from wtuc_cli.report.sections.schedules import CURTAILED, over_hours
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Table
from wtuc_cli.report.wording import listed, sentences, whole_dollars
from wtuc_cli.results import layout
from wtuc_cli.text import counted

_INTACT = "none"
_COLUMNS = {
    "limit_mw": Column("Limit (MW)", ENERGY),
    "hours": Column("Hours at the limit", WHOLE),
    "overload_mwh": Column("Overload (MWh)", ENERGY),
}


def where_it_binds(evidence: Evidence, studies: Sequence[Study]) -> list[Section]:
    """Of the first problem on a network. The detail of a problem has its own."""
    shown = (evidence.shown_best(case) for case in evidence.cases if case.problem.network)
    if (best := next(filter(None, shown), None)) is None:
        return []
    section = on_network(evidence, best)
    section.answer = sentences(*map(_congestion, studies), section.answer)
    return [section]


def on_network(evidence: Evidence, best: Best) -> Section:
    stem, binding = evidence.case_stems[best.case], _binding(best)
    where = f"{best.title}: {best.case.label}"
    opening = f'The best schedule for "{best.case.label}" loads'
    section = Section("Where does the network bind?", f"{opening} no line to its limit.")
    if len(binding):
        first, count = binding.iloc[0], binding["branch"].nunique()
        outage = "" if first["outage"] == _INTACT else f" against the loss of {first['outage']}"
        which = ", most often" if count > 1 else ":"
        section.answer = (
            f"{opening} {counted(count, 'line')} to the limit{which} "
            f"{first['branch']}{outage} ({counted(int(first['hours']), 'hour')})."
        )
        note = "In each hour, a branch counts under the outage that loads it most."
        caption = f"Branches and links at their limits in {where}"
        section.tables.append(Table(f"binding_{stem}", caption, binding, note, 1, _COLUMNS))
    with evidence.damage.noted("Its bus prices are not shown."):
        section.charts += _bus_prices(best, f"bus_prices_{stem}")
    section.charts += _wind_by_bus(best, f"wind_by_bus_{stem}", where)
    return section


def _congestion(study: Study) -> str | None:
    """From each two points that differ in one key, and of which only one has a network."""
    told = []
    for free, bound in permutations(study.points, 2):
        shared = [key for key in study.keys if point_of(free)[key] == point_of(bound)[key]]
        is_pair = bound.problem.network and not free.problem.network
        is_alike = study.basis(free) and study.basis(free) == study.basis(bound)
        if is_pair and is_alike and len(shared) == len(study.keys) - 1:
            cost, base = study.cost(bound) - study.cost(free), study.cost(free)
            share = f" ({100 * cost / abs(base):.2f}%)" if base else ""
            where = f" with {study.sweep.label(free, shared)}" if shared else ""
            told.append(f"{whole_dollars(cost, study.margin(free, bound))}{share}{where}")
    basis = ", in the mean of the replay," if study.is_replayed else ""
    return f"Congestion costs{basis} {listed(told)}." if told else None


def _binding(best: Best) -> pd.DataFrame:
    """A row for each branch and outage, and for each link, with the most hours first."""
    network, flows, rows = best.problem.network, best.verdict.flows, []
    assert network and flows
    for row, hour in np.argwhere(flows.excess_mw >= -BINDING_MW):
        branch, lost = network.branches[row], flows.outage[row, hour]
        case = (_INTACT, branch.limit_mw)
        if lost != NO_OUTAGE:
            case = network.branches[lost].name, branch.emergency_mw
        overload_mw = excess if (excess := flows.excess_mw[row, hour]) > BINDING_MW else 0.0
        rows.append((branch.name, branch.from_bus, branch.to_bus, *case, 1, overload_mw))
    link_mw = () if best.schedule.link_mw is None else np.abs(best.schedule.link_mw)
    for link, mw in zip(network.links, link_mw, strict=False):
        if hours := int((mw >= link.limit_mw - BINDING_MW).sum()):
            rows.append((link.name, link.from_bus, link.to_bus, _INTACT, link.limit_mw, hours, 0.0))
    names = ["branch", "from_bus", "to_bus", "outage", "limit_mw"]
    frame = pd.DataFrame(rows, columns=[*names, "hours", "overload_mwh"])
    frame = frame.groupby(names, sort=False, as_index=False).sum()
    frame = frame if frame["overload_mwh"].any() else frame.drop(columns="overload_mwh")
    return frame.sort_values("hours", ascending=False, kind="stable", ignore_index=True)


def _bus_prices(best: Best, name: str) -> Iterator[Chart]:
    if best.prices and (by_bus := best.result.stored.detail(layout.BUS_PRICES)):
        prices = np.array(list(by_bus.values()))
        hourly = {"highest": prices.max(0), "mean": best.prices[0], "lowest": prices.min(0)}
        lines = [
            Layer("highest", "highest", line(ORANGE)),
            Layer("mean", "mean by load", line(INK, ":")),
            Layer("lowest", "lowest", line(BLUE, "--")),
        ]
        plot = Hours("Bus price ($/MWh)", lines)
        yield over_hours(best, name, "The spread of the buses' prices", hourly, plot)


def _wind_by_bus(best: Best, name: str, where: str) -> Iterator[Chart]:
    buses = [own.bus for plants in (best.problem.farms, best.problem.renewables) for own in plants]
    used_mwh, curtailed_mwh = (own.sum(axis=1) for own in best.free_mw)
    columns = {"used_mwh": used_mwh, "curtailed_mwh": curtailed_mwh}
    frame = pd.DataFrame({"bus": buses, **columns})
    frame = frame[[kind == WIND for kind in best.free_kinds]] if buses else frame
    if len(frame):
        data = frame.groupby("bus").sum().nlargest(MOST_ROWS, "curtailed_mwh").reset_index()
        layers = [Layer("used_mwh", "used", solid(SKY)), CURTAILED._replace(key="curtailed_mwh")]
        caption = f"Wind at each bus in {where}. The buses that curtail most come first."
        yield Chart(name, caption, data, Bars("Wind energy (MWh)", layers))
