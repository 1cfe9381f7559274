"""What a reader must know before trusting the figures of one problem."""

from collections.abc import Callable, Iterator, Sequence

from wtuc_cli.report.analysis.case import CENT, Case
from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.wording import listed
from wtuc_cli.text import counted, dollars

_UNEQUAL_EFFORT = 1.25  # the ratio of efforts from which a comparison is called unequal


def cautions(cases: Sequence[Case]) -> list[str]:
    """The gravest kinds first. Of one kind, the first is given in full and the rest are counted."""
    found = []
    for check in _CHECKS:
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
    if case.bound_is_broken and case.best_cost is not None and case.lower_bound is not None:
        yield (
            f"A run costs {dollars(case.best_cost)}, less than the lower bound of "
            f"{dollars(case.lower_bound)}. One of the two is wrong, so no optimum is claimed "
            "and the gaps cannot be trusted. Run and solve again."
        )


def _doubtful_inputs(case: Case) -> Iterator[str]:
    """Releases before 2.0 ran on such inputs, and stored a warning."""
    stored = [member.stored for member in case.members]
    for warning in dict.fromkeys(text for own in stored for text in own.warnings):
        yield f"Check the inputs: {warning}."
    files = {file: columns for own in stored for file, columns in own.unused_columns.items()}
    for file, columns in files.items():
        if unused := columns.get("unused"):
            yield f"These columns of {file} were not used: {listed(unused, in_full=True)}."


def _rejected_runs(case: Case) -> Iterator[str]:
    for member in case.members:
        if rejected := member.stored.rejected:
            broken = next(iter(rejected.values()))
            yield (
                f"The checker now rejects {counted(len(rejected), 'stored schedule')} of "
                f"{member.name} ({broken.rule} in hour {broken.hour}), so they count as "
                "infeasible. Run it again."
            )


def _missing_runs(case: Case) -> Iterator[str]:
    def each(count: Callable[[Result], int], total: Callable[[Result], int]) -> str:
        found = [e for e in case.experiments if not e.is_exact and count(e) > 0]
        texts = [f"{e.label} ({count(e):,} of {counted(total(e), 'run')})" for e in found]
        return listed(texts) if texts else ""

    def planned(experiment: Result) -> int:
        return experiment.stored.planned_runs

    if which := each(lambda e: e.sample.runs - len(e.sample.costs), lambda e: e.sample.runs):
        yield (
            f"Some runs ended infeasible: {which}. Costs and gaps are those of the feasible "
            "runs. The tests and the order of rows put an infeasible run behind every feasible one."
        )
    if which := each(lambda e: len(e.stored.failed_runs), planned):
        yield (
            f"Some runs failed with an error: {which}. They are not counted, so the results may "
            "look better than they are. Their logs are in runs/."
        )
    if which := each(lambda e: planned(e) - e.sample.runs - len(e.stored.failed_runs), planned):
        yield f"Some runs are unfinished: {which}. Run the config again to complete them."
    if empty := [e.label for e in case.experiments if e.is_exact and not e.sample.costs]:
        yield f"The exact solver stored no feasible schedule in {listed(empty)}."


def _published_under_bound(case: Case) -> Iterator[str]:
    if case.lower_bound is None:
        return
    under = [
        f"{experiment.label} ({dollars(published.best)})"
        for experiment in case.experiments
        for published in experiment.stored.published
        if published.best is not None and published.best < case.lower_bound - CENT
    ]
    if under:
        yield (
            f"The published best of {listed(under)} is below the proven lower bound of "
            f"{dollars(case.lower_bound)}. No feasible schedule of this problem costs so little: "
            "the source used other data or rules, or its schedule breaks a constraint."
        )


def _effort(case: Case) -> Iterator[str]:
    if not case.is_contest:
        return
    kind = case.fair_effort
    used = {
        search.label: getattr(search.sample.summary, f"mean_{kind}") or 0
        for search in case.searches
    }
    least, most = min(used, key=used.__getitem__), max(used, key=used.__getitem__)
    spec = ",.3f" if kind == "seconds" else ",.0f"
    if used[most] > _UNEQUAL_EFFORT * used[least]:
        yield (
            f"Effort is unequal: {most} used {used[most]:{spec}} {kind} per run, and {least} "
            f"used {used[least]:{spec}}. Set budget.{kind} to make it equal."
        )
    if case.effort != kind:
        yield (
            "Seconds are the fair measure of speed here, but some of the results were stored "
            "without times. Speed is therefore given in evaluations. Run those again to get times."
        )


def _origins(case: Case) -> Iterator[str]:
    manifests = [search.stored.manifest for search in case.searches]
    if len({repr(manifest["machine"]) for manifest in manifests}) > 1:
        yield "The experiments were run on different machines, so their times cannot be compared."
    versions = sorted({manifest["versions"].get("wtuc", "unknown") for manifest in manifests})
    if len(versions) > 1:
        yield f"The experiments were run with different versions of wtuc: {listed(versions)}."


_CHECKS = (
    *(_broken_bound, _rejected_runs, _doubtful_inputs, _missing_runs),
    *(_published_under_bound, _effort, _origins),
)
