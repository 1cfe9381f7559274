"""The detail on one problem: the paper's Table IV, and the best schedules."""

from collections.abc import Iterator

from wtuc_cli.report.analysis.case import Case, data_credits
from wtuc_cli.report.analysis.labels import repair_note
from wtuc_cli.report.analysis.published import sources
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.sections import network, schedules, searches
from wtuc_cli.report.sections.data import summary_row
from wtuc_cli.report.sections.findings import findings
from wtuc_cli.report.sections.published import published_notes
from wtuc_cli.report.table import Table, filled
from wtuc_cli.report.wording import sentences
from wtuc_cli.text import dollars

_COST_KEYS = (
    *("experiment", "runs", "best", "mean", "worst", "std", "mean_seconds", "feasible_runs"),
    *("mean_evaluations", "best_gap_pct", "mean_gap_pct", "hits"),
)


def detail(evidence: Evidence, case: Case) -> Section:
    stem = evidence.case_stems[case]
    tables, charts = [_costs(case, stem)], list(searches.on_problem(evidence, case, full=True))
    for kind, result in (("schedule", case.best_search), ("exact", case.best_solve)):
        if result in evidence.bests:
            tables += schedules.schedule_table(evidence.bests[result], f"{kind}_{stem}")
    if best := evidence.shown_best(case):
        charts += [schedules.capacity(best, stem), schedules.dispatch(best, stem)]
        if best.problem.network:
            lines = network.on_network(evidence, best)
            tables, charts = tables + lines.tables, charts + lines.charts
    return Section(case.label, findings(case), tables, charts)


def _costs(case: Case, stem: str) -> Table:
    rows = [summary_row(case, result) for result in case.experiments]
    for source in sources(case):
        mark = "published, under the bound" if source.is_under(case.lower_bound) else "published"
        rows.append({"experiment": f"{source.name} ({mark})", **source.figures.model_dump()})
    caption = f"{case.cost_name.capitalize()} of the feasible runs: {case.label}"
    return Table(f"costs_{stem}", caption, filled(rows, _COST_KEYS), sentences(*_cost_notes(case)))


def _cost_notes(case: Case) -> Iterator[str]:
    yield "STD is the sample standard deviation. Time and evaluations are averages over all runs."
    if case.optimum is not None:
        yield f"Gaps are to the proven optimum, {dollars(case.optimum)}. A hit is within a cent."
    elif case.lower_bound is not None:
        yield f"Gaps are to the lower bound, {dollars(case.lower_bound)}."
    yield repair_note([case])
    yield from published_notes(case)
    yield data_credits([case])
