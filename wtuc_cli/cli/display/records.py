"""What `--json` prints of `run` and `solve`."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from wtuc_cli.model.proof import gap

if TYPE_CHECKING:
    from wtuc_cli.batch.proof import Proof
    from wtuc_cli.batch.runs import Outcome
    from wtuc_cli.config.problems import ProblemConfig


def outcome_record(outcome: Outcome) -> dict[str, Any]:
    experiment = outcome.experiment
    return {
        "experiment": experiment.name,
        "folder": outcome.folder,
        "problem": experiment.source.fingerprint,
        "swept": experiment.sweep.values if experiment.sweep else {},
        "algorithm": experiment.method.source.name,
        **asdict(outcome.summary),
        "lower_bound": outcome.lower_bound,
        "gap": outcome.gap,
        "failed_runs": len(outcome.failures),
    }


def proof_record(config: ProblemConfig, proof: Proof) -> dict[str, Any]:
    solution = proof.solution
    return {
        "experiment": config.name,
        "folder": proof.folder,
        "problem": config.fingerprint,
        "swept": config.sweep.values if config.sweep else {},
        "best": solution.cost,
        "lower_bound": solution.lower_bound,
        "gap": gap(solution.cost, solution.lower_bound),
        "proven": solution.proven,
        "infeasible": solution.infeasible,
        "seconds": proof.seconds,
    }
