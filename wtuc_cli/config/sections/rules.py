"""The section `rules`: limits of the user's own on weighted sums."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wtuc_cli.config.fields import Name, Number, Section, Text, Texts, by_type
from wtuc_cli.config.mistakes import at, collected, raise_any, under
from wtuc_cli.config.names import matching
from wtuc_cli.config.problem_source import MOST_NAMED, Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.operation import EmissionsSection
from wtuc_cli.config.sections.series import (
    SERIES_KINDS,
    Series,
    Values,
    in_one_file,
    require_within,
    spanned,
    values_of,
)
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_COST, MAX_HOURS
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.units.quantities import EMISSIONS
from wtuc_cli.inputs.writers import number_heading
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Quantity, Rule
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import counted, first_few

MAX_RULE_TERMS = 20_000_000  # the plants of each rule times the hours, over all rules
_SIDES = ("at_least", "at_most")
RULE_SERIES = (*_SIDES, "price")  # the keys that may hold a series
_UNIT_NUMBERS = {field.name for field in fields(Unit) if field.type in (float, int)}
_Weight = Annotated[Number, Field(ge=-MAX_COST, le=MAX_COST)]


class LoadShare(Section):
    times_load: _Weight


def _limit(value: Any) -> Any:
    is_share = isinstance(value, dict) and "times_load" in value
    return LoadShare.model_validate(value) if is_share else value


def _hours(value: object) -> object:
    if value == "horizon" or (type(value) is int and 1 <= value <= MAX_HOURS):
        return value
    raise ValueError(f"should be horizon, or from 1 to {MAX_HOURS:,} hours, not {value!r}")


_Limit = Annotated[
    float | Values | LoadOptions | LoadShare,
    by_type({LoadShare: LoadShare} | SERIES_KINDS),
    BeforeValidator(_limit),
]
_WEIGHT_KINDS: dict[type, Any] = {str: Text, dict: dict[Text, _Weight], object: _Weight}


class RuleSection(Section):
    name: Name
    sum: Quantity
    of: Annotated[Texts, Field(min_length=1), Role.NAME] | None = None
    times: Annotated[float | str | dict[str, float], by_type(_WEIGHT_KINDS), Role.HEADING] = 1.0
    over: Annotated[int | Literal["horizon"], BeforeValidator(_hours)] = 1
    at_least: _Limit | None = None
    at_most: _Limit | None = None
    price: Series | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("give at_most, at_least or both")
        if self.sum == "tonnes" and self.at_least is not None:
            raise ValueError("tonnes are convex in the output, so they take only at_most")
        if isinstance(self.times, dict) and self.of:
            raise ValueError("a mapping in times names the plants itself; remove `of`")
        return self


def columns_of(sections: tuple[RuleSection, ...]) -> tuple[str, ...]:
    """The further columns of the units table that the rules need."""
    named = (each.times for each in sections if isinstance(each.times, str))
    return tuple(dict.fromkeys(name for name in named if name not in _UNIT_NUMBERS))


def emissions_for(sections: tuple[RuleSection, ...]) -> EmissionsSection | None:
    """A rule on tonnes, or one weighted by a column of them, has them counted at no price."""
    are_counted = any(each.sum == "tonnes" or each.times in EMISSIONS for each in sections)
    return EmissionsSection() if are_counted else None


def require_prices(problem: Problem) -> None:
    """That each rule has a meaning in an outcome: for scenarios, replays and a history."""
    farms, faults = {farm.name for farm in problem.farms}, []
    for rule in problem.rules:
        if rule.sum in ("output", "tonnes") and not rule.price:
            faults.append(
                f"the rule {rule.name} needs a price: the wind that comes can make a hard rule on "
                f"{rule.sum} impossible. Give the dollars for each unit beyond its limit as "
                f"rules.{rule.name}.price"
            )
        if rule.sum == "hours_on" and (named := [n for n, _ in rule.weights if n in farms]):
            faults.append(
                f"the rule {rule.name} counts the hours_on of {first_few(named, MOST_NAMED)}, but "
                "in the wind that comes a farm is neither on nor off; name only thermal units, "
                "or limit the farm's output"
            )
    raise_any(faults)


def add_rules(
    source: ProblemSource, cache: ReadCache, sections: tuple[RuleSection, ...]
) -> ProblemSource:
    sections = (*sections, *map(_as_section, source.problem.rules))
    if not sections:
        return source
    rules, faults, terms = dict[str, Rule](), list[str](), 0
    for index, section in enumerate(sections):
        with collected(faults), under("rules", index):
            if section.name in rules:
                raise InputError(f"the name {section.name!r} is repeated; give each its own")
            rules[section.name] = _read_rule(section, source, cache)
            terms += len(rules[section.name].weights) * source.problem.hours
        if terms > MAX_RULE_TERMS:
            fault = f"their plants times the hours are over the limit of {MAX_RULE_TERMS:,}"
            raise InputError(at(("rules",), fault))
    raise_any(faults)
    return with_rules(source, sections, tuple(rules.values()))


def with_rules(
    source: ProblemSource, sections: Sequence[RuleSection], rules: tuple[Rule, ...]
) -> ProblemSource:
    """Give the problem these rules, which these sections state."""
    settings = []
    for number, (section, rule) in enumerate(zip(sections, rules, strict=True), start=1):
        stored = section.model_dump(mode="json", exclude_none=True)
        if isinstance(section.times, str) and section.times in source.numbers:
            stored["times"] = number_heading([*source.numbers].index(section.times) + 1)
        settings.append(stored | in_one_file(f"rule_{number}.csv", dict(_series(section, rule))))
    lines = list(map(_line, sections, rules))
    part = Part({"rules": settings}, [counted(len(rules), "rule")], lines)
    return source.adding(part, rules=rules)


def _as_section(cost: Rule) -> RuleSection:
    """A case's only rules are the hourly prices of its plants' output."""
    price = cost.price if len(set(cost.price)) > 1 else cost.price[0]
    return RuleSection(
        name=cost.name, sum=cost.sum, times=dict(cost.weights), at_most=0, price=price
    )


def _period_ends(section: RuleSection, hours: int) -> tuple[int, ...]:
    length_h = section.over if isinstance(section.over, int) else hours
    return tuple(min(first + length_h, hours) for first in range(0, hours, length_h))


def rule_of(section: RuleSection, source: ProblemSource, series: Mapping[str, Values]) -> Rule:
    """Build a rule. `series` has the values, by period, of each key that is not one number."""
    hours = source.problem.hours
    ends = _period_ends(section, hours)
    length_h = section.over if isinstance(section.over, int) else hours
    last_length_h = hours - (len(ends) - 1) * length_h

    def limit(key: str) -> Limit | None:
        given = getattr(section, key)
        if given is None:
            return None
        if isinstance(given, LoadShare):
            return Limit((0.0,) * len(ends), given.times_load)
        if isinstance(given, float):  # a short last period gets its share of one number
            return Limit((*[given] * (len(ends) - 1), last_length_h / length_h * given))
        return Limit(series[key])

    with under("of" if section.of else "times"):
        weights = _weights(section, source)
    if isinstance(section.price, float):
        price = (section.price,) * len(ends)
    else:
        price = series.get("price", ())
    return Rule(
        section.name, section.sum, weights, ends, limit("at_least"), limit("at_most"), price
    )


def _read_rule(section: RuleSection, source: ProblemSource, cache: ReadCache) -> Rule:
    """Read a rule's series, build it, and check its values."""
    periods = None if section.over == 1 else len(_period_ends(section, source.problem.hours))
    series = {}
    for key in RULE_SERIES:
        given = getattr(section, key)
        if given is not None and not isinstance(given, LoadShare):
            with under(key):
                series[key] = values_of(given, key, source, cache, periods=periods)
                require_within(series[key], 0 if key == "price" else -MAX_COST, MAX_COST, "period")
    rule = rule_of(section, source, series)
    least = 0 if section.sum == "tonnes" else -MAX_COST
    for name, weight in rule.weights:
        if not least <= weight <= MAX_COST:
            fault = f"is {weight:g} for {name}, not from {least:g} to {MAX_COST:g}"
            raise InputError(at(("of" if section.of else "times",), fault))
    for period in rule.periods(source.problem.load_mw):
        if period.at_least > period.at_most:
            raise InputError(
                f"from hour {period.first + 1}, at_least is {period.at_least:g}, which is over "
                f"at_most, {period.at_most:g}"
            )
    return rule


