"""Small tables, each with one thing that is easily misread, and its optimum worked out by hand.

The load is 60 MW in each of two hours. Oak costs 20 $/MWh and Fir 40, so Oak alone costs 2,400.
"""

import math

import pytest
import yaml

import wtuc_cli
from tests.oracles import brute_force_cost
from tests.support import wtuc


def table(headings, oak, fir):
    return f"Unit,Pmin,Pmax,marginal cost,{headings}\nOak,5,90,20,{oak}\nFir,0,90,40,{fir}\n"


AS_IT_IS = {
    "headings under a group's": (
        "Unit\tCost Coefficients\t\t\tPmax (MW)\tPmin (MW)\n"
        "\ta ($/h)\tb ($/MWh)\tc ($/MW2h)\t\t\n1\t7\t20\t0.01\t90\t5\n2\t7\t40\t0.01\t90\t5\n",
        2400 + 2 * (7 + 36),
    ),
    "numbers before the limits": (
        "GEN UID,Bus ID,Pmin,Pmax,b\n3_X,3,5,90,20\n3_Y,3,0,90,40\n",
        2400,
    ),
    "no history": (table("min_up_time,start_up_cost", "3,500", "1,0"), 2400),
    "per unit": (
        "name,p_nom,p_min_pu,marginal_cost,start_up_cost,committable\n"
        "Oak,90,0.7,20,,True\nFir,90,,40,,True\n",
        4800,
    ),
    "a fraction of an hour": (
        table("MDT,initial_h", "2.2,-2", "1,1"),
        60 * 40 + 60 * 20,
    ),
    "terse cost headings": (table("CostsD,costst,initial_h", "9,70,-4", "0,0,4"), 2470),
    "a shut-down cost": (table("CostsD,c0", "0,0", "150,100"), 2550),
    "a blank ramp": (table("RU,RD,P0", "10,10,30", ",,"), 90 * 20 + 30 * 40),
    "a start-up ramp": (
        table("Ramp,Startup ramp (MW),initial_h", "90,15,-4", "90,90,4"),
        75 * 20 + 45 * 40,
    ),
    "a heat rate": (
        "Unit,Pmin,Pmax,IHR (Btu/kWh),Fuel cost ($/MBtu),No-Load Cost ($/h)\nOak,5,90,8000,3,25\n",
        120 * 24 + 50,
    ),
    "a count": ("Unit,Pmin,Pmax,b,Number of units\nOak,5,25,20,2\nFir,0,90,40,1\n", 2800),
    "a curve and tiers": (
        "name,p_min_mw,p_max_mw,cost_mw_1,cost_at_1,cost_mw_2,cost_at_2,cost_mw_3,cost_at_3,"
        "start_off_h_1,start_cost_1,start_off_h_2,start_cost_2,initial_h\n"
        "Oak,10,90,10,300,50,1100,90,2300,1,50,4,80,-4\n",
        2 * 1400 + 80,
    ),
}
ONCE_ANSWERED = {
    "a fuel price": (
        "Unit,Pmin,Pmax,a,b,c,Fuel Price ($/MBtu)\nOak,5,90,60,9,0.001,5\nFir,5,90,60,12,0.001,2\n",
        {"columns": {"fuel_price": "Fuel Price", "cost_fixed": "a"}},
        2 * 2 * (60 + 720 + 3.6),
    ),
    "a time constant": (
        table("HSC,CSC,CSH,initial_h,TAU", "100,200,2,-3,6", "0,0,0,3,1"),
        {
            "columns": {"start_sigma": "HSC", "start_delta": "CSC", "start_tau_h": "TAU"},
            "ignore": "CSH",
        },
        2400 + 100 + 200 * (1 - math.exp(-0.5)),
    ),
    "a status": (table("status", "0", "1"), {"where": {"status": 1}}, 4800),
    "wind among the units": (
        table("carrier", "onwind", "gas"),
        {"without": {"carrier": "onwind"}},
        4800,
    ),
}


def config_of(folder, text, units="units.csv"):
    (folder / "units.csv").write_text(text)
    (folder / "load.csv").write_text("hour,load_mw\n1,60\n2,60\n")
    system = {"units": units, "load": "load.csv", "reserve": 0}
    system["ramps"] = "RU" in text or "Ramp" in text
    (folder / "study.yaml").write_text(yaml.safe_dump({"system": system, "algorithm": "ga"}))
    return folder / "study.yaml"


def optimum(config):
    return brute_force_cost(wtuc_cli.load_config(config))


@pytest.mark.parametrize("case", AS_IT_IS)
def test_as_it_is(tmp_path, case):
    text, cost = AS_IT_IS[case]
    assert optimum(config_of(tmp_path, text)) == pytest.approx(cost)


@pytest.mark.parametrize("case", ONCE_ANSWERED)
def test_refused_until_the_config_answers(tmp_path, case):
    text, answer, cost = ONCE_ANSWERED[case]
    with pytest.raises(wtuc_cli.InputError):
        optimum(config_of(tmp_path, text))
    units = {"file": "units.csv", **answer}
    assert optimum(config_of(tmp_path, text, units)) == pytest.approx(cost)


def test_the_printed_lines_work_when_pasted(tmp_path):
    config = config_of(tmp_path, table("Type,Height", "Wind: offshore,90", "gas,20"))
    refused = wtuc("solve", config, cwd=tmp_path)
    assert refused.returncode == 2
    lines = refused.stderr.partition("beside its `file`:")[2]
    lines = "\n".join(line for line in lines.splitlines() if "???" not in line)  # Height is nothing
    config.write_text(config.read_text().replace(" units.csv", f"\n    file: units.csv{lines}"))
    assert optimum(config) == pytest.approx(4800)
