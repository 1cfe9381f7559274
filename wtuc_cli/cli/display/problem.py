"""What `run` and `solve` say about the problem as it was read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from wtuc_cli.cli.console import note
from wtuc_cli.text import first_few

if TYPE_CHECKING:
    from wtuc_cli.config.experiments import Experiment
    from wtuc_cli.config.problem_source import ProblemSource

_MOST_PROBLEMS_SHOWN = 4
_MOST_COLUMNS_NAMED = 5  # the reader's note lists them all


def show_problems(experiments: Sequence[Experiment]) -> None:
    """A line for each problem, or for the first of many."""
    firsts: dict[str, Experiment] = {}
    for experiment in experiments:
        firsts.setdefault(experiment.source.fingerprint, experiment)
    first = experiments[0]
    if len(firsts) == 1:
        note(f"Problem: {first.source.summary_line()}")
    elif len(firsts) > _MOST_PROBLEMS_SHOWN:
        note(f"{len(firsts)} problems. The first: {first.source.summary_line()}")
    else:
        for each in firsts.values():
            note(f"Problem of {each.name}: {each.source.summary_line()}")


def unused_columns(*sources: ProblemSource) -> str:
    """The columns that were neither read nor named in `ignore`. Empty if there are none."""
    by_file = [columns for source in sources for columns in source.unused_columns().values()]
    names = list(dict.fromkeys(name for columns in by_file for name in columns.get("unused", ())))
    return first_few(names, _MOST_COLUMNS_NAMED)
