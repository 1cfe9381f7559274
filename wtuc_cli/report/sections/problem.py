"""The detail on one problem: the paper's Table IV, the tests, and the best schedules."""

from collections.abc import Iterator

from wtuc_cli.report.analysis.case import Case, data_credits
from wtuc_cli.report.analysis.methods import repair_note
from wtuc_cli.report.analysis.statistics import PAIR_METHOD, UNDECIDED
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.sections import network, schedules, searches
from wtuc_cli.report.sections.data import PAIR_KEYS, TARGET_KEYS, pair_row, summary_row, target_row
from wtuc_cli.report.sections.findings import findings
from wtuc_cli.report.table import Table, filled
from wtuc_cli.report.wording import Named, command, sentences
from wtuc_cli.results import layout
from wtuc_cli.text import dollars

_COST_KEYS = (
    *("experiment", "runs", "best", "mean", "worst", "std", "mean_seconds", "feasible_runs"),
    *("mean_evaluations", "best_gap_pct", "mean_gap_pct", "hits"),
)
_MOST_PAIRS = 45
_PRICING_OFFSET = (
    "This model prices the paper's own schedules $19 to $25 lower than the paper does."
)


def detail(evidence: Evidence, case: Case) -> Section:
    stem = evidence.case_stems[case]
    tables = [_costs(case, stem), *_tests(case, stem), *_targets(case, stem)]
    charts = list(searches.on_problem(evidence, case, full=True))
    if shown := schedules.shown_best(evidence, case):
        charts += schedules.charts(shown, stem)
        if shown.problem.network:
            lines = network.on_network(evidence, shown)
            tables, charts = tables + lines.tables, charts + lines.charts
    for kind, result in (("schedule", case.best_search), ("exact", case.best_solve)):
        if result in evidence.bests:
            tables += schedules.schedule_table(evidence.bests[result], f"{kind}_{stem}")
    return Section(case.label, findings(case), tables, charts)


def bound_command(case: Case) -> str:
    """What would give the problem a lower bound, if it has none."""
    if case.lower_bound is not None or any(search.planning for search in case.searches):
        return ""
    folder = case.experiments[0].stored.folder
    parent = folder.parent if folder.name not in ("", "..") else folder / ".."
    return command("solve", folder / layout.CONFIG, "--out", parent)


def _costs(case: Case, stem: str) -> Table:
    rows = []
    for result in case.experiments:
        rows.append(summary_row(case, result))
        for published in result.stored.published:
            is_one = len(result.stored.published) == 1 or not published.source
            mark = "(published)" if is_one else f"(published: {published.source})"
            named = Named(f"{result.name} {mark}", f"{result.label} {mark}")
            rows.append({"experiment": named, **published.model_dump()})
    caption = f"{case.cost_name.capitalize()} over all runs: {case.label}"
    return Table(f"costs_{stem}", caption, filled(rows, _COST_KEYS), sentences(*_cost_notes(case)))


def _cost_notes(case: Case) -> Iterator[str]:
    yield "STD is the sample standard deviation. Time and evaluations are averages per run."
    if not all(search.sample.is_all_feasible for search in case.searches):
        yield "Costs and gaps are those of the feasible runs."
    if case.optimum is not None:
        yield f"Gaps are to the proven optimum, {dollars(case.optimum)}."
        yield "Hits counts the runs within a cent of it."
    elif case.lower_bound is not None:
        yield f"Gaps are to the lower bound, {dollars(case.lower_bound)}."
    yield repair_note([case])
    published = [own for result in case.experiments for own in result.stored.published]
    if sources := dict.fromkeys(own.source.rstrip(".") for own in published if own.source):
        yield f"Published figures: {'; '.join(sources)}."
    if any(own.mean_seconds is not None for own in published):
        yield "Published times are from another machine."
    is_papers = (len(case.problem.units), len(case.problem.farms), case.problem.hours) == (
        10,
        1,
        24,
    )
    if is_papers and any("singhal" in source.casefold() for source in sources):
        yield _PRICING_OFFSET
    yield data_credits([case])


def _tests(case: Case, stem: str) -> Iterator[Table]:
    tests = [test for test in case.tests if test.a == 0 or len(case.tests) <= _MOST_PAIRS]
    rows = [pair_row(case.searches, test) | {"verdict": test.verdict} for test in tests]
    note = sentences(
        f"The final costs, rounded to cents, are compared ({PAIR_METHOD}). A12 is the probability "
        f"that a run of A costs more than a run of B; a tie counts as half. {UNDECIDED}",
        f"tests.csv has all {len(case.tests):,} pairs." * (len(tests) < len(case.tests)),
    )
    if rows:
        frame = filled(rows, [*PAIR_KEYS, "verdict"])
        yield Table(f"tests_{stem}", f"Pairwise tests: {case.label}", frame, note, 2)


def _targets(case: Case, stem: str) -> Iterator[Table]:
    rows = []
    for race in (own for own in case.races if any(entry.successes for entry in own.entries)):
        p_holm = [None, *(test.p_holm for test in race.tests(race.effort) if test.a == 0)]
        for entry, p, verdict in zip(race.entries, p_holm, race.verdicts(), strict=True):
            rows.append(target_row(race, entry) | {"p_holm": verdict and p, "verdict": verdict})
    if rows and case.best_cost is not None:
        frame = filled(rows, [*TARGET_KEYS, "p_holm", "verdict"])
        note = sentences(
            f"A target is a gap to the {case.reference_name}, {dollars(case.best_cost)}. Runs that "
            "miss it rank last, so there is a median only if more than half succeed.",
            f"The verdict compares the {case.effort} of each row with the first row of its target "
            f"({PAIR_METHOD}). {UNDECIDED}" * ("verdict" in frame),
        )
        yield Table(f"targets_{stem}", f"Speed to each target: {case.label}", frame, note, 2)
