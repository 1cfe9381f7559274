import pytest

from tests.config.folders import assert_reads_back
from wtuc_cli import InputError
from wtuc_cli.config.problems import load_problem, load_problems
from wtuc_cli.model.rule import Limit

UNITS = """\
name,p_min_mw,p_max_mw,cost_fixed,cost_linear,emission_linear,H (s)
Coal,20,100,300,20,1.0,6
CT_1,5,60,50,40,0.5,3
CT_2,5,50,50,45,0.5,2
"""
CONFIG = """
system: {units: {file: units.csv, ignore: H (s)}, load: load.csv}
renewables: {name: Moor, file: wind.csv}
storage: {name: Dam, power_mw: 10, energy_mwh: 40}
"""


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "units.csv").write_text(UNITS)
    (tmp_path / "load.csv").write_text("hour,load_mw\n1,60\n2,120\n3,90\n4,50\n5,50\n")
    (tmp_path / "wind.csv").write_text("hour,max_mw\n1,0\n2,9\n3,9\n4,0\n5,3\n")
    (tmp_path / "a.yaml").write_text(CONFIG)
    return tmp_path / "a.yaml"


def source_with(config, keys, *overrides):
    return load_problem(config, [f"rules={{name: R, {keys}}}", *overrides], notes=[]).source


def rule_with(config, keys, *overrides):
    return source_with(config, keys, *overrides).problem.rules[0]


@pytest.mark.parametrize(
    ("keys", "weights"),
    [
        ("sum: starts", {"Coal": 1, "CT_1": 1, "CT_2": 1}),
        ("sum: output, of: ['CT*', CT_1, Dam], times: 7.5", {"CT_1": 7.5, "CT_2": 7.5, "Dam": 7.5}),
        ("sum: output, times: {'CT*': 2, Moor: -1, Coal: 0}", {"CT_1": 2, "CT_2": 2, "Moor": -1}),
        ("sum: hours_on, of: 'CT*', times: p_max_mw", {"CT_1": 60, "CT_2": 50}),
        ("sum: hours_on, times: H (s)", {"Coal": 6, "CT_1": 3, "CT_2": 2}),
        ("sum: tonnes, of: '*'", {"Coal": 1, "CT_1": 1, "CT_2": 1}),
    ],
)
def test_names_patterns_and_columns_give_the_weights(config, tmp_path, keys, weights):
    source = source_with(config, f"{keys}, at_most: 500")
    assert dict(source.problem.rules[0].weights) == weights
    assert_reads_back(source, tmp_path)


def test_a_name_stands_for_all_its_copies(config):
    rule = rule_with(config, "sum: starts, of: [Coal, CT_2_1], at_most: 1", "system.copies=2")
    assert [name for name, _ in rule.weights] == ["Coal_1", "Coal_2", "CT_2_1"]
    rule = rule_with(config, "sum: starts, times: H (s), at_most: 9", "system.copies=2")
    assert [weight for _, weight in rule.weights] == [6, 3, 2] * 2


@pytest.mark.parametrize(
    ("keys", "ends", "limit"),
    [
        ("at_most: 8", (1, 2, 3, 4, 5), Limit((8,) * 5)),
        ("at_most: 8, over: horizon", (5,), Limit((8,))),
        ("at_most: 8, over: 4", (4, 5), Limit((8, 2))),
        ("at_most: 8, over: 10", (5,), Limit((4,))),
        ("at_most: [8, 7], over: 4, price: [1, 2]", (4, 5), Limit((8, 7))),
        ("at_most: {times_load: 0.6}, over: 3", (3, 5), Limit((0, 0), 0.6)),
    ],
)
def test_a_short_last_period_gets_its_share_of_one_number(config, tmp_path, keys, ends, limit):
    source = source_with(config, f"sum: output, {keys}")
    (rule,) = source.problem.rules
    assert (rule.period_ends, rule.at_most) == (ends, limit)
    assert_reads_back(source, tmp_path)


def test_a_limit_and_its_price_may_be_columns_of_one_file(config, tmp_path):
    (tmp_path / "gas.csv").write_text("at_most,price\n90,3\n70,4\n")
    rule = rule_with(config, "sum: output, over: 3, at_most: gas.csv, price: {file: gas.csv}")
    assert (rule.at_most.values, rule.price) == ((90, 70), (3, 4))


def test_a_rule_on_tonnes_has_them_counted(config):
    problem = source_with(config, "sum: tonnes, at_most: 90").problem
    assert (problem.emission_price, problem.units[0].emission_linear) == (0, 1)


