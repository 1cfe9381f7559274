"""Wind-thermal unit commitment experiments. The names in `__all__` are the whole public API."""

import importlib
from typing import TYPE_CHECKING

from wtuc_cli.errors import InputError
from wtuc_cli.version import __version__

if TYPE_CHECKING:
    from wtuc_cli.algorithms.base import Algorithm
    from wtuc_cli.algorithms.search import Search
    from wtuc_cli.api.commands import replay, run, solve
    from wtuc_cli.api.report import compare
    from wtuc_cli.api.results import Results, read_results
    from wtuc_cli.api.schedules import check, evaluate, load_config
    from wtuc_cli.model.checker import Verdict
    from wtuc_cli.model.problem import Problem
    from wtuc_cli.model.schedule import Schedule

__all__ = [
    "Algorithm",
    "InputError",
    "Problem",
    "Results",
    "Schedule",
    "Search",
    "Verdict",
    "__version__",
    "check",
    "compare",
    "evaluate",
    "load_config",
    "read_results",
    "replay",
    "run",
    "solve",
]
_HOMES = {
    "Algorithm": "algorithms.base",
    "Search": "algorithms.search",
    "Problem": "model.problem",
    "Schedule": "model.schedule",
    "Verdict": "model.checker",
    "compare": "api.report",
    **dict.fromkeys(("replay", "run", "solve"), "api.commands"),
    **dict.fromkeys(("Results", "read_results"), "api.results"),
    **dict.fromkeys(("check", "evaluate", "load_config"), "api.schedules"),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Names load when first used, so that the command starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
