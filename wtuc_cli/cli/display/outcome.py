"""How `wtuc run` closes: a table of results, and what went wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from wtuc_cli.cli.console import note, plain_table, quoted, say, show_table
from wtuc_cli.results import layout
from wtuc_cli.text import counted, printable

if TYPE_CHECKING:
    from wtuc_cli.batch.runs import Outcome
    from wtuc_cli.config.experiments import Experiment

_MOST_ROWS = 40  # about a screen
_MOST_SHORTCOMINGS = 8


def show_outcomes(outcomes: list[Outcome], out: Path) -> None:
    methods: dict[str, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        methods[_method(outcome.experiment)].append(outcome)
    problems = {outcome.experiment.source.fingerprint for outcome in outcomes}
    if len(outcomes) > _MOST_ROWS >= len(methods) and len(problems) > 1:
        rows = [[name, *_counts(group)] for name, group in methods.items()]
        _show_rows("method", ["experiments", "feasible", "s/run"], rows)
        say(f"The costs on these {len(problems)} problems are in the comparison.")
    else:
        bounded = any(each.lower_bound is not None for each in outcomes)
        rows = [[e.experiment.name, *_figures(e)] + [_gap(e)] * bounded for e in outcomes]
        headings = ["feasible", "best", "mean", "worst", "std", "s/run"]
        _show_rows("experiment", headings + ["gap"] * bounded, rows)
    faults = (fault for outcome in outcomes for fault in _shortcomings(outcome))
    shortcomings = sorted(faults, key=lambda fault: not fault.startswith("error"))
    for fault in shortcomings[:_MOST_SHORTCOMINGS]:
        note(fault, style="red" if fault.startswith("error") else "yellow")
    if further := len(shortcomings[_MOST_SHORTCOMINGS:]):
        note(f"and {further} more like these, which the comparison shows")
    say(f"Results are in {outcomes[0].folder if len(outcomes) == 1 else out}")
    say(f"Next: wtuc compare {quoted(out)}")


def _show_rows(kind: str, headings: list[str], rows: list[list[str]]) -> None:
    table = plain_table([kind], headings)
    for row in rows:
        table.add_row(*map(printable, row))
    show_table(table)


def _method(experiment: Experiment) -> str:
    sweep = experiment.sweep
    swept = [
        f"{axis.rpartition('.')[2]}={value}"
        for axis, value in (sweep.point.items() if sweep else ())
        if sweep and not sweep.varies_problem(axis) and axis not in ("algorithm", "label")
    ]
    return " ".join([experiment.config.label or experiment.method.source.name, *swept])


def _figures(outcome: Outcome) -> list[str]:
    figures = outcome.summary
    costs = (figures.best, figures.mean, figures.worst, figures.std)
    return [
        f"{figures.feasible_runs}/{figures.runs}",
        *("-" if cost is None else f"{cost:,.2f}" for cost in costs),
        "-" if figures.mean_seconds is None else f"{figures.mean_seconds:.3f}",
    ]


def _gap(outcome: Outcome) -> str:
    return "-" if outcome.gap is None else f"{100 * outcome.gap:.4f}%"


def _counts(outcomes: list[Outcome]) -> list[str]:
    summaries = [outcome.summary for outcome in outcomes]
    runs = sum(each.runs for each in summaries)
    seconds = sum(each.runs * (each.mean_seconds or 0) for each in summaries)
    return [
        str(len(outcomes)),
        f"{sum(each.feasible_runs for each in summaries)}/{runs}",
        f"{seconds / runs:.3f}" if runs else "-",
    ]


def _shortcomings(outcome: Outcome) -> Iterator[str]:
    name, figures = outcome.experiment.name, outcome.summary
    if outcome.failures:
        yield (
            f"error: {name}: {counted(len(outcome.failures), 'run')} failed; the logs are in "
            f"{outcome.folder / layout.RUNS}, and the same command tries them again"
        )
    if figures.runs and not figures.feasible_runs:
        yield (
            f"error: {name}: no run found a feasible schedule; `wtuc solve "
            f"{quoted(outcome.folder / layout.CONFIG)}` finds one or says why there is none"
        )
    elif infeasible := figures.runs - figures.feasible_runs:
        yield f"warning: {name}: {counted(infeasible, 'run')} found no feasible schedule"
