"""Running totals for each hour of a commitment, kept true as single bits change."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.jit import BitTable, Floats, Keys, inline, step
from wtuc_cli.kernels.system import System


class Tally(NamedTuple):
    spare_mw: Floats  # capacity beyond the reserve requirement
    room_mw: Floats  # load beyond wind and the committed minimum outputs
    keys: Keys


def new_tally(system: System) -> Tally:
    hours = len(system.load_mw)
    return Tally(np.zeros(hours), np.zeros(hours), np.zeros(hours, np.uint64))


@inline
def floor_mw(system: System, row: int, hour: int) -> float:
    """The least that the row gives while it is on."""
    if row < system.units:
        return system.rows[row].p_min_mw
    return system.wind_mw[row - system.units, hour]


@step
def recount(system: System, tally: Tally, on: BitTable) -> None:
    hours = on.shape[1]
    for hour in range(hours):
        tally.spare_mw[hour] = -system.required_mw[hour]
        tally.room_mw[hour] = system.load_mw[hour]
        tally.keys[hour] = system.hour_keys[hour]
    for row in range(len(on)):
        unit = system.rows[row]
        capacity_mw, p_min_mw, key = unit.capacity_mw, unit.p_min_mw, unit.key
        for hour in range(hours):
            is_on = on[row, hour]
            tally.spare_mw[hour] += is_on * capacity_mw
            tally.room_mw[hour] -= is_on * p_min_mw
            tally.keys[hour] += np.uint64(is_on) * key
    for farm in range(len(system.wind_mw)):
        for hour in range(hours):
            tally.room_mw[hour] -= on[system.units + farm, hour] * system.wind_mw[farm, hour]


@inline
def flip(system: System, tally: Tally, on: BitTable, row: int, hour: int) -> None:
    change = 1 - 2 * np.int64(on[row, hour])
    on[row, hour] ^= 1
    tally.spare_mw[hour] += change * system.rows[row].capacity_mw
    tally.room_mw[hour] -= change * floor_mw(system, row, hour)
    tally.keys[hour] += np.uint64(change) * system.rows[row].key
