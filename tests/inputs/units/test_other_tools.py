"""Tables with the headings of other tools, and invented numbers."""

import math

import numpy as np
import pytest

from tests.inputs.units.reading import read, read_once_answered, refusal

PYPSA = """\
name,bus,p_nom,p_min_pu,p_max_pu,carrier,marginal_cost,efficiency,committable,start_up_cost,\
stand_by_cost,min_up_time,up_time_before,down_time_before,ramp_limit_up,ramp_limit_down,\
ramp_limit_start_up
Oak,n1,800,0.25,0.9,lignite,18,0.4,True,900,40,5,0,3,0.1,,0.5
Fir,n1,100,0,1,oil,200,0.3,False,0,7,0,1,0,,,1
Gale,n2,300,0,1,offwind-ac,0,1,False,0,0,0,1,0,,,1
"""
RTS_GMLC = """\
GEN UID,Bus ID,Unit Type,MW Inj,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,\
Start Time Cold Hr,Start Time Warm Hr,Start Time Hot Hr,Start Heat Cold MBTU,Start Heat Warm MBTU,\
Start Heat Hot MBTU,Non Fuel Start Cost $,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,\
Output_pct_2,Output_pct_3,HR_avg_0,HR_incr_1,HR_incr_2,HR_incr_3,VOM,Pump Load MW
9_STEAM_1,9,STEAM,50,90,30,4.5,8,2,12,6,2,300,200,100,7,2,0.333333333,0.666666667,1,NA,\
12000,8000,9000,NA,1,0
9_STORAGE_1,9,STORAGE,0,50,0,0,0,50,0,0,0,0,0,0,0,0,0,0,0,NA,0,0,0,NA,0,50
"""
GENX = """\
Resource,Zone,Existing_Cap_MW,Max_Cap_MW,Min_Cap_MW,Var_OM_Cost_per_MWh,Heat_Rate_MMBTU_per_MWh,\
Fuel,Cap_Size,Start_Cost_per_MW,Start_Fuel_MMBTU_per_MW,Up_Time,Down_Time,Ramp_Up_Percentage,\
Ramp_Dn_Percentage,Min_Power
cc,1,400,-1,0,3,7,NG,200,80,2,6,5,0.6,0.5,0.4
"""
DISPA_SET = """\
,Unit,PowerCapacity,Nunits,Technology,Fuel,Efficiency,MinUpTime,RampUpRate,RampDownRate,\
StartUpCost,PartLoadMin,StartUpTime
0,Oak,400,1,COMC,GAS,0.5,4,0.01,0.01,9000,0.3,1
1,Fir,600,1,STUR,HRD,0.4,6,0.005,0.005,20000,0.5,4
"""
MATPOWER = """\
bus,Pg,Qmax,Vg,mBase,status,Pmax,Pmin,ramp_30,model,startup,shutdown,ncost,c2,c1,c0
1,70,90,1.04,100,0,240,15,0,2,1200,0,3,0.1,6,140
2,60,90,1.02,100,1,310,20,0,2,1700,30,3,0.08,2,500
"""
NO_WIND = {"without": {"carrier": "offwind-ac"}}


def test_pypsa(tmp_path):
    oak, fir = read(tmp_path, PYPSA, ramps=True, values={"ramp_down_mw": "inf"}, **NO_WIND)
    assert (oak.p_min_mw, oak.p_max_mw, oak.startup_mw) == (200, 720, 400)
    assert (oak.ramp_up_mw, oak.ramp_down_mw, oak.initial_h) == (80, math.inf, -3)
    assert (oak.cost_fixed, oak.cost_linear, oak.cold_start_cost) == (40, 18, 900)
    assert (fir.must_run, fir.cost_fixed) == (True, 0)


def test_pypsa_with_the_share_given_as_the_maximum(tmp_path):
    oak, _ = read(tmp_path, PYPSA, columns={"p_max_mw": "p_max_pu"}, **NO_WIND)
    assert (oak.p_min_mw, oak.p_max_mw) == (200, 720)


