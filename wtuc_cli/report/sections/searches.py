"""The figures that set methods side by side: on one problem, over many, and along a sweep."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

import numpy as np
import pandas as pd

from wtuc_cli.report.analysis.case import Case, reference_name
from wtuc_cli.report.analysis.friedman import undecided_groups
from wtuc_cli.report.analysis.ranking import Ranking
from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.analysis.statistics import LEVEL
from wtuc_cli.report.analysis.sweeps import (
    find_sweeps,
    key_label,
    key_words,
    point_of,
)
from wtuc_cli.report.analysis.traces import LEAST_EFFORT, Effort, quartiles
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.evidence import Evidence, stems
from wtuc_cli.report.figures.diagrams import CriticalDifference
from wtuc_cli.report.figures.lines import Lines
from wtuc_cli.report.figures.rows import MOST_ROWS, Spread
from wtuc_cli.report.figures.style import PENS, Pen
from wtuc_cli.results.records import best_record

_LEAST_GAP_PCT = 1e-4  # where a logarithmic axis of gaps ends: a tenth of the tightest target
_PROFILE_POINTS = 400
_OPENING = 0.05  # the share of a run that may lie above the axis of its costs
_LOG_RATIO = 8  # lengths of runs further apart than this get a logarithmic axis
_FAR_BOUND = 10  # a bound this many ranges of the costs below them would flatten them


def on_problem(evidence: Evidence, case: Case, *, full: bool = False) -> Iterator[Chart]:
    feasible, stem = [own for own in case.searches if own.sample.costs], evidence.case_stems[case]
    traced = [search for search in feasible if search.traces]
    pens = _pens(evidence, traced[: len(PENS)])
    where = case.label + (
        f", for the best {len(pens)} of {len(traced)}" * (len(pens) < len(traced))
    )
    if case.is_scored and case.best_cost:
        kinds: list[Effort] = ["evaluations", "seconds"] if full else [case.effort]
        for kind in kinds:
            yield from _convergence(case, pens, kind, f"convergence_{kind}_{stem}", where)
    if full:
        yield from _best_runs(case, pens, f"convergence_cycles_{stem}", where)
    if any(len(own.sample.costs) > 1 for own in feasible) or (case.is_contest and feasible):
        yield _spread(case, _pens(evidence, feasible[:MOST_ROWS]), f"spread_{stem}")


def _pens(evidence: Evidence, searches: Sequence[Result]) -> dict[Result, Pen]:
    """Each has its method's pen, unless two are the same method under different seeds."""
    names = [evidence.method_of[search].label for search in searches]
    names = names if len(set(names)) == len(names) else [search.label for search in searches]
    return dict(zip(searches, evidence.palette.pens(names).values(), strict=True))


def _convergence(
    case: Case, pens: Mapping[Result, Pen], kind: Effort, name: str, where: str
) -> Iterator[Chart]:
    assert case.best_cost
    frames = {}
    for search in (own for own in pens if own.is_timed or kind == "evaluations"):
        effort, costs = quartiles(list(search.traces.values()), kind)
        low, median, high = 100 * (costs - case.best_cost) / abs(case.best_cost)
        if np.isfinite(median[-1]):
            gaps = {"gap_pct": median, "gap_pct_low": low, "gap_pct_high": high}
            frames[search] = pd.DataFrame({"experiment": search.label, kind: effort, **gaps})
    if frames:
        plot = Lines(
            [(kind, "gap_pct")],
            "experiment",
            {search.label: pens[search] for search in frames},
            "steps",
            labels={"gap_pct": f"Gap to {case.reference_name} (%)"},
            floors={kind: LEAST_EFFORT, "gap_pct": _LEAST_GAP_PCT},
        )
        caption = (
            f"Gap against {kind}: {where}. A line is the median of all runs, and any band lies "
            "between the quartiles."
        )
        yield Chart(name, caption, pd.concat(frames.values(), ignore_index=True), plot)


def _best_runs(case: Case, pens: Mapping[Result, Pen], name: str, where: str) -> Iterator[Chart]:
    traces = {s: s.traces[best.run] for s in pens if (best := best_record(s.stored.runs))}
    if not any(len(set(own.cycles[np.isfinite(own.cost)])) > 1 for own in traces.values()):
        return  # as of a search that only has estimates, and stores no cost before its end
    frames = [
        pd.DataFrame({"experiment": search.label, "cycle": trace.cycles, "cost": trace.cost})
        for search, trace in traces.items()
    ]
    data = pd.concat(frames, ignore_index=True).query("cost < inf")
    ends = [trace.cost[-1] for trace in traces.values()]
    opened = [
        own.cost[own.cycles <= _OPENING * own.cycles[-1]].min(initial=np.inf)
        for own in traces.values()
    ]
    high = min(max(1.5 * max(ends) - 0.5 * min(ends), np.median(opened)), data["cost"].max())
    high = high if high - min(ends) > 0.01 else data["cost"].max()  # it was over at once
    level = _bound_level(case, min(ends), high)
    low = level[0] if level else min(ends)
    margin, lengths = 0.06 * (high - low) + 0.05, [own.cycles[-1] for own in traces.values()]
    plot = Lines(
        [("cycle", "cost")],
        "experiment",
        {search.label: pens[search] for search in traces},
        "steps",
        labels={"cost": _cost_label(case)},
        floors={"cycle": 1} if max(lengths) > _LOG_RATIO * max(min(lengths), 1) else {},
        limits={"cost": (low - margin, high + margin)},
        level=level,
    )
    above = " The first cycles lie above the figure." * bool(data["cost"].max() > high + margin)
    yield Chart(
        name, f"Convergence of the best run of each experiment: {where}.{above}", data, plot
    )