def _weights(section: RuleSection, source: ProblemSource) -> tuple[tuple[str, float], ...]:
    problem, times = source.problem, section.times
    units = [unit.name for unit in problem.units]
    plants = {name: [units[row] for row in rows] for name, rows in source.unit_rows.items()}
    counted_too: dict[str, Any] = {
        "hours_on": problem.farms,
        "output": (*problem.farms, *problem.renewables, *problem.stores),
    }
    others = () if isinstance(times, str) else counted_too.get(section.sum, ())
    plants |= {each.name: [each.name] for each in others}

    def named(pattern: str) -> list[str]:
        if pattern in source.idle_farms:
            return []
        matches = matching(pattern, plants, "plant" if others else "thermal unit")
        return list(dict.fromkeys(name for match in matches for name in plants[match]))

    weights: dict[str, float] = {}
    if isinstance(times, dict):
        for pattern, number in times.items():
            if twice := [name for name in named(pattern) if name in weights]:
                raise InputError(f"{first_few(twice, MOST_NAMED)} would get two numbers; give one")
            weights |= dict.fromkeys(named(pattern), number)
    else:
        names = [name for each in section.of for name in named(each)] if section.of else units
        numbers = _column(times, source) if isinstance(times, str) else dict.fromkeys(names, times)
        weights = {name: numbers[name] for name in names}
    return tuple((name, number) for name, number in weights.items() if number)


