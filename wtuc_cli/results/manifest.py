"""`manifest.json`: what a results folder holds, and what made it."""

import functools
import json
import os
import platform
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.config.migration import with_old_defaults
from wtuc_cli.config.sweep import SweepPoint
from wtuc_cli.errors import InputError
from wtuc_cli.results import layout
from wtuc_cli.version import __version__

FORMAT_VERSION = 5
EXACT = "exact"


class NewerFormatError(InputError):
    """The folder may be sound, so it must be left as it is."""


@functools.cache
def package_versions() -> dict[str, str]:
    """The versions of everything that has a hand in the numbers."""
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "highspy")}
    return {"wtuc": __version__, "python": platform.python_version(), **libraries}


def _machine() -> dict[str, Any]:
    return {
        "system": platform.system(),
        "release": platform.release(),
        "architecture": platform.machine(),
        "cpus": os.cpu_count(),
    }


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class Manifest(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format_version: int = Field(FORMAT_VERSION, ge=1)
    name: str
    label: str | None = None
    algorithm: str
    algorithm_digest: str | None = None
    traits: Traits | None = None  # as the algorithm declared them
    fingerprint: str
    planned_runs: int = Field(ge=1)
    sweep: SweepPoint | None = None
    lower_bound: float | None = None
    settings: dict[str, Any]  # the part of the config that decides the numbers
    inputs: dict[str, str]  # the digest of each file under inputs/
    origin: dict[str, Any] = {}  # the pglib-uc case, or the files and options, behind inputs/
    wind_fits: dict[str, Any] = {}  # by farm: the files and options of `wind.measurements`
    unused_columns: dict[str, dict[str, list[str]]] = {}  # by file: "unused" and "ignored"
    warnings: list[str] = []  # of the checks on values, which only warned up to format 3
    versions: dict[str, str] = Field(default_factory=package_versions)
    machine: dict[str, Any] = Field(default_factory=_machine)
    created: str = Field(default_factory=_now)

    @property
    def text(self) -> str:
        return json.dumps(self.model_dump(), indent=2, ensure_ascii=False) + "\n"


def damaged(folder: Path, fault: str) -> InputError:
    return InputError(f"{folder} is damaged: {fault}")


def read_manifest(folder: Path) -> Manifest:
    try:
        fields = json.loads((folder / layout.MANIFEST).read_bytes())
    except OSError as error:
        raise damaged(folder, f"{layout.MANIFEST} cannot be read ({error.strerror})") from None
    except (ValueError, RecursionError):
        raise damaged(folder, f"{layout.MANIFEST} is not JSON") from None
    version = fields.get("format_version") if isinstance(fields, dict) else None
    if not isinstance(version, int):
        raise damaged(folder, f"{layout.MANIFEST} has no format_version")
    if version > FORMAT_VERSION:
        raise NewerFormatError(
            f"{folder} is in results format {version}, which is newer than the format "
            f"{FORMAT_VERSION} that wtuc {__version__} knows. Upgrade wtuc to open it."
        )
    try:
        manifest = Manifest.model_validate(fields)
    except ValidationError as error:
        key = error.errors()[0]["loc"][0]
        raise damaged(folder, f"{layout.MANIFEST} has no valid {key}") from None
    return manifest.model_copy(update={"settings": with_old_defaults(manifest.settings, version)})
