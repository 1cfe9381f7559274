"""What a reader must know before trusting the figures of one problem."""

from collections.abc import Iterator, Sequence

from wtuc_cli.model.proof import breaks_bound
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.published import sources
from wtuc_cli.report.wording import listed
from wtuc_cli.text import counted, dollars

_UNEQUAL_EFFORT = 1.25  # the ratio of efforts from which a comparison is called unequal


def cautions(cases: Sequence[Case]) -> list[str]:
    """The gravest kinds first. Of one kind, the first is given in full and the rest are counted."""
    found = []
    for check in (
        _broken_bound,
        _old_inputs,
        _missing_runs,
        _learning,
        _published_under_bound,
        _effort,
    ):
        texts = {case: " ".join(check(case)) for case in cases}
        if affected := [case for case in cases if texts[case]]:
            first, *others = affected
            if len(set(texts.values())) == 1:
                found.append(texts[first])
            else:
                rest = f" and {len(others):,} more" * bool(others)
                found.append(f"{texts[first]} (Problem: {first.label}{rest}.)")
    return found


def _broken_bound(case: Case) -> Iterator[str]:
    if breaks_bound(case.best_cost, case.lower_bound):
        yield (
            "A run costs less than the lower bound. One of the two is wrong, so no optimum is "
            "claimed and the gaps cannot be trusted. Run and solve again."
        )


def _old_inputs(case: Case) -> Iterator[str]:
    """What releases before 2.0 let pass."""
    stored = [member.stored for member in case.members]
    for own in (own for own in stored if own.rejected):
        broken = next(iter(own.rejected.values()))
        count = counted(len(own.rejected), "stored schedule")
        yield (
            f"The checker now rejects {count} of {own.name} ({broken.rule} in hour {broken.hour}). "
            "Such a schedule counts as infeasible, so run or solve the config again."
        )
    for warning in dict.fromkeys(text for own in stored for text in own.warnings):
        yield f"Check the inputs: {warning}."
    files = {file: columns for own in stored for file, columns in own.unused_columns.items()}
    for file, columns in files.items():
        if unused := columns.get("unused"):
            yield f"These columns of {file} were not used: {listed(unused, in_full=True)}."


def _missing_runs(case: Case) -> Iterator[str]:
    infeasible, failed, unfinished = found = list[str](), list[str](), list[str]()
    for own in (own for own in case.experiments if not own.is_exact):
        ended, errors = len(own.stored.runs), len(own.stored.failed_runs)
        planned = own.stored.planned_runs
        counts = ended - len(own.costs), errors, planned - ended - errors
        for texts, count in zip(found, counts, strict=True):
            if count > 0:
                texts.append(f"{own.label} ({count:,} of {counted(planned, 'run')})")
    if infeasible:
        yield f"Some runs ended infeasible: {listed(infeasible)}."
        if case.best_cost is not None:
            yield "Costs are of the others."
    if failed:
        yield f"Some runs are left out, after an error: {listed(failed)}. Their logs are in runs/."
    if unfinished:
        yield f"Some runs are unfinished: {listed(unfinished)}. Run the config again."
    solves = [own for own in case.members if own.is_exact and not own.stored.rejected]
    if empty := [own.name for own in solves if not own.costs]:
        yield f"The exact solver stored no feasible schedule in {listed(empty)}."


def _learning(case: Case) -> Iterator[str]:
    """What the scenarios of rolling runs have learnt from, unless it is simply the past."""
    for own in (own for own in case.experiments if own.planning.get("scenarios")):
        if own.stored.config.get("uncertainty", {}).get("learn_from") == "all":
            yield (
                f'The scenarios of "{own.label}" learn from later days too (learn_from: all). No '
                "real plan can do that, so its cost may be too low."
            )
        if windows := own.stored.origin.get("windows_without_past"):
            yield (
                f'"{own.label}" is planned on the forecast in {counted(windows, "window")}, where '
                "the history has too little past for scenarios."
            )


def _published_under_bound(case: Case) -> Iterator[str]:
    if case.lower_bound is None:
        return
    under = [
        f"{source.name} ({dollars(source.least_cost)})"
        for source in sources(case)
        if source.least_cost is not None and source.is_under(case.lower_bound)
    ]
    if under:
        yield (
            f"The published cost of {listed(under)} is below the proven lower bound of "
            f"{dollars(case.lower_bound)}. No feasible schedule of this problem costs so little: "
            "the source used other data or rules, or its schedule breaks a constraint."
        )


def _effort(case: Case) -> Iterator[str]:
    if not case.is_contest:
        return
    kind = case.effort
    used = {own.label: getattr(own.summary, f"mean_{kind}") for own in case.searches}
    least, most = min(used, key=used.__getitem__), max(used, key=used.__getitem__)
    spec = ",.3f" if kind == "seconds" else ",.0f"
    if used[most] > _UNEQUAL_EFFORT * used[least]:
        yield (
            f"Effort is unequal: {most} used {used[most]:{spec}} {kind} per run, and {least} "
            f"used {used[least]:{spec}}. Set budget.{kind} to make it equal."
        )
    if len({repr(search.stored.manifest["machine"]) for search in case.searches}) > 1:
        yield "The experiments were run on different machines, so their times cannot be compared."
