"""`lagrangian` away from pglib-uc: on other public fleets, on random ones, and with a store."""

import os
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np

from benchmarks.library import case, case_names
from benchmarks.measure import SEED, checked_run, gap_pct, heading, row, solved
from tests.support import general_problem, operated_problem
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.inputs.pglib import read_case
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.store import Store
from wtuc_cli.solver.solve import solve

# Cases of the OR-Library and of Tejada-Arango et al., in pglib-uc's format, and their best costs.
_OTHER_FLEETS = {
    "20_0_5_w": 3_698_741.36,
    "50_0_2_w": 8_475_936.53,
    "200_0_3_w": 30_690_421.25,
    "UC_168h_86g": 7_878_335.73,
    "UC_168h_130g": 12_098_679.84,
}
_RANDOM_FLEETS, _MOST_GAP, _PROOF_SECONDS = 200, 0.01, 5
_STORE, _STORE_SOLVE_SECONDS = Store("Battery", 300, 1200, 600, 600, 0.95, 0.95), 60


def on_other_fleets(runs: int) -> None:
    """`WTUC_SHARED` names the folder that holds `other-fleets`."""
    if not (shared := os.environ.get("WTUC_SHARED")):
        return print("\nSet WTUC_SHARED to measure the other fleets.")
    heading(f"Other fleets, {runs} runs", "case", "mean gap %", "worst gap %", "longest s")
    for name, best in _OTHER_FLEETS.items():
        problem = read_case(Path(shared, "other-fleets", f"{name}.json"))
        done = [checked_run(problem, Lagrangian(), run + 1) for run in range(runs)]
        gaps = (gap_pct(pick(run.cost for run in done), best) for pick in (mean, max))
        row(name, *gaps, f"{max(run.outcome.seconds for run in done):.1f}")


def on_random_fleets(_: int) -> None:
    """Each is compared with `solve`, which starts from the run, unless its own bound is near."""
    heading("Random fleets with every rule, not proven within 1%", "seed", "cost", "solve", "bound")
    gaps, seconds = [], []
    for seed in range(_RANDOM_FLEETS):
        units, hours, farms = np.random.default_rng(seed).integers([3, 6, 0], [16, 25, 3]).tolist()
        drawn = operated_problem if seed % 2 else general_problem
        problem = drawn(seed, units=units, hours=hours, farms=farms, ramps=seed % 8 > 1)
        run = run_search(problem, Lagrangian(), SEED, 1, Budget())
        verdict = check(problem, run.schedule, STRICT_TOLERANCE_MW)
        cost, best = verdict.cost if verdict.feasible else np.inf, run.lower_bound or -np.inf
        if not (verdict.feasible and cost <= best + _MOST_GAP * abs(best)):
            end = time.process_time() + _PROOF_SECONDS
            found = solve(
                problem,
                start=run.schedule,
                gap=0.99 * _MOST_GAP,
                should_stop=lambda end=end: time.process_time() > end,
                use_prices=False,
            )
            if found.infeasible:
                continue
            best, bound = found.cost, found.lower_bound
            if not cost <= bound + _MOST_GAP * abs(bound):
                row(seed, *(f"{each:,.2f}" for each in (cost, best, bound)))
            gaps.append(100 * (cost - best) / abs(best))
        seconds.append(run.seconds)
    print(f"\n{len(seconds)} are feasible, and take a mean of {mean(seconds):.1f} s.")
    print(f"{len(gaps)} needed `solve`, and the worst is {max(gaps):.3f}% over its cost.")


def with_a_store(_: int) -> None:
    columns = ("gap to solve's cost %", "to its bound %", "to own bound %", "s", "s without")
    heading(f"rts_gmlc with a store, against {_STORE_SOLVE_SECONDS} s of solve", "case", *columns)
    for name in case_names("rts_gmlc"):
        problem = replace(case(name), stores=(_STORE,))
        run, without = (checked_run(each, Lagrangian(), 1) for each in (problem, case(name)))
        best = solved(problem, _STORE_SOLVE_SECONDS)
        references = best.cost, best.lower_bound, run.outcome.lower_bound or np.nan
        seconds = (f"{each.outcome.seconds:.1f}" for each in (run, without))
        row(name, *(gap_pct(run.cost, each) for each in references), *seconds)
