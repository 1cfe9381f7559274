from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.problem import Problem

Commitment = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Schedule:
    """Who is on and at what output. `on` and `mw` have the shape `Problem.shape`.

    `renewable_mw` has a row for each renewable. If it is None, the renewables give what the load
    leaves, as far as they can. `charge_mw` and `discharge_mw` have a row for each store, which
    is idle if they are None. On a network, `link_mw` has a row for each link, and `unserved_mw`
    and `surplus_mw` have one for each bus; None stands for 0. Without a network these three are
    None, and the balance tells what is shed.
    """

    on: Commitment
    mw: NDArray[np.float64]
    renewable_mw: NDArray[np.float64] | None = None
    charge_mw: NDArray[np.float64] | None = None
    discharge_mw: NDArray[np.float64] | None = None
    link_mw: NDArray[np.float64] | None = None
    unserved_mw: NDArray[np.float64] | None = None
    surplus_mw: NDArray[np.float64] | None = None


def completed(problem: Problem, schedule: Schedule) -> Schedule:
    """The schedule with every table that the problem has, each of the right shape."""
    if not schedule.on.shape == schedule.mw.shape == problem.shape:
        raise ValueError(f"the schedule's shape is {schedule.mw.shape}, not {problem.shape}")
    rows = dict.fromkeys(("charge_mw", "discharge_mw"), len(problem.stores))
    if network := problem.network:
        rows |= dict.fromkeys(("unserved_mw", "surplus_mw"), len(network.buses))
        rows["link_mw"] = len(network.links)
    shapes = {name: (count, problem.hours) for name, count in rows.items()}
    idle: dict[str, Any] = {
        name: np.zeros(shapes[name]) for name in rows if getattr(schedule, name) is None
    }
    for name, shape in (shapes | {"renewable_mw": problem.renewable_max_mw.shape}).items():
        if (table := getattr(schedule, name)) is not None and table.shape != shape:
            raise ValueError(f"the shape of the schedule's {name} is {table.shape}, not {shape}")
    return replace(schedule, renewable_mw=renewable_outputs(problem, schedule), **idle)


def store_flows(
    problem: Problem, schedule: Schedule
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The MW charged and the MW discharged, each by store and hour."""
    idle_mw = np.zeros((len(problem.stores), problem.hours))
    charge_mw, discharge_mw = schedule.charge_mw, schedule.discharge_mw
    return (
        idle_mw if charge_mw is None else charge_mw,
        idle_mw if discharge_mw is None else discharge_mw,
    )


def stores_output_mw(problem: Problem, schedule: Schedule) -> NDArray[np.float64]:
    """By hour: the discharge of all stores, less their charge."""
    charge_mw, discharge_mw = store_flows(problem, schedule)
    return (discharge_mw - charge_mw).sum(axis=0)


def renewable_outputs(problem: Problem, schedule: Schedule) -> NDArray[np.float64]:
    """MW by renewable and hour. Unless stated, each gives the same share of its range."""
    if schedule.renewable_mw is not None:
        return schedule.renewable_mw
    min_mw = problem.renewable_min_mw
    range_mw = problem.renewable_max_mw - min_mw
    wanted_mw = np.array(problem.load_mw) - schedule.mw.sum(axis=0) - min_mw.sum(axis=0)
    wanted_mw -= stores_output_mw(problem, schedule) + _shed_mw(problem, schedule)
    total_mw = range_mw.sum(axis=0)
    share = np.divide(wanted_mw, total_mw, out=np.zeros(problem.hours), where=total_mw > 0)
    return min_mw + np.clip(share, 0, 1) * range_mw


def _shed_mw(problem: Problem, schedule: Schedule) -> NDArray[np.float64] | float:
    """By hour: the load that must go unserved for a hard capacity rule, whatever the wind."""
    prices = problem.penalties
    if schedule.unserved_mw is not None:
        return schedule.unserved_mw.sum(axis=0)
    if problem.reserve_rule != "capacity" or prices.unserved is None or prices.reserve is not None:
        return 0.0
    sizes_mw = [it.p_max_mw for it in problem.units] + [-it.reserve_mw for it in problem.farms]
    held_mw = np.dot(sizes_mw, schedule.on) + stores_output_mw(problem, schedule)
    held_mw += sum(each.capacity_credit * np.array(each.max_mw) for each in problem.renewables)
    return np.maximum([*map(problem.required_capacity_mw, range(problem.hours))] - held_mw, 0)


def curtailed_mw(problem: Problem, schedule: Schedule) -> NDArray[np.float64]:
    """By hour: what the renewables could have given beyond what they gave."""
    unused_mw = problem.renewable_max_mw - renewable_outputs(problem, schedule)
    return np.maximum(unused_mw, 0).sum(axis=0)
