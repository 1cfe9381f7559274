"""The small pieces that sentences are made of."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_NAMES_IN_A_LIST = 5


@dataclass(frozen=True)
class Named:
    """A name in two forms: programs read the key in CSV, and people read the label."""

    key: str
    label: str


def percent(value: float) -> str:
    return "under 0.0001%" if value < 0.00005 else f"{value:.4f}%"


def whole_dollars(amount: float, margin: float | None = None) -> str:
    """A mean, and half the width of its interval."""
    text = f"{'-' if round(amount) < 0 else ''}${abs(amount):,.0f}"
    return text if margin is None else f"{text} ± {margin:,.0f}"


def share_in_brackets(amount: float, base: float) -> str:
    """As a percentage, to follow the amount. Nothing if either is 0."""
    if not (base and round(amount)):
        return ""
    share_pct = 100 * amount / abs(base)
    return " (under 0.01%)" if abs(share_pct) < 0.005 else f" ({share_pct:.2f}%)"


def sentences(*texts: str | None) -> str:
    return " ".join(filter(None, texts))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(names: Sequence[str], *, in_full: bool = False) -> str:
    """`a, b and c`; a long list ends in a count."""
    if len(names) > _NAMES_IN_A_LIST and not in_full:
        shown = _NAMES_IN_A_LIST - 2
        names = [*names[:shown], f"{len(names) - shown:,} others"]
    if len(names) > 2 and any("," in name for name in names):
        return f"{'; '.join(names[:-1])}; and {names[-1]}"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def value_text(value: object) -> str:
    """A config value much as YAML would have it."""
    if isinstance(value, dict):
        named = [value_text(value["name"])] if "name" in value else []
        return " ".join(named + [f"{k}={value_text(v)}" for k, v in value.items() if k != "name"])
    if isinstance(value, list):
        return f"[{', '.join(map(value_text, value))}]"
    if value is None or isinstance(value, bool):
        return "none" if value is None else str(value).lower()
    return str(value)


def command(*words: str | Path) -> str:
    """A `wtuc` command line, quoted for this system's shell."""
    texts = [f".{os.sep}{w}" if isinstance(w, Path) and str(w)[0] == "-" else str(w) for w in words]
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(["wtuc", *texts])
