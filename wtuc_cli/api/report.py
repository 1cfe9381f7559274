"""`compare`, and the report that it gives to Python."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from wtuc_cli.api.given import Place, log
from wtuc_cli.api.results import Results, folders_of
from wtuc_cli.results.layout import COMPARISON

if TYPE_CHECKING:
    from wtuc_cli.report.document import Report


class Comparison(dict[str, pd.DataFrame]):
    """The CSV files at the top of a report by name, and what its sections show."""

    def __init__(self, report: "Report") -> None:
        from wtuc_cli.report.table import for_programs

        super().__init__(report.data)
        self.answers = {section.title: section.answer for section in report.questions}
        self.tables = {table.name: for_programs(table.frame) for table in report.tables}
        self.figures = {chart.name: chart for chart in report.charts}


def compare(*results: Results | Place, out: Place | None = None, full: bool = False) -> Comparison:
    """Write what `wtuc compare` writes, and give its data, tables and figures."""
    from wtuc_cli.report.formats.folder import write_comparison

    folders = folders_of(results)
    if out is None and results and isinstance(results[0], Results):
        out = folders[0].parent / COMPARISON
    report, _ = write_comparison(folders, None if out is None else Path(out), full=full)
    for message in report.damage:
        log.error("%s", message)
    return Comparison(report)
