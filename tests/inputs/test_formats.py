"""Other tools' files mean what they mean to those tools, or are refused with the cause."""

import pytest

from tests.inputs.series.reading import table
from tests.inputs.units.reading import read, refusal
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.load import read_load
from wtuc_cli.inputs.series.options import LoadOptions

PLAIN = "name,Pmin,Pmax,Marginal cost,{}\nAsh,0,300,40,{}\nElm,0,300,5,{}\n".format
PYPSA = "name,p_nom,marginal_cost,{}\nOld,200,50,{}\n".format
MATPOWER = "bus,mBase,status,Pmax,Pmin,model,startup,shutdown,ncost,c2,c1,c0,\n"
GENX = """\
Resource,Model,Existing_Cap_MW,Cap_Size,Heat_Rate_MMBTU_per_MWh,Min_Power,Ramp_Up_Percentage,\
Ramp_Dn_Percentage
steam,1,200,200,10,0.2,0.3,0.1
base,{},300,300,12,0.5,1,1
""".format


@pytest.mark.parametrize("options", [{}, {"ignore": "rest"}])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN("status", 1, 0), "is a status"),
        (PLAIN("In service", "yes", "no"), "is a status"),
        (PLAIN("Retired", 0, 1), "is a status"),
        (PLAIN("Prohibited zones", "80-120", ""), "prohibited operating zones"),
        (PLAIN("POZ1 min", 80, 0), "prohibited operating zones"),
        (PLAIN("e,f", "300,0.035", "200,0.042"), "valve points"),
        (PLAIN("Valve amplitude", 300, 0), "valve points"),
        (PLAIN("Cost model", 1, 2), "1 means points"),
        (PYPSA("p_set", 60), "fixes the output"),
        (PYPSA("p_nom_extendable", True), "lacks investment"),
        (PYPSA("e_sum_max", 500), "most energy"),
        (PYPSA("sign", -1), "turns or scales"),
        (MATPOWER + "1,100,1,100,0,2,0,0,2,40,7,0,\n", "counts each row's cost coefficients"),
    ],
)
def test_a_column_that_changes_the_answer_is_not_passed_over(tmp_path, text, cause, options):
    message = refusal(tmp_path, text, **options)
    assert cause in message
    assert "ignore" not in message.replace(str(tmp_path), "")


def test_such_a_column_passes_if_it_is_harmless_used_or_ignored_by_name(tmp_path):
    assert len(read(tmp_path, PLAIN("status", 1, 1), ignore="rest")) == 2
    assert len(read(tmp_path, PLAIN("status", 1, 0), without={"status": 0})) == 1
    assert len(read(tmp_path, PLAIN("e,f", "300,0.035", "200,0.042"), ignore=["e", "f"])) == 2
    assert read(tmp_path, PYPSA("p_set", 60), ignore="p_set")[0].p_max_mw == 200
    defaults = PYPSA("p_set,p_nom_extendable,e_sum_min,e_sum_max,sign", ",False,-inf,inf,1.0")
    assert read(tmp_path, defaults)[0].p_max_mw == 200


def test_matpowers_points_are_never_taken_for_coefficients(tmp_path):
    text = MATPOWER + "1,100,1,100,0,1,0,0,2,0,0,100,2000\n"
    assert "1 means points" in refusal(tmp_path, text, ignore=["model", "ncost", 13])
    points = {"cost_mw_1": 10, "cost_at_1": 11, "cost_mw_2": 12, "cost_at_2": 13}
    assert read(tmp_path, text, columns=points)[0].fuel_cost(100) == 2000


def test_a_negative_status_is_out_of_service_in_matpower(tmp_path):
    text = MATPOWER + "1,100,1,300,0,2,0,0,3,0,40,0,\n1,100,-1,300,0,2,0,0,3,0,5,0,\n"
    assert [unit.cost_linear for unit in read(tmp_path, text)] == [40]


def test_pypsas_generator_is_always_on_unless_it_is_committable(tmp_path):
    text = PYPSA("p_min_pu", 0.25)
    assert read(tmp_path, text)[0].must_run
    assert not read(tmp_path, text, values={"committable": 1})[0].must_run


