"""The branches and links that bind in a schedule."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wtuc_cli.model.flows import BINDING_MW, NO_OUTAGE
from wtuc_cli.model.network import Branch, Network
from wtuc_cli.model.schedule import completed
from wtuc_cli.report.analysis.statistics import Array
from wtuc_cli.report.operation.best import Best
from wtuc_cli.results import layout
from wtuc_cli.results.manifest import damaged

INTACT = "none"  # the outage of a line that binds with every branch in service
_LEAST_PRICE = 0.002  # in $/MWh; a rolling run's prices are rounded to 0.001
_LINE_KEYS = ["branch", "from_bus", "to_bus", "outage", "limit_mw"]


class Binding(NamedTuple):
    table: pd.DataFrame  # a row for each line and outage, the dearest or the most frequent first
    is_priced: bool  # if not, the lines are only known to be at their limits


def binding_lines(best: Best) -> Binding:
    """The lines that have a price. For a folder without those prices, the lines that may bind."""
    network, flows = best.problem.network, best.verdict.flows
    assert network and flows
    prices = _stored_table(best, layout.BRANCH_PRICES, _limited_names(network))
    if prices is None:
        binds = _may_bind(best, network)
    else:
        prices = _for_every_line(network, prices)
        binds = prices > _LEAST_PRICE
    rows, lines = [], network.lines
    link_mw = completed(best.problem, best.schedule).link_mw
    assert link_mw is not None
    for row, hour in np.argwhere(binds):
        line = lines[row]
        outage, limit_mw, overload_mw = INTACT, line.limit_mw, 0.0
        if isinstance(line, Branch):
            if (lost := flows.outage[row, hour]) != NO_OUTAGE:
                outage, limit_mw = network.branches[lost].name, line.emergency_mw
            if flows.excess_mw[row, hour] > BINDING_MW:
                overload_mw = flows.excess_mw[row, hour]
        elif link_mw[row - len(network.branches), hour] <= line.least_mw + BINDING_MW:
            limit_mw = abs(line.least_mw)
        price = 0.0 if prices is None else prices[row, hour]
        rows.append(
            (line.name, line.from_bus, line.to_bus, outage, limit_mw, 1, price, overload_mw)
        )
    frame = pd.DataFrame(rows, columns=[*_LINE_KEYS, "hours", "saving_per_mw", "overload_mwh"])
    frame = frame.groupby(_LINE_KEYS, sort=False, as_index=False).sum()
    frame = frame.sort_values(["saving_per_mw", "hours"], ascending=False, ignore_index=True)
    empty = [key for key in ("saving_per_mw", "overload_mwh") if not frame[key].any()]
    return Binding(frame.drop(columns=empty), prices is not None)


def _limited_names(network: Network) -> list[str]:
    return [line.name for line in network.lines if line.is_limited]


def _for_every_line(network: Network, of_limited: Array) -> Array:
    table = np.zeros((len(network.lines), of_limited.shape[1]))
    table[[line.is_limited for line in network.lines]] = of_limited
    return table


def _stored_table(best: Best, file: str, names: list[str]) -> Array | None:
    """A row for each of these columns of the file, if the folder has it."""
    stored = best.result.stored
    if not (columns := stored.detail(file, names)):
        return None
    table = np.array([columns[name] for name in names])
    if table.shape != (len(names), best.problem.hours):
        raise damaged(stored.folder, f"{file} does not have a row for each hour")
    return table


def _may_bind(best: Best, network: Network) -> NDArray[np.bool_]:
    """By line and hour: whether it is at its limit, and the buses' prices do not rule it out.

    No branch binds while all buses have one price, and no link while its two ends have.
    """
    flows, link_mw = best.verdict.flows, completed(best.problem, best.schedule).link_mw
    assert flows and link_mw is not None
    least_mw = np.array([link.least_mw for link in network.links])[:, None]
    most_mw = np.array([link.limit_mw for link in network.links])[:, None]
    branches = flows.excess_mw >= -BINDING_MW
    links = (link_mw <= least_mw + BINDING_MW) | (link_mw >= most_mw - BINDING_MW)
    if (prices := _stored_table(best, layout.BUS_PRICES, list(network.buses))) is not None:
        branches &= np.ptp(prices, axis=0) > _LEAST_PRICE
        for is_full, link in zip(links, network.links, strict=True):
            start, end = (prices[network.bus_index[bus]] for bus in (link.from_bus, link.to_bus))
            is_full &= np.abs(end - start) > _LEAST_PRICE
    return np.vstack([branches, links])
