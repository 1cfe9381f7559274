"""What a reader must know before trusting the figures of one problem."""

from collections.abc import Callable, Iterator

from wtuc_cli.report.analysis.case import CENT, Case
from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.report.wording import counted, listed
from wtuc_cli.text import dollars

_UNEQUAL_EFFORT = 1.25  # the ratio of evaluations from which a comparison is called unequal
_HOURLY_DISPATCH = {"ga", "nbabc", "nbabc_ls", "nbabc_gc"}
_PRICING_OFFSET = (
    "This model prices the paper's own schedules $19 to $25 lower than the paper does, "
    "so that much of any lead over its figures comes from pricing, not from the search."
)


def cautions(case: Case) -> list[str]:
    checks = (_broken_bound, _missing_runs, _published_under_bound, _effort, _dispatch, _origins)
    return [text for check in checks for text in check(case)]


def pricing_offset(case: Case) -> list[str]:
    """The note for figures of Singhal, Naresh and Sharma on their own system."""
    sources = [m.stored.published.source or "" for m in case.members if m.stored.published]
    their_system = case.problem.shape == (11, 24) and len(case.problem.farms) == 1
    cited = any("singhal" in source.casefold() for source in sources)
    return [_PRICING_OFFSET] if cited and their_system else []


def _broken_bound(case: Case) -> Iterator[str]:
    if case.bound_is_broken and case.best_cost is not None and case.lower_bound is not None:
        yield (
            f"A run costs {dollars(case.best_cost)}, less than the lower bound of "
            f"{dollars(case.lower_bound)}. One of the two is wrong, so no optimum is claimed "
            "and the gaps cannot be trusted. Run and solve again."
        )


def _missing_runs(case: Case) -> Iterator[str]:
    def each(count: Callable[[Experiment], int], total: Callable[[Experiment], int]) -> str:
        found = [e for e in case.experiments if not e.is_exact and count(e) > 0]
        texts = [f"{e.label} ({count(e):,} of {counted(total(e), 'run')})" for e in found]
        return listed(texts) if texts else ""

    def planned(experiment: Experiment) -> int:
        return experiment.stored.planned_runs

    if which := each(lambda e: e.sample.runs - e.sample.feasible_runs, lambda e: e.sample.runs):
        yield (
            f"Some runs ended infeasible: {which}. Costs and gaps are those of the feasible "
            "runs; the tests and the order of rows put an infeasible run behind every feasible one."
        )
    if which := each(lambda e: len(e.stored.failed_runs), planned):
        yield (
            f"Some runs failed with an error: {which}. They are in no figure, which may flatter "
            "the rest; their logs are in runs/."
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
        if (published := experiment.stored.published)
        and published.best is not None
        and published.best < case.lower_bound - CENT
    ]
    if under:
        yield (
            f"The published best of {listed(under)} is below the proven lower bound of "
            f"{dollars(case.lower_bound)}. No feasible schedule of this problem costs so little: "
            "the source used other data or rules, or its schedule breaks a constraint."
        )


def _effort(case: Case) -> Iterator[str]:
    counts = {search.label: search.sample.mean_evaluations or 0 for search in case.searches}
    if len(counts) < 2:
        return
    least, most = min(counts, key=counts.__getitem__), max(counts, key=counts.__getitem__)
    if counts[most] > _UNEQUAL_EFFORT * counts[least]:
        yield (
            f"Effort is unequal: {most} used {counts[most]:,.0f} evaluations a run and {least} "
            f"{counts[least]:,.0f}, so a difference may come from effort, not method. "
            "Set budget.evaluations to compare at equal effort."
        )


def _dispatch(case: Case) -> Iterator[str]:
    hourly = [
        search.label
        for search in case.searches
        if search.stored.algorithm in _HOURLY_DISPATCH
        and not search.stored.config.get("redispatch")
    ]
    others = len(hourly) < len(case.searches) or case.lower_bound is not None
    if case.problem.ramps and hourly and others:
        yield (
            f"Under ramps, the costs of {listed(hourly)} come from hour-by-hour dispatch, which "
            "can overpay for a good commitment: part of their distance from a cost over the "
            "whole horizon may be due to that. Set redispatch to true to reduce that part."
        )


def _origins(case: Case) -> Iterator[str]:
    manifests = [search.stored.manifest for search in case.searches]
    if len({repr(manifest["machine"]) for manifest in manifests}) > 1:
        yield "The experiments were run on different machines, so their times do not compare."
    versions = sorted({manifest["versions"].get("wtuc", "unknown") for manifest in manifests})
    if len(versions) > 1:
        yield f"The experiments were run with different versions of wtuc: {listed(versions)}."
