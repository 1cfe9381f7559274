"""The figures of a study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wtuc_cli.model.cvar import tail_cost
from wtuc_cli.model.rule import Rule
from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.analysis.sweeps import key_label, point_of
from wtuc_cli.report.chart import Chart
from wtuc_cli.report.figures.lines import Lines
from wtuc_cli.report.figures.rows import MOST_ROWS, Bars, Dots
from wtuc_cli.report.figures.style import PENS, Layer, Pen, solid
from wtuc_cli.report.operation.plans import TAIL
from wtuc_cli.report.operation.time_steps import DAY_H, WEEK_H, TimeSteps
from wtuc_cli.report.sections.data import COST_KEYS
from wtuc_cli.report.sections.schedules import CURTAILED, kind_layers, price_limits
from wtuc_cli.report.studies import Study
from wtuc_cli.report.table import Row
from wtuc_cli.report.wording import listed, sentences

_COST_NAMES = {"reserve": "missing reserve", "unserved": "unserved load", "shutdowns": "shut-downs"}
_COST_COLOURS = ("#8c8c8c", *(pen.color for pen in PENS[:7]), "#8c510a", "#7b3294")
_UNDRAWN = (
    "saving_basis",
    "gap_pct",
    "saving_pct",
    "saving_margin",
    "mean_cost_margin",
    "shadow_price",
)
_MOST_PANELS = 6
_SWEPT = ""


def subject(study: Study) -> str:
    return f"at each point of the sweep {study.sweep.name}" if study.keys else "of each plan"


def outcomes(study: Study) -> str:
    plans = [study.evidence.plans[point] for point in study.points if point in study.evidence.plans]
    return listed(list(dict.fromkeys(plan.outcomes_text for plan in plans)))


def forecast_note(study: Study) -> str:
    if not any(point.problem.scenarios for point in study.points):
        return ""
    return "Apart from its total cost, a plan on scenarios is shown as dispatched for the forecast."


def cost_name(key: str) -> str:
    kind = key.removeprefix("cost_")
    return _COST_NAMES.get(kind, kind)


def point_pens(study: Study) -> dict[Result, Pen]:
    """That of its line, if the study has several, and else its own."""
    names = study.labels
    if study.axis and len(series := study.series(study.axis)) > 1:
        names = {point: name for name, points in series.items() for point in points}
    elif all(point in study.evidence.plans for point in study.points):
        names = {point: study.evidence.plans[point].named.label for point in study.points}
    pens = study.evidence.palette.pens(list(dict.fromkeys(names.values())))
    return {point: pens[names[point]] for point in study.points}


def main_charts(study: Study, stem: str, figures: pd.DataFrame) -> Iterator[Chart]:
    yield from _operation(study, f"operation_{stem}", figures)
    yield from _cost_against_emissions(study, f"cost_against_emissions_{stem}")
    yield from _cost_against_limit(study, f"cost_against_limit_{stem}", figures)
    yield from _mean_against_tail(study, f"mean_against_tail_{stem}")
    yield from _energy(study, f"energy_by_kind_{stem}")
    yield from _saving_over_time(study, f"saving_over_time_{stem}")


def further_charts(study: Study, stem: str, costs: pd.DataFrame) -> Iterator[Chart]:
    """Fuel is most of any cost, so a second panel shows the rest."""
    layers = [
        Layer(key, cost_name(key), solid(colour))
        for key, colour in zip(COST_KEYS, _COST_COLOURS, strict=False)
        if key in costs
    ]
    rest = [layer for layer in layers if layer.name != "fuel"]
    panels = {"Cost ($)": layers} | ({"Cost other than fuel ($)": rest} if rest else {})
    caption = sentences(f"Cost by kind {subject(study)}.", forecast_note(study))
    if len(costs) <= MOST_ROWS:
        yield Chart(f"cost_by_kind_{stem}", caption, _named(study, costs), Bars(panels))
    yield from _duration(study, f"duration_{stem}")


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
    undrawn = [*_UNDRAWN, *["mean_price"] * ("mean_price_without_penalties" in figures)]
    if "saving_basis" in figures:
        undrawn += ["cost", "mean_cost", "saving", "dearest_5pct_cost"]
    elif "saving_margin" not in figures:
        undrawn.append("saving")  # it would only mirror the cost
    keys = [key for key in figures if key not in undrawn and np.ptp(figures[key].dropna()) > 1e-6]
    data, keys = figures[keys[:_MOST_PANELS]].astype(float), keys[:_MOST_PANELS]
    for key in (own for own in keys if f"{own}_margin" in figures):
        margin = figures[f"{key}_margin"].astype(float)
        data = data.assign(**{f"{key}_low": data[key] - margin, f"{key}_high": data[key] + margin})
    first = next(filter(None, map(study.reference, study.points)), None)
    caption = sentences(
        f"Operation {subject(study)}"
        + (f", over {outcomes(study)}." if study.is_replayed else "."),
        f"The saving is against {study.labels[first]}." if first and "saving" in keys else None,
        "A bar is a 95% interval." * (len(data.columns) > len(keys)),
        "" if study.is_replayed else forecast_note(study),
    )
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


def _cost_against_emissions(study: Study, name: str) -> Iterator[Chart]:
    prices = [point.problem.emission_price for point in study.points]
    if None in prices or (key := _key_that_sets(study, prices)) is None:
        return
    evidence, rows, basis = study.evidence, [], forecast_note(study) and ", on the forecast"
    replayed = [own.figures for point in study.points if (own := evidence.plans.get(point))]
    if study.is_all_replayed and all(own["tonnes"] is not None for own in replayed):
        amounts = [(own["mean_cost"], own["tonnes"]) for own in replayed]
        basis = f", over {outcomes(study)}"
    else:
        verdicts = [evidence.bests[point].verdict for point in study.points]
        amounts = [(own.cost, own.tonnes) for own in verdicts]
    for price, (cost, tonnes) in zip(prices, np.array(amounts, float), strict=True):
        rows.append({"price": price, "tonnes": tonnes, "cost": cost - price * tonnes})
    caption = (
        f"Cost, without the charge for emissions, against tonnes {subject(study)}{basis}. "
        "The numbers are emission prices in $/t."
    )
    plot = Lines([("tonnes", "cost")], labels={"cost": "Cost without the charge ($)"}, tags="price")
    yield Chart(name, caption, *_along(study, key, pd.DataFrame(rows), plot))


def swept_rule(study: Study) -> tuple[Rule, str] | None:
    """The first rule whose limit is swept, and the key that sets it."""
    by_name = [{rule.name: rule for rule in point.problem.rules} for point in study.points]
    for name, rule in by_name[0].items():
        limits = [(own[name].at_least, own[name].at_most) for own in by_name if name in own]
        if len(limits) == len(by_name) and (key := _key_that_sets(study, limits)):
            return rule, key
    return None


def _cost_against_limit(study: Study, name: str, figures: pd.DataFrame) -> Iterator[Chart]:
    if (found := swept_rule(study)) is None or "saving_basis" in figures:
        return
    rule, key = found
    is_weighted = {weight for _, weight in rule.weights} != {1}
    unit = None if is_weighted else {"tonnes": "t", "output": "MWh"}.get(rule.sum)
    labels = {"shadow_price": f"Shadow price ($/{unit or 'unit'})"}
    data = figures.filter(["cost", "mean_cost", "shadow_price"]).astype(float)
    caption = sentences(
        f"Cost against the limit of the rule {rule.name}"
        + (f", over {outcomes(study)}." if study.is_replayed else "."),
        "This is the Pareto front of cost and emissions." * (rule.sum == "tonnes"),
        "The shadow price is the saving from one more unit of the limit in every period, with the "
        "commitment held." * ("shadow_price" in data),
    )
    plot = Lines([(_SWEPT, y) for y in data], labels=labels)
    in_unit = f" ({unit})" if unit and key.endswith(("at_most", "at_least")) else ""
    yield Chart(name, caption, *_along(study, key, data, plot, in_unit))


def _mean_against_tail(study: Study, name: str) -> Iterator[Chart]:
    risks, plans = [point.problem.risk for point in study.points], study.evidence.plans
    weights = [risk.weight if risk else 0.0 for risk in risks]
    if not study.is_all_replayed or not (key := _key_that_sets(study, weights)):
        return
    tail = next((risk.tail for risk in risks if risk), TAIL)
    rows: list[Row] = [
        {"weight": weight, "mean_cost": study.cost(point)}
        | {"tail_cost": tail_cost(plans[point].costs, plans[point].probability, tail)}
        for point, weight in zip(study.points, weights, strict=True)
    ]
    caption = (
        f"Mean cost against that of the dearest {100 * tail:g}% (CVaR), over {outcomes(study)}. "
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
    if any(best.nonzero("renewable_curtailed") for best in bests):
        layers.append(CURTAILED._replace(key="renewable_curtailed_mwh"))
    data = pd.DataFrame([best.totals for best in bests])[[layer.key for layer in layers]].fillna(0)
    # A replay does not keep its dispatch, and the forecast of two kinds adds little to it.
    if len(kinds) > 1 + study.is_replayed and len(data) <= MOST_ROWS:
        basis = ", on the forecast" * bool(study.is_replayed or forecast_note(study))
        caption = f"Energy by kind of plant {subject(study)}{basis}."
        yield Chart(name, caption, _named(study, data), Bars({"Energy (MWh)": layers}))


def _own_pens(study: Study) -> dict[str, Pen]:
    """For a line for each point. There are none if points share a pen."""
    pens = {study.labels[point]: pen for point, pen in point_pens(study).items()}
    return pens if len(set(pens.values())) == len(pens) else {}


def _saving_over_time(study: Study, name: str) -> Iterator[Chart]:
    """Only for more than two days, and for costs that are the sums of their hours."""
    (first, *others), pens = study.points, _own_pens(study)
    hours, bests = first.problem.hours, study.evidence.bests
    are_alike = all(p.problem.hours == hours and study.reference(p) is first for p in others)
    if not (pens and are_alike) or study.is_replayed or forecast_note(study) or hours <= 2 * DAY_H:
        return
    time, frames = TimeSteps.to_draw(hours, DAY_H), []
    for point in others:
        hourly = np.subtract(bests[first].verdict.costs.hourly, bests[point].verdict.costs.hourly)
        columns = {
            "point": study.labels[point],
            time.unit: time.numbers,
            "saving": time.sums(hourly),
        }
        frames.append(pd.DataFrame(columns).head(hours // time.step_h))
    del pens[study.labels[first]]
    plot = Lines([(time.unit, "saving")], "point", pens, is_wide=len(frames[0]) > 14)
    caption = f"Saving in each whole {time.unit} against {study.labels[first]}."
    yield Chart(name, caption, pd.concat(frames, ignore_index=True), plot)


def _duration(study: Study, name: str) -> Iterator[Chart]:
    pens, frames = _own_pens(study), []
    if not pens or any(point.problem.hours < WEEK_H for point in study.points):
        return
    for point, label in study.labels.items():
        best = study.evidence.bests[point]
        hourly = {"thermal_mw": best.mw["thermal"], "curtailed_mw": best.mw["renewable_curtailed"]}
        hourly |= {"price": best.prices[0]} if best.prices else {}
        shares = {"point": label, "hours_pct": np.linspace(0, 100, best.problem.hours)}
        frames.append(pd.DataFrame(shares | {k: np.sort(own)[::-1] for k, own in hourly.items()}))
    data = pd.concat(frames, ignore_index=True)
    labels = {"thermal_mw": "Thermal output (MW)", "curtailed_mw": "Curtailed (MW)"}
    labels |= {"price": "Price ($/MWh)", "hours_pct": "Hours at or above (%)"}
    limits, more = (
        price_limits(data["price"].dropna().to_numpy()) if "price" in data else (None, "")
    )
    panels = [("hours_pct", key) for key in data.columns[2:] if data[key].any()]
    plot = Lines(
        panels, "point", pens, "curves", labels, limits={"price": limits} if limits else {}
    )
    caption = f"Duration curves {subject(study)}. Each is sorted by itself.{more}"
    yield Chart(name, sentences(caption, forecast_note(study)), data, plot)
