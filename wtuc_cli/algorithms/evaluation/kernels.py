"""The kernels that price the strings of one run."""

from wtuc_cli.algorithms.declaration import rows_bind_the_dispatch
from wtuc_cli.algorithms.evaluation.shared_repair import is_plain
from wtuc_cli.algorithms.repair_rule import Dispatch, Repair
from wtuc_cli.kernels.dispatch import dispatch_hour_by_hour
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.kernels.repair.counts import meet_counts, switching_costs
from wtuc_cli.kernels.repair.evaluate import evaluate
from wtuc_cli.kernels.repair.expected_cost import expected_costs
from wtuc_cli.kernels.repair.hourly_costs import hour_by_hour_costs
from wtuc_cli.kernels.repair.own_rules import keep_own_rules
from wtuc_cli.kernels.repair.plain import evaluate_plain
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.dispatch import dispatch_kernels


def evaluation_kernels(problem: Problem, repair: Repair, dispatch: Dispatch) -> list[Kernel]:
    """The kernels that `Search.evaluate` calls, and those that give the best string its outputs."""
    is_guided, prices_rows = repair == "guided", rows_bind_the_dispatch(problem)
    looks_ahead = dispatch == "look_ahead" and (problem.ramps or problem.penalties)
    kernels: list[Kernel] = [evaluate_plain if is_plain(problem, repair) else evaluate]
    kernels.append(dispatch_hour_by_hour)
    if problem.penalties or is_guided or any(unit.held for unit in problem.units):
        kernels.append(keep_own_rules)
    if problem.scenarios is not None:
        from wtuc_cli.solver.recourse import replay_kernels  # this needs HiGHS

        kernels += [expected_costs, *replay_kernels(problem)]
    elif problem.penalties or looks_ahead:
        kernels.append(hour_by_hour_costs)
    if problem.rules or problem.network:
        kernels += [meet_counts, switching_costs]
    if is_guided or prices_rows:
        from wtuc_cli.solver.decomposition import decomposition_kernels  # this needs HiGHS

        kernels += decomposition_kernels(problem)
    if looks_ahead or problem.stores:
        kernels += dispatch_kernels(problem)
    return kernels
