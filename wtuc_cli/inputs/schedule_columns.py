"""The columns of a schedule's table, which its writer and its readers share."""

from collections.abc import Container, Mapping

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.names import CHARGE_SUFFIX, ON_SUFFIX
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule, completed

Columns = Mapping[str, NDArray[np.float64]]


def optional_headings(problem: Problem) -> dict[str, list[str]]:
    """The headings of each table of a `Schedule` that a file may leave out."""
    links, buses = (problem.network.links, problem.network.buses) if problem.network else ((), ())
    return {
        "renewable_mw": [each.name for each in problem.renewables],
        "discharge_mw": [store.name for store in problem.stores],
        "charge_mw": [store.name + CHARGE_SUFFIX for store in problem.stores],
        "link_mw": [link.name for link in links],
        "unserved_mw": [f"{bus}_unserved" for bus in buses],
        "surplus_mw": [f"{bus}_surplus" for bus in buses],
    }


def output_columns(problem: Problem, schedule: Schedule) -> dict[str, NDArray[np.float64]]:
    """MW by heading. A bus has a column only if it sheds load or takes surplus."""
    schedule, headings = completed(problem, schedule), optional_headings(problem)
    columns = dict(zip(problem.names, schedule.mw, strict=True))
    for tables in (["renewable_mw"], ["discharge_mw", "charge_mw"], ["link_mw"]):
        for row in range(len(headings[tables[0]])):
            columns |= {headings[table][row]: getattr(schedule, table)[row] for table in tables}
    for table in ("unserved_mw", "surplus_mw") if problem.network else ():
        by_bus = zip(headings[table], getattr(schedule, table), strict=True)
        columns |= {heading: mw for heading, mw in by_bus if mw.any()}
    return columns


def required_columns(problem: Problem, present: Container[str]) -> list[str]:
    """Renewables, stores and links each have all of their columns or none."""
    headings = optional_headings(problem)
    stores = headings["discharge_mw"] + headings["charge_mw"]
    groups = [headings["renewable_mw"], stores, headings["link_mw"]]
    groups += [[name] for name in headings["unserved_mw"] + headings["surplus_mw"]]
    begun = (group for group in groups if any(name in present for name in group))
    return [*problem.names, *(name for group in begun for name in group)]


def schedule_of(problem: Problem, columns: Columns) -> Schedule:
    """`columns` has the `required_columns`, and any `_on` columns."""
    mw = np.array([columns[name] for name in problem.names])
    on = np.array([columns.get(name + ON_SUFFIX, columns[name]) != 0 for name in problem.names])
    others = {
        table: np.array([columns.get(name, np.zeros(problem.hours)) for name in names])
        for table, names in optional_headings(problem).items()
        if any(name in columns for name in names)
    }
    return Schedule(on, mw, **others)


def schedule_or_commitment(problem: Problem, columns: Columns) -> Schedule | Commitment:
    """Without any `_on` column, zeros and ones are a commitment."""
    schedule = schedule_of(problem, columns)
    stated = any(name + ON_SUFFIX in columns for name in problem.names)
    return schedule.on if not stated and np.isin(schedule.mw, (0, 1)).all() else schedule
