"""Repairs strings and ranks them, thousands of times in a run."""

from collections.abc import Callable, Sequence

import numpy as np

from wtuc_cli.algorithms.evaluation.counted_rules import CountedRules
from wtuc_cli.algorithms.evaluation.hourly_costs import HourlyCost
from wtuc_cli.algorithms.evaluation.repairs import RepairStep, StringRepair
from wtuc_cli.kernels.jit import BitTables, Floats

Correction = Callable[[BitTables, Floats], None]  # changes the costs of these commitments


class QuickCost:
    """Takes the repaired string as it is."""

    def __init__(
        self, hourly: HourlyCost, repair: StringRepair, counted: CountedRules | None
    ) -> None:
        self.hourly, self.repair, self.counted = hourly, repair, counted
        self._corrections: list[Correction] = [counted.correct] if counted else []

    def add_corrections(self, first: Correction, last: Correction) -> None:
        """Change every cost by these, before and after the counted rules have their say."""
        self._corrections = [first, *self._corrections, last]

    def repair_and_price(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each string in place, and write its ranked cost."""
        self.repair.repair(commitments, costs)
        for correct in self._corrections:
            correct(commitments, costs)


class CheaperVersion(QuickCost):
    """Prices each string after the full and the minimal repair, and keeps the cheaper version.

    The priority list knows no penalty, rule or line. So it may start a unit that does not pay, or
    stop one that only a rule needs.
    """

    def __init__(
        self, hourly: HourlyCost, repair: StringRepair, counted: CountedRules | None
    ) -> None:
        super().__init__(hourly, repair, counted)
        self._steps: Sequence[RepairStep] = repair.repair, repair.repair_minimally
        if counted and counted.can_meet_some:
            self._steps = self._repair_and_meet_counts, repair.repair_minimally

    def repair_and_price(self, commitments: BitTables, costs: Floats) -> None:
        count, rows = len(costs), len(self.hourly.system.rows)
        given = commitments[:, :rows]
        both, both_costs = np.concatenate([given, given]), np.empty(2 * count)
        make_first, make_second = self._steps
        make_first(both[:count], both_costs[:count])
        make_second(both[count:], both_costs[count:])
        for correct in self._corrections:
            correct(both, both_costs)
        second_wins = both_costs[count:] < both_costs[:count]
        cheaper = np.arange(count) + np.where(second_wins, count, 0)
        given[:], costs[:] = both[cheaper], both_costs[cheaper]
        commitments[:, rows:] = 1  # in a scenario, a farm's wind comes whatever the plan

    def _repair_and_meet_counts(self, commitments: BitTables, costs: Floats) -> None:
        assert self.counted
        given = commitments.copy()
        self.repair.repair(commitments, costs)
        self.counted.meet(given, commitments)
        self.repair.repair_minimally(commitments, costs)
