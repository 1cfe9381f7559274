"""Mean ranks over several problems."""

from statistics import fmean

from wtuc_cli.report.analysis.ranking import Ranking
from wtuc_cli.report.tables.table import COUNT, Column, Table
from wtuc_cli.report.wording import listed


def ranks_table(ranking: Ranking) -> Table:
    columns = (
        Column("method", "Method"),
        Column("mean_rank", "Mean rank", ".2f"),
        Column("best_rank", "Best rank", "g"),
        Column("worst_rank", "Worst rank", "g"),
        Column("problems", "Problems", COUNT),
    )
    rows = tuple((name, fmean(r), min(r), max(r), len(r)) for name, r in ranking.ranks.items())
    note = "Methods are ranked within each problem; equals share a rank."
    if ranking.left_out:
        note += " Every method must have run on every problem, which leaves out "
        note += f"{listed(ranking.left_out)}."
    return Table("ranks", f"Mean ranks over {ranking.problems} problems", columns, rows, (note,))
