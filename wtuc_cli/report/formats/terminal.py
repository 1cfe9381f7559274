"""The report as plain lines, the same in a terminal and in a pipe."""

from collections.abc import Iterator
from pathlib import Path

from wtuc_cli.report.document import Report, Section
from wtuc_cli.report.tables.table import as_lines, wrap


def report_lines(report: Report, width: int) -> Iterator[str]:
    for section in report.sections:
        if section.tables:
            yield from _section_lines(section, width)
    for omission in report.omissions:
        yield from wrap(omission, width)


def closing_lines(folder: Path) -> list[str]:
    return [f"Report: {folder / 'report.html'}", f"Tables and figures: {folder}"]


def _section_lines(section: Section, width: int) -> Iterator[str]:
    title = wrap(section.title, width)
    yield from (*title, "=" * min(width, max(map(len, title))))
    for finding in section.findings:
        yield from wrap(finding.text, width)
        if finding.command:
            yield f"    {finding.command}"
        yield ""
    for table in section.tables:
        yield from (*as_lines(table, width), "")
    for caution in section.cautions:
        yield from (*wrap(f"Note: {caution}", width), "")
