"""Cost against a swept key."""

from wtuc_cli.report.analysis.sweeps import Point, Sweep, key_label
from wtuc_cli.report.tables.table import COUNT, GAP, MONEY, SECONDS, Column, Row, Table


def sweep_table(sweep: Sweep, name: str) -> Table:
    columns = (
        Column(sweep.key, key_label(sweep.key)),
        Column(" / ".join(sweep.series_keys), ", ".join(map(key_label, sweep.series_keys))),
        Column("runs", "Runs", COUNT),
        Column("feasible_runs", "Feasible", COUNT),
        Column("best", "Best ($)", MONEY),
        Column("mean", "Mean ($)", MONEY),
        Column("worst", "Worst ($)", MONEY),
        Column("std", "STD ($)", MONEY),
        Column("mean_gap_pct", "Mean gap (%)", GAP),
        Column("mean_seconds", "Time (s)", SECONDS),
        Column("mean_evaluations", "Evaluations", COUNT),
    )
    notes = sweep.pooling
    if sweep.spans_problems:
        notes.append("The rows are on different problems, so their costs are not a ranking.")
    if any(point.case.lower_bound is not None for point in sweep.points):
        notes.append("Each gap is measured from the lower bound of the row's own problem.")
    rows = tuple(map(_row, sweep.points))
    table = Table(name, sweep.title, columns, rows, tuple(notes), 2 if sweep.series_keys else 1)
    return table.without_empty_columns()


def _row(point: Point) -> Row:
    sample = point.sample
    return (
        *(
            point.named,
            point.series if point.series.key else None,
            sample.runs,
            sample.feasible_runs,
        ),
        *(sample.best, sample.mean, sample.worst, sample.std, point.case.gap_pct(sample.mean)),
        *(sample.mean_seconds, sample.mean_evaluations),
    )
