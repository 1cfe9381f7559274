"""`lagrangian` on UnitCommitment.jl's cases. Each runs once, so the count of runs is not used.

WTUC_UCJL names a copy of that project's folder `instances/matpower`.
"""

import os
import resource
import sys
import time
from pathlib import Path
from statistics import geometric_mean

from benchmarks.fleets import kazarlis
from benchmarks.measure import checked_run, gap_pct, heading, row
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.inputs.ucjl import read_ucjl

# The best cost and the mean seconds of three seeds of Gurobi, on 4 threads of another machine, to a
# gap of 0.1%. They are from benchmark/tables/reference.csv of UnitCommitment.jl, at commit 88621cd.
# That model cuts off small shift factors, so its problem differs slightly from ours.
_FINISHED = {
    "case1354pegase/2017-02-01": (19_112_529.57, 74.1),
    "case1354pegase/2017-08-01": (26_172_640.74, 288.3),
    "case1888rte/2017-02-01": (26_398_412.55, 260.8),
    "case1888rte/2017-08-01": (30_113_676.05, 649.4),
    "case2848rte/2017-02-01": (27_554_651.36, 345.8),
    "case2848rte/2017-08-01": (31_117_688.64, 788.2),
    "case3375wp/2017-02-01": (17_616_645.69, 507.1),
}
_TIMED_OUT = {
    "case3375wp/2017-08-01": (22_196_930.88, 1223.1),
    "case6515rte/2017-02-01": (66_178_906.19, 1289.2),
}
_UNPUBLISHED = ("case89pegase/2017-02-01", "case145/2017-02-01", "case2383wp/2017-02-01")


def cases() -> dict[str, Path]:
    """Those of the cases above that the user's folder has."""
    folder = Path(os.environ.get("WTUC_UCJL") or sys.exit("set WTUC_UCJL to the cases' folder"))
    paths = {name: folder / f"{name}.json.gz" for name in (*_UNPUBLISHED, *_FINISHED, *_TIMED_OUT)}
    found = {name: path for name, path in paths.items() if path.exists()}
    return found or sys.exit(f"{folder} has no case such as {_UNPUBLISHED[0]}.json.gz")


def against_the_published_runs(_: int) -> None:
    """Our seconds are of the processor, and include reading the case and checking the schedule."""
    paths, ratios = cases(), []
    columns = ("cost", "gap to its bound %", "to Gurobi's cost %", "s", "Gurobi's s", "ratio")
    heading("lagrangian with every outage", "case", *columns)
    checked_run(kazarlis(), Lagrangian(effort=0.01), 1)  # loads the kernels
    for name, path in paths.items():
        started = time.process_time()
        run = checked_run(read_ucjl(path), Lagrangian(), 1)
        seconds, beside = time.process_time() - started, ("", "", "")
        if published := (_FINISHED | _TIMED_OUT).get(name):
            cost, theirs = published
            beside = gap_pct(run.cost, cost), f"{theirs:.0f}", f"{theirs / seconds:.0f}"
            ratios += [theirs / seconds] * (name in _FINISHED)
        gap = gap_pct(run.cost, run.outcome.lower_bound or 0)
        row(name, f"{run.cost:,.0f}", gap, beside[0], f"{seconds:.1f}", *beside[1:])
    if ratios:
        print(f"\nGeometric mean of the ratios where Gurobi finished: {geometric_mean(ratios):.0f}")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:,.0f} MB")
