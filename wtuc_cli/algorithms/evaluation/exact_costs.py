"""The true cost of one commitment as it stands: its cheapest dispatch of the whole horizon."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.evaluation.cuts import Cut
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.algorithms.record import PricedSchedule
from wtuc_cli.kernels.jit import BitTable, FloatTable, Kernel
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.dispatch import cheapest_dispatch, dispatch_kernels
from wtuc_cli.solver.incumbent import Incumbent


class Lesson(NamedTuple):
    """What an estimate can learn from one commitment's dispatch."""

    cost: float  # ranked
    cost_in_cuts: float  # the same if it is feasible; cuts put a price on what is hard
    store_mw: NDArray[np.float64]  # [charge or discharge, store, hour]
    cut: Cut | None = None
    priced: PricedSchedule | None = None  # on a forecast, at least if it beats the best


class ExactCost(ABC):
    """`priced` is the truth. A `lesson` may come sooner, from a dispatch nearly as cheap."""

    def __init__(self, setting: RunSetting) -> None:
        self._setting = setting

    @staticmethod
    @abstractmethod
    def kernels(problem: Problem) -> list[Kernel]:
        """Return the kernels that `priced` calls."""

    @abstractmethod
    def priced(self, on: BitTable, on_progress: Callable[[], None] | None = None) -> PricedSchedule:
        """Return the commitment with its ranked cost. `on_progress` may raise to give up."""

    def lesson(self, on: BitTable, best_cost: float) -> Lesson | None:
        """Dispatch a shortlisted commitment. Return None if that was stopped."""
        priced = self.priced(on)
        store_mw = np.array([priced.schedule.charge_mw, priced.schedule.discharge_mw])
        if not self._setting.problem.stores:
            store_mw = np.zeros((2, 0, on.shape[1]))
        return Lesson(priced.cost, priced.cost, store_mw, priced=priced)

    def refined(self, rough: PricedSchedule) -> PricedSchedule:
        """Return the cheapest dispatch of a commitment that has had only a lesson."""
        return rough

    def relaxed_commitment(self) -> FloatTable | None:
        """Return how much of each row is on in each hour of a relaxation, if there is one."""
        return None

    def has_loose_cuts(self) -> bool:
        """Whether a low bound says little of a commitment's cost."""
        return False

    def seconds_after_run(self, on: BitTable) -> float:
        """Return about how long it will take to check a run's result, once the run has ended."""
        return 0.0


class HorizonKernel(ExactCost):
    """For units whose dispatch no line and no rule binds. Stores make it a linear programme."""

    @staticmethod
    def kernels(problem: Problem) -> list[Kernel]:
        return dispatch_kernels(problem)

    def priced(self, on: BitTable, on_progress: Callable[[], None] | None = None) -> PricedSchedule:
        system, coupling = self._setting.system, self._setting.coupling
        outputs = cheapest_dispatch(system, on, self._setting.is_overdue)
        found = Incumbent.priced(system, on, *outputs, coupling=coupling)
        return PricedSchedule(found.cost, found.schedule(system))


class CoupledDispatch(HorizonKernel):
    """A linear programme that also keeps the lines and the rules on output and tonnes."""

    def priced(self, on: BitTable, on_progress: Callable[[], None] | None = None) -> PricedSchedule:
        setting = self._setting
        found = Incumbent.dispatched(setting.system, on, setting.is_overdue, setting.coupling)
        return PricedSchedule(found.cost, found.schedule(setting.system))
