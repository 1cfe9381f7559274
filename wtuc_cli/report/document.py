"""The report's content, whatever it is then written as."""

from dataclasses import dataclass, field

import pandas as pd

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.table import Table
from wtuc_cli.text import counted

TITLE = "Unit commitment results"


@dataclass
class Section:
    title: str
    answer: str = ""
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    command: str = ""  # what the answer asks the reader to run; kept apart, as it is never wrapped


@dataclass(frozen=True)
class Report:
    command: str
    cases: list[Case]
    questions: list[Section]
    details: list[Section]  # only with `--full`
    data: dict[str, pd.DataFrame]  # for programs, by the names of their CSV files
    cautions: list[str]
    damage: list[str]

    @property
    def sections(self) -> list[Section]:
        return self.questions + self.details

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables]

    @property
    def charts(self) -> list[Chart]:
        return [chart for section in self.sections for chart in section.charts]

    @property
    def scope(self) -> str:
        experiments = [experiment for case in self.cases for experiment in case.members]
        runs = counted(sum(own.summary.runs for own in experiments), "run")
        problems = counted(len(self.cases), "problem")
        return f"{counted(len(experiments), 'experiment')} ({runs}), on {problems}."
