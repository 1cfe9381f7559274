"""The lines of config with which a refusal of a series ends."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from wtuc_cli.inputs.series.options import LoadOptions, RenewableOptions
from wtuc_cli.inputs.tables.advice import as_yaml, lines_to_paste, with_additions

Respell = Callable[[str], str]  # from a file's path to the way in which the config gives it


def load_lines(
    options: LoadOptions, respell: Respell, additions: Mapping[str, Any], remarks: Mapping[str, str]
) -> str:
    return "If these lines are right, put them under `system:` in the config, in place of its " + (
        "`load:`\n"
        + lines_to_paste("load", options, {"file": respell(options.file), **additions}, remarks)
    )


def renewables_lines(
    entries: Sequence[RenewableOptions],
    respell: Respell,
    changed: Collection[RenewableOptions] = (),
    additions: Mapping[str, Any] = {},
    remarks: Mapping[str, str] = {},
) -> str:
    """All entries, since a list is replaced whole."""
    lines = ["If these lines are right, put them in the config, in place of any `renewables:`"]
    lines.append("renewables:")
    for entry in entries:
        own = {"name": entry.name, "file": ""} | entry.model_dump(exclude_defaults=True)
        own = with_additions(own, additions if entry in changed else {})
        own = {key: _alone(value) for key, value in own.items()} | {"file": respell(entry.file)}
        said = "; ".join(f"{key}: {' '.join(text.split())}" for key, text in remarks.items())
        lines.append(f"  - {as_yaml(own)}" + f"  # {said}" * bool(said and entry in changed))
    return "\n".join(lines)


def _alone(value: object) -> object:
    return value[0] if isinstance(value, tuple) and len(value) == 1 else value