def _column(heading: str, source: ProblemSource) -> dict[str, float]:
    units = source.problem.units
    if heading in _UNIT_NUMBERS:
        if not any(getattr(unit, heading) for unit in units):
            raise InputError(f"{heading} is 0 or not given for every unit, so nothing would count")
        return {unit.name: float(getattr(unit, heading)) for unit in units}
    if heading not in source.numbers:
        raise InputError(f"a case has no column {heading}; give the numbers as a mapping")
    return dict(zip((unit.name for unit in units), itertools.cycle(source.numbers[heading])))


def _series(section: RuleSection, rule: Rule) -> Iterator[tuple[str, Values]]:
    """Those that were given as a list or a file."""
    for key in RULE_SERIES:
        if isinstance(getattr(section, key), tuple | LoadOptions):
            yield key, rule.price if key == "price" else getattr(rule, key).values


def _line(section: RuleSection, rule: Rule) -> str:
    names = first_few([name for name, _ in rule.weights], MOST_NAMED) or "nothing"
    weights = tuple(weight for _, weight in rule.weights)
    words = [f"Rule {rule.name}: {rule.sum} of {names}"]
    if set(weights) - {1}:
        words.append(f"times {spanned(weights)}")
    for key in _SIDES:
        if limit := getattr(rule, key):
            share = limit.times_load
            given = getattr(section, key)
            values = (given,) if isinstance(given, float) else limit.values
            amount = f"{share:g} times the load" if share else spanned(values)
            words.append(f"{key.replace('_', ' ')} {amount}")
    period = {1: "each hour", "horizon": "the horizon"}.get(section.over, f"each {section.over} h")
    price = f"${spanned(rule.price)} for each unit beyond" if rule.price else "hard"
    return f"{', '.join(words)} in {period}; {price}"