@pytest.mark.parametrize(
    ("headings", "cells", "values", "initial_h"),
    [
        ("", "", {}, 1),
        (",down_time_before", ",0", {}, 1),
        (",down_time_before", ",3", {}, -3),
        (",up_time_before", ",6", {}, 6),
        ("", "", {"initial_h": -2}, -2),
    ],
)
def test_pypsas_generator_has_been_on_for_one_hour(tmp_path, headings, cells, values, initial_h):
    text = PYPSA(f"committable,min_up_time{headings}", f"True,4{cells}")
    assert read(tmp_path, text, values=values)[0].initial_h == initial_h


def test_a_series_beside_pypsas_generators_is_not_dropped(tmp_path):
    path = tmp_path / "generators.csv"
    path.write_text(PYPSA("p_min_pu", 0) + "New,100,20,0\n")
    (tmp_path / "generators-p_max_pu.csv").write_text(",New\n0,0.5\n")
    assert "generators-p_max_pu.csv overrules it for New" in refusal(tmp_path, "", file=str(path))
    assert len(read(tmp_path, "", file=str(path), without={"name": "New"})) == 1


def test_genx_starts_and_stops_within_a_ramp_or_at_the_minimum(tmp_path):
    steam, _ = read(tmp_path, GENX(1), ramps=True, values={"fuel_price": 1})
    assert (steam.startup_mw, steam.shutdown_mw) == (60, 40)


def test_genxs_second_model_is_always_on(tmp_path):
    values = {"fuel_price": 1}
    assert "{committable: {Model: {2: 0}}}" in refusal(tmp_path, GENX(2), values=values)
    units = read(tmp_path, GENX(2), values=values | {"committable": {"Model": {2: 0}}})
    assert [unit.must_run for unit in units] == [False, True]


@pytest.mark.parametrize(
    ("name", "heading", "unit", "value"),
    [("emission_linear", "rate_kg_mwh", "kg/MWh", 0.8), ("cost_om", "om_usd_kwh", "$/kWh", 8e5)],
)
def test_a_scale_in_a_named_heading_is_not_lost(tmp_path, name, heading, unit, value):
    text, options = PLAIN(heading, 800, 800), {"emissions": name == "emission_linear"}
    assert "has a unit that" in refusal(tmp_path, text, columns={name: heading}, **options)
    ash, _ = read(tmp_path, text, columns={name: {"column": heading, "unit": unit}}, **options)
    assert ash.emission_linear + ash.cost_linear - 40 == pytest.approx(value)


def load_mw(folder, files, **options):
    """Of the first of these files."""
    for name, text in files.items():
        (folder / name).write_text(text)
    file = str(folder / next(iter(files)))
    return read_load(LoadOptions(file=file, **options), notes=[]).load_mw


def snapshots(step_h, weighting):
    rows = (f"{n},2031-02-03 {n * step_h:02}:00:00,{weighting}" for n in range(3))
    return table(",snapshot,objective", rows)


LOADS = {"loads-p_set.csv": ",1,2\n0,110.5,90.25\n1,120.5,95.25\n2,150.5,97.5\n"}


def test_pypsas_loads_may_be_named_by_numbers(tmp_path):
    files = LOADS | {"snapshots.csv": snapshots(1, 1.0), "loads.csv": "name,bus\n1,a\n2,a\n"}
    assert load_mw(tmp_path, files, format="pypsa") == (200.75, 215.75, 248)


@pytest.mark.parametrize(
    ("beside", "cause"),
    [
        ({"snapshots.csv": snapshots(3, 3.0)}, "the weighting 3.0"),
        ({"snapshots.csv": snapshots(3, 1.0)}, "not one hour after"),
        ({"loads.csv": "name,p_set\n1,0\n2,0\nmill,40\n"}, "gives mill a constant load"),
        ({"loads.csv": "name,active\n1,True\n2,False\n"}, "2 is not active"),
    ],
)
def test_pypsas_other_files_may_change_what_its_loads_mean(tmp_path, beside, cause):
    with pytest.raises(InputError, match=cause):
        load_mw(tmp_path, LOADS | beside, format="pypsa")


@pytest.mark.parametrize(("first_hour", "offset"), [(6, ""), (0, "-06")])
def test_eias_api_stamps_the_end_of_an_hour_in_utc_or_with_an_offset(tmp_path, first_hour, offset):
    rows = (f"2031-01-14T{first_hour + n:02}{offset},AB,{160 + 10 * n},MWh" for n in range(9))
    files = {"eia.csv": table("period,respondent,value,value-units", rows)}
    found = load_mw(tmp_path, files, zone="America/Chicago", start="2031-01-14", hours=3)
    assert found == (170, 180, 190)
