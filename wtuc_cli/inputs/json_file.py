"""A JSON file, checked against the layout of its format."""

import json
from collections import Counter
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import read_bytes
from wtuc_cli.inputs.limits import MAX_CASE_BYTES
from wtuc_cli.inputs.validation import fault_of

Layout = TypeVar("Layout", bound=BaseModel)

_FAULTS_SHOWN = 20


def read_json(path: Path, layout: type[Layout]) -> Layout:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the key {key!r} is repeated; keep one")
        return found

    data = read_bytes(path, MAX_CASE_BYTES)
    try:
        return layout.model_validate(json.loads(data, object_pairs_hook=without_repeats))
    except InputError:
        raise
    except ValidationError as error:
        faults = [_told(detail) for detail in error.errors()]
        if (further := len(faults) - _FAULTS_SHOWN) > 0:
            faults[_FAULTS_SHOWN:] = [f"and {further:,} more"]
        raise InputError(*(f"{path}: {fault}" for fault in faults)) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None


def _told(detail: ErrorDetails) -> str:
    steps = (step if isinstance(step, str) else f"item {step + 1}" for step in detail["loc"])
    return f"{', '.join(steps) or 'the file'}: {fault_of(detail)}"
