"""The rounds of `ruin_recreate`. Each anneals one region of hours, starting from the best so far.

A round is a generator that yields after every millisecond or so of work.
"""

import math
from collections.abc import Iterator

import numpy as np

from wtuc_cli.algorithms.ruin_recreate.parameters import ROUNDS, TEMPERATURES, UNDER_RAMPS
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.annealing.anneal import anneal
from wtuc_cli.kernels.annealing.ramps import anneal_ramped, dispatch_region, new_ramped
from wtuc_cli.kernels.annealing.record import new_record, splice
from wtuc_cli.kernels.annealing.state import REGION_H, Stage, State, new_state, take_up
from wtuc_cli.kernels.annealing.typical import typical_unit
from wtuc_cli.kernels.draws import new_stream
from wtuc_cli.kernels.jit import BitTable
from wtuc_cli.kernels.system import ON, pack

Region = tuple[int, int]  # the first hour, and the one after the last


class Annealer:
    def __init__(self, search: Search, heat: float, planned_evaluations: float) -> None:
        self._search, self._system = search, pack(search.problem)
        self._planned = planned_evaluations
        self._stream = new_stream(search.rng)
        self._rows, self._hours = search.problem.shape
        self._most_at_once = min(
            ROUNDS.most_at_once, min(planned_evaluations, search.evaluations_left) / 400
        )
        self._submitted, self._submitted_cost = np.empty(0, np.uint8), math.inf
        start = (self._system.held == ON).astype(np.uint8)
        self._submit_share = 0.0
        if len(self._restart(start).free_rows):
            start[:] = search.random_strings(1).reshape(start.shape)
            search.evaluate(start)  # hour by hour, which can fail or overpay: it is still to submit
        else:
            self.submit()
        state, typical = self._restart(start), typical_unit(self._system)
        self._degree = heat * max(typical.hour_cost, typical.cold_start_cost)
        self._coldest = heat * TEMPERATURES.coldest * typical.hour_cost
        self._ramped = new_ramped(self._system, state) if self._system.ramps else None
        # Submitting prices the whole horizon, so it must stay a small part of the work.
        self._submit_every = search.bits * (5 + min(self._hours, 744) / 10 if self._ramped else 0.5)
        self._submitted_at = 0

    @property
    def progress(self) -> float:
        """A budget of seconds keeps time for `submit`, which is slow on a long horizon."""
        search = self._search
        return max(
            search.evaluations / self._planned,
            search.budget_used,
            search.time_used + self._submit_share,
        )

    @property
    def can_work(self) -> bool:
        """The last evaluation of a budget is kept for `submit`."""
        return len(self._state.free_rows) > 0 and self._search.evaluations_left > 1

    def regions(self) -> list[Region]:
        """Regions that overlap and cover the horizon."""
        beyond_h = max(0, self._hours - REGION_H)
        firsts = np.linspace(0, beyond_h, 1 + math.ceil(beyond_h / (0.75 * REGION_H)))
        return [
            (first, min(self._hours, first + REGION_H)) for first in firsts.astype(int).tolist()
        ]

    def random_region(self) -> Region:
        rng, regions = self._search.rng, self.regions()
        if rng.random() < 0.5:
            return regions[rng.integers(len(regions))]
        middle, half_h = int(rng.integers(self._hours)), ROUNDS.short_region_h // 2
        return max(0, middle - half_h), min(self._hours, middle + half_h)

    def submit(self) -> None:
        """Have the search price the best commitment, which is all that counts."""
        if self._search.evaluations_left == 1 or not np.array_equal(self._best.on, self._submitted):
            self._submitted, self._submitted_at = self._best.on.copy(), self._search.evaluations
            time_used = self._search.time_used
            self._submitted_cost = self._search.evaluate_unrepaired(self._submitted)
            self._submit_share = self._search.time_used - time_used

    def rescue(self) -> Iterator[None]:
        """If the best is infeasible, go on from the cheapest that the shared repair makes of it.

        Moves are planned without ramps, so they seldom find the extra units that tight ones need.
        """
        search, ceiling = self._search, self._system.cost_ceiling
        self.submit()
        if self._submitted_cost < ceiling:
            return
        parent, least = self._best.on.flatten(), math.inf
        for batch in range(UNDER_RAMPS.rescue_batches):
            strings = np.tile(parent, (UNDER_RAMPS.rescue_strings, 1))
            if batch:
                flips = search.rng.integers(
                    search.bits, size=(len(strings), UNDER_RAMPS.rescue_flips)
                )
                strings[np.arange(len(strings))[:, None], flips] ^= 1
            costs = search.evaluate(strings)
            if costs.min() <= least:
                parent, least = strings[costs.argmin()], costs.min()
            yield
        if search.best_cost < ceiling:
            self._restart(search.best_string.reshape(self._rows, self._hours))

    def explore(self, region: Region, deadline: float) -> Iterator[None]:
        """Reheat the region, choose under the smooth charge, and then meet the reserve exactly."""
        state, behind = self._state, self._begin()
        evaluations = ROUNDS.evaluations * self._rows * (region[1] - region[0])
        is_sharp = False
        for share in self._shares(deadline, evaluations):
            if share < ROUNDS.smooth_share:
                share /= ROUNDS.smooth_share
                penalty_weight = (
                    _between(*ROUNDS.penalty_weights, share)
                    * state.typical_price
                    / state.typical_mw
                )
                temperature = self._degree * _between(*TEMPERATURES.smooth, share)
                stage = Stage(*region, temperature, penalty_weight)
            else:
                if not is_sharp:  # a rival that is worse in all may still be better in some hours
                    behind[0], is_sharp = -math.inf, True
                stage = self._cooling(
                    region,
                    TEMPERATURES.hot,
                    (share - ROUNDS.smooth_share) / (1 - ROUNDS.smooth_share),
                )
            self._charge(
                anneal(self._system, state, stage, self._rival, behind, self._quota(region))
            )
            yield
        splice(self._system, state, self._best, self._rival, *region)
        self._end(region)

    def polish(self, region: Region, deadline: float, temperature: float) -> Iterator[None]:
        state, behind = self._state, self._begin()
        for share in self._shares(deadline):
            stage = self._cooling(region, temperature, share)
            self._charge(
                anneal(self._system, state, stage, self._best, behind, self._quota(region))
            )
            yield
        self._end(region)

    def fit_ramps(self, region: Region, deadline: float, temperature: float) -> Iterator[None]:
        system, state, ramped, behind = self._system, self._state, self._ramped, self._begin()
        assert ramped is not None
        self._charge(dispatch_region(system, state, ramped, *region))
        for share in self._shares(deadline):
            stage, quota = self._cooling(region, temperature, share), self._quota(region)
            self._charge(anneal_ramped(system, state, stage, ramped, self._best.on, behind, quota))
            self._submit_if_due()
            yield
        self._end(region)
        self._charge(dispatch_region(system, state, ramped, *region))  # the next ramps from it

    def _restart(self, on: BitTable) -> State:
        """Make this commitment the state and the best."""
        self._state = state = new_state(self._system, self._stream, math.inf)
        take_up(self._system, state, on, 0, self._hours)
        self._best, self._rival = new_record(state), new_record(state)
        return state

    def _begin(self) -> np.ndarray:
        """Return how far the state is behind the best: not at all."""
        for source, target in zip(self._best, self._rival, strict=True):
            np.asarray(target)[...] = source
        self._state.violation_price[:] = ROUNDS.first_violation_price * self._state.typical_price
        return np.zeros(2)

    def _end(self, region: Region) -> None:
        take_up(self._system, self._state, self._best.on, *region)
        self._submit_if_due()

    def _submit_if_due(self) -> None:
        if self._search.evaluations - self._submitted_at >= self._submit_every:
            self.submit()

    def _shares(self, deadline: float, evaluations: float = math.inf) -> Iterator[float]:
        """How far the round is, until it has used its evaluations or met its deadline."""
        first_evaluations, first_progress, share = self._search.evaluations, self.progress, 0.0
        while share < 1:
            yield share
            used = (self._search.evaluations - first_evaluations) / evaluations
            share = max(
                used, (self.progress - first_progress) / max(1e-12, deadline - first_progress)
            )

    def _cooling(self, region: Region, first_temperature: float, share: float) -> Stage:
        return Stage(*region, _between(self._degree * first_temperature, self._coldest, share), 0.0)

    def _quota(self, region: Region) -> int:
        return 1 + int(min(self._rows * (region[1] - region[0]), self._most_at_once))

    def _charge(self, evaluations: int) -> None:
        self._search.count_evaluations(
            int(max(0, min(evaluations, self._search.evaluations_left - 1)))
        )


def _between(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
