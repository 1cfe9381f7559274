"""An experiment's name may be any text. Its folder's name must suit every file system."""

import difflib
import fnmatch
import re
from collections.abc import Collection
from pathlib import PureWindowsPath

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_NAME_LENGTH
from wtuc_cli.inputs.pglib_library import is_file
from wtuc_cli.text import digest, first_few

Key = tuple[str, ...]  # the steps to a value in a config

# The sections of a config that state the problem.
PROBLEM_KEYS = (
    *("system", "wind", "renewables", "storage", "emissions", "rules", "network"),
    *("uncertainty", "scenarios", "risk", "rolling"),
)
COMPARISON = "comparison"  # the folder that `wtuc compare` writes
CONFIG, MANIFEST = "config.yaml", "manifest.json"  # in a results folder
INPUTS = "inputs"  # the folder, beside a stored config, of the files that it names

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\ud800-\udfff]|^[. ]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_FOLDER_BYTES = 120
_LABEL_LENGTH = 40
_NAMES_SHOWN = 5


def matching(pattern: str, names: Collection[str], thing: str) -> list[str]:
    """The one of this name, or else all that match it as a pattern such as `*_CT_*`."""
    if pattern in names:
        return [pattern]
    if found := [name for name in names if fnmatch.fnmatchcase(name, pattern)]:
        return found
    near = difflib.get_close_matches(pattern, names, 1)
    known = f"the {thing}s are {first_few(list(names), _NAMES_SHOWN)}" if names else "there is none"
    raise InputError(f"{pattern!r} matches no {thing}; {f'is it {near[0]}?' if near else known}")


def name_fault(name: str) -> str | None:
    """Why this cannot name an experiment, if it cannot."""
    if re.match(r"[/\\]|[A-Za-z]:[/\\]", name) or {".", ".."} & set(re.split(r"[/\\]", name)):
        return f"{name!r} is a path; give a plain name, and choose the place with --out"
    if name.casefold() == COMPARISON:
        return f"{name!r} is the folder that `wtuc compare` writes; choose another name"
    if len(name) > MAX_NAME_LENGTH:
        return f"is longer than the limit of {MAX_NAME_LENGTH} characters"
    return None if name.strip() else "is blank"


def folder_name(name: str) -> str:
    plain = _FORBIDDEN.sub("_", name)
    if len(plain.encode()) > _FOLDER_BYTES:
        start = plain.encode()[: _FOLDER_BYTES - 9].decode(errors="ignore")
        return f"{start}-{digest(name)[:8]}"
    return f"_{plain}" if _DEVICE.fullmatch(plain) else plain


def value_label(value: object, *, is_path: bool = True) -> str:
    """A swept value, short enough for a name."""
    if isinstance(value, dict | list):
        items, empty = (value.values(), "base") if isinstance(value, dict) else (value, "none")
        label = "-".join(value_label(item, is_path=is_path) for item in items) or empty
    elif isinstance(value, str) and is_path:
        label = PureWindowsPath(value.rpartition(".py:")[2]).name  # either kind of slash
        label = re.sub(r"(\.[A-Za-z]+)+$", "", label)
    else:
        label = value if isinstance(value, str) else str(value).lower()
    return label[:_LABEL_LENGTH]


def case_label(case: str) -> str:
    """A case of the library keeps the name of its set."""
    return value_label(case if is_file(case) else case.replace("/", "_"))
