"""What the operator takes an outcome to be, from what it has seen of it so far."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.coupling.coupling import Coupling

_NO_ERROR_MW = 1e-9


class Series(NamedTuple):
    load_mw: NDArray[np.float64]
    min_mw: NDArray[np.float64]  # by renewable and hour
    max_mw: NDArray[np.float64]

    @classmethod
    def of(cls, outcome: Problem) -> Self:
        return cls(
            np.array(outcome.load_mw, float), outcome.renewable_min_mw, outcome.renewable_max_mw
        )


class PackedForecast:
    """From it, an outcome is packed far more quickly than anew."""

    def __init__(self, forecast: Problem) -> None:
        self.system, self.coupling = pack_coupled(forecast)
        self._reserve = forecast.reserve
        credits = [
            1 if self.system.deliverable else it.capacity_credit for it in forecast.renewables
        ]
        self._credits = np.array(credits, float)

    def in_outcome(self, series: Series) -> tuple[System, Coupling | None]:
        """Its `fixed_cost` stays that of the forecast, as no decision depends on it."""
        system, load_mw = self.system, series.load_mw
        reserve_mw = system.reserve_mw + self._reserve * (load_mw - system.load_mw)
        system = system._replace(
            load_mw=load_mw,
            sheddable_mw=np.maximum(load_mw, 0),
            renewable_min_mw=series.min_mw.sum(axis=0),
            renewable_max_mw=series.max_mw.sum(axis=0),
            reserve_mw=reserve_mw,
            required_mw=load_mw + reserve_mw - self._credits @ series.max_mw,
        )
        return system, self.coupling and self.coupling.in_outcome(*series)


class Expectation:
    """The present error of the forecast fades by `correlation` in each later hour."""

    def __init__(self, forecast: Problem, outcome: Problem, correlation: float) -> None:
        self._least_mw = forecast.renewable_min_mw
        self._forecast_mw = np.vstack([forecast.load_mw, forecast.renewable_max_mw])
        self._came_mw = np.vstack([outcome.load_mw, outcome.renewable_max_mw], dtype=float)
        self._fading = correlation ** np.arange(1, forecast.hours)
        # A series has no stated rating, so the most that was forecast or seen stands for it.
        seen_mw = np.maximum.accumulate(self._came_mw, axis=1)
        self._rating_mw = np.maximum(seen_mw, self._forecast_mw.max(axis=1, keepdims=True))
        self._rating_mw[0] = np.inf  # the load

    @property
    def foretold_h(self) -> int:
        """The first hours, in which the forecast comes true."""
        is_true = (np.abs(self._came_mw - self._forecast_mw) <= _NO_ERROR_MW).all(axis=0)
        return int(np.cumprod(is_true).sum())

    def at(self, hour: int) -> Series:
        mw, later = self._came_mw.copy(), self._forecast_mw[:, hour + 1 :]
        error_mw = mw[:, hour, None] - self._forecast_mw[:, hour, None]
        faded_mw = later + error_mw * self._fading[: later.shape[1]]
        mw[:, hour + 1 :] = np.clip(faded_mw, 0, self._rating_mw[:, hour, None])
        return Series(mw[0], np.minimum(self._least_mw, mw[1:]), mw[1:])
