"""Coordinate descent: one unit after another gets its best plan beside all the others."""

import numpy as np

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints, kernel, step
from wtuc_cli.kernels.system import OFF, FloatTables, System
from wtuc_cli.kernels.two_stage.market import HourlyMarket, HourPrices, clear, make_cut
from wtuc_cli.kernels.two_stage.stages import (
    StageSpace,
    add_stage,
    best_plan,
    is_possible,
    list_stages,
)


@step
def _hour_cost(
    system: System, market: HourlyMarket, hour: int, supply: Floats, prices: HourPrices, cut: Floats
) -> float:
    clear(system, market, hour, supply, prices)
    make_cut(system, market, hour, prices, cut)
    cost = 0.0
    for index in range(len(cut)):
        cost += cut[index] * supply[index]
    return cost


@kernel
def replan_in_turn(
    system: System,
    market: HourlyMarket,
    space: StageSpace,
    earned: FloatTables,
    held: BitTable,
    rows: Ints,
    plans: BitTable,
    supply: FloatTable,
    prices: HourPrices,
    cut: Floats,
) -> None:
    """`supply` is that of all the `plans`, and both change. The last two are scratch space."""
    hours = len(supply)
    for row in rows:
        unit = system.rows[row]
        for hour in range(hours):
            own = supply[hour]
            add_stage(system, market, (row, hour, np.int64(plans[row, hour])), -1.0, own)
            without = _hour_cost(system, market, hour, own, prices, cut)
            count = list_stages(unit, hour, hours, space.possible) * (held[row, hour] != OFF)
            for stage in space.possible[:count]:
                add_stage(system, market, (row, hour, stage), 1.0, own)
                value = _hour_cost(system, market, hour, own, prices, cut) - without
                add_stage(system, market, (row, hour, stage), -1.0, own)
                space.values[hour, stage] = (
                    value if is_possible(system, unit, hour, stage) else np.inf
                )
        best_plan(system, space, earned, row, held[row], plans[row])
        for hour in range(hours):
            add_stage(system, market, (row, hour, np.int64(plans[row, hour])), 1.0, supply[hour])
