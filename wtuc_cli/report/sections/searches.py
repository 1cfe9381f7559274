"""The figures that set methods side by side: on one problem, over many, and along a sweep."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from wtuc_cli.report.analysis.case import Case, reference_name
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import find_sweeps, key_label, key_words, point_of
from wtuc_cli.report.analysis.traces import LEAST_EFFORT, Trace, quartiles
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.evidence import Evidence, stems
from wtuc_cli.report.figures.lines import Lines
from wtuc_cli.report.figures.rows import BOX, MOST_ROWS, Boxes
from wtuc_cli.report.figures.style import PENS, Pen
from wtuc_cli.results.records import best_record

_LEAST_GAP_PCT = 1e-4  # where a logarithmic axis of gaps ends: a tenth of the tightest target
_PROFILE_POINTS = 400
_OPENING = 0.05  # the share of a run that may lie above the axis of its costs


def on_problem(evidence: Evidence, case: Case, *, full: bool = False) -> Iterator[Chart]:
    feasible, stem = [own for own in case.searches if own.costs], evidence.case_stems[case]
    pens = _pens(evidence, [s for s in feasible if s.traces and s.has(case.effort)][: len(PENS)])
    where = case.label + (f", for the best {len(pens)}" if len(pens) < len(feasible) else "")
    if case.is_scored and case.best_cost:
        yield from _convergence(case, pens, f"convergence_{case.effort}_{stem}", where)
    if full:
        yield from _best_runs(case, pens, f"convergence_cycles_{stem}", where)
    if sum(len(own.costs) for own in feasible) > 1:
        yield _spread(case, _pens(evidence, feasible[:MOST_ROWS]), f"spread_{stem}")


def _pens(evidence: Evidence, searches: Sequence[Result]) -> dict[Result, Pen]:
    """Each has its method's pen, unless two are the same method under different seeds."""
    names = [evidence.method_of[search].label for search in searches]
    names = names if len(set(names)) == len(names) else [search.label for search in searches]
    return dict(zip(searches, evidence.palette.pens(names).values(), strict=True))


def _convergence(case: Case, pens: Mapping[Result, Pen], name: str, where: str) -> Iterator[Chart]:
    assert case.best_cost
    frames, drawn, kind = [], {}, case.effort
    for search, pen in pens.items():
        effort, costs = quartiles(list(search.traces.values()), kind)
        low, median, high = 100 * (costs - case.best_cost) / abs(case.best_cost)
        if np.isfinite(median[-1]):
            gaps = {"gap_pct": median, "gap_pct_low": low, "gap_pct_high": high}
            frames.append(pd.DataFrame({"experiment": search.label, kind: effort, **gaps}))
            drawn[search.label] = pen
    labels = {"gap_pct": f"Gap to {case.reference_name} (%)"}
    floors = {kind: LEAST_EFFORT, "gap_pct": _LEAST_GAP_PCT}
    plot = Lines([(kind, "gap_pct")], "experiment", drawn, "steps", labels, floors)
    caption = f"Gap against {kind}: {where}. A line is the median, and its band the quartiles."
    if frames:
        yield Chart(name, caption, pd.concat(frames, ignore_index=True), plot)


def _best_runs(case: Case, pens: Mapping[Result, Pen], name: str, where: str) -> Iterator[Chart]:
    traces = {s.label: s.traces[best.run] for s in pens if (best := best_record(s.stored.runs))}
    # An algorithm that runs its own loop counts no cycles.
    traces = {label: trace for label, trace in traces.items() if trace.cycles[-1]}
    if not any(len(set(own.cycles[np.isfinite(own.cost)])) > 1 for own in traces.values()):
        return  # as of a search that only has estimates, and stores no cost before its end
    frames = [
        pd.DataFrame({"experiment": label, "cycle": trace.cycles, "cost": trace.cost})
        for label, trace in traces.items()
    ]
    data = pd.concat(frames, ignore_index=True).query("cost < inf")
    data = data.drop_duplicates(["experiment", "cycle"], keep="last")
    high = max(map(_cost_after_opening, traces.values()))
    low = case.optimum or data["cost"].min()
    margin = 0.1 * (high - low) + 1
    plot = Lines(
        [("cycle", "cost")],
        "experiment",
        {search.label: pen for search, pen in pens.items() if search.label in traces},
        "steps",
        labels={"cost": _cost_label(case)},
        y_limits=(low - margin / 2, high + margin),
        level=None if case.optimum is None else (case.optimum, "proven optimum"),
    )
    caption = f"Convergence of the best run of each experiment: {where}."
    if data["cost"].max() > high + margin:
        caption += " The first cycles lie above the figure."
    yield Chart(name, caption, data, plot)


