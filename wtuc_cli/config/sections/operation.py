"""How a system is operated: its reserve, holds, fast starts and penalties, and `emissions`."""

from dataclasses import replace
from functools import partial

from wtuc_cli.config.fields import Price, Section
from wtuc_cli.config.mistakes import at, raise_any, under
from wtuc_cli.config.names import matching
from wtuc_cli.config.problem_source import MOST_NAMED, Input, Part, ProblemSource, in_mw
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.holds import Holds, read_holds
from wtuc_cli.inputs.writers import holds_csv
from wtuc_cli.model.holds import hold_conflicts
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import counted, first_few


class EmissionsSection(Section):
    price: Price = 0.0


def with_reserve(source: ProblemSource, cache: ReadCache, scenarios: object) -> ProblemSource:
    """The problem has these rules already. Here, with its plants known, they are put into words."""
    problem, share = source.problem, source.system.forecast_reserve
    amounts = [f"{100 * problem.reserve:.6g}%"] if problem.reserve else []
    if any(problem.reserve_mw):
        amounts.append(f"up to {in_mw(max(problem.reserve_mw))}")
    if share and not scenarios:
        amounts.append(f"{100 * share:.6g}% of the wind forecast")
    if not amounts and not scenarios and any(farm.reserve_fraction for farm in problem.farms):
        amounts.append("for the wind alone")
    credits = {each.capacity_credit for each in problem.renewables}
    credits |= {1} if scenarios and problem.farms else set()  # in an outcome, a farm is a renewable
    reserve = f"reserve {' plus '.join(amounts)}"
    if problem.reserve_rule == "deliverable":
        reserve = f"deliverable {reserve}"
        if credits - {1}:
            cache.note("capacity_credit has no effect, as renewables hold no deliverable reserve")
    elif any(credits):
        reserve += f" (renewables count as reserve{'' if credits == {1} else ' in part'})"
    phrases = [reserve if amounts else "no reserve", "ramps on" if problem.ramps else "ramps off"]
    if problem.hot_start == "from_shutdown":
        phrases.append("hot starts counted from the shut-down")
    return source.adding(Part(phrases=phrases))


def add_forecast_reserve(source: ProblemSource) -> ProblemSource:
    share, problem = source.system.forecast_reserve, source.problem
    if share and (problem.farms or any(each.uncertain for each in problem.renewables)):
        return with_forecast_reserve(source)
    if share and not source.idle_farms:
        fault = "is a share of the uncertain wind, and there is none"
        remedy = "add a farm under wind, or name a renewable under uncertainty"
        raise InputError(at(("system", "forecast_reserve"), f"{fault}; {remedy}"))
    return source


def with_forecast_reserve(source: ProblemSource) -> ProblemSource:
    share = source.system.forecast_reserve
    return source.adding(Part({"system.forecast_reserve": share}), forecast_reserve=share)


def add_holds(source: ProblemSource, cache: ReadCache) -> ProblemSource:
    """Read and check the table of held units. A case may hold units too."""
    table, units = source.system.held, source.problem.units
    if table:
        holds = cache.read(read_holds, table, tuple(source.unit_rows), source.problem.hours)
        units = held_units(source, holds)
    if not any(unit.held for unit in units):
        if table:
            cache.note(f"{table.file}: no unit is held in any hour")
        return source
    conflicts = hold_conflicts(replace(source.problem, units=units))
    raise_any([at(("system", "held"), conflict) for conflict in conflicts])
    return with_holds(source, units)


def with_holds(source: ProblemSource, units: tuple[Unit, ...]) -> ProblemSource:
    """Give the problem these units, of which some are held."""
    lines = []
    for state, is_on in (("on", True), ("off", False)):
        counts = {unit.name: sum(on == is_on for _, on in unit.held) for unit in units}
        if held := [f"{name} ({counted(n, 'hour')})" for name, n in counts.items() if n]:
            lines.append(f"Held {state}: {first_few(held, MOST_NAMED)}")
    part = Part(
        {"system.held": Input("held.csv", partial(holds_csv, units, source.problem.hours))},
        [counted(sum(bool(unit.held) for unit in units), "held unit")],
        lines,
    )
    return source.adding(part, units=units)


