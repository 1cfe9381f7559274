"""Iterated local search (Lourenço, Martin and Stützle, 2003) on the hourly model's own cost."""

import numpy as np

from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints
from wtuc_cli.kernels.system import FREE
from wtuc_cli.solver.two_stage.hourly import HourlyModel
from wtuc_cli.solver.two_stage.parameters import ROUNDS, SEARCH
from wtuc_cli.solver.work import Work

_NEAR_H = 2  # units whose doubt lies so near a kick are the likeliest to make up for it


class LocalSearch:
    """Its moves return a plan for every unit, and their cost."""

    def __init__(self, model: HourlyModel, rng: np.random.Generator, work: Work) -> None:
        self._model, self._held, self._rng, self._work = model, model.held, rng, work
        self._doubt = np.zeros(
            model.held.shape
        )  # by cell: how far relaxations have differed from plans

    def note(self, shares: FloatTable, plans: BitTable) -> None:
        self._doubt += np.abs(shares - (plans > 0)) * (self._held == FREE)

    def descended(self, plans: BitTable, rows: Ints) -> tuple[BitTable, float]:
        """Plan these units anew in turn, until that gains nothing."""
        cost = self._model.cost(plans)
        while True:
            trial, before = self._replanned(plans, self._held, self._rng.permutation(rows)), cost
            if (trial_cost := self._model.cost(trial)) <= cost:
                plans, cost = trial, trial_cost
            if cost >= before - ROUNDS.tolerance * abs(before):
                return plans, cost

    def kicked(self, plans: BitTable) -> tuple[BitTable, float]:
        """Flip a few hours of one unit, let some others make up for it, and then free it again."""
        rng, held, weights = self._rng, self._held.copy(), np.sqrt(self._doubt) + 1e-9
        cell = rng.choice(held.size, p=weights.ravel() / weights.sum())
        row, hour = divmod(cell, held.shape[1])
        before_h, after_h = rng.geometric(SEARCH.kick_ending, 2)
        first, last = max(0, hour + 1 - before_h), hour + after_h
        flipped = held[row, first:last]
        flipped[flipped == FREE] = not plans[row, hour]
        near = weights[:, max(0, first - _NEAR_H) : last + _NEAR_H].sum(axis=1)
        others = np.argsort(rng.exponential(size=len(near)) / near)[: SEARCH.kick_units]
        kicked = self._replanned(plans, held, np.r_[row, others[others != row]])
        return self.descended(kicked, np.flatnonzero((kicked != plans).any(axis=1)))

    def _replanned(self, plans: BitTable, held: BitTable, rows: Ints) -> BitTable:
        self._work.cleared(len(rows) * self._model.clearing_size)
        return self._model.replanned(plans, held, rows)
