"""Running totals for each hour of a commitment, kept true as single bits change."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.jit import BitTable, Floats, Keys, inline, step
from wtuc_cli.kernels.limits import is_limited, switch_limits_mw
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import Rows, System


@by_reference
class Tally(NamedTuple):
    """No dispatch is feasible in an hour whose `spare_mw` or `room_mw` is negative."""

    spare_mw: Floats  # capacity beyond the reserve requirement
    room_mw: Floats  # load beyond the least that renewables and committed rows give
    keys: Keys  # Zobrist hashes of the committed rows


def new_tally(system: System) -> Tally:
    hours = len(system.load_mw)
    return Tally(np.zeros(hours), np.zeros(hours), np.zeros(hours, np.uint64))


@inline
def floor_mw(system: System, row: int, hour: int) -> float:
    """The least that the row gives while it is on."""
    if row < system.units:
        return system.rows[row].p_min_mw
    return system.wind_mw[row - system.units, hour]


@inline
def capacity_mw(system: System, on: BitTable, row: int, hour: int) -> float:
    """What the row adds to the hour's `spare_mw` while it is on."""
    unit = system.rows[row]
    if not system.deliverable:
        return unit.capacity_mw
    if row < system.units:
        return switch_limits_mw(unit, on[row], hour)[1]
    return unit.capacity_mw + system.wind_mw[row - system.units, hour]


@step
def _withhold(
    rows: Rows, spare_mw: Floats, on: BitTable, row: int, first: int, last: int, sign: int
) -> None:
    """Take from these hours the capacity that the unit's starts and stops hold back."""
    unit = rows[row]
    for hour in range(max(0, first), min(on.shape[1], last)):
        reach_mw = switch_limits_mw(unit, on[row], hour)[1]
        spare_mw[hour] -= sign * on[row, hour] * (unit.p_max_mw - reach_mw)


@step
def recount(system: System, tally: Tally, on: BitTable) -> None:
    hours = on.shape[1]
    for hour in range(hours):
        tally.spare_mw[hour] = -system.required_mw[hour]
        tally.room_mw[hour] = system.load_mw[hour] - system.renewable_min_mw[hour]
        tally.keys[hour] = system.hour_keys[hour]
    for row in range(len(on)):
        unit = system.rows[row]
        rated_mw, p_min_mw, key = unit.capacity_mw, unit.p_min_mw, unit.key
        for hour in range(hours):
            is_on = on[row, hour]
            tally.spare_mw[hour] += is_on * rated_mw
            tally.room_mw[hour] -= is_on * p_min_mw
            tally.keys[hour] += np.uint64(is_on) * key
        if system.deliverable and is_limited(unit):
            _withhold(system.rows, tally.spare_mw, on, row, 0, hours, 1)
    for farm in range(len(system.wind_mw)):
        for hour in range(hours):
            wind_mw = on[system.units + farm, hour] * system.wind_mw[farm, hour]
            tally.room_mw[hour] -= wind_mw
            tally.spare_mw[hour] += system.deliverable * wind_mw


@inline
def flip(system: System, tally: Tally, on: BitTable, row: int, hour: int) -> None:
    unit, change = system.rows[row], 1 - 2 * np.int64(on[row, hour])
    least_mw = floor_mw(system, row, hour)
    if system.deliverable and is_limited(unit):
        _toggle_between_limits(system.rows, tally.spare_mw, on, row, hour)
    else:
        on[row, hour] ^= 1
        if system.deliverable and row >= system.units:
            tally.spare_mw[hour] += change * least_mw
    tally.spare_mw[hour] += change * unit.capacity_mw
    tally.room_mw[hour] -= change * least_mw
    tally.keys[hour] += np.uint64(change) * unit.key


@step
def _toggle_between_limits(rows: Rows, spare_mw: Floats, on: BitTable, row: int, hour: int) -> None:
    _withhold(rows, spare_mw, on, row, hour - 1, hour + 2, -1)
    on[row, hour] ^= 1
    _withhold(rows, spare_mw, on, row, hour - 1, hour + 2, 1)
