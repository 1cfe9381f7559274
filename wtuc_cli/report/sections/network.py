"""Where does the network bind, and what does that cost?"""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from wtuc_cli.model.renewable import WIND
from wtuc_cli.report.analysis.sweeps import point_of
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.columns import ENERGY, MONEY, WHOLE, Column
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.hours import Hours
from wtuc_cli.report.figures.rows import MOST_ROWS, Bars
from wtuc_cli.report.figures.style import BLUE, INK, ORANGE, SKY, Layer, line, solid
from wtuc_cli.report.operation.best import Best
from wtuc_cli.report.operation.binding import INTACT, Binding, binding_lines
from wtuc_cli.report.operation.means import why_no_verdict
from wtuc_cli.report.sections.schedules import CURTAILED, over_hours
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Table
from wtuc_cli.report.wording import listed, sentences, share_in_brackets, whole_dollars
from wtuc_cli.results import layout
from wtuc_cli.text import counted, dollars

_COLUMNS = {
    "limit_mw": Column("Limit (MW)", ENERGY),
    "hours": Column("Hours", WHOLE),
    "saving_per_mw": Column("Saving from 1 MW more ($)", MONEY),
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
    stem, where = evidence.case_stems[best.case], f"{best.title}: {best.case.label}"
    section = Section("Where does the network bind?")
    with evidence.damage.noted("The lines that bind are not shown."):
        binding = binding_lines(best)
        section.answer = _which_bind(best.result.name, binding)
        if len(binding.table):
            section.tables.append(_table(binding, f"binding_{stem}", where))
    with evidence.damage.noted("Its bus prices are not shown."):
        section.charts += _bus_prices(best, f"bus_prices_{stem}")
    section.charts += _wind_by_bus(best, f"wind_by_bus_{stem}", where)
    return section


def _which_bind(experiment: str, binding: Binding) -> str:
    opening, table = f"In the best schedule of {experiment},", binding.table
    if table.empty:
        return f"{opening} no line binds: with its commitment held, more capacity saves nothing."
    first, count = table.iloc[0], table["branch"].nunique()
    line = first["branch"]
    if first["outage"] != INTACT:
        line += f" against the loss of {first['outage']}"
    line += f" ({counted(int(first['hours']), 'hour')})"
    if not binding.is_priced:
        which = f"{count:,} lines are full, most often" if count > 1 else "1 line is full:"
        unknown = f"Its folder has no {layout.BRANCH_PRICES}, which would tell what that costs."
        return f"{opening} {which} {line}. {unknown}"
    which = f"{count:,} lines bind, above all" if count > 1 else "1 line binds:"
    saving = table["saving_per_mw"][table["branch"] == first["branch"]].sum()
    return f"{opening} {which} {line}. One more MW on it would save {dollars(saving)}."


def _table(binding: Binding, name: str, where: str) -> Table:
    caption = f"Branches and links that {'bind' if binding.is_priced else 'are full'} in {where}"
    note = "In each hour, a branch counts under the outage that loads it most."
    if binding.is_priced:
        note += " A line binds where it has a price. The saving is the sum of its prices."
    return Table(name, caption, binding.table, note, 1, _COLUMNS)


def _congestion(study: Study) -> str | None:
    """From each two points that differ in one key, and of which only one has a network."""
    told, samples = [], []
    for free, bound in permutations(study.points, 2):
        shared = [key for key in study.keys if point_of(free)[key] == point_of(bound)[key]]
        is_pair = bound.problem.network and not free.problem.network
        is_alike = study.basis(free) and study.kind(free) == study.kind(bound)
        if is_pair and is_alike and len(shared) == len(study.keys) - 1:
            cost, sample = study.cost(bound) - study.cost(free), study.sampled_saving(free, bound)
            text = whole_dollars(cost, sample.margin if sample else None)
            text += share_in_brackets(cost, study.cost(free))
            text += f" with {study.sweep.label(free, shared)}" if shared else ""
            told.append((round(cost), text))
            samples.append(sample)
    if not told:
        return None
    told.sort(key=lambda each: each[0], reverse=True)
    basis = ", in the mean of the replay," if study.is_replayed else ""
    amounts = listed([text for _, text in told])
    return sentences(f"Congestion costs{basis} {amounts}.", why_no_verdict(samples))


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
