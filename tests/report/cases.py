"""Results made up in memory, for tests of what is said about them."""

import math
from dataclasses import replace
from pathlib import Path

from tests.support import paper_problem
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.results.records import RunRecord


def search(name, costs, evaluations=1000, **changes):
    """A cost of `inf` is an infeasible run, stored with a low price as real ones can be."""
    runs = tuple(
        RunRecord(run, 1, cost if cost < math.inf else 1.0, cost < math.inf, evaluations, 0.5)
        for run, cost in enumerate(map(float, costs), start=1)
    )
    stored = StoredExperiment(
        folder=Path("results", name),
        name=name,
        algorithm=name,
        config={},
        manifest={"machine": {}, "versions": {}},
        fingerprint="f",
        planned_runs=len(runs),
        published=None,
        sweep=None,
        lower_bound=None,
        proven=False,
        runs=runs,
        failed_runs=(),
    )
    return Experiment(name, replace(stored, **changes))


def solve(cost, lower_bound, proven=False):
    return search("exact", [cost], lower_bound=lower_bound, proven=proven)


def case(*members, label="the problem", problem=None):
    return Case(label, problem or paper_problem(), members)
