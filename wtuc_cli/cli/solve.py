import contextlib
from pathlib import Path
from typing import Annotated

import typer

from wtuc_cli.cli.console import announce_compiling, json_output, note, shown_notes, warn
from wtuc_cli.cli.options import Config, Json, Out, Overrides, Quiet, finite


def solve(
    config: Config,
    out: Out = Path("results"),
    overrides: Overrides = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", min=0, callback=finite, help="For each problem."),
    ] = None,
    gap: Annotated[
        float,
        typer.Option(
            metavar="FRACTION", min=0, max=1, callback=finite, help="Stop this near the bound."
        ),
    ] = 0.0,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Find the optimum and prove it. A time limit or Ctrl-C keeps the best schedule and bound."""
    from wtuc_cli.cli.stopping import INTERRUPTED, leave, stop_requests, stopped_promptly

    with stopped_promptly(lambda: note("Interrupted before the solve began.")):
        from wtuc_cli.results.configs import load_problems

        with shown_notes() as notes:
            problems = load_problems(config, overrides or (), notes=notes, adequate=False)

        import joblib

        from wtuc_cli.batch.proof import proof_kernels, prove
        from wtuc_cli.cli.display.records import proof_record
        from wtuc_cli.cli.display.solve import SolveDisplay, show_proof
        from wtuc_cli.kernels.jit import compile_kernels
        from wtuc_cli.solver.background import still_running

        kernels = [kernel for each in problems for kernel in proof_kernels(each.problem)]
        announce = None if quiet else announce_compiling
        compile_kernels(kernels, announce, on_two_cores=joblib.cpu_count() > 1)
    code = 0
    with json_output(as_json) as document, stop_requests() as stop:
        for problem in problems:
            with (
                contextlib.nullcontext(lambda _: None) if quiet else SolveDisplay(problem) as watch
            ):
                proof = prove(
                    problem, out, gap=gap, time_limit=time_limit, stop=stop, watch=watch, warn=warn
                )
            show_proof(problem, proof, gap, stop.is_set())
            document.setdefault("experiments", []).append(proof_record(problem, proof))
            failed = (
                proof.solution.schedule is None
                or proof.save_error is not None
                or proof.out_of_memory
            )
            code = INTERRUPTED if stop.is_set() else max(code, failed)
            if stop.is_set():
                break
    leave(int(code), at_once=still_running())
