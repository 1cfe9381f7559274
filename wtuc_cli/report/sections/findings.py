"""What the runs on one problem show, in sentences that claim no more than that."""

from itertools import combinations

from wtuc_cli.report.analysis.case import CENT, Case
from wtuc_cli.report.analysis.statistics import LEVEL, against_the_rest, smallest_p, standing
from wtuc_cli.report.wording import listed, percent, sentences
from wtuc_cli.text import counted, dollars


def findings(case: Case) -> str:
    return sentences(distance(case), contest(case), speed(case), _published_order(case))


def distance(case: Case) -> str:
    """How near the optimum the cheapest run is."""
    return sentences(_bound(case), _cheapest_run(case))


def _bound(case: Case) -> str | None:
    if case.optimum is not None:
        return f"The proven optimum is {dollars(case.optimum)}."
    if case.lower_bound is None or case.bound_is_broken:
        return None
    text = f"The optimum is not proven: it is at least {dollars(case.lower_bound)}"
    return text + ("." if case.best_cost is None else f" and at most {dollars(case.best_cost)}.")


def _cheapest_run(case: Case) -> str | None:
    if case.best_search is None:
        if case.searches:
            return "No run found a feasible schedule."
        begun = any(not member.is_exact for member in case.members)
        return "No search has a finished run on this problem." if begun else None
    reached = [
        f"{search.label} ({hits:,} of {counted(search.sample.runs, 'run')})"
        for search in case.searches
        if (hits := case.hits(search.sample))
    ]
    if reached:
        return f"It was reached, to the cent, by {listed(reached)}."
    cost = min(case.best_search.sample.costs)
    finders = [s.label for s in case.searches if any(c - cost < CENT / 2 for c in s.sample.costs)]
    opening = "The cheapest run" if case.optimum is None else "No run reached it. The cheapest run"
    return f"{opening}, by {listed(finders)}, costs {dollars(cost)}{_above_bound(case, cost)}."


def _above_bound(case: Case, cost: float) -> str:
    if case.bound_is_broken or (gap_pct := case.gap_to_bound_pct(cost)) is None:
        return ""
    return f", {percent(gap_pct)} above the {case.bound_name}"


def contest(case: Case) -> str | None:
    """Who has the lowest mean cost, and whether the tests bear that out."""
    if not case.is_contest or (mean := case.searches[0].sample.mean) is None:
        return None
    top = standing(case.searches[0].sample.ranked_costs)
    leaders = [s.label for s in case.searches if standing(s.sample.ranked_costs) == top]
    is_complete = all(search.sample.is_all_feasible for search in case.searches)
    opening = "The" if is_complete else "Among those with the largest share of feasible runs, the"
    lowest = f"{opening} lowest mean cost is that of {listed(leaders)}: {dollars(mean)}"
    return f"{lowest}{_above_bound(case, mean)}. {_differences(case)}"


def _differences(case: Case) -> str:
    runs = sorted(search.sample.runs for search in case.searches)
    if smallest_p(*runs[-2:]) * len(case.tests) >= LEVEL:
        return "There are too few runs for any difference to be significant."
    if not any(test.differs for test in case.tests):
        return "The final costs show no significant difference."
    labels = [search.label for search in case.searches]
    return f"{against_the_rest(labels, case.tests, ('better', 'worse'))}."


def speed(case: Case) -> str | None:
    if (race := case.telling_race) is None:
        return None
    median = race.entries[0].median(race.effort) or 0.0
    amount = f"{median:.3g} seconds" if race.effort == "seconds" else f"{median:,.0f} evaluations"
    labels, tests = [entry.experiment.label for entry in race.entries], race.tests(race.effort)
    goal = f"within {race.gap_pct:g}% of the {case.reference_name}"
    text = f"To come {goal}, {labels[0]} needs a median of {amount}."
    return f"{text} {against_the_rest(labels, tests, ('faster', 'slower'))}." if tests else text


def _published_order(case: Case) -> str | None:
    """Whether the order of the published means comes back: of several, an experiment's first."""
    means = {
        search: published.mean
        for search in case.searches
        for published in search.stored.published[:1]
        if published.mean and search.sample.costs
    }
    if len(set(means.values())) < max(2, len(means)):
        return None
    theirs = sorted(means, key=means.__getitem__)
    winners = {
        frozenset((case.searches[test.a], case.searches[test.b])): case.searches[test.better]
        for test in case.tests
        if test.differs
    }
    verdicts = [(winners.get(frozenset(pair)), pair[0]) for pair in combinations(theirs, 2)]
    confirmed = sum(winner is expected for winner, expected in verdicts)
    undecided = sum(winner is None for winner, _ in verdicts)
    order = f"The published order by mean cost ({' < '.join(own.label for own in theirs)})"
    if confirmed == len(verdicts):
        return f"{order} holds: the tests on final cost confirm every pair."
    return (
        f"{order} is not confirmed. Of {counted(len(verdicts), 'pair')}, the tests confirm "
        f"{confirmed}, reverse {len(verdicts) - confirmed - undecided} and leave {undecided} "
        "undecided."
    )
