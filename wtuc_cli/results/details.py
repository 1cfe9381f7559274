"""The tables beside a best schedule: its prices, shortfalls, tonnes, flows and rules."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wtuc_cli.inputs.stored import stored_schedule
from wtuc_cli.inputs.writers import csv_text, hourly_csv
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.flows import branch_flows
from wtuc_cli.model.network import Network
from wtuc_cli.model.pricing import Account, Shortfalls, tonnes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import on_forecast
from wtuc_cli.model.schedule import Schedule, completed
from wtuc_cli.results import layout
from wtuc_cli.results.records import best_record, read_records

if TYPE_CHECKING:
    from wtuc_cli.solver.prices import Prices

Columns = dict[str, list[float]]

RULE_COLUMNS = ("rule", "first_hour", "value", "limit", "shadow_price")

# Under a limit on the seconds of a search, pricing gets this much more.
_PRICING_SHARE, _LEAST_PRICING_SECONDS = 0.1, 1.0
_PRICED_CELLS_A_SECOND = 60_000  # at best; a programme cannot be stopped while it is being built


def priced_files(problem: Problem, schedule: Schedule, prices: "Prices") -> dict[str, str]:
    """The text of each of `layout.PRICED` that the problem has; none if a price is not known."""
    if not np.isfinite(prices.hourly).all():
        return {}
    files = {layout.PRICES: hourly_csv(price_columns(prices))}
    if problem.network:
        files[layout.BUS_PRICES] = hourly_csv(bus_price_columns(problem, prices))
        if prices.lines is not None and (lines := _limited_lines(problem.network, prices.lines)):
            files[layout.BRANCH_PRICES] = hourly_csv(lines)
    if problem.rules:
        values = Account(problem, schedule).rule_values(STRICT_TOLERANCE_MW)
        rows: list[list[str | float]] = [
            [each.rule, each.period.first + 1, *_rounded([each.value, each.limit, price])]
            for each, price in zip(values, np.concatenate(prices.rules), strict=True)
        ]
        files[layout.RULES] = csv_text(RULE_COLUMNS, rows)
    return files


def price_columns(prices: "Prices") -> Columns:
    energy, reserve = prices.hourly
    return {"energy_price": _rounded(energy), "reserve_price": _rounded(reserve)}


def bus_price_columns(problem: Problem, prices: "Prices") -> Columns:
    if not problem.network or prices.buses is None:
        return {}
    return dict(zip(problem.network.buses, map(_rounded, prices.buses), strict=True))


def flow_columns(problem: Problem, schedule: Schedule) -> Columns:
    """Of the branches and links that have a limit."""
    schedule, network = completed(problem, schedule), problem.network
    assert network and schedule.link_mw is not None
    return _limited_lines(network, [*branch_flows(problem, schedule).mw, *schedule.link_mw])


def _limited_lines(network: Network, table: Iterable[ArrayLike]) -> Columns:
    """Of a row for each branch and then each link, those of the lines that have a limit."""
    lines = zip(network.lines, table, strict=True)
    return {line.name: _rounded(row) for line, row in lines if line.is_limited}


def shortfall_columns(shortfalls: Shortfalls) -> Columns:
    return {
        "unserved_mw": _rounded(shortfalls.unserved_mw),
        "surplus_mw": _rounded(shortfalls.surplus_mw),
        "reserve_short_mw": _rounded(shortfalls.reserve_mw),
    }


def tonne_columns(problem: Problem, schedule: Schedule) -> Columns:
    emitted = zip(problem.units, tonnes(problem, schedule), strict=True)
    return {unit.name: _rounded(row) for unit, row in emitted}


def _rounded(values: ArrayLike) -> list[float]:
    return (np.round(np.asarray(values), 6) + 0.0).tolist()


def write_details(
    folder: Path,
    problem: Problem,
    search_seconds: float | None,
    warn: Callable[[str], None],
    *,
    is_rolling: bool = False,
) -> None:
    """Write those that are missing. Prices that cannot be had lose no run."""
    problem, best = on_forecast(problem), folder / layout.BEST_SCHEDULE
    if not best.exists() or (folder / layout.PRICES).exists():  # that one is written last
        return
    schedule = stored_schedule(best, problem)
    for name, columns in _checkers_tables(problem, schedule):
        layout.write_whole(folder / name, hourly_csv(columns))
    try:
        files = (
            _kept_with_the_run(folder)
            if is_rolling
            else _priced_in_time(problem, schedule, search_seconds)
        )
        cause = "it has no dispatch" if search_seconds is None else "the time limit leaves no time"
    except MemoryError:
        files, cause = {}, "memory ran out"
    if not files:
        remedy = "`wtuc check --prices FILE` prices a schedule"
        warn(f"{folder}: {layout.PRICES} is not written ({cause}); {remedy}")
    for name in sorted(files, key=lambda name: name == layout.PRICES):
        layout.write_whole(folder / name, files[name])


def _checkers_tables(problem: Problem, schedule: Schedule) -> Iterator[tuple[str, Columns]]:
    if problem.penalties:
        verdict = check(problem, schedule, STRICT_TOLERANCE_MW)
        yield layout.SHORTFALLS, shortfall_columns(verdict.shortfalls)
    if problem.emission_price is not None:
        yield layout.EMISSIONS, tonne_columns(problem, schedule)
    if problem.network and (flows := flow_columns(problem, schedule)):
        yield layout.FLOWS, flows


def _kept_with_the_run(folder: Path) -> dict[str, str]:
    """A rolling run has the prices of the dispatch that was kept."""
    best = best_record(read_records(folder)[0].values())
    paths = {name: layout.run_path(folder, best.run, name) for name in layout.PRICED if best}
    return {name: path.read_text("utf-8") for name, path in paths.items() if path.exists()}


def _priced_in_time(
    problem: Problem, schedule: Schedule, search_seconds: float | None
) -> dict[str, str]:
    from wtuc_cli.solver.prices import dispatch_prices, prepare_pricing  # these need HiGHS

    seconds = math.inf if search_seconds is None else _PRICING_SHARE * search_seconds
    seconds = max(seconds, _LEAST_PRICING_SECONDS)
    if math.prod(problem.shape) > _PRICED_CELLS_A_SECOND * seconds:
        return {}
    prepare_pricing(problem)
    deadline = time.monotonic() + seconds
    prices = dispatch_prices(problem, schedule, lambda: time.monotonic() > deadline)
    return priced_files(problem, schedule, prices)
