"""The report as one page, in HTML and in Markdown."""

import base64
from collections.abc import Iterator, Mapping
from importlib import resources

import jinja2

from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.document import TITLE, Report, Section
from wtuc_cli.report.escaping import markdown
from wtuc_cli.report.table import ShownColumn, Table
from wtuc_cli.report.wording import command
from wtuc_cli.results import layout
from wtuc_cli.text import printable
from wtuc_cli.version import __version__


def html_page(report: Report, pictures: Mapping[str, tuple[dict[str, bytes], bool]]) -> str:
    """`pictures` has what `Chart.files` gives for each chart."""
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    source = resources.files(__package__).joinpath("page.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(source).render(
        title=TITLE,
        report=report,
        pictures=pictures,
        base64=base64.b64encode,
        recipes=[_recipe(result) for case in report.cases for result in case.members],
        version=__version__,
    )


def _recipe(result: Result) -> str:
    verb = "solve" if result.is_exact else "run"
    return command(verb, result.stored.folder / layout.CONFIG, "--out", "repeat")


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
