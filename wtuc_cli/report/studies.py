"""Studies: experiments that vary the system, or the way it is planned, and not the algorithm."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import PGLIB_KEY, Sweep, find_sweeps, point_of
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.figures.style import PENS
from wtuc_cli.report.operation.means import Mean, serial_mean
from wtuc_cli.report.operation.plans import daily_costs, rivals
from wtuc_cli.report.table import Row
from wtuc_cli.text import counted

_BENCHMARK_KEYS = {PGLIB_KEY, "system.copies"}  # they give algorithms more fleets to be tried on
FORECAST, WHAT_CAME = "the forecast", "what came"


@dataclass(frozen=True, eq=False)
class Study:
    """Without keys, it is of experiments that were only given together."""

    evidence: Evidence
    sweep: Sweep
    keys: list[str]
    groups: list[list[Result]]  # the experiments at each point, in the order of the config

    @cached_property
    def points(self) -> list[Result]:
        """The cheapest at each point. A solve knows the wind, so it is no rolling plan."""

        def standing(result: Result) -> tuple[bool, bool, float]:
            cost = self.evidence.bests[result].cost
            return not result.planning, result not in self.evidence.plans, round(cost, 2)

        return [min(group, key=standing) for group in self.groups]

    @cached_property
    def labels(self) -> dict[Result, str]:
        names = self.evidence.names_across(self.points)
        return {
            point: self.sweep.label(point, self.keys) or name.label
            for point, name in zip(self.points, names, strict=True)
        }

    @property
    def subject(self) -> str:
        return f"at each point of the sweep {self.sweep.name}" if self.keys else "of each plan"

    @cached_property
    def is_replayed(self) -> bool:
        return sum(point in self.evidence.plans for point in self.points) > 1

    @property
    def has_one_basis(self) -> bool:
        return len(set(map(self.basis, self.points))) == 1

    @cached_property
    def has_one_load(self) -> bool:
        return len(set(map(_load, self.points))) == 1

    @cached_property
    def axis(self) -> str | None:
        """The key that figures are drawn against: the first that makes a few lines of numbers."""
        usable = [
            k for k in self.keys if self.sweep.is_numeric(k) and len(self.series(k)) <= len(PENS)
        ]
        curved = [key for key in usable if len({point_of(p)[key] for p in self.points}) > 2]
        return next(iter(curved or usable), None)

    def series(self, along: str | None) -> dict[str, list[Result]]:
        """The points for each combination of the other keys."""
        others = [key for key in self.keys if key != along]
        return _grouped(self.points, lambda point: self.sweep.label(point, others))

    def basis(self, result: Result) -> str | None:
        """What the cost is of, from which its saving comes. Only like is taken from like."""
        if self.is_replayed:
            if (plan := self.evidence.plans.get(result)) is None:
                return None
            return "a replay with foresight" if plan.replay.foresight else "a replay"
        scenarios, risk = result.problem.scenarios, result.problem.risk
        if scenarios is None:
            return WHAT_CAME if result.planning else FORECAST
        basis = counted(len(scenarios), "scenario")
        if risk and risk.weight:
            return f"{basis}, risk weight {risk.weight:g}, tail {risk.tail:g}"
        return basis

    def reference(self, result: Result) -> Result | None:
        """The first point with the same kind of cost, if there are two such."""
        alike = self._alike.get(self.kind(result), [])
        return alike[0] if self.basis(result) and len(alike) > 1 else None

    def kind(self, result: Result) -> str:
        """A saving needs the same basis, the same load to serve, and the same pglib-uc case."""
        return f"{self.basis(result)} {_load(result)} {point_of(result).get(PGLIB_KEY)}"

    @cached_property
    def _alike(self) -> dict[str, list[Result]]:
        return _grouped(self.points, self.kind)

    def cost(self, result: Result) -> float:
        if self.is_replayed:
            return self.evidence.plans[result].figures["mean_cost"]
        return self.evidence.bests[result].cost

    def cost_per_mwh(self, result: Result) -> float | None:
        _, load_mwh = _load(result)
        return self.cost(result) / load_mwh if load_mwh and self.basis(result) else None

    def saving(self, result: Result) -> Row:
        """Its part of a row of `operation.csv`."""
        if (first := self.reference(result)) is None:
            return {"saving_basis": self.basis(result)}
        base = self.cost(first)
        saving = base - self.cost(result)
        sample = None if first is result else self.sampled_saving(first, result)
        return {
            "saving": saving,
            "saving_margin": sample.margin if sample else None,
            "saving_pct": 100 * saving / abs(base) if base else None,
            "saving_basis": self.basis(result),
        }

    def sampled_saving(self, first: Result, result: Result) -> Mean | None:
        """The saving from the first to the other, if it comes from outcomes or days."""
        plans, bests = self.evidence.plans, self.evidence.bests
        if self.is_replayed:
            return plans[first].excess_over(plans[result])
        if not result.planning:
            return None
        savings = daily_costs(bests[first]) - daily_costs(bests[result])
        daily = serial_mean(savings)
        return replace(daily, value=float(savings.sum()), error=len(savings) * daily.error)


def find_studies(evidence: Evidence) -> list[Study]:
    """The sweeps of the system, or else all experiments, if one algorithm planned for one fleet."""
    merged: dict[object, Sweep] = {}
    for sweep in find_sweeps(evidence.bests):
        keys = set(sweep.system_keys)
        if keys - {PGLIB_KEY} and not (evidence.is_contest and keys & _BENCHMARK_KEYS):
            # The runs and the solves of a sweep are one study, wherever they are kept.
            same = frozenset([*keys, *map(_system, sweep.members)])
            earlier = merged.get(same, Sweep(sweep.name, []))
            merged[same] = Sweep(earlier.name, earlier.members + sweep.members)
    return [_swept(evidence, sweep) for sweep in merged.values()] or _together(evidence)


def _swept(evidence: Evidence, sweep: Sweep) -> Study:
    keys = sweep.system_keys
    points = _grouped(sweep.members, lambda own: repr([point_of(own)[key] for key in keys]))
    return Study(evidence, sweep, keys, list(points.values()))


def _together(evidence: Evidence) -> list[Study]:
    """In the order in which the folders were given. Plans for one system are rivals instead."""
    results = sorted(evidence.bests, key=lambda own: (own.is_exact, own.place))
    if any(own.planning for own in results):
        results = [own for own in results if own.planning]
    groups = list(_grouped(results, _system).values())
    algorithms = {own.stored.algorithm for own in results if not own.is_exact}
    fleets = {
        (len(own.problem.units), own.problem.hours, own.stored.origin.get("pglib"))
        for own in results
    }
    is_one_system = len(evidence.plans) > 1 and len(rivals(evidence.plans.values())) == 1
    if len(groups) < 2 or len(algorithms) > 1 or len(fleets) > 1 or is_one_system:
        return []
    return [] if evidence.is_contest else [Study(evidence, Sweep("", results), [], groups)]


def _load(result: Result) -> tuple[int, float]:
    """The hours and the MWh to be served. Load that is only moved in time stays the same."""
    return result.problem.hours, round(math.fsum(result.problem.load_mw), 3)


def _system(result: Result) -> str:
    return f"{result.stored.fingerprint} {result.planning}"


def _grouped(results: Iterable[Result], key: Callable[[Result], str]) -> dict[str, list[Result]]:
    groups = defaultdict(list)
    for result in results:
        groups[key(result)].append(result)
    return dict(groups)
