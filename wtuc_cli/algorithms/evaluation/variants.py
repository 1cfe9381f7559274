"""Other versions of a string, for problems on which the priority list is a poor guide.

Flips of single bits seldom move a whole run of hours, since the repair of minimum times undoes
them, and the priority list does not know which runs a store, a line or a rule makes worthwhile.
"""

import numpy as np

from wtuc_cli.algorithms.evaluation.repairs import OwnRules
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.kernels.jit import BitTables, FloatTable
from wtuc_cli.kernels.system import FREE, ON, System

# On small mixed problems, either change alone left a tenth of the runs over 1% from the optimum.
_PULLED_SHARE = 0.25  # of the strings: some hours take the relaxation's values
_SWITCHED_SHARE = 0.6  # of the strings: one or two units switch for some hours
_PULLED_UNITS_SHARE = 0.7
_MEAN_SWITCHED_H = 4


class Variants:
    """`system` is the one on which strings are repaired, and `shares` is its relaxation."""

    def __init__(self, setting: RunSetting, system: System, shares: FloatTable) -> None:
        self._rng, self._shares, self._held = setting.rng, shares, system.held
        self._own_rules = OwnRules(system, np.ones(system.units, np.uint8))
        self._hours = np.arange(setting.problem.hours)
        self._varies = setting.repair != "minimal"

    def of(self, commitments: BitTables) -> BitTables:
        """Return a version of each string, in which each unit keeps its own rules."""
        rows = len(self._held)
        varied = commitments[:, :rows].copy()
        if self._varies:
            self._pull_to_relaxation(varied)
            self._switch_runs(varied)
        np.copyto(varied, self._held == ON, where=self._held != FREE)
        self._own_rules.keep(varied)
        variants = np.ones_like(commitments)  # in a scenario, farms are on
        variants[:, :rows] = varied
        return variants

    def _pull_to_relaxation(self, commitments: BitTables) -> None:
        """In some strings, round the relaxation at random for most units and a span of hours."""
        rng, (count, rows, hours) = self._rng, commitments.shape
        ends = np.sort(rng.integers(-hours // 3, hours + hours // 3 + 1, (2, count, 1, 1)), axis=0)
        is_pulled = rng.random((count, 1, 1)) < _PULLED_SHARE
        is_pulled = is_pulled & (rng.random((count, rows, 1)) < _PULLED_UNITS_SHARE)
        in_span = (ends[0] <= self._hours) & (self._hours < ends[1])
        rounded = self._shares > rng.random((count, rows, 1))
        np.copyto(commitments, rounded, where=is_pulled & in_span)

    def _switch_runs(self, commitments: BitTables) -> None:
        """In some strings, give one or two units the opposite of their state for some hours."""
        rng, (count, rows, hours) = self._rng, commitments.shape
        strings = np.flatnonzero(rng.random(count) < _SWITCHED_SHARE)
        firsts = rng.integers(hours, size=len(strings))
        ends = firsts + rng.geometric(1 / _MEAN_SWITCHED_H, len(strings))
        in_span = (firsts[:, None] <= self._hours) & (self._hours < ends[:, None])
        units = rng.integers(rows, size=(2, len(strings)))
        units[1] = np.where(rng.random(len(strings)) < 0.5, units[0], units[1])
        states = 1 - commitments[strings, units, firsts]
        commitments[strings, units] = np.where(
            in_span, states[..., None], commitments[strings, units]
        )
