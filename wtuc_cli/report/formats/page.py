"""The report as one HTML page, and as Markdown."""

import base64
from collections.abc import Iterator
from importlib import resources

import jinja2

from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.report.document import Report, Section
from wtuc_cli.report.escaping import markdown
from wtuc_cli.report.tables.table import as_markdown
from wtuc_cli.report.wording import command, counted, value_text
from wtuc_cli.results import layout
from wtuc_cli.text import printable
from wtuc_cli.version import __version__

_TITLE = "Unit commitment results"


def html_page(report: Report) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode("ascii")
    source = resources.files(__package__).joinpath("page.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(source).render(
        title=_TITLE,
        scope=_scope(report),
        report=report,
        recipes=[_recipe(experiment) for case in report.cases for experiment in case.experiments],
        environments=_environments(report),
        version=__version__,
    )


def _scope(report: Report) -> str:
    experiments = [experiment for case in report.cases for experiment in case.experiments]
    searches = [experiment for experiment in experiments if not experiment.is_exact]
    runs = counted(sum(search.sample.runs for search in searches), "run")
    solves = len(experiments) - len(searches)
    also = f" and {counted(solves, 'exact solve')}" if solves else ""
    problems = counted(len(report.cases), "problem")
    return f"{counted(len(searches), 'experiment')} ({runs}){also}, on {problems}."


def _recipe(experiment: Experiment) -> dict[str, str]:
    stored = experiment.stored
    verb = "solve" if experiment.is_exact else "run"
    settings = [
        f"{key}: {value_text(stored.config[key])}"
        for key in ("algorithm", "runs", "seed", "budget", "redispatch")
        if stored.config.get(key) not in (None, {}) and stored.config[key] is not False
    ]
    return {
        "label": experiment.label,
        "settings": "exact solver" if experiment.is_exact else "; ".join(settings),
        "command": command(verb, stored.folder / layout.CONFIG, "--out", "repeat"),
    }


def _environments(report: Report) -> list[str]:
    manifests = [member.stored.manifest for case in report.cases for member in case.members]
    texts = (
        ", ".join(f"{key} {value}" for key, value in (own["versions"] | own["machine"]).items())
        for own in manifests
    )
    return list(dict.fromkeys(texts))


def markdown_page(report: Report) -> str:
    blocks = [f"# {_TITLE}", _scope(report)]
    blocks += [f"**Damaged:** {markdown(message)}" for message in report.damage]
    for section in report.sections:
        blocks += _markdown_blocks(section)
    blocks += map(markdown, report.omissions)
    return "\n\n".join(block.rstrip("\n") for block in blocks) + "\n"


def _markdown_blocks(section: Section) -> Iterator[str]:
    yield f"## {markdown(section.title)}"
    for finding in section.findings:
        yield markdown(finding.text)
        if finding.command:
            yield "    " + printable(finding.command).replace("\n", "\n    ")
    yield from map(as_markdown, section.tables)
    yield from (f"**Note:** {markdown(caution)}" for caution in section.cautions)
    yield from map(as_markdown, section.details)
    for picture in section.pictures:
        yield f"![{picture.name}](figures/{picture.name}.png)"
        yield markdown(picture.caption)
