"""Tables, and the whole report, as Markdown."""

from collections.abc import Iterator

from wtuc_cli.report.document import TITLE, Report, Section
from wtuc_cli.report.escaping import markdown
from wtuc_cli.report.table import ShownColumn, Table
from wtuc_cli.text import printable


def as_markdown(table: Table) -> str:
    rows = zip(*map(_cells, table.shown), strict=True)
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    blocks = f"**{markdown(table.caption)}**", grid, markdown(table.note)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _cells(column: ShownColumn) -> Iterator[str]:
    yield markdown(column.heading)
    yield "---:" if column.is_number else ":---"
    yield from map(markdown, column.cells)


def markdown_page(report: Report) -> str:
    blocks = [f"# {TITLE}", report.scope]
    blocks += [f"**Damaged:** {markdown(message)}" for message in report.damage]
    blocks += [f"**Note:** {markdown(caution)}" for caution in report.cautions]
    blocks += [block for section in report.sections for block in _blocks(section) if block]
    return "\n\n".join(block.rstrip("\n") for block in blocks) + "\n"


def _blocks(section: Section) -> Iterator[str]:
    yield from (f"## {markdown(section.title)}", markdown(section.answer))
    if section.command:
        yield "    " + printable(section.command).replace("\n", "\n    ")
    yield from map(as_markdown, section.tables)
    for chart in section.charts:
        yield from (f"![{chart.name}](figures/{chart.name}.png)", markdown(chart.caption))
