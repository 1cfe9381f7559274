"""Cost against a swept key."""

from wtuc_cli.report.analysis.sweeps import Point, Sweep, short_key
from wtuc_cli.report.tables.table import COUNT, GAP, MONEY, Column, Row, Table
from wtuc_cli.report.wording import value_text


def sweep_table(sweep: Sweep, name: str) -> Table:
    columns = (
        Column(sweep.key, short_key(sweep.key)),
        Column(" / ".join(sweep.series_keys), " / ".join(map(short_key, sweep.series_keys))),
        Column("runs", "Runs", COUNT),
        Column("feasible_runs", "Feasible", COUNT),
        Column("best", "Best ($)", MONEY),
        Column("mean", "Mean ($)", MONEY),
        Column("worst", "Worst ($)", MONEY),
        Column("std", "STD ($)", MONEY),
        Column("mean_gap_pct", "Mean gap (%)", GAP),
        Column("mean_seconds", "Time (s)", ",.3f"),
        Column("mean_evaluations", "Evaluations", COUNT),
    )
    notes = sweep.pooling
    if sweep.spans_problems:
        notes.append("The rows are on different problems, so their costs are not a ranking.")
    if any(point.case.lower_bound is not None for point in sweep.points):
        notes.append("Each gap is to the lower bound of the row's own problem.")
    rows = tuple(map(_row, sweep.points))
    table = Table(name, sweep.title, columns, rows, tuple(notes), 2 if sweep.series_keys else 1)
    return table.without_empty_columns()


def _row(point: Point) -> Row:
    sample = point.sample
    return (
        *(value_text(point.value), point.series or None, sample.runs, sample.feasible_runs),
        *(sample.best, sample.mean, sample.worst, sample.std, point.case.gap_pct(sample.mean)),
        *(sample.mean_seconds, sample.mean_evaluations),
    )
