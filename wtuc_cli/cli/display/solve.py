"""What `wtuc solve` shows: the best cost and the bound as they move, and the verdict."""

import math
import time
from collections.abc import Callable

from rich.live import Live
from rich.text import Text

from wtuc_cli.batch.proof import Proof
from wtuc_cli.cli.console import file_fault, note, say, stderr
from wtuc_cli.config.problems import ProblemConfig
from wtuc_cli.model.proof import gap
from wtuc_cli.solver.conflict import Conflict
from wtuc_cli.solver.solve import Solution
from wtuc_cli.text import dollars, first_few

_LOG_SECONDS = 5
_MOST_NAMES = 12
_MOST_SHORTFALLS = 24


class SolveDisplay:
    """One line that is redrawn on a terminal, and a line every few seconds in a log."""

    def __init__(self, config: ProblemConfig) -> None:
        self._config, self._solution = config, Solution()
        self._started, self._logged, self._logged_state = time.monotonic(), -math.inf, ""
        self._live = Live(get_renderable=lambda: Text(self._line()), console=stderr, transient=True)

    def __enter__(self) -> Callable[[Solution], None]:
        note(f"Solving {self._config.name}: {self._config.source.summary_line()}")
        if stderr.is_terminal and not stderr.is_dumb_terminal:
            self._live.start()
        return self._watch

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def _watch(self, solution: Solution) -> None:
        self._solution, now, state = solution, time.monotonic(), _standing(solution)
        due = now - self._logged >= _LOG_SECONDS and state != self._logged_state
        if due and not self._live.is_started:
            note(self._line())
            self._logged, self._logged_state = now, state

    def _line(self) -> str:
        return f"{time.monotonic() - self._started:5.0f} s  {_standing(self._solution)}"


def _standing(solution: Solution) -> str:
    cost, bound = solution.cost, solution.lower_bound
    if solution.infeasible or bound == math.inf:
        return "no schedule exists"
    parts = [
        f"best {dollars(cost)}" if math.isfinite(cost) else "no schedule yet",
        f"lower bound {dollars(bound)}" if math.isfinite(bound) else "no bound yet",
    ]
    if (share := gap(cost, bound)) is not None:
        parts.append(f"gap {100 * share:.4f}%")
    return ", ".join(parts)


def show_proof(config: ProblemConfig, proof: Proof, asked_gap: float, interrupted: bool) -> None:
    name, solution, took = config.name, proof.solution, f"{proof.seconds:.1f} s"
    if solution.infeasible:
        say(f"{name}: infeasible; no schedule meets every rule.")
        _show_conflict(solution.conflict)
        if solution.shortfalls:
            say("In the nearest schedule that was found:")
        else:
            say("No shortfall was found in the time allowed, or none explains it.")
        for each in solution.shortfalls[:_MOST_SHORTFALLS]:
            say(f"  {each}")
        if (more := len(solution.shortfalls) - _MOST_SHORTFALLS) > 0:
            say(f"  and {more:,} more")
    elif solution.proven:
        say(f"{name}: optimal, proven in {took}: {_standing(solution)}")
    else:
        why = "at the gap asked for" if solution.within(asked_gap) else "before a proof"
        say(f"{name}: {'interrupted' if interrupted else 'stopped'} {why}, after {took}")
        say(f"  {_standing(solution)}")
    if proof.set_aside:
        say(f"The earlier answer is kept in {proof.set_aside}")
    if proof.folder:
        say(f"Results are in {proof.folder}")
    if proof.out_of_memory:
        note(f"error: {name}: memory ran out; use fewer units or hours, or `wtuc run`", "red")
    if proof.save_error:
        note(f"error: this result was not saved in full: {file_fault(proof.save_error)}", "red")


def _show_conflict(conflict: Conflict | None) -> None:
    if conflict is None:
        return
    if not conflict.rules:
        say("The units and renewables together are too small for the load.")
        return
    say("The load cannot be met under these rules together:")
    for kind, names in conflict.rules:
        say(f"  {kind}: {first_few(names, _MOST_NAMES)}" if names else f"  the {kind}")
