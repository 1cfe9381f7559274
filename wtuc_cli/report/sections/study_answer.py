"""What a study shows, in sentences. The largest effect comes first."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import point_of
from wtuc_cli.report.operation.means import Mean, why_no_verdict
from wtuc_cli.report.studies import FORECAST, WHAT_CAME, Study
from wtuc_cli.report.wording import sentences, share_in_brackets, whole_dollars

_MOST_TOLD = 4  # values of a key that is no number


@dataclass(frozen=True)
class _Effect:
    """Of changing one key from its first value, with all the other keys held."""

    study: Study
    key: str | None  # None in a study that is no sweep
    base: Result
    point: Result

    @property
    def saving(self) -> float:
        return self.study.cost(self.base) - self.study.cost(self.point)

    @property
    def size(self) -> int:
        return abs(round(self.saving))

    @cached_property
    def sample(self) -> Mean | None:
        return self.study.sampled_saving(self.base, self.point)

    @property
    def is_in_doubt(self) -> bool:
        """Whether it has an interval, and that holds 0."""
        margin = self.sample.margin if self.sample else None
        return bool(margin and margin >= abs(self.saving))

    def name(self, result: Result) -> str:
        return self.study.sweep.label(result, [self.key]) if self.key else self.study.labels[result]

    @property
    def where(self) -> str:
        held = [key for key in self.study.keys if key != self.key]
        return f"at {self.study.sweep.label(self.point, held)}"

    def told(self, after: str = "") -> str:
        """The amount, then these words, and then what qualifies it."""
        if not self.size:
            return "the same"
        sample = self.sample
        margin = sample.margin if sample else None
        amount = whole_dollars(abs(self.saving), margin)
        amount += share_in_brackets(abs(self.saving), self.study.cost(self.base))
        text = sentences(amount, "less" if self.saving > 0 else "more", after)
        if self.is_in_doubt:
            text += ", which is not significant"
        if self.point.problem.emission_price != self.base.problem.emission_price:
            text += ", with the charge for emissions"
        return text


def answer(study: Study) -> str:
    keys: list[str | None] = [*study.keys] or [None]
    by_key = [effects for key in keys if (effects := _effects(study, key))]
    by_key.sort(key=lambda effects: effects[0].size, reverse=True)
    if not by_key:
        return _of_unlike_loads(study) or "No two points have a cost of the same kind."
    told = _of_one_key(study, by_key[0]) if len(keys) == 1 else _of_several_keys(study, by_key)
    no_verdict = why_no_verdict(effects[0].sample for effects in by_key)
    return sentences(*told, no_verdict, _of_unlike_loads(study))


def _effects(study: Study, key: str | None) -> list[_Effect]:
    """The key's effects at every setting of the other keys, the largest first."""
    alike = defaultdict(list)
    for point in filter(study.basis, study.points):
        held = [point_of(point)[other] for other in study.keys if other != key]
        alike[study.kind(point), repr(held)].append(point)
    effects = [_Effect(study, key, base, own) for base, *others in alike.values() for own in others]
    return sorted(effects, key=lambda effect: effect.size, reverse=True)


def _cost_name(study: Study, point: Result) -> str:
    basis = study.basis(point)
    if study.is_replayed:
        return f"mean cost in {basis}"
    return f"cost on {basis}" if basis in (FORECAST, WHAT_CAME) else f"cost over {basis}"


def _of_one_key(study: Study, effects: list[_Effect]) -> Iterator[str]:
    """The largest effect; then those of a few values, or else of the cheapest and the last."""
    largest = effects[0]
    cost, base = _cost_name(study, largest.base), largest.name(largest.base)
    base_cost = whole_dollars(study.cost(largest.base))
    effects = [own for own in effects if own.base is largest.base]
    if not largest.size:
        others = largest.name(largest.point) if len(effects) == 1 else "each of the others"
        yield f"The {cost} is {base_cost} with {base}, and the same with {others}."
        return
    amount = largest.told(f"than the {base_cost} with {base}")
    yield f"With {largest.name(largest.point)}, the {cost} is {amount}."
    if len(effects) > _MOST_TOLD or (largest.key and study.sweep.is_numeric(largest.key)):
        last = max(effects, key=lambda own: study.points.index(own.point))
        cheapest = max([last, *effects], key=lambda own: round(own.saving))
        effects = [own for own in effects if own is last or (own is cheapest and own.saving > 0)]
    for effect in effects:
        if effect is not largest:
            yield f"With {effect.name(effect.point)}, it is {effect.told()}."


def _of_several_keys(study: Study, by_key: list[list[_Effect]]) -> Iterator[str]:
    """What a key does can depend on the others. So each has its largest effect in either way."""
    named_cost = None
    for largest, *others in by_key:
        cost = _cost_name(study, largest.base)
        subject, named_cost = "it" if cost == named_cost else f"the {cost}", cost
        change = f"With {largest.name(largest.point)} in place of {largest.name(largest.base)}"
        if not largest.size:
            yield f"{change}, {subject} is the same at every point."
            continue
        most = "up to " if others else ""
        yield f"{change}, {subject} is {most}{largest.told(f'({largest.where})')}."
        opposite = (own for own in others if own.size and own.saving * largest.saving < 0)
        if effect := next((own for own in opposite if not own.is_in_doubt), None):
            is_same_value = effect.name(effect.point) == largest.name(largest.point)
            value = "" if is_same_value else f"with {effect.name(effect.point)} "
            yield f"But {value}{effect.where}, it is {effect.told()}."
    if len(set(map(study.kind, study.points))) == 1:
        low, high = (pick(study.points, key=study.cost) for pick in (min, max))
        ends = [f"{study.labels[own]} ({whole_dollars(study.cost(own))})" for own in (low, high)]
        yield f"Over all points, it is lowest with {ends[0]}, and highest with {ends[1]}."


def _of_unlike_loads(study: Study) -> str:
    if study.has_one_load:
        return ""
    text = "No saving is given between systems whose loads differ."
    costs = {own: cost for own in study.points if (cost := study.cost_per_mwh(own)) is not None}
    if not (study.has_one_basis and costs):
        return text
    low, high = (pick(costs, key=costs.__getitem__) for pick in (min, max))
    name = _cost_name(study, low)
    if round(costs[low], 2) == round(costs[high], 2):
        return f"The {name} is ${costs[low]:,.2f} for a MWh of load at every point. {text}"
    ends = [f"${costs[own]:,.2f} with {study.labels[own]}" for own in (low, high)]
    return f"For a MWh of load, the {name} goes from {ends[0]} to {ends[1]}. {text}"
