"""Decides what goes into the report."""

from collections.abc import Sequence
from pathlib import Path

from wtuc_cli.model.farm import Farm
from wtuc_cli.report.analysis.best import read_best
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.cautions import cautions
from wtuc_cli.report.analysis.findings import findings
from wtuc_cli.report.analysis.ranking import rank_methods
from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.report.analysis.study import Damage, read_cases
from wtuc_cli.report.analysis.sweeps import find_sweeps
from wtuc_cli.report.document import Picture, Report, Section
from wtuc_cli.report.escaping import slug
from wtuc_cli.report.figures import convergence, schedule, wind
from wtuc_cli.report.figures.parts import Drawing
from wtuc_cli.report.figures.spread import spread
from wtuc_cli.report.figures.style import COLUMN_IN, PENS, Pen, journal_style, render
from wtuc_cli.report.figures.sweep import cost_against_key
from wtuc_cli.report.tables.costs import cost_table, pairs_table
from wtuc_cli.report.tables.problem import schedule_table, wind_table
from wtuc_cli.report.tables.ranks import ranks_table
from wtuc_cli.report.tables.sweep import sweep_table
from wtuc_cli.report.wording import command

MAX_PROBLEMS = 6
MAX_FARMS = 3
MAX_SWEEPS = 8
MAX_BOXES = 30
MAX_SCHEDULE_CELLS = 20_000


def compose(directories: Sequence[Path]) -> Report:
    damage = Damage()
    cases = read_cases(directories, damage)
    composer = _Composer(cases, damage)
    with journal_style():
        sections = [*composer.problems(), composer.ranks(), composer.sweeps(), composer.wind()]
    sections = [section for section in sections if section.tables or section.details]
    repeat = command("compare", *directories)
    return Report(repeat, cases, sections, composer.omissions, damage.messages)