def _cost_after_opening(trace: Trace) -> float:
    """A trace has only the improvements, so the cost that stands then was found earlier."""
    first_feasible = trace.cycles[trace.cost < np.inf][0]
    return float(trace.cost[trace.cycles <= max(first_feasible, _OPENING * trace.cycles[-1])].min())


def _spread(case: Case, pens: Mapping[Result, Pen], name: str) -> Chart:
    rows = [(s.label, *np.quantile(s.costs, np.linspace(0, 1, 5)), s.summary.mean) for s in pens]
    caption = (
        f"Final costs of the feasible runs: {case.label}. A box spans the quartiles, its bar is "
        "the median, and its line goes from the best to the worst."
    )
    colours = [pen.color for pen in pens.values()]
    plot = Boxes(_cost_label(case), colours, {"mean": "mean"})
    if len(pens) < len(case.searches):
        caption += f" Only the best {len(pens)} of {len(case.searches):,} experiments are drawn."
    return Chart(name, caption, pd.DataFrame(rows, columns=["experiment", *BOX, "mean"]), plot)


def _cost_label(case: Case) -> str:
    return f"{case.cost_name.capitalize()} ($)"


def profile(evidence: Evidence, scores: pd.DataFrame, ranks: pd.DataFrame) -> Chart:
    """The performance profile of Dolan and Moré (2002), in gaps."""
    methods = list(ranks.columns[: len(PENS)])
    counted = scores[scores["case"].isin(ranks.index) & (scores["feasible_pct"] == 100)]
    highest = np.fmax(1.5 * counted["mean_gap_pct"].max(), 10 * _LEAST_GAP_PCT)
    gaps, frames = np.geomspace(_LEAST_GAP_PCT, highest, _PROFILE_POINTS), []
    for method in methods:
        own = np.sort(counted["mean_gap_pct"][counted["method"] == method])
        shares = 100 * np.searchsorted(own, gaps, "right") / len(ranks)
        frames.append(pd.DataFrame({"method": method.label, "gap_pct": gaps, "share": shares}))
    caption = (
        f"Performance profile: on how many of the {len(ranks):,} problems all runs of a method are "
        f"feasible, with a mean within this gap of the {reference_name(ranks.index)}."
    )
    pens, labels = evidence.palette.pens([m.label for m in methods]), {"share": "Problems (%)"}
    plot = Lines([("gap_pct", "share")], "method", pens, "steps", labels, {"gap_pct": gaps[0]})
    return Chart("performance_profile", caption, pd.concat(frames, ignore_index=True), plot)


def against_keys(evidence: Evidence) -> Iterator[Chart]:
    """The methods' gaps against each swept key of numbers."""
    searches = [own for case in evidence.cases if case.is_contest for own in case.searches]
    keys = [(own, key) for own in find_sweeps(searches) for key in own.keys if own.is_numeric(key)]
    names = stems([f"sweep {sweep.name} {key}" for sweep, key in keys])
    for (sweep, key), name in zip(keys, names, strict=True):
        others, rows = [other for other in sweep.keys if other != key], []
        for own in (own for own in sweep.members if own.costs):
            costs = own.summary.mean, own.summary.best, own.summary.worst
            gaps = map(evidence.case_of[own].gap_to_reference_pct, costs)
            rows.append((sweep.label(own, others), point_of(own)[key], *gaps))
        data = pd.DataFrame(rows, columns=["series", key, "gap_pct", "gap_pct_low", "gap_pct_high"])
        if 0 < len(series := data["series"].unique().tolist()) <= len(PENS):
            by, pens = ("series", evidence.palette.pens(series)) if others else (None, {})
            caption = (
                f"Gap to the {reference_name(map(evidence.case_of.__getitem__, sweep.members))} "
                f"against {key_words(key)[0]} (sweep {sweep.name}). A marker is the mean of the "
                "feasible runs, and its bar goes from the best to the worst."
            )
            plot = Lines([(key, "gap_pct")], by, pens, labels={key: key_label(key)})
            yield Chart(name, caption, data.sort_values(key, kind="stable"), plot)
