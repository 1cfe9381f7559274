"""A horizon in steps of an hour, a day or a week."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

DAY_H, WEEK_H = 24, 168
_MOST_DRAWN_H = 5 * WEEK_H  # more hours than these are not told apart across a page


@dataclass(frozen=True)
class TimeSteps:
    hours: int
    step_h: int

    @classmethod
    def to_draw(cls, hours: int, least_step_h: int = 1) -> Self:
        return cls(hours, WEEK_H if hours > _MOST_DRAWN_H else least_step_h)

    @property
    def unit(self) -> str:
        return {1: "hour", DAY_H: "day", WEEK_H: "week"}[self.step_h]

    @property
    def edges(self) -> NDArray[np.float64]:
        """Step 1 lies from 0.5 to 1.5."""
        return 0.5 + np.append(np.arange(0, self.hours, self.step_h), self.hours) / self.step_h

    @property
    def numbers(self) -> range:
        return range(1, len(self.edges))

    def sums(self, hourly: ArrayLike) -> NDArray[np.float64]:
        starts = np.arange(0, self.hours, self.step_h)
        return np.add.reduceat(np.asarray(hourly, dtype=float), starts, axis=-1)

    def means(self, hourly: ArrayLike) -> NDArray[np.float64]:
        return self.sums(hourly) / self.sums(np.ones(self.hours))

    @property
    def note(self) -> str:
        """For the caption of a figure of means."""
        return f" Each step is the mean of a {self.unit}." if self.step_h > 1 else ""
