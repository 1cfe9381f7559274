import math
from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import announce_compiling, json_output, note, shown_notes
from wtuc_cli.cli.files import require_writable
from wtuc_cli.cli.options import Config, Json, Overrides, finite
from wtuc_cli.errors import InputError


def check(
    config: Config,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A table of MW, or of zeros and ones.")
    ],
    overrides: Overrides = None,
    tolerance: Annotated[
        float, typer.Option(metavar="MW", min=0, callback=finite, help="Allowed in every rule.")
    ] = 0.01,
    prices: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Write each hour's prices here.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check a schedule against every rule, and price it. A commitment is dispatched first."""
    from wtuc_cli.cli.display.verdict import show_verdict, verdict_record
    from wtuc_cli.config.problems import files_named
    from wtuc_cli.inputs.schedules import read_schedule
    from wtuc_cli.inputs.writers import hourly_csv
    from wtuc_cli.model.realisation import on_forecast
    from wtuc_cli.results.configs import load_problem
    from wtuc_cli.results.details import bus_price_columns, price_columns
    from wtuc_cli.results.layout import write_whole
    from wtuc_cli.results.verdicts import as_dispatched, judged

    if prices:
        require_writable([schedule, *files_named(config, overrides or ())], prices=prices)
    with shown_notes() as notes:
        problem = load_problem(config, overrides or (), notes=notes, adequate=False).problem
        if prices and problem.network:
            _require_own_price_columns(problem.network.buses)
        given = read_schedule(schedule, problem, notes=notes)
        dispatched = as_dispatched(problem, given, announce_compiling)
        if dispatched is not given:
            notes.append(f"{schedule}: read as a commitment, and given its cheapest dispatch")
    verdict = judged(problem, dispatched, tolerance)
    with json_output(as_json) as document:
        show_verdict(problem, dispatched, verdict, tolerance)
        document |= verdict_record(problem, dispatched, verdict)
    if prices:
        from wtuc_cli.solver.prices import dispatch_prices

        found = dispatch_prices(on_forecast(problem), dispatched)
        columns = price_columns(found)
        columns |= {f"{bus}_price": it for bus, it in bus_price_columns(problem, found).items()}
        if any(map(math.isnan, columns["energy_price"])):
            note("error: this commitment has no dispatch that keeps the rules, so no prices", "red")
            raise typer.Exit(1)
        prices.parent.mkdir(parents=True, exist_ok=True)
        write_whole(prices, hourly_csv(columns))
        note(f"Wrote {prices}.")
    raise typer.Exit(0 if verdict.feasible else 1)


def _require_own_price_columns(buses: tuple[str, ...]) -> None:
    """Refuse a bus whose column `<bus>_price` would replace one of the system's two."""
    for bus in ("energy", "reserve"):
        if bus in buses:
            raise InputError(
                f"--prices: the bus {bus!r} would share the column {bus}_price with the whole "
                f"system's price of {bus}; give that bus another name"
            )
