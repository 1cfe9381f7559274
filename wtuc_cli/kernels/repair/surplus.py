"""Mends an hour whose committed units cannot come down to its load."""

from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints, step
from wtuc_cli.kernels.limits import output_range
from wtuc_cli.kernels.repair.spans import fits, flip_span, span_to_switch
from wtuc_cli.kernels.repair.tally import Tally, floor_mw
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW


@step
def shed_surplus(
    system: System,
    tally: Tally,
    on: BitTable,
    order: Ints,
    mw: FloatTable,
    hour: int,
    surplus_mw: float,
) -> int:
    """Stop farms; else units that the reserve can spare; else swap units for others.

    Return the first hour whose dispatch changes, or the horizon's length.
    """
    changed = on.shape[1]
    for row in range(system.units, len(on)):
        if surplus_mw > ROUNDING_MW and on[row, hour]:
            changed = flip_span(system, tally, on, row, hour, hour + 1)
            surplus_mw -= floor_mw(system, row, hour)
    for swapping in range(2):
        for rank in range(len(order) - 1, -1, -1):
            row = order[rank]
            if surplus_mw <= ROUNDING_MW or not on[row, hour]:
                continue
            first, last = span_to_switch(system, on, row, hour)
            least_mw = output_range(system.rows[row], on[row], mw[row], hour)[0]
            spare = True
            for other in range(first, last):
                spare &= tally.spare_mw[other] >= system.rows[row].capacity_mw - ROUNDING_MW
            if last > hour and least_mw > 0 and (spare or swapping):
                changed = min(changed, flip_span(system, tally, on, row, first, last))
                room_mw = tally.room_mw[hour]
                edge = int(system.deliverable)  # a start or a stop also holds back reserve
                for other in range(max(0, first - edge), min(on.shape[1], last + edge)):
                    changed = min(changed, _replace(system, tally, on, order, row, other))
                surplus_mw -= least_mw - (room_mw - tally.room_mw[hour])
    return changed


@step
def _replace(
    system: System, tally: Tally, on: BitTable, order: Ints, stopped: int, hour: int
) -> int:
    """Restore the hour's reserve, if possible with other units whose minimum output fits."""
    changed = on.shape[1]
    for any_unit in range(2):
        for row in order:
            if tally.spare_mw[hour] >= -ROUNDING_MW:
                return changed
            if on[row, hour]:
                continue
            first, last = span_to_switch(system, on, row, hour)
            suits = row != stopped and fits(system, tally, row, first, last)
            if last > hour and (suits or any_unit):
                changed = min(changed, flip_span(system, tally, on, row, first, last))
    return changed