def test_a_limit_is_swept_by_the_name_of_its_rule(config):
    rules = "rules=[{name: A, sum: starts, at_most: 1}, {name: B, sum: output, at_most: 1}]"
    found = load_problems(config, [rules, "sweep={rules.B.at_most: [80, 90]}"], notes=[])
    assert [each.name for each in found] == ["a_at_most=80", "a_at_most=90"]
    assert [each.problem.rules[1].at_most.values[0] for each in found] == [80, 90]


def test_a_rule_may_name_a_farm_that_a_sweep_leaves_out(paper):
    keys = "sum: output, of: [WF, T1], at_most: 900"
    assert rule_with(paper, keys, "wind.turbines=0").weights == (("T1", 1),)


def test_a_single_rule_is_picked_by_place_or_name_and_may_change_its_kind_of_limit(config):
    keys = "sum: output, at_most: {times_load: 0.9}"
    assert rule_with(config, keys, "rules.0.at_most.times_load=2").at_most.times_load == 2
    assert rule_with(config, keys, "rules.R.at_most={file: wind.csv}").at_most.values[1] == 9


def test_one_of_our_columns_weighs_in_our_unit(config, tmp_path):
    text = "name,Pmin,Pmax,Heat rate (Btu/kWh),Fuel price,emission_linear,H (s)\n"
    (tmp_path / "units.csv").write_text(text + "Oak,0,200,9000,3,0.4,1\n")
    for column, weight in (("heat_rate", 9), ("emission_linear", 0.4)):
        rule = rule_with(config, f"sum: output, times: {column}, at_most: 5000")
        assert rule.weights == (("Oak", weight),)


def test_show_gives_the_limit_of_a_whole_period(config):
    source = source_with(config, "sum: output, over: 10, at_most: 800")
    assert any("at most 800 in each 10 h" in line for part in source.parts for line in part.lines)


def test_in_the_wind_that_comes_a_farm_has_no_hours_on(paper):
    with pytest.raises(InputError, match="counts the hours_on of WF"):
        rule_with(paper, "sum: hours_on, of: '*', at_most: 10", "scenarios=3")


def test_a_rolling_run_on_a_true_forecast_takes_a_hard_rule_on_output(paper):
    assert not rule_with(paper, "sum: output, at_most: 1400", "rolling={}").price


@pytest.mark.parametrize(
    ("name", "override"), [("nbabc_gc", "scenarios=3"), ("rolling", "sweep=null")]
)
def test_wind_that_comes_needs_a_price_on_a_rule_on_output(paper, name, override):
    paper = paper.with_stem(name)
    with pytest.raises(InputError, match=r"R needs a price.*rules\.R\.price"):
        rule_with(paper, "sum: output, at_most: 1400", override)
    assert rule_with(paper, "sum: output, at_most: 1400, price: 9", override).price[0] == 9
    assert not rule_with(paper, "sum: starts, at_most: 3", override).price


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("sum: output", "^--set: rules: give at_most, at_least or both"),
        ("sum: fuel, at_most: 1", "rules.sum: should be 'output'"),
        ("sum: tonnes, at_least: 1", "only at_most"),
        ("sum: tonnes, at_most: 1, times: -1", "rules.times: is -1 for Coal"),
        ("sum: starts, at_most: 1, of: Moor", "rules.of: 'Moor' matches no thermal unit"),
        ("sum: output, at_most: 1, of: [Cole]", "is it Coal"),
        ("sum: output, at_most: 1, of: Coal, times: {Coal: 2}", "remove `of`"),
        ("sum: output, at_most: 1, times: {'C*': 2, CT_1: 3}", "CT_1 would get two numbers"),
        ("sum: output, at_most: [1, 2], over: 2", "has 2 values; give 3, one for each period"),
        ("sum: output, at_most: 1, over: 0", "should be horizon, or from 1"),
        ("sum: output, at_most: 1, price: -1", "rules.price: is -1"),
        ("sum: output, at_most: .nan", "rules.at_most: should be a finite number"),
        ("sum: output, at_most: {time_load: 1}", "did you mean times_load"),
        ("sum: output, at_most: 1, times: shutdown_cost", "is 0 or not given for every unit"),
        ("sum: output, at_most: 1, times: initial_mw", "'initial_mw', which is not there"),
        ("sum: output, at_most: {times_load: 0.5}, at_least: 30", "from hour 4, at_least is 30"),
    ],
)
def test_a_mistake_is_named(config, keys, cause):
    with pytest.raises(InputError, match=cause):
        rule_with(config, keys)
