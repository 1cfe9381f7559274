"""Puts the report together: a section for each question that the folders can answer."""

from collections.abc import Sequence
from pathlib import Path

from wtuc_cli.report.analysis.cautions import cautions
from wtuc_cli.report.analysis.reading import Damage, read_cases
from wtuc_cli.report.document import Report, Section
from wtuc_cli.report.evidence import Evidence, stems
from wtuc_cli.report.operation.plans import rivals
from wtuc_cli.report.sections import data, methods, network, problem, published, risk, study, wind
from wtuc_cli.report.studies import Study, find_studies
from wtuc_cli.report.wording import command, listed


def compose(directories: Sequence[Path], *, full: bool = False) -> Report:
    damage = Damage()
    evidence = Evidence(read_cases(directories, damage), damage)
    studies = find_studies(evidence)
    questions = _questions(evidence, studies, full)
    questions += published.beside_the_literature(evidence)
    details = [problem.detail(evidence, case) for case in evidence.cases if full]
    details += wind.farms(evidence) if full else []
    shown = {chart.name for section in questions for chart in section.charts}
    tabled = {table.name for section in questions for table in section.tables}
    for section in details:
        section.tables = [table for table in section.tables if table.name not in tabled]
        section.charts = [chart for chart in section.charts if chart.name not in shown]
    notes = cautions(evidence.cases)
    if names := evidence.unfinished_replays:
        notes.append(f"The replay of {listed(names)} is unfinished, and is left out.")
    repeat = command("compare", *directories, *["--full"] * full)
    files = data.data_files(evidence, studies)
    return Report(repeat, evidence.cases, questions, details, files, notes, damage.messages)


def _questions(evidence: Evidence, studies: list[Study], full: bool) -> list[Section]:
    """The one that the folders were made for comes first."""
    verdict = [methods.which_is_better(evidence, full)] if evidence.is_contest else []
    names = stems([own.sweep.name or "plans" for own in studies])
    systems = list(map(study.what_it_does, studies, names))
    plans = [*risk.how_risky(evidence, studies), *risk.day_by_day(evidence)]
    lines = network.where_it_binds(evidence, studies)
    if not (verdict or systems or len(evidence.plans) > 1):
        verdict = [methods.what_it_costs(evidence)]
    if not verdict and len(rivals(evidence.plans.values())) == 1:
        return [*plans, *systems, *lines]
    return [*systems, *verdict, *plans, *lines]
