"""Spells out the defaults under which an older release stored a config, so it gains no new one."""

from typing import Any


def with_old_defaults(values: dict[str, Any], format_version: int) -> dict[str, Any]:
    """The values of a stored config, or the settings of its manifest, as format 4 states them."""
    if format_version >= 4:
        return values
    old: dict[str, Any] = {"system": {"fast_start": []}}
    if "algorithm" in values:
        old["dispatch"] = "hourly"
    if "algorithm" in values and format_version == 1:
        old["repair"] = "strict"
    if isinstance(values.get("wind"), list):  # one farm is stored as a section
        old["uncertainty"] = {"farm_correlation": 0.0}
    sections = {
        key: old[key] | values[key]
        for key in ("system", "uncertainty")
        if key in old and isinstance(values.get(key), dict)
    }
    return values | {key: old[key] for key in old if key not in values} | sections
