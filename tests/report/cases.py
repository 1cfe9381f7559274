"""Results made up in memory, for tests of what is said about them."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from tests.support import paper_problem
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.reading import Damage
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.traces import Trace
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.results.records import RunRecord

PAPER = paper_problem()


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
        published=(),
        sweep=None,
        lower_bound=None,
        runs=runs,
        failed_runs=(),
    )
    return Result(name, name, replace(stored, **changes), PAPER, {})


def traced(name, histories, seconds_each=0.001, **changes):
    """A history is a run's (evaluations, best cost) by cycle. NaN seconds are as in format 1."""
    records, traces = [], {}
    for run, history in enumerate(histories, start=1):
        spent, cost = history[-1]
        seconds = np.nan_to_num(spent * seconds_each, nan=1.0)
        records.append(RunRecord(run, 1, min(cost, 1e9), cost < math.inf, spent, seconds))
        rows = [(cycle, e, c, e * seconds_each) for cycle, (e, c) in enumerate(history)]
        traces[run] = Trace.of(np.array(rows, dtype=float), records[-1])
    made = search(name, [], runs=tuple(records), planned_runs=len(records), **changes)
    return replace(made, traces=traces)


def solve(cost, lower_bound):
    return search("exact", [cost], lower_bound=lower_bound)


def case(*members, label="the problem"):
    return Case(label, members)


def evidence(*cases):
    return Evidence(list(cases), Damage())


def records(table):
    """The rows of a table as a reader sees them, by the columns' keys."""
    rows = zip(*(column.cells for column in table.shown), strict=True)
    return [dict(zip(table.frame, row, strict=True)) for row in rows]
