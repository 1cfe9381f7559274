"""The highest of some linear functions of a commitment's hours on and starts."""

from typing import NamedTuple

from wtuc_cli.kernels.jit import Bits, BitTable, BitTables, Floats, FloatTable, inline, kernel
from wtuc_cli.kernels.references import by_reference


@by_reference
class CutTable(NamedTuple):
    """Strings of one search differ in few bits, so each cut is valued from a reference string."""

    on_slopes: FloatTable  # [cell, cut]; a row's hours are neighbouring cells
    start_slopes: FloatTable
    was_on: Bits  # by row, before the first hour
    reference: BitTable
    at_reference: Floats  # by cut
    values: Floats  # scratch, by cut


@inline
def _add(values: Floats, slopes: Floats, times: int, count: int) -> None:
    for cut in range(count):
        values[cut] += times * slopes[cut]


@kernel
def cut_bounds(cuts: CutTable, count: int, commitments: BitTables, bounds: Floats) -> None:
    """Write the highest value that the first `count` cuts give each commitment."""
    rows, hours = cuts.reference.shape
    values = cuts.values
    for index in range(len(commitments)):
        for cut in range(count):
            values[cut] = cuts.at_reference[cut]
        for row in range(rows):
            before = reference_before = cuts.was_on[row] > 0
            for hour in range(hours):
                now = commitments[index, row, hour] > 0
                reference_now = cuts.reference[row, hour] > 0
                starts = now and not before
                if now != reference_now:
                    _add(values, cuts.on_slopes[row * hours + hour], 1 if now else -1, count)
                if starts != (reference_now and not reference_before):
                    _add(values, cuts.start_slopes[row * hours + hour], 1 if starts else -1, count)
                before, reference_before = now, reference_now
        highest = -1e300
        for cut in range(count):
            highest = max(highest, values[cut])
        bounds[index] = highest