def _spread(case: Case, pens: Mapping[Result, Pen], name: str) -> Chart:
    rows = [(search.label, cost) for search in pens for cost in search.sample.costs]
    data = pd.DataFrame(rows, columns=["experiment", "cost"])
    level = _bound_level(case, data["cost"].min(), data["cost"].max())
    caption = (
        f"Final cost of every feasible run: {case.label}. "
        "A box spans the quartiles, and its bar is the median."
    )
    colours = [pen.color for pen in pens.values()]
    return Chart(name, caption, data, Spread(_cost_label(case), colours, level))


def _bound_level(case: Case, low: float, high: float) -> tuple[float, str] | None:
    bound = case.lower_bound if case.optimum is None else case.optimum
    if bound is None or (high - low > 1 and low - bound > _FAR_BOUND * (high - low)):
        return None
    return bound, case.bound_name


def _cost_label(case: Case) -> str:
    return f"{case.cost_name.capitalize()} ($)"


def over_problems(evidence: Evidence, ranking: Ranking) -> Iterator[Chart]:
    methods, grid = list(ranking.ranks)[: len(PENS)], ranking.grid
    pens = evidence.palette.pens([method.label for method in methods])
    where = f"{len(grid):,} problems"
    if (test := ranking.test) and len(ranking.ranks) <= MOST_ROWS:
        rows = [(method.label, fmean(own)) for method, own in ranking.ranks.items()]
        caption = (
            f"Mean ranks over {where}. A thick bar joins methods that do not differ significantly "
            f"({ranking.test_name}, {LEVEL:.0%} level)."
        )
        caption += " CD is Holm's critical difference." * bool(test.critical_difference)
        bars = CriticalDifference(undecided_groups(test, len(rows)), test.critical_difference)
        data = pd.DataFrame(rows, columns=["method", "mean_rank"])
        yield Chart("critical_difference", caption, data, bars)
    excesses = {m.label: own for m, own in ranking.excesses_pct().items() if m in methods}
    known = np.concatenate(list(excesses.values()))
    highest = max(1.5 * known[np.isfinite(known)].max(initial=0), 10 * _LEAST_GAP_PCT)
    gaps = np.geomspace(_LEAST_GAP_PCT, highest, _PROFILE_POINTS)
    frames = [
        pd.DataFrame({"method": label, "gap_pct": gaps}).assign(
            problems_pct=100 * (own <= gaps[:, None]).mean(axis=1)
        )
        for label, own in excesses.items()
    ]
    caption = (
        f"Performance profile (Dolan and Moré) of the best {len(methods)} methods over {where}: on "
        "how many all runs are feasible, with a mean within this gap of the lowest."
    )
    labels = {"gap_pct": "Gap to the lowest mean (%)", "problems_pct": "Problems (%)"}
    plot = Lines(
        [("gap_pct", "problems_pct")], "method", pens, "steps", labels, {"gap_pct": _LEAST_GAP_PCT}
    )
    yield Chart("performance_profile", caption, pd.concat(frames, ignore_index=True), plot)


def against_keys(evidence: Evidence) -> Iterator[Chart]:
    """For each swept key of numbers. On one problem the cost is drawn, and on several the gap."""
    searches = [search for case in evidence.cases if case.is_contest for search in case.searches]
    keys = [(own, key) for own in find_sweeps(searches) for key in own.keys if own.is_numeric(key)]
    names = stems([f"sweep {sweep.name} {key}" for sweep, key in keys])
    for (sweep, key), name in zip(keys, names, strict=True):
        others, rows = [other for other in sweep.keys if other != key], []
        first, *more = cases = list(dict.fromkeys(evidence.case_of[own] for own in sweep.members))
        for search in (own for own in sweep.members if own.sample.costs):
            values = [search.sample.mean, search.sample.best, max(search.sample.costs)]
            if more:
                values = list(map(evidence.case_of[search].gap_to_reference_pct, values))
            rows.append((sweep.label(search, others), point_of(search)[key], *values))
        y, label = ("gap_pct", "Gap (%)") if more else ("cost", _cost_label(first))
        data = pd.DataFrame(rows, columns=["series", key, y, f"{y}_low", f"{y}_high"])
        if 0 < len(series := data["series"].unique().tolist()) <= len(PENS):
            by, pens = ("series", evidence.palette.pens(series)) if others else (None, {})
            caption = (
                f"{f'Gap to the {reference_name(cases)},' if more else 'Cost'} against "
                f"{key_words(key)[0]} (sweep {sweep.name}). A marker is the mean of the feasible "
                "runs, and its bar goes from the best to the worst."
            )
            plot = Lines([(key, y)], by, pens, labels={key: key_label(key), y: label})
            yield Chart(name, caption, data.sort_values(key, kind="stable"), plot)
