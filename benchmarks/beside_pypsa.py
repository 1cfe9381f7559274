"""`lagrangian` beside PyPSA on HiGHS, on problems that both can state. It needs `pypsa` installed.

Both run on one thread. Our checker prices PyPSA's schedule, to show that the problem is the same.
"""

import math
import os
import time
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from benchmarks.library import case, case_names
from benchmarks.measure import checked_run, heading, row, scratch, seconds_to
from benchmarks.network import cases
from benchmarks.rules import with_emissions, with_rules
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.inputs.ucjl import read_ucjl
from wtuc_cli.model.checker import check
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.unit import Unit

_PEER_SECONDS = float(os.environ.get("PEER_SECONDS", "600"))
_GAP = 0.1 / 100
_COLUMNS = ("case", "lagrangian s", "PyPSA's building s", "HiGHS s", "times as fast")


def with_a_cap(_: int) -> None:
    heading(f"Time to {_GAP:.1%} over lagrangian's last cost, with a cap on tonnes", *_COLUMNS)
    for name in (*case_names("rts_gmlc", 2), *case_names("ferc", 2)):
        problem = _plain(with_emissions(case(name)))
        free = checked_run(problem, Lagrangian(), 1).outcome.schedule
        _race(name, with_rules(problem, free, inertia=False))


def on_a_network(_: int) -> None:
    """PyPSA writes out every outage, which is too large here, and it has no priced overloads."""
    heading(
        f"Time to {_GAP:.1%} over lagrangian's last cost, with hard limits and no outages",
        *_COLUMNS,
    )
    for name in ("case1354pegase/2017-02-01", "case1888rte/2017-02-01"):
        problem = _plain(read_ucjl(cases()[name]))
        assert problem.network
        _race(name, replace(problem, network=replace(problem.network, outages=())))


def _plain(problem: Problem) -> Problem:
    """With straight costs, one start-up cost, and neither ramps nor reserve."""
    units = tuple(_straight(problem, unit) for unit in problem.units if unit.p_max_mw)
    penalties = Penalties(unserved=problem.penalties.unserved)
    rules: dict[str, Any] = {"reserve": 0, "reserve_mw": (), "reserve_rule": "deliverable"}
    return replace(problem, units=units, ramps=False, penalties=penalties, **rules)


def _straight(problem: Problem, unit: Unit) -> Unit:
    low, high = unit.fuel_cost(unit.p_min_mw), unit.fuel_cost(unit.p_max_mw)
    slope = (high - low) / ((unit.p_max_mw - unit.p_min_mw) or 1)
    start_cost = problem.start_cost(unit, unit.min_down_h)
    return replace(
        unit,
        cost_points=(),
        cost_fixed=low - slope * unit.p_min_mw,
        cost_linear=slope,
        start_tiers=(),
        hot_start_cost=start_cost,
        cold_start_cost=start_cost,
        must_run=False,
    )


def _race(name: str, problem: Problem) -> None:
    run = checked_run(problem, Lagrangian(), 1)
    target = run.cost * (1 + _GAP)
    ours, (building, solving) = seconds_to(run.outcome, target), _pypsa_seconds(problem, target)
    over, solving = "over " * math.isinf(solving), min(solving, _PEER_SECONDS)
    ratio = f"{over}{(building + solving) / ours:.0f}"
    row(name, f"{ours:.2f}", f"{building:.1f}", f"{over}{solving:.1f}", ratio)


def _pypsa_seconds(problem: Problem, target: float) -> tuple[float, float]:
    """The model goes through a file, as linopy does not tell of each schedule that is found."""
    grid, highs, reached = _pypsa_network(problem), highspy.Highs(), []
    highs.silent()
    started = time.perf_counter()
    model = grid.optimize.create_model(include_objective_constant=False)
    with scratch() as folder:
        model.to_file(folder / "model.lp", progress=False)
        highs.readModel(str(folder / "model.lp"))
    built = time.perf_counter()

    def note(event: Any) -> None:
        if event.data_out.objective_function_value <= target:
            reached.append(time.perf_counter() - built)

    for option, value in {"threads": 1, "time_limit": _PEER_SECONDS, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    highs.cbMipImprovingSolution.subscribe(note)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(reached)))
    highs.run()
    if reached:
        _require_the_same_cost(problem, model, highs)
    return built - started, min(reached, default=math.inf)


def _pypsa_network(problem: Problem) -> Any:
    import pypsa

    grid, network = pypsa.Network(), problem.network
    grid.set_snapshots(range(problem.hours))
    buses = list(network.buses) if network else ["all"]
    load_mw = problem.bus_load_mw if network else np.array([problem.load_mw])
    grid.add("Bus", buses)
    grid.add("Load", buses, bus=buses, p_set=load_mw.T)
    units, names = problem.units, list(problem.names)
    grid.add("Carrier", names, co2_emissions=[unit.emission_linear for unit in units])
    grid.add(
        "Generator",
        names,
        carrier=names,
        committable=True,
        bus=[unit.bus or "all" for unit in units],
        p_nom=[unit.p_max_mw for unit in units],
        p_min_pu=[unit.p_min_mw / unit.p_max_mw for unit in units],
        marginal_cost=[unit.cost_linear for unit in units],
        stand_by_cost=[unit.cost_fixed for unit in units],
        start_up_cost=[unit.hot_start_cost for unit in units],
        min_up_time=[unit.min_up_h for unit in units],
        min_down_time=[unit.min_down_h for unit in units],
        up_time_before=[max(0, unit.initial_h) for unit in units],
        down_time_before=[max(0, -unit.initial_h) for unit in units],
    )
    if problem.renewables:
        least_mw, most_mw = (
            problem.renewable_min_mw.sum(axis=0),
            problem.renewable_max_mw.sum(axis=0),
        )
        grid.add("Generator", "free", bus="all", p_nom=1, p_min_pu=least_mw, p_max_pu=most_mw)
    for rule in problem.rules:
        assert rule.at_most
        grid.add("GlobalConstraint", rule.name, sense="<=", constant=rule.at_most.values[0])
    if network:
        shed = {"p_nom": 1, "p_max_pu": load_mw.T, "marginal_cost": problem.penalties.unserved}
        grid.add("Generator", [f"{bus} shed" for bus in buses], bus=buses, **shed)
        grid.add(
            "Line",
            [branch.name for branch in network.branches],
            bus0=[branch.from_bus for branch in network.branches],
            bus1=[branch.to_bus for branch in network.branches],
            x=[branch.reactance for branch in network.branches],
            s_nom=[branch.limit_mw for branch in network.branches],
        )
    return grid


def _require_the_same_cost(problem: Problem, model: Any, highs: highspy.Highs) -> None:
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))

    def table(variable: str, names: list[str]) -> np.ndarray:
        labels = model[variable].labels.sel(name=names).transpose("name", ...).to_numpy()
        return np.vectorize(lambda label: values.get(f"x{label}", 0.0))(labels)

    names, buses = list(problem.names), problem.network.buses if problem.network else ()
    shed_mw = table("Generator-p", [f"{bus} shed" for bus in buses]) if buses else None
    on, mw = table("Generator-status", names) > 0.5, table("Generator-p", names)
    verdict = check(problem, Schedule(on, mw, unserved_mw=shed_mw))
    # A schedule that is not proven may pay for starts that it does not make.
    if not verdict.feasible or not 0 <= 1 + 1e-7 - verdict.cost / highs.getObjectiveValue() < _GAP:
        raise RuntimeError(
            f"PyPSA solved another problem: {verdict.cost}, {verdict.violations[:3]}"
        )
