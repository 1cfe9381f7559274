"""Each recipe of the manual runs as printed, and does what its text says."""

import re

import numpy as np
import pytest
import yaml

import wtuc_cli
from tests.support import CONFIGS, DATA, ROOT, column

PAGE = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
RECIPES = {
    recipe["name"].removeprefix("recipe_"): recipe
    for recipe in map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL))
}
HEAT_RATES = {"Combined": 7, "Steam": 9.5, "Peaker1": 11}
LOAD_MW = np.array(column(DATA / "valley" / "day.csv", "load_mw"))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    return lambda config: wtuc_cli.run(config, out=tmp_path, jobs=1)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return wtuc_cli.run(CONFIGS / "valley.yaml", out=tmp_path_factory.mktemp("plain"), jobs=1)


def schedule(results):
    return results.best_schedule(results.summary["experiment"][0])


def cost(results):
    return results.summary["best"][0]


def gas_mbtu(results):
    return sum(rate * schedule(results)[name].to_numpy() for name, rate in HEAT_RATES.items())


def test_every_recipe_has_its_test():
    assert all(f"test_{name}" in globals() for name in RECIPES)


def test_carbon(run, plain):
    results = run(RECIPES["carbon"])
    summary = results.summary.sort_values("rules.Carbon.at_most")
    tonnes = [results.emissions(name).to_numpy().sum() for name in summary["experiment"]]
    assert tonnes == pytest.approx(summary["rules.Carbon.at_most"].tolist(), rel=1e-4)
    assert summary["best"].is_monotonic_decreasing and summary["best"].min() > cost(plain)


def test_inertia(run, plain):
    def least_mws(results):
        inertia_mws = column(DATA / "valley" / "units.csv", "inertia_mws")
        return ((schedule(results).iloc[:, :5] > 0).to_numpy() @ inertia_mws).min()

    assert least_mws(plain) < 2400 <= least_mws(run(RECIPES["inertia"]))


def test_gas(run, plain):
    assert gas_mbtu(run(RECIPES["gas"])).sum() < 14000.1 < gas_mbtu(plain).sum()


def test_share(run, plain):
    def most_share(results):
        return (schedule(results)["Wind"] / LOAD_MW).max()

    assert most_share(plain) > most_share(run(RECIPES["share"])) == pytest.approx(0.5)


def test_prices(run, plain):
    results, prices = run(RECIPES["prices"]), column(DATA / "valley" / "gas.csv", "price")
    at_old_prices = wtuc_cli.check(wtuc_cli.load_config(CONFIGS / "valley.yaml"), schedule(results))
    assert cost(results) == pytest.approx(at_old_prices.cost + gas_mbtu(results) @ prices)
    assert cost(results) < cost(plain) + gas_mbtu(plain) @ prices + 1


def test_reservoir(run):
    dam = schedule(run(RECIPES["reservoir"]))
    assert (dam["Dam"].sum(), dam["Dam_charge"].max()) == pytest.approx((600, 0))


def test_cars(run):
    cars = schedule(run(RECIPES["cars"]))
    assert (cars["Cars_charge"].sum(), cars["Cars"].max()) == pytest.approx((160 / 0.9, 0))
    assert 150 + 0.9 * cars["Cars_charge"].iloc[:7].sum() > 240 - 1e-3


def test_risk(run):
    results = run(RECIPES["risk"])
    neutral, averse = results.runs.itertuples()
    assert averse.tail_cost < neutral.tail_cost and averse.mean_cost > neutral.mean_cost


def test_the_battery_behind_the_weak_line_saves_wind(run):
    results = run(CONFIGS / "network.yaml")
    costs = results.summary.set_index(["network", "storage.Battery.bus"])["best"]
    assert costs[False, "Moor"] == costs[False, "Town"] < costs[True, "Moor"] < costs[True, "Town"]
