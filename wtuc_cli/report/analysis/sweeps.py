"""Cost against each swept key."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.labels import natural_order
from wtuc_cli.report.analysis.sample import Experiment, Sample
from wtuc_cli.report.wording import listed, value_text

MAX_SERIES = 6
_PROBLEM_SECTIONS = ("system", "wind")
_ALGORITHM_KEYS = ("algorithm", "algorithm.name")


@dataclass(frozen=True)
class Member:
    point: dict[str, Any]
    case: Case
    experiment: Experiment


@dataclass(frozen=True)
class Point:
    value: Any  # of the swept key
    series: str  # the values of the other keys
    case: Case
    sample: Sample


@dataclass(frozen=True)
class Sweep:
    """One swept key. Each combination of the others is a series, or if they are many, pooled."""

    name: str
    key: str
    points: list[Point]
    series_keys: list[str]
    pooled_keys: list[str]

    @property
    def title(self) -> str:
        return f"Cost against {self.key} in the sweep {self.name}"

    @property
    def spans_problems(self) -> bool:
        return len({point.case for point in self.points}) > 1

    @property
    def pooling(self) -> list[str]:
        if not self.pooled_keys:
            return []
        return [f"Each value pools its runs over all values of {listed(self.pooled_keys)}."]


def short_key(key: str) -> str:
    return "algorithm" if key in _ALGORITHM_KEYS else key.rpartition(".")[2]


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def find_sweeps(cases: Sequence[Case]) -> list[Sweep]:
    studies = defaultdict(list)
    for case in cases:
        for search in case.searches:
            if sweep := search.stored.sweep:
                home = search.stored.folder.resolve().parent
                studies[sweep.name, home, tuple(sweep.point)].append(
                    Member(sweep.point, case, search)
                )
    sweeps: list[Sweep] = []
    for name, home, keys in sorted(studies):
        elsewhere = any(other[0] == name and other[1] != home for other in studies)
        label = f"{home.name}/{name}" if elsewhere else name
        sweeps += _by_key(label, studies[name, home, keys])
    return sweeps


def _by_key(name: str, members: list[Member]) -> Iterator[Sweep]:
    varied = [key for key in members[0].point if _combinations(members, [key]) > 1]
    for key in varied:
        others = [other for other in varied if other != key]
        kept = _series_keys(members, others)
        cells = defaultdict(list)
        for member in members:
            series = " / ".join(value_text(member.point[other]) for other in kept)
            cells[value_text(member.point[key]), series, member.case].append(member)
        points = [
            Point(own[0].point[key], series, case, _pooled(own))
            for (_, series, case), own in cells.items()
        ]
        pooled = [other for other in others if other not in kept]
        yield Sweep(name, key, sorted(points, key=_place), kept, pooled)


def _series_keys(members: list[Member], others: list[str]) -> list[str]:
    """Keys that change the problem or the algorithm are never pooled."""
    if _combinations(members, others) <= MAX_SERIES:
        return others
    return [k for k in others if k.split(".")[0] in _PROBLEM_SECTIONS or k in _ALGORITHM_KEYS]


def _combinations(members: list[Member], keys: list[str]) -> int:
    return len({tuple(value_text(member.point[key]) for key in keys) for member in members})


def _pooled(members: list[Member]) -> Sample:
    return Sample(tuple(run for member in members for run in member.experiment.stored.runs))


def _place(point: Point) -> tuple[object, ...]:
    number = point.value if is_number(point.value) else float("inf")
    return number, natural_order(value_text(point.value)), natural_order(point.series)