def test_rts_gmlc(tmp_path):
    (unit,) = read_once_answered(tmp_path, RTS_GMLC, {"where": {"Unit Type": "STEAM"}}, ramps=True)
    assert np.allclose(unit.cost_points, [(30, 720 + 30), (60, 1200 + 60), (90, 1740 + 90)])
    assert unit.start_tiers == ((2, 207), (6, 407), (12, 607))
    assert (unit.name, unit.min_down_h, unit.ramp_up_mw) == ("9_STEAM_1", 5, 120)


def test_rts_gmlc_with_simpler_costs_that_the_config_chooses(tmp_path):
    columns = {
        "cost_linear": {"column": "HR_avg_0", "times": ["Fuel Price $/MMBTU", 0.001]},
        "start_cost": "Start Heat Cold MBTU",
    }
    (unit,) = read(tmp_path, RTS_GMLC, columns=columns, where={"Unit Type": "STEAM"}, ignore="rest")
    assert (unit.cost_linear, unit.cost_points) == (24, ())
    assert (unit.hot_start_cost, unit.start_tiers) == (600, ())


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Heat rate (kJ/kWh),Fuel price (EUR/GJ)", "7200,5"),
        ("Heat rate (GJ/MWh),Fuel price", "7.2,5"),
        ("Efficiency (%),Fuel price (EUR/GJ)", "50,5"),
        ("Efficiency,Fuel price (EUR/MWh_th)", "0.5,18"),
        ("Efficiency,Fuel price", "0.5,18"),
        ("Heat rate (MMBtu/MWh),Fuel price (EUR/MWh_th)", "6.8242833,18"),
    ],
)
def test_the_measures_of_fuel_agree(tmp_path, headings, cells):
    (unit,) = read(tmp_path, f"Pmin,Pmax,{headings}\n1,9,{cells}\n")
    assert unit.cost_linear == pytest.approx(36)


SHARES = {"p_min_mw": "Min_Power", "ramp_up_mw": "Ramp_Up_Percentage", "ramp_down_mw": 15}


@pytest.mark.parametrize(
    "columns",
    [{}, {name: {"column": share, "times": "Cap_Size"} for name, share in SHARES.items()}],
)
def test_genx(tmp_path, columns):
    answer = {"columns": columns, "values": {"fuel_price": 4}}
    first, second = read_once_answered(tmp_path, GENX, answer, ramps=True)
    assert (first.name, second.name, first.p_min_mw, first.p_max_mw) == ("cc_1", "cc_2", 80, 200)
    assert (first.cost_linear, first.hot_start_cost, first.ramp_down_mw) == (31, 17_600, 100)


def test_dispa_set(tmp_path):
    answer = {"values": {"fuel_price": {"Fuel": {"GAS": 30, "HRD": 10}}}}
    units = read_once_answered(tmp_path, DISPA_SET, answer, ramps=True)
    assert [(u.p_min_mw, u.cost_linear, u.ramp_up_mw) for u in units] == [
        (120, 60, 240),
        (300, 25, 180),
    ]
    assert [unit.startup_mw for unit in units] == [240, 300]


def test_matpower(tmp_path):
    (unit,) = read(tmp_path, MATPOWER)
    assert (unit.fuel_cost(100), unit.hot_start_cost, unit.shutdown_cost) == (1500, 1700, 30)


def test_a_preset_can_be_named_or_turned_off(tmp_path):
    text = "name,Pmin,Pmax,b,ramp_limit_up\nOak,1,50,20,0.1\n"
    (unit,) = read_once_answered(tmp_path, text, {"format": "pypsa"}, ramps=True)
    assert unit.ramp_up_mw == 5
    assert "- ramp_limit_up" in refusal(tmp_path, PYPSA, format="none", **NO_WIND)
