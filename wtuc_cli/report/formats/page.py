"""The report as one HTML page."""

import base64
from collections.abc import Mapping
from importlib import resources

import jinja2

from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.document import TITLE, Report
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
        environments=_environments(report),
        version=__version__,
    )


def _recipe(result: Result) -> str:
    verb = "solve" if result.is_exact else "run"
    return command(verb, result.stored.folder / layout.CONFIG, "--out", "repeat")


def _environments(report: Report) -> list[str]:
    manifests = [member.stored.manifest for case in report.cases for member in case.members]
    texts = (
        ", ".join(f"{key} {value}" for key, value in (own["versions"] | own["machine"]).items())
        for own in manifests
    )
    return list(dict.fromkeys(texts))
