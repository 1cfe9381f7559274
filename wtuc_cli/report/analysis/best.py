"""An experiment's best schedule, checked again before it is shown."""

from dataclasses import dataclass

from wtuc_cli.errors import InputError
from wtuc_cli.model.checker import check
from wtuc_cli.model.pricing import Costs
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.report.analysis.case import CENT, Case
from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.results.manifest import damaged
from wtuc_cli.text import dollars


@dataclass(frozen=True)
class Best:
    title: str
    problem: Problem  # the experiment's own, as the order and names of units may differ
    schedule: Schedule
    costs: Costs


def read_best(case: Case, experiment: Experiment) -> Best:
    stored = experiment.stored
    try:
        problem, schedule = stored.problem(), stored.best_schedule()
    except InputError as error:
        raise damaged(stored.folder, error.messages[0]) from None
    verdict = None if schedule is None else check(problem, schedule)
    cost = min(experiment.sample.costs)
    if schedule is None or verdict is None or not verdict.feasible:
        raise damaged(stored.folder, "its best schedule is not feasible")
    if abs(verdict.cost - cost) > CENT + 1e-8 * abs(cost):
        raise damaged(stored.folder, "its best schedule does not cost what runs.csv says")
    kind = "an optimal" if case.hits(experiment.sample) else "the best"
    title = f"{kind} schedule found by {experiment.label} ({dollars(cost)})"
    return Best(title, problem, schedule, verdict.costs)
