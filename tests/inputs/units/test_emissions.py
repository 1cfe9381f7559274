import pytest

from tests.inputs.units.reading import fleet_of, read, refusal
from wtuc_cli.model.problem import Problem

STATED = """name,p_min_mw,p_max_mw,cost_linear,emission_fixed,emission_linear (kg/MWh),\
start_emission
Ash,20,100,30,2,900,7
Elm,10,50,60,,,
"""
IN_FUEL = """name,Pmin,Pmax,a (MBtu/h),b (MBtu/MWh),c (MBtu/MW2h),Fuel price,VOM,\
HSC (MBtu),CSC (MBtu),CSH
Ash,20,100,40,9,0.01,{price},3,100,300,2
"""
CURVED = """GEN UID,Pmin,Pmax,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,HR_avg_0,HR_incr_1,VOM,\
Start Time Hot Hr,Start Time Warm Hr,Start Time Cold Hr,Start Heat Hot MBTU,Start Heat Warm MBTU,\
Start Heat Cold MBTU,Non Fuel Start Cost $,Emissions CO2 Lbs/MMBTU
Ash,40,100,2,0.4,1,12000,9000,5,1,1,8,50,70,90,400,200
"""


def test_stated_emissions_are_read_in_tonnes(tmp_path):
    notes = []
    ash, elm = read(tmp_path, STATED, notes, emissions=True)
    assert (ash.tonnes(50), ash.start_emission, elm.tonnes(50)) == (47, 7, 0)
    assert any("no emissions are given" in note and "Elm" in note for note in notes)


def test_without_the_section_they_are_not_read(tmp_path):
    fleet = fleet_of(tmp_path, STATED)
    assert fleet.units[0].tonnes(50) == 0


@pytest.mark.parametrize("price", [2, 0])
def test_tonnes_follow_the_fuel_and_not_the_money(tmp_path, price):
    options = {"values": {"emission_per_fuel": 0.1}, "columns": {"fuel_price": "Fuel price"}}
    (ash,) = read(tmp_path, IN_FUEL.format(price=price), emissions=True, **options)
    assert ash.tonnes(50) == pytest.approx(0.1 * (40 + 9 * 50 + 0.01 * 50**2))
    assert ash.start_emission_tiers == pytest.approx((10, 30))


def test_a_heat_rate_curve_and_its_starts_give_tonnes_from_pounds(tmp_path):
    (ash,) = read(tmp_path, CURVED, emissions=True)
    per_mbtu, problem = 200 * 0.45359237 / 1000, Problem((ash,), (50.0,))
    assert ash.tonnes(70) == pytest.approx(per_mbtu * (12 * 40 + 9 * 30))
    starts = [problem.start_tonnes(ash, hours_off) / per_mbtu for hours_off in (1, 7, 8)]
    assert starts == pytest.approx([70, 70, 90])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({}, "no column gives emission_linear"),
        ({"emission_per_fuel": 0.1}, "needs a heat_rate"),
        ({"emission_quadratic": -1}, "cannot be negative"),
        ({"start_emission_1": 5, "start_emission_2": 3}, "rising"),
        ({"emission_mw_1": 20, "emission_at_1": 5}, "emission curve ends at 20 MW"),
    ],
)
def test_emissions_that_cannot_be_used_are_refused(tmp_path, values, cause):
    table = "name,p_min_mw,p_max_mw,cost_linear\nAsh,20,100,30\n"
    assert cause in refusal(tmp_path, table, emissions=True, values=values)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("kgCO2/MWh", 900),
        ("CO2 (g/kWh)", 900),
        ("CO2 short tons/MWh", 0.9 / 0.90718474),
        ("CO2", 0.9),
    ],
)
def test_a_named_column_has_the_unit_that_its_heading_states(tmp_path, heading, cell):
    text = f"Pmin,Pmax,b,{heading}\n20,100,30,{cell}\n"
    (unit,) = read(tmp_path, text, emissions=True, columns={"emission_linear": heading})
    assert unit.emission_linear == pytest.approx(0.9)
