"""The dispatch of one hour, judged by a linear programme."""

import numpy as np
import pytest

from tests.oracles import scipy_dispatch
from tests.support import general_problem
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs
from wtuc_cli.kernels.system import as_schedule, pack
from wtuc_cli.model.checker import check


def test_one_hour_gets_its_cheapest_dispatch_if_it_has_any():
    compared = 0
    for seed in range(60):
        problem = general_problem(seed, units=8, hours=1, ramps=seed % 4 > 0)
        system, on = pack(problem), np.ones(problem.shape, np.uint8)
        on[:8, 0] = [unit.locked_off_h == 0 for unit in problem.units]
        verdict = check(problem, as_schedule(system, on, hour_by_hour_outputs(system, on)), 1e-6)
        cheapest = scipy_dispatch(problem, on > 0)
        best = cheapest and check(problem, cheapest, 1e-6)
        assert verdict.feasible == bool(best and best.feasible)
        if verdict.feasible:
            assert verdict.cost == pytest.approx(best.cost, abs=0.01)
            compared += 1
    assert compared > 30
