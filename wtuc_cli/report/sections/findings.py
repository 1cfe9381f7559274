"""What the runs on one problem show, in sentences that claim no more than that."""

import math

from wtuc_cli.model.proof import breaks_bound
from wtuc_cli.report.analysis.case import CENT, Case
from wtuc_cli.report.analysis.result import standing
from wtuc_cli.report.analysis.statistics import LEVEL, in_a_sentence, smallest_p
from wtuc_cli.report.analysis.targets import telling_race
from wtuc_cli.report.wording import listed, percent, sentences
from wtuc_cli.text import counted, dollars


def distance(case: Case) -> str:
    """How near the optimum the cheapest schedule is."""
    if (cost := case.best_cost) is None:
        return "No run found a feasible schedule."
    if case.optimum is None:
        finders = [own.label for own in case.members if any(c - cost < CENT / 2 for c in own.costs)]
        return f"The cheapest run, by {listed(finders)}, costs {_against_bound(case, cost)}."
    text = f"The proven optimum is {dollars(cost)}."
    if reached := [
        f"{search.label} ({hits:,} of {counted(search.summary.runs, 'run')})"
        for search in case.searches
        if (hits := case.hits(search))
    ]:
        return f"{text} It was reached, to the cent, by {listed(reached)}."
    if best := case.best_search:
        amount = _against_bound(case, min(best.costs))
        return f"{text} No run reached it. The cheapest, by {best.label}, costs {amount}."
    return text


def _against_bound(case: Case, cost: float) -> str:
    gap_pct = case.gap_to_bound_pct(cost)
    if gap_pct is None or breaks_bound(case.best_cost, case.lower_bound):
        return dollars(cost)
    floor = "lower bound" if case.optimum is None else "proven optimum"
    return f"{dollars(cost)}, {percent(gap_pct)} above the {floor}"


def contest(case: Case) -> str:
    """Who has the lowest mean cost, and whether the tests bear that out."""
    if not case.is_contest or (top := case.searches[0].summary).mean is None:
        return ""
    leaders = [own.label for own in case.searches if standing(own.summary) == standing(top)]
    is_complete = all(len(own.costs) == own.summary.runs for own in case.searches)
    opening = "The" if is_complete else "Among those with the largest share of feasible runs, the"
    amount = _against_bound(case, top.mean)
    text = f"{opening} lowest mean cost is that of {listed(leaders)}: {amount}."
    if _has_too_few_runs(case):
        return f"{text} There are too few runs for any difference to be significant."
    if case.tests["p_holm"].min() >= LEVEL:
        return f"{text} The final costs show no significant difference."
    return f"{text} {in_a_sentence(case.tests, 'better', 'worse')}."


def _has_too_few_runs(case: Case) -> bool:
    """Whether even samples that do not overlap would not differ significantly."""
    runs = sorted(search.summary.runs for search in case.searches)
    return smallest_p(*runs[-2:]) * math.comb(len(runs), 2) >= LEVEL


def speed(case: Case) -> str:
    if (race := telling_race(case.races)) is None:
        return ""
    (fastest, (median, _)), *others = race.standings.items()
    amount = f"{median:.3g} seconds" if race.effort == "seconds" else f"{median:,.0f} evaluations"
    goal = f"within {race.gap_pct:g}% of the {case.reference_name}"
    text = f"To come {goal}, {fastest.label} needs a median of {amount}."
    if not others or _has_too_few_runs(case):
        return text
    return f"{text} In speed, {in_a_sentence(race.tests(race.effort), 'faster', 'slower')}."


def findings(case: Case) -> str:
    return sentences(distance(case), contest(case), speed(case))
