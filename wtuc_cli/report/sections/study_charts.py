"""The figures of a study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wtuc_cli.model.cvar import tail_cost
from wtuc_cli.model.rule import Rule
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import key_label, point_of
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.figures.lines import Lines
from wtuc_cli.report.figures.rows import MOST_ROWS, Bars, Dots
from wtuc_cli.report.figures.style import PENS, Pen
from wtuc_cli.report.operation.plans import TAIL, outcomes_of
from wtuc_cli.report.sections.schedules import CURTAILED, kind_layers
from wtuc_cli.report.studies import Study
from wtuc_cli.report.wording import sentences

_UNDRAWN = ("saving_basis", "gap_pct", "saving_pct", "shadow_price")
_MOST_PANELS = 6
_SWEPT = ""


def basis_note(study: Study) -> str:
    if study.is_replayed:
        plans = study.evidence.plans
        return f"All figures are over {outcomes_of(plans[p] for p in study.points if p in plans)}."
    if any(point.problem.scenarios for point in study.points):
        return "Apart from its cost, a plan on scenarios is shown as dispatched for the forecast."
    return ""


def point_pens(study: Study) -> dict[Result, Pen]:
    """That of its line, if the study has several, and else its own."""
    names = study.labels
    if study.axis and len(series := study.series(study.axis)) > 1:
        names = {point: name for name, points in series.items() for point in points}
    elif all(point in study.evidence.plans for point in study.points):
        names = {point: study.evidence.plans[point].named.label for point in study.points}
    pens = study.evidence.palette.pens(list(dict.fromkeys(names.values())))
    return {point: pens[names[point]] for point in study.points}


def charts(study: Study, stem: str, figures: pd.DataFrame) -> Iterator[Chart]:
    yield from _operation(study, f"operation_{stem}", figures)
    yield from _cost_against_emissions(study, f"cost_against_emissions_{stem}", figures)
    yield from _cost_against_limit(study, f"cost_against_limit_{stem}", figures)
    yield from _front(study, f"emissions_under_limit_{stem}")
    yield from _mean_against_tail(study, f"mean_against_tail_{stem}")
    yield from _energy(study, f"energy_by_kind_{stem}")


def _named(study: Study, figures: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([pd.DataFrame({"point": study.labels.values()}), figures], axis=1)


def _along(
    study: Study, key: str, figures: pd.DataFrame, plot: Lines, unit: str = ""
) -> tuple[pd.DataFrame, Lines]:
    """Adds the key to each point's figures, and a line for each series to the plot.

    In the plot, `_SWEPT` stands for the key. A user's axis may have the name of a figure.
    """
    x = f"sweep.{key}" if key in (*figures, "series") else key
    series = {point: name for name, points in study.series(key).items() for point in points}
    where = [{"series": series[point], x: point_of(point)[key]} for point in study.points]
    data = pd.concat([pd.DataFrame(where), figures], axis=1).sort_values(x, kind="stable")
    panels = [(x if own == _SWEPT else own, y) for own, y in plot.panels]
    plot = replace(plot, panels=panels, labels={x: key_label(key) + unit, **plot.labels})
    if len(names := list(dict.fromkeys(series.values()))) > 1:
        plot = replace(plot, by="series", pens=study.evidence.palette.pens(names[: len(PENS)]))
    return data, plot


def _operation(study: Study, name: str, figures: pd.DataFrame) -> Iterator[Chart]:
    """A panel for each figure that varies. Costs of different kinds never share one."""
    undrawn = [*_UNDRAWN, *figures.filter(like="_margin")]
    if "mean_price_without_penalties" in figures:
        undrawn.append("mean_price")
    if "saving_basis" in figures:
        undrawn += ["cost", "mean_cost", "saving", "dearest_5pct_cost"]
    elif "saving_margin" not in figures or not study.has_one_load:
        undrawn.append("saving")  # it would only mirror the cost, or have several origins
    keys = [key for key in figures if key not in undrawn and np.ptp(figures[key].dropna()) > 1e-6]
    data, keys = figures[keys[:_MOST_PANELS]].astype(float), keys[:_MOST_PANELS]
    for key in (own for own in keys if f"{own}_margin" in figures):
        margin = figures[f"{key}_margin"].astype(float)
        data = data.assign(**{f"{key}_low": data[key] - margin, f"{key}_high": data[key] + margin})
    caption = sentences(f"Operation {study.subject}.", basis_note(study))
    if "saving" in keys and (first := next(filter(None, map(study.reference, study.points)), None)):
        caption += f" The saving is against {study.labels[first]}. A bar is a 95% interval."
    if keys and (axis := study.axis):
        yield Chart(name, caption, *_along(study, axis, data, Lines([(_SWEPT, y) for y in keys])))
    elif keys and len(data) <= MOST_ROWS:
        colours = [pen.color for pen in point_pens(study).values()]
        yield Chart(name, caption, _named(study, data), Dots(keys, colours))


def _key_that_sets(study: Study, values: Sequence[object]) -> str | None:
    """The swept key of numbers that has as many values as these, and goes in step with them."""
    for key in filter(study.sweep.is_numeric, study.keys):
        swept = [point_of(point)[key] for point in study.points]
        if len({*swept}) == len({*values}) == len({*zip(swept, values, strict=True)}):
            return key
    return None


def _cost_against_emissions(study: Study, name: str, figures: pd.DataFrame) -> Iterator[Chart]:
    prices = [point.problem.emission_price for point in study.points]
    if None in prices or (key := _key_that_sets(study, prices)) is None:
        return
    if "mean_cost" in figures and "tonnes" in figures and study.has_one_basis:
        amounts, basis = figures[["mean_cost", "tonnes"]].to_numpy(float), basis_note(study)
    else:
        verdicts = [study.evidence.bests[point].verdict for point in study.points]
        amounts = np.array([(own.cost, own.tonnes) for own in verdicts])
        basis = "Plans are dispatched for the forecast." if basis_note(study) else ""
    costs, tonnes = amounts.T
    data = pd.DataFrame({"price": prices, "tonnes": tonnes, "cost": costs - tonnes * prices})
    caption = f"Cost against emissions {study.subject}. The numbers are emission prices in $/t."
    plot = Lines([("tonnes", "cost")], labels={"cost": "Cost without the charge ($)"}, tags="price")
    yield Chart(name, sentences(caption, basis), *_along(study, key, data, plot))


def swept_rule(study: Study) -> tuple[Rule, str] | None:
    """The first rule whose limit is swept, and the key that sets it."""
    by_name = [{rule.name: rule for rule in point.problem.rules} for point in study.points]
    for name, rule in by_name[0].items():
        limits = [(own[name].at_least, own[name].at_most) for own in by_name if name in own]
        if len(limits) == len(by_name) and (key := _key_that_sets(study, limits)):
            return rule, key
    return None


def _unit_of(rule: Rule) -> str | None:
    is_weighted = {weight for _, weight in rule.weights} != {1}
    return None if is_weighted else {"tonnes": "t", "output": "MWh"}.get(rule.sum)


def shadow_price_label(rule: Rule) -> str:
    return f"Shadow price ($/{_unit_of(rule) or 'unit'})"


def _front(study: Study, name: str) -> Iterator[Chart]:
    """Against the tonnes emitted: a cap that is slack, or that is paid for, is not met exactly."""
    found = swept_rule(study)
    if not found or found[0].sum != "tonnes" or any(p.problem.scenarios for p in study.points):
        return
    (rule, key), rows = found, []
    for point in study.points:
        verdict = study.evidence.bests[point].verdict
        paid = sum(it.miss * (it.period.price or 0) for it in verdict.rules if it.rule == rule.name)
        limit = point_of(point)[key]
        rows.append({"limit": limit, "tonnes": verdict.tonnes, "cost": verdict.cost - paid})
    caption = f"Cost against emissions. The numbers are the limits of the rule {rule.name}."
    covers_all = dict(rule.weights) == {unit.name: 1 for unit in study.points[0].problem.units}
    if covers_all and len(rule.period_ends) == 1:
        caption += " This is the Pareto front, as far as the gaps allow."
    basis = "Plans are dispatched for the forecast." if study.is_replayed else ""
    labels = {"cost": "Cost without the rule's price ($)"} if rule.price else {}
    plot = Lines([("tonnes", "cost")], labels=labels, tags="limit")
    yield Chart(name, sentences(caption, basis), *_along(study, key, pd.DataFrame(rows), plot))


def _cost_against_limit(study: Study, name: str, figures: pd.DataFrame) -> Iterator[Chart]:
    if (found := swept_rule(study)) is None or "saving_basis" in figures:
        return
    rule, key = found
    unit, labels = _unit_of(rule), {"shadow_price": shadow_price_label(rule)}
    data = figures.filter(["cost", "mean_cost", "shadow_price"]).astype(float)
    caption = sentences(f"Cost against the limit of the rule {rule.name}.", basis_note(study))
    if "shadow_price" in data:
        caption += " The shadow price is the saving from one more unit, with the commitment held."
    plot = Lines([(_SWEPT, y) for y in data], labels=labels)
    in_unit = f" ({unit})" if unit and key.endswith(("at_most", "at_least")) else ""
    yield Chart(name, caption, *_along(study, key, data, plot, in_unit))


def _mean_against_tail(study: Study, name: str) -> Iterator[Chart]:
    risks, plans = [point.problem.risk for point in study.points], study.evidence.plans
    weights = [risk.weight if risk else 0.0 for risk in risks]
    if not (study.is_replayed and study.has_one_basis and (key := _key_that_sets(study, weights))):
        return
    tail = next((risk.tail for risk in risks if risk), TAIL)
    rows = [
        {"weight": weight, "mean_cost": study.cost(point)}
        | {"tail_cost": tail_cost(plans[point].costs, plans[point].probability, tail)}
        for point, weight in zip(study.points, weights, strict=True)
    ]
    caption = (
        f"Mean cost against that of the dearest {100 * tail:g}% (CVaR). {basis_note(study)} "
        "The numbers are the weights of the tail in planning. The lower left is best."
    )
    labels = {"tail_cost": f"Dearest {100 * tail:g}% ($)"}
    plot = Lines([("tail_cost", "mean_cost")], labels=labels, tags="weight")
    yield Chart(name, caption, *_along(study, key, pd.DataFrame(rows), plot))


def _energy(study: Study, name: str) -> Iterator[Chart]:
    bests = [study.evidence.bests[point] for point in study.points]
    kinds = dict.fromkeys(
        kind for best in bests for kind, mw in best.mw_by_kind.items() if mw.any()
    )
    layers = kind_layers(kinds, "mwh")
    if any(best.mw["renewable_curtailed"].any() for best in bests):
        layers.append(CURTAILED._replace(key="renewable_curtailed_mwh"))
    data = pd.DataFrame([best.totals for best in bests])[[layer.key for layer in layers]].fillna(0)
    # A replay does not keep its dispatch, and the forecast of two kinds adds little to it.
    if len(kinds) > 1 + study.is_replayed and len(data) <= MOST_ROWS:
        basis = ", on the forecast" if basis_note(study) else ""
        caption = f"Energy by kind of plant {study.subject}{basis}."
        yield Chart(name, caption, _named(study, data), Bars("Energy (MWh)", layers))
