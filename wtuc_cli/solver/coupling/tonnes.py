"""Emissions as a second set of cost curves, over the same segments and tiers as the first."""

import itertools
from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.curves import SEGMENT, TIER, Segments, Tiers
from wtuc_cli.kernels.jit import BitTable, FloatTable
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import ROUNDING_MW, Unit, along


class Tonnes(NamedTuple):
    """The fields that hold dollars in a system hold tonnes here."""

    segments: Segments
    tiers: Tiers

    def as_costs(self, system: System) -> System:
        return system._replace(segments=self.segments, tiers=self.tiers)

    def emitted(self, system: System, on: BitTable, mw: FloatTable) -> FloatTable:
        """By unit and hour."""
        units, each = system.rows[: system.units], self.segments[:, None]
        at_mw, is_on = mw[self.segments["row"]], on[: system.units] > 0
        lines = each["cost_fixed"] + (each["cost_linear"] + each["cost_quadratic"] * at_mw) * at_mw
        tonnes = np.maximum.reduceat(lines, units["first_segment"]) * is_on  # as it is convex
        hour, stopped = np.arange(on.shape[1]), np.minimum(units["initial_h"], 0)[:, None]
        stopped = np.maximum.accumulate(np.c_[stopped, np.where(is_on, hour + 1, stopped)], axis=1)
        off_h = hour - stopped[:, :-1]
        for row, start in np.argwhere(is_on & (off_h > 0)).tolist():
            tiers = self.tiers[units["first_tier"][row] : units["last_tier"][row]]
            tonnes[row, start] += tiers["cost"][tiers["off_h"] <= off_h[row, start]][-1]
        return tonnes


def with_tonnes(problem: Problem, system: System) -> tuple[System, Tonnes]:
    """The system, with its segments and tiers cut wherever the tonnes change, and their tonnes."""
    rows = system.rows.copy()
    segments: list[tuple[tuple, tuple]] = []
    tiers: list[tuple[tuple, tuple]] = []
    for row, unit in itertools.zip_longest(rows, problem.units):
        own_segments = system.segments[row["first_segment"] : row["last_segment"]]
        own_tiers = system.tiers[row["first_tier"] : row["last_tier"]]
        row["first_segment"], row["first_tier"] = len(segments), len(tiers)
        if unit is None:  # a farm
            tiers.append(((0, 0.0), (0, 0.0)))
        else:
            segments += [cut for each in own_segments.tolist() for cut in _cut_segment(unit, each)]
            tiers += _cut_tiers(problem, unit, own_tiers)
        row["last_segment"], row["last_tier"] = len(segments), len(tiers)
    costs, tonnes = (np.array(list(each), SEGMENT) for each in zip(*segments, strict=True))
    start_costs, start_tonnes = (np.array(list(each), TIER) for each in zip(*tiers, strict=True))
    system = system._replace(rows=rows, segments=costs, tiers=start_costs)
    return system, Tonnes(tonnes, start_tonnes)


def _cut_segment(unit: Unit, segment: tuple) -> list[tuple[tuple, tuple]]:
    low_mw, high_mw, *costs, row = segment
    points, cuts = unit.emission_points or ((0.0, 0.0),), []
    kinks_mw = [mw for mw, _ in points if low_mw + ROUNDING_MW < mw < high_mw - ROUNDING_MW]
    for from_mw, to_mw in itertools.pairwise([low_mw, *kinks_mw, high_mw]):
        first = along(points, from_mw)
        slope = (along(points, to_mw) - first) / ((to_mw - from_mw) or 1)
        fixed, linear = unit.emission_fixed + first - slope * from_mw, unit.emission_linear + slope
        tonnes = fixed, linear, unit.emission_quadratic
        cuts.append(((from_mw, to_mw, *costs, row), (from_mw, to_mw, *tonnes, row)))
    return cuts


def _cut_tiers(problem: Problem, unit: Unit, tiers: Tiers) -> list[tuple[tuple, tuple]]:
    steps_h = {off_h for off_h, _ in unit.start_tiers} or {problem.longest_hot_h(unit) + 1}
    return [
        (
            (off_h, tiers["cost"][tiers["off_h"] <= off_h][-1]),
            (off_h, problem.start_tonnes(unit, off_h)),
        )
        for off_h in sorted({*tiers["off_h"].tolist(), *(unit.start_emission_tiers and steps_h)})
    ]
