"""The comparison folder. Its list of contents says which files may be replaced or removed."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from wtuc_cli.errors import InputError
from wtuc_cli.report.compose import compose
from wtuc_cli.report.document import Report
from wtuc_cli.report.formats.latex import as_latex
from wtuc_cli.report.formats.page import as_markdown, html_page, markdown_page
from wtuc_cli.report.table import for_programs
from wtuc_cli.results.layout import COMPARISON, write_whole
from wtuc_cli.results.reader import is_results_folder
from wtuc_cli.text import guard_cell

CONTENTS = ".wtuc-compare.json"
_OWN_NAME = re.compile(r"((figures|tables)/)?[a-z0-9_]+\.(csv|md|tex|html|png|pdf)")


def write_comparison(
    directories: Sequence[Path], out: Path | None = None, *, full: bool = False
) -> tuple[Report, Path]:
    """Compare the results in these directories. Gives the report and the folder that holds it."""
    folder = out or directories[0] / COMPARISON
    if out or directories[0].is_dir():
        _require_usable(folder)
    report = compose(directories, full=full)
    _write_files(folder, _report_files(report))
    return report, folder


def _require_usable(folder: Path) -> None:
    blocker = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not blocker.is_dir():
        raise InputError(f"{blocker} is not a folder. Give --out a folder for the comparison.")
    if is_results_folder(folder):
        raise InputError(
            f"{folder} holds an experiment, whose summary.csv would be lost. "
            "Give --out another folder."
        )


def as_csv(frame: pd.DataFrame) -> str:
    """Plain numbers, empty cells for what is missing, and names that no spreadsheet runs."""
    cells = for_programs(frame).map(_cell).rename(columns=guard_cell)
    return cells.to_csv(index=False, float_format="%.12g", lineterminator="\r\n")


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return guard_cell(value) if isinstance(value, str) else value


def _report_files(report: Report) -> dict[str, bytes]:
    pictures = {chart.name: chart.files() for chart in report.charts}
    texts = {f"{name}.csv": as_csv(frame) for name, frame in report.data.items()}
    texts["summary.md"], texts["summary.tex"] = markdown_page(report), as_latex(report.tables)
    texts["report.html"] = html_page(report, pictures)
    for table in report.tables:
        texts[f"tables/{table.name}.csv"] = as_csv(table.frame)
        texts[f"tables/{table.name}.md"] = as_markdown(table)
        texts[f"tables/{table.name}.tex"] = as_latex([table])
    files = {name: text.encode("utf-8", "backslashreplace") for name, text in texts.items()}
    for name, (own, _) in pictures.items():
        files |= {f"figures/{name}.{kind}": data for kind, data in own.items()}
    return files


def _write_files(folder: Path, files: dict[str, bytes]) -> None:
    """Replace an earlier comparison, and leave every other file alone."""
    earlier = _read_contents(folder)
    foreign = [name for name in files if name not in earlier and (folder / name).exists()]
    if foreign:
        raise InputError(
            f"{folder / foreign[0]} was not written by wtuc compare, and would be lost. "
            "Move it away, or give --out another folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    _write_contents(folder, earlier | files.keys())  # first, in case this is interrupted
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        try:
            (folder / name).write_bytes(data)
        except OSError as error:  # that of a full disk has no file's name
            raise OSError(error.errno, error.strerror, str(folder / name)) from error
    for name in earlier - files.keys():
        (folder / name).unlink(missing_ok=True)
    _write_contents(folder, set(files))


def _read_contents(folder: Path) -> set[str]:
    try:
        names = json.loads((folder / CONTENTS).read_bytes())
        return {name for name in names if _OWN_NAME.fullmatch(name)}
    except (OSError, ValueError, TypeError):
        return set()


def _write_contents(folder: Path, names: set[str]) -> None:
    write_whole(folder / CONTENTS, json.dumps(sorted(names), indent=0) + "\n")
