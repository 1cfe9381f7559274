import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from tests.support import general_problem
from wtuc_cli.kernels.linking import KernelCompiler
from wtuc_cli.kernels.repair.decommit import stop_saving
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.schedule import Schedule


@njit(pipeline_class=KernelCompiler)
def first_units_saving(tiers, rows, on, prices, first, last):
    return stop_saving(tiers, rows[0], on, prices, first, last)


@given(st.integers(0, 10**6), st.integers(0, 9), st.integers(1, 10))
def test_where_energy_is_free_a_stop_saves_what_the_checker_says(seed, first, length):
    problem, last = general_problem(seed, units=1, hours=10, farms=0), min(10, first + length)
    running = np.random.default_rng(seed).random((1, 10)) < 0.4
    running[0, first:last] = True
    stopped = running.copy()
    stopped[0, first:last] = False
    before, after = (
        check(problem, Schedule(on, on * problem.units[0].p_min_mw)).cost
        for on in (running, stopped)
    )
    system, bits = pack(problem), running[0].astype(np.uint8)
    saving = first_units_saving(system.tiers, system.rows, bits, np.zeros(10), first, last)
    assert saving == pytest.approx(before - after, abs=1e-6)
