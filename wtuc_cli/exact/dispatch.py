"""Dispatch of a given commitment."""

import numpy as np

from wtuc_cli.kernels.dispatch import dispatch_hour_by_hour, new_market
from wtuc_cli.kernels.jit import BitTable, FloatTable
from wtuc_cli.kernels.system import System, pack
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule


def dispatch_commitment(problem: Problem, on: Commitment) -> Schedule:
    """The cheapest dispatch of exactly this commitment, or its nearest miss if it has none."""
    if on.shape != problem.shape:
        raise ValueError(f"the commitment's shape is {on.shape}, not {problem.shape}")
    system, bits = pack(problem), np.ascontiguousarray(on != 0, np.uint8)
    return as_schedule(system, bits, cheapest_outputs(system, bits))


def hour_by_hour_outputs(system: System, on: BitTable) -> FloatTable:
    mw = np.zeros((on.shape[1], system.units))
    dispatch_hour_by_hour(system, new_market(system), on, mw)
    return mw


def cheapest_outputs(system: System, on: BitTable) -> FloatTable:
    return hour_by_hour_outputs(system, on)


def as_schedule(system: System, on: BitTable, mw: FloatTable) -> Schedule:
    return Schedule(on.astype(bool), np.vstack([mw.T, system.wind_mw * on[system.units :]]))
