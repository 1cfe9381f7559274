"""What the parts that price one run's strings have in common."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from wtuc_cli.algorithms.repair_rule import Repair
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import on_forecast
from wtuc_cli.solver.coupling.coupling import Coupling

if TYPE_CHECKING:
    from wtuc_cli.algorithms.evaluation.guide import Guide
    from wtuc_cli.algorithms.evaluation.programme import KeptProgramme


@dataclass
class RunSetting:
    problem: Problem
    system: System  # the problem as arrays
    coupling: Coupling | None  # its rules and lines
    repair: Repair
    look_ahead_h: int  # how far the hourly dispatch sees
    rng: np.random.Generator
    is_overdue: Callable[[], bool]  # whether even a dispatch must stop
    raise_if_stopped: Callable[[], None]
    borrowed_seconds: float = 0.0  # of work that an earlier run did for this one

    @cached_property
    def guide(self) -> Guide:
        """The Lagrangian relaxation. It is solved once in a process, but counts in every run."""
        from wtuc_cli.algorithms.evaluation.guide import guide_to  # this needs HiGHS

        started = time.perf_counter()
        guide = guide_to(on_forecast(self.problem), self.raise_if_stopped)
        self.borrowed_seconds = max(0.0, guide.seconds - (time.perf_counter() - started))
        return guide

    @cached_property
    def forecast_programme(self) -> KeptProgramme:
        """The problem on its forecast as a linear programme, which gives prices and dispatches.

        Farms get no credit as capacity in it, as a plan for scenarios must survive their lulls.
        """
        from wtuc_cli.algorithms.evaluation.programme import KeptProgramme  # this needs HiGHS

        return KeptProgramme(replace(self.problem, scenarios=None, risk=None), self.is_overdue)
