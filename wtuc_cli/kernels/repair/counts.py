"""Makes strings meet the rules that count their starts, or their units that are on."""

from wtuc_cli.kernels.jit import BitTable, BitTables, Floats, FloatTable, inline, kernel
from wtuc_cli.kernels.repair.spans import span_to_switch
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW


@inline
def _switch(system: System, on: BitTable, row: int, hour: int) -> bool:
    first, last = span_to_switch(system, on, row, hour)
    for other in range(first, last):
        on[row, other] ^= 1
    return last > hour


@inline
def _meet_on(
    system: System, weights: Floats, limit: float, given: BitTable, on: BitTable, hour: int
) -> None:
    """Switches that the repair made to the `given` string are undone before new ones are made."""
    excess = -limit
    for row in range(len(on)):
        excess += weights[row] * on[row, hour]
    for anew in range(2):
        for rank in range(2 * system.units):  # starts, cheapest first; then stops, dearest first
            if excess <= ROUNDING_MW:
                return
            stops = rank >= system.units
            row = system.priority[system.units - 1 - rank if stops else rank]
            helps = on[row, hour] == stops and (weights[row] > 0 if stops else weights[row] < 0)
            if helps and (anew or given[row, hour] != on[row, hour]):
                excess -= abs(weights[row]) * _switch(system, on, row, hour)


@inline
def _meet_starts(system: System, weights: Floats, limit: float, on: BitTable, hour: int) -> None:
    """The cheapest units start an hour earlier."""
    excess = -limit
    for row in range(system.units):
        excess += weights[row] * (on[row, hour] > on[row, hour - 1])
    for row in system.priority:
        if excess > ROUNDING_MW and weights[row] > 0 and on[row, hour] > on[row, hour - 1]:
            excess -= weights[row] * _switch(system, on, row, hour - 1)


@kernel
def meet_counts(
    system: System,
    on_weights: FloatTable,
    start_weights: FloatTable,
    limits: FloatTable,
    given: BitTables,
    repaired: BitTables,
) -> None:
    """Bring each sum down to `limits[sum, hour]`. Its weights are by sum and row."""
    for index in range(len(repaired)):
        on = repaired[index]
        for sum_ in range(len(limits)):
            for hour in range(on.shape[1]):
                _meet_on(system, on_weights[sum_], limits[sum_, hour], given[index], on, hour)
            for hour in range(on.shape[1] - 1, 0, -1):
                _meet_starts(system, start_weights[sum_], limits[sum_, hour], on, hour)
