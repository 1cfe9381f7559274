"""Puts pydantic's errors into plain words, for configs, flags, presets and JSON files alike."""

import reprlib

from pydantic_core import ErrorDetails


def fault_of(detail: ErrorDetails) -> str:
    """Say what is wrong with a value, in words that follow the name of its key."""
    match detail["type"]:
        case "extra_forbidden":
            return "is not a key that wtuc can read"
        case "missing":
            return "is missing; add it"
        case "value_error":
            return detail["msg"].removeprefix("Value error, ")
        case "too_long":
            return f"its items are over the limit of {detail['ctx']['max_length']:,}"
        case "too_short":
            return f"has too few items; give at least {detail['ctx']['min_length']:,}"
        case "model_type":
            fault = "should hold keys and their values"
        case "tuple_type":
            fault = "should be a list in [ ]"
        case "string_type":
            fault = "should be text in quotes"
        case _:
            fault = detail["msg"].removeprefix("Input ").split(", unable to")[0]
    return f"{fault[:1].lower()}{fault[1:]}, not {reprlib.repr(detail['input'])}"