class _Composer:
    def __init__(self, cases: list[Case], damage: Damage) -> None:
        self.cases = cases
        self.damage = damage
        self.omissions: list[str] = []
        self.names: set[str] = set()
        self.drawn = _evenly(cases, MAX_PROBLEMS)

    def problems(self) -> list[Section]:
        if len(self.drawn) < len(self.cases):
            self.omissions.append(
                f"Figures and schedules are given for {len(self.drawn)} of the "
                f"{len(self.cases):,} problems, evenly spaced. "
                "For another, compare its folders alone."
            )
        return [self._problem(case) for case in self.cases]

    def _problem(self, case: Case) -> Section:
        stem = self._name(case.label)
        section = Section(case.label, findings(case), cautions(case))
        section.tables.append(cost_table(case, f"costs_{stem}"))
        if case.tests:
            section.details.append(pairs_table(case, f"tests_{stem}"))
        if case in self.drawn:
            self._searches(section, case, stem)
            self._schedules(section, case, stem)
        return section

    def _searches(self, section: Section, case: Case, stem: str) -> None:
        searches = [search for search in case.searches if search.sample.costs]
        if not searches:
            return
        note = self._first(MAX_BOXES, searches, f"The spread of costs for {case.label}")
        _add(section, f"spread_{stem}", spread(case, searches[:MAX_BOXES]), note)
        note = self._first(len(PENS), searches, f"Convergence for {case.label}")
        histories = []
        for search, pen in self._pens(searches[: len(PENS)]).items():
            with self.damage.noted("Its convergence is not drawn."):
                traces = {run.run: search.stored.convergence(run.run) for run in search.stored.runs}
                if traces := {run: trace for run, trace in traces.items() if len(trace)}:
                    histories.append(convergence.History(search, pen, traces))
        _add(
            section, f"convergence_evaluations_{stem}", convergence.all_runs(case, histories), note
        )
        _add(section, f"convergence_cycles_{stem}", convergence.best_runs(case, histories), note)

    def _pens(self, searches: list[Experiment]) -> dict[Experiment, Pen]:
        """An algorithm keeps its pen from figure to figure, where there are pens enough."""
        algorithms = sorted({s.stored.algorithm for case in self.cases for s in case.searches})
        places = [algorithms.index(search.stored.algorithm) for search in searches]
        if len(set(places)) < len(places) or max(places) >= len(PENS):
            places = list(range(len(searches)))
        return {search: PENS[place] for search, place in zip(searches, places, strict=True)}

    def _schedules(self, section: Section, case: Case, stem: str) -> None:
        found = {}
        for kind, experiment in (("schedule", case.best_search), ("exact", case.best_solve)):
            if experiment is not None:
                with self.damage.noted("That schedule is not shown."):
                    found[kind] = read_best(case, experiment)
        if not found:
            return
        shown = next(iter(found.values()))
        for draw in (schedule.capacity, schedule.dispatch, schedule.commitment):
            _add(section, f"{draw.__name__}_{stem}", draw(shown, case.label))
        if shown.schedule.mw.size > MAX_SCHEDULE_CELLS:
            self.omissions.append(
                f"The schedules of {case.label} are too large to typeset: "
                "see best_schedule.csv in each results folder."
            )
        else:
            section.details += [
                schedule_table(best, f"{kind}_{stem}", case.label) for kind, best in found.items()
            ]

    def ranks(self) -> Section:
        section = Section("Over all problems")
        if ranking := rank_methods(self.cases):
            section.findings.append(ranking.finding())
            section.tables.append(ranks_table(ranking))
        return section

    def sweeps(self) -> Section:
        section = Section("Sweeps")
        sweeps = find_sweeps(self.cases)
        if len(sweeps) > MAX_SWEEPS:
            self.omissions.append(
                f"The first {MAX_SWEEPS} of {len(sweeps)} swept keys are drawn; each has its table."
            )
        for place, sweep in enumerate(sweeps):
            name = self._name(f"sweep {slug(sweep.name, 24)} {sweep.key}")
            section.tables.append(sweep_table(sweep, name))
            if place < MAX_SWEEPS:
                _add(section, name, cost_against_key(sweep))
        return section

    def wind(self) -> Section:
        section = Section("Wind")
        farms: dict[Farm, Case] = {}
        for case in self.drawn:
            farms |= {farm: case for farm in case.problem.farms if farm not in farms}
        if len(farms) > MAX_FARMS:
            self.omissions.append(
                f"The first {MAX_FARMS} of {len(farms)} wind farms are drawn and tabulated."
            )
        for farm, case in list(farms.items())[:MAX_FARMS]:
            namesake = any(other.name == farm.name and other != farm for other in farms)
            title = f"the farm {farm.name}" + (f" ({case.label})" if namesake else "")
            stem = self._name(farm.name)
            section.details.append(wind_table(farm, f"weibull_{stem}", title))
            _add(section, f"power_curve_{stem}", wind.power_curve(farm, title))
            _add(section, f"weibull_{stem}", wind.weibull(farm, title))
        return section

    def _first(self, limit: int, searches: list[Experiment], what: str) -> str:
        if len(searches) <= limit:
            return ""
        which = f"the first {limit} of the {len(searches):,} experiments in the table"
        self.omissions.append(f"{what} shows {which}.")
        return f" It shows {which}."

    def _name(self, text: str) -> str:
        """A part of a file name that no other table or figure has."""
        name, copy = slug(text), 1
        while name in self.names:
            copy += 1
            name = f"{slug(text)}_{copy}"
        self.names.add(name)
        return name


def _add(section: Section, name: str, drawing: Drawing | None, note: str = "") -> None:
    if drawing is not None:
        wide = drawing.figure.get_figwidth() > COLUMN_IN
        section.pictures.append(Picture(name, drawing.caption + note, render(drawing.figure), wide))


def _evenly(cases: list[Case], count: int) -> list[Case]:
    if len(cases) <= count:
        return cases
    return [cases[round(step * (len(cases) - 1) / (count - 1))] for step in range(count)]
