"""What `run` and `solve` say about the problem as it was read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from wtuc_cli.cli.console import note

if TYPE_CHECKING:
    from wtuc_cli.config.experiments import Experiment

_MOST_PROBLEMS_SHOWN = 4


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