def held_units(source: ProblemSource, holds: Holds) -> tuple[Unit, ...]:
    """Return the problem's units with these holds added."""
    rows, problem = source.unit_rows, source.problem
    # In the order of `rows`, a copy's own column comes after that for all the copies, and wins.
    held = [dict(unit.held) for unit in problem.units]
    for name in filter(holds.__contains__, rows):
        for row in rows[name]:
            held[row] |= {hour: on for hour, on in holds[name].items() if hour < problem.hours}
    return tuple(
        replace(unit, held=tuple(sorted(states.items())))
        for unit, states in zip(problem.units, held, strict=True)
    )


def with_fast_start_units(source: ProblemSource) -> ProblemSource:
    """Units that are not named are fast for the operator alone, and never in a two-stage plan."""
    patterns, units, rows = source.system.fast_start, source.problem.units, source.unit_rows
    if patterns is None and source.untimed:
        line = "Fast start: replays and rolling runs on a history will ask for system.fast_start"
        return source.adding(Part(lines=[line]))
    if patterns is None:
        names = [unit.name for unit in units if max(unit.min_up_h, unit.min_down_h) <= 1]
        line = f"Fast start, in replays and rolling runs: {first_few(names, MOST_NAMED)}"
        part = Part(lines=[line] if names else [])
    else:
        with under("system", "fast_start"):
            named = [name for pattern in patterns for name in matching(pattern, rows, "unit")]
        fast = {row for name in named for row in rows[name]}
        units = tuple(replace(unit, fast_start=row in fast) for row, unit in enumerate(units))
        names = [unit.name for unit in units if unit.fast_start]
        part = Part(
            {"system.fast_start": list(patterns)},
            phrases=[counted(len(names), "fast-start unit")] if names else [],
            lines=[f"Fast start: {first_few(names, MOST_NAMED) or 'none'}"],
        )
    return replace(source.adding(part, units=units), fast_starts=frozenset(names))


def require_fast_starts(source: ProblemSource) -> None:
    """Ask which units the operator may start, if the table's minimum times cannot tell."""
    if source.system.fast_start is None and source.untimed:
        raise InputError(
            f"the units table gives no minimum times for {first_few(source.untimed, MOST_NAMED)}, "
            "so it is not known which units the operator may start at once. Add "
            '--set "system.fast_start=[NAME, NAME]" with their names, or '
            '--set "system.fast_start=[]" if there are none'
        )


def add_penalties(source: ProblemSource) -> ProblemSource:
    """The config's prices replace those of a case."""
    given = source.system.penalties.model_dump(exclude_none=True)
    penalties = replace(source.problem.penalties, **given)
    unserved, reserve = penalties.unserved, penalties.reserve or 0
    if unserved is not None and unserved < reserve:
        fault = f"unserved, {unserved:g} $/MWh, is under reserve, {reserve:g}"
        remedy = "load would be shed to hold reserve; give unserved at least the price of reserve"
        raise InputError(at(("system", "penalties"), f"{fault}, so {remedy}"))
    return with_penalties(source, penalties)


def with_penalties(source: ProblemSource, penalties: Penalties) -> ProblemSource:
    prices = {key: float(price) for key, price in vars(penalties).items() if price is not None}
    if not prices:
        return source
    listed = ", ".join(f"{key} {price:,.10g}" for key, price in prices.items())
    part = Part({"system.penalties": prices}, phrases=[f"penalties ({listed} $/MWh)"])
    return source.adding(part, penalties=penalties)


def add_emissions(source: ProblemSource, section: EmissionsSection | None) -> ProblemSource:
    if section is None:
        return source
    units = source.problem.units
    if not any(rate for unit in units for name, rate in vars(unit).items() if "emission" in name):
        fault = (
            "no unit emits anything; give the units table a column such as emission_linear "
            "(t/MWh), or emission_per_fuel (t/MBtu) where costs are stated in fuel"
        )
        raise InputError(at(("emissions",), fault))
    return with_emission_price(source, section.price)


def with_emission_price(source: ProblemSource, price: float) -> ProblemSource:
    phrase = f"emissions at {price:,.10g} $/t" if price else "emissions counted"
    part = Part({"emissions": {"price": price}}, phrases=[phrase])
    return source.adding(part, emission_price=price)
