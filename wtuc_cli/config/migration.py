"""What a config needs to know of a results folder, so that a stored problem keeps its meaning."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wtuc_cli.config.names import INPUTS, MANIFEST
from wtuc_cli.text import digest


@dataclass(frozen=True)
class StoredFolder:
    format_version: int
    settings: dict[str, Any]
    digests: dict[str, str]  # by the name of each file under inputs/

    def vouches_for(self, file: Path) -> bool:
        """Whether this file under inputs/ is still as it was written."""
        try:
            text = file.read_bytes().decode("utf-8")
        except (OSError, UnicodeError):
            return False
        return self.digests.get(file.name) in (digest(text), digest(text.replace("\r\n", "\n")))


def stored_folder(folder: Path) -> StoredFolder | None:
    """None unless it has a manifest of ours, and inputs."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        version, digests = int(manifest["format_version"]), dict(manifest[INPUTS])
        return StoredFolder(version, with_old_defaults(manifest["settings"], version), digests)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def with_old_defaults(values: dict[str, Any], format_version: int) -> dict[str, Any]:
    """Spells out the defaults under which a config was stored, so that it gains no new one."""
    if format_version < 4:
        values = _with_defaults_of_format_3(values, format_version)
    if format_version < 5:
        values = _with_hard_final_levels(values)
        values = _learning_from_all_days(values)
    return values


def _learning_from_all_days(values: dict[str, Any]) -> dict[str, Any]:
    """Up to format 4, the scenarios of a rolling run learnt from later days too."""
    uncertainty = values.get("uncertainty")
    if not (values.get("rolling") and isinstance(uncertainty, dict) and "history" in uncertainty):
        return values
    return values | {"uncertainty": {"learn_from": "all"} | uncertainty}


def _with_hard_final_levels(values: dict[str, Any]) -> dict[str, Any]:
    """Up to format 4, a store had to reach its final level in every scenario and window."""
    stores = values.get("storage")
    if not (isinstance(stores, list) and (values.get("scenarios") or values.get("rolling"))):
        return values
    hard = {"final_price": "hard"}
    return values | {"storage": [hard | it if isinstance(it, dict) else it for it in stores]}


def _with_defaults_of_format_3(values: dict[str, Any], format_version: int) -> dict[str, Any]:
    old: dict[str, Any] = {"system": {"fast_start": [], "reserve_rule": "capacity"}}
    if "algorithm" in values:
        old["dispatch"] = "hourly"
    if "algorithm" in values and format_version == 1:
        old["repair"] = "strict"
    if "uncertainty" in values or isinstance(values.get("wind"), list):  # a list has several farms
        old["uncertainty"] = {"farm_correlation": 0.0}
    sections = {
        key: old[key] | values[key]
        for key in ("system", "uncertainty")
        if key in old and isinstance(values.get(key), dict)
    }
    return values | {key: old[key] for key in old if key not in values} | sections
