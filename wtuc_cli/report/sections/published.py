"""How do the published costs compare?"""

from collections.abc import Iterator

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.published import Citation, sources
from wtuc_cli.report.document import Section
from wtuc_cli.report.evidence import Evidence
from wtuc_cli.report.table import Row, Table, filled
from wtuc_cli.report.wording import Named, sentences
from wtuc_cli.text import dollars

_KEYS = ("problem", "source", "best", "mean", "worst", "std", "mean_seconds", "under_bound")
_MOST_TOLD = 2  # problems that each get a sentence


def beside_the_literature(evidence: Evidence) -> Iterator[Section]:
    cited = {case: own for case in evidence.cases if (own := sources(case))}
    if not cited:
        return
    rows = [_row(evidence, case, source) for case, own in cited.items() for source in own]
    frame = filled(rows, _KEYS if len(evidence.cases) > 1 else _KEYS[1:])
    notes = dict.fromkeys(note for case in cited for note in published_notes(case))
    if "under_bound" in frame:
        notes["A cost is under the lower bound only by more than a unit of its last digit."] = None
    told = [_beside_ours(evidence, case, own) for case, own in list(cited.items())[:_MOST_TOLD]]
    stubs = 2 if "problem" in frame else 1
    table = Table("published", "Published costs", frame, sentences(*notes), stubs)
    yield Section("How do published costs compare?", sentences(*told), [table])


def published_notes(case: Case) -> Iterator[str]:
    cited = sources(case)
    if any(source.figures.mean_seconds is not None for source in cited):
        yield "Published times are from other machines."
    size = len(case.problem.units), len(case.problem.farms), case.problem.hours
    if size == (10, 1, 24) and any("singhal" in source.name.casefold() for source in cited):
        yield "This model prices the paper's own schedules $19 to $25 lower than the paper does."


def _row(evidence: Evidence, case: Case, source: Citation) -> Row:
    row = source.figures.model_dump() | {"source": source.name}
    row["problem"] = Named(case.label, evidence.short_labels[case])
    if case.lower_bound is not None and source.least_cost is not None:
        row["under_bound"] = "yes" if source.is_under(case.lower_bound) else "no"
    return row


def _beside_ours(evidence: Evidence, case: Case, cited: list[Citation]) -> str:
    possible = [source for source in cited if not source.is_under(case.lower_bound)]
    costs = {own.name: own.least_cost for own in possible if own.least_cost is not None}
    where = f'Problem "{evidence.short_labels[case]}":' if len(evidence.cases) > 1 else ""
    ours = f"The {case.reference_name} here is {dollars(case.best_cost)}." if case.best_cost else ""
    if not costs:
        theirs = "Every published cost is under the lower bound." if not possible else ""
        return sentences(where, theirs, ours)
    name = min(costs, key=costs.__getitem__)
    which = " that the lower bound allows" if len(possible) < len(cited) else ""
    theirs = f"The lowest published cost{which} is {dollars(costs[name])} ({name})."
    return sentences(where, theirs, ours)
