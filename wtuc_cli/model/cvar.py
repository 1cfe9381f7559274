"""Aversion to risk, by the conditional value at risk (Rockafellar and Uryasev, 2000)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Risk:
    """A plan costs `(1 - weight) * mean + weight * CVaR` over its scenarios."""

    weight: float
    tail: float = 0.05

    def reweighted(self, costs: ArrayLike, probability: ArrayLike) -> NDArray[np.float64]:
        """The weights under which the mean of these costs is their cost with risk.

        No other costs have a larger mean under them than their own cost with risk, so a bound on
        that mean is a bound on the cost with risk too.
        """
        tail = tail_weights(costs, probability, self.tail)
        return (1 - self.weight) * np.divide(probability, np.sum(probability)) + self.weight * tail

    def cost(self, costs: ArrayLike, probability: ArrayLike) -> float:
        return float(self.reweighted(costs, probability) @ np.asarray(costs))


def tail_weights(costs: ArrayLike, probability: ArrayLike, tail: float) -> NDArray[np.float64]:
    """Each outcome's share of the dearest `tail` of the probability. One counts only in part."""
    dearest_first = np.argsort(-np.asarray(costs), kind="stable")
    reached = np.cumsum(np.asarray(probability)[dearest_first])
    weights = np.empty(len(reached))
    weights[dearest_first] = np.diff(np.minimum(reached / reached[-1], tail), prepend=0) / tail
    return weights


def tail_cost(costs: ArrayLike, probability: ArrayLike, tail: float) -> float:
    """The CVaR: the mean cost in the dearest `tail` of the probability."""
    return float(tail_weights(costs, probability, tail) @ np.asarray(costs))
