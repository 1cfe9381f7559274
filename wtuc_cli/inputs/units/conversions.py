"""From a stated unit to one of ours, also by way of a unit's capacity or the price of its fuel."""

import functools
from typing import NamedTuple

from wtuc_cli.inputs.tables.measures import MBTU_IN_MWH, Measure, loose_factor, measure_of
from wtuc_cli.inputs.units.quantities import unit_of

_WITHOUT_DIMENSION = {"a fraction": "pu", "a plain number": "1", "yes or no": "1"}


class Conversion(NamedTuple):
    factor: float = 1.0
    of_capacity: bool = False  # the value is a share of the unit's capacity, or is per MW of it
    is_fuel: bool = False  # the factor gives MBtu, where our unit has dollars


@functools.lru_cache(maxsize=10_000)
def conversion(stated: str, name: str) -> Conversion | None:
    """To the unit of our column; None if the stated one measures something else."""
    unit = unit_of(name)
    have, want = measure_of(stated or "1"), measure_of(_WITHOUT_DIMENSION.get(unit, unit))
    if have is None or want is None or have == Measure():
        return have and Conversion()
    if have == Measure(money=1) and want.money and not want.mbtu:  # it says only that it is money
        return Conversion()
    is_fuel = of_capacity = False
    if want.money and not have.money and not have.tonnes:  # as in MBtu/MWh, or "cost per MW"
        is_fuel = have.mbtu == 1
        have = have._replace(money=1, mbtu=have.mbtu - is_fuel)
    if want.mbtu == -1 and have.mw == have.hours == -1:  # for a MWh of fuel
        have = have._replace(size=have.size / MBTU_IN_MWH, mw=0, hours=0, mbtu=-1)
    if want.mw == 1 and have.share:
        have, of_capacity = have._replace(mw=1, share=0), True
    if unit in ("$", "MBtu") and (have.mw, have.hours) == (-1, 0):
        have, of_capacity = have._replace(mw=0), True
    factor = loose_factor(have, want)
    return None if factor is None else Conversion(float(f"{factor:.15g}"), of_capacity, is_fuel)
