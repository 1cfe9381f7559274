"""One evaluation: repair a string, dispatch its hours in turn, and mend those that fail."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.dispatch import Market
from wtuc_cli.kernels.draws import scramble
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats, FloatTable, Ints, inline, large_kernel
from wtuc_cli.kernels.look_ahead import Outlook, dispatch_hour
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.repair.policy import draw_order
from wtuc_cli.kernels.repair.shortfall import cover_shortfall
from wtuc_cli.kernels.repair.surplus import shed_surplus
from wtuc_cli.kernels.repair.workspace import Workspace, price_by_merit, repair, total_cost
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW


@by_reference
class Mender(NamedTuple):
    market: Market
    outlook: Outlook
    mends: Ints  # by hour: the tries so far
    mw: FloatTable
    memo_mw: FloatTable  # [slot, unit], beside the workspace's memo
    seen_h: int  # the later hours whose bits bear on an hour's dispatch
    by_merit: bool  # an hour's cost can be found without its outputs


def new_mender(system: System, work: Workspace, market: Market, outlook: Outlook) -> Mender:
    hours = len(system.load_mw)
    return Mender(
        market=market,
        outlook=outlook,
        mends=np.zeros(hours, np.int64),
        mw=np.zeros((system.units, hours)),
        memo_mw=np.zeros((len(work.memo), system.units if system.ramps else 0)),
        seen_h=outlook.hours + int(system.rows["descent_h"][work.open_rows].max()),
        by_merit=not (system.ramps or system.renewable_max_mw.any() or market.added_prices.any()),
    )


@inline
def _price_hour(system: System, work: Workspace, mender: Mender, on: BitTable, hour: int) -> None:
    """Fill `work.hours[hour]`. With ramps, its key also covers the outputs of the hour before."""
    keys, mw, memo_mw = work.tally.keys, mender.mw, mender.memo_mw
    key = keys[hour]
    if system.ramps and hour > 0:
        key += work.hours[hour - 1].output_key
    for later in range(hour + 1, min(len(keys), hour + 1 + mender.seen_h)):
        key = scramble(key) + keys[later]
    slot = key & np.uint64(len(work.memo) - 1)
    known = work.memo[slot]
    if known.key == key:
        for row in range(memo_mw.shape[1]):
            mw[row, hour] = memo_mw[slot, row]
    else:
        known.key = key
        known.cost, missing_mw, short_mw = dispatch_hour(
            system, mender.market, mender.outlook, on, mw, hour
        )
        known.missing_mw = missing_mw + short_mw * (missing_mw >= -ROUNDING_MW)
        output_key = scramble(keys[hour])
        for row in range(memo_mw.shape[1]):
            memo_mw[slot, row] = output_mw = mw[row, hour]
            output_key += scramble(np.float64(output_mw).view(np.uint64) ^ system.rows[row].key)
        known.output_key = output_key
    work.hours[hour] = known


@inline
def _dispatch_and_mend(system: System, work: Workspace, mender: Mender, on: BitTable) -> None:
    mends, tally, order = mender.mends, work.tally, work.order.rows
    for hour in range(len(mends)):
        mends[hour] = 0
    hour = 0
    while hour < len(mends):
        if mender.by_merit:
            price_by_merit(system, work, on, hour)
        else:
            _price_hour(system, work, mender, on, hour)
        missing_mw, changed = work.hours[hour].missing_mw, len(mends)
        if abs(missing_mw) > ROUNDING_MW and mends[hour] < work.policy.mends_per_hour:
            if mends[hour]:  # the last order failed here
                draw_order(work.policy, work.order, work.stream)
            mends[hour] += 1
            if missing_mw > 0:
                changed = cover_shortfall(system, tally, on, order, mender.mw, hour, missing_mw)
            else:
                changed = shed_surplus(system, tally, on, order, mender.mw, hour, -missing_mw)
        if changed < len(mends):
            changed = max(0, changed - mender.outlook.hours)
        hour = min(changed, hour + 1)


@large_kernel
def evaluate(
    system: System, work: Workspace, mender: Mender, commitments: BitTables, costs: Floats
) -> None:
    """Repair each in place and write its ranked cost."""
    for index in range(len(commitments)):
        on = commitments[index]
        repair(system, work, on)
        _dispatch_and_mend(system, work, mender, on)
        costs[index] = total_cost(system, work, on)
