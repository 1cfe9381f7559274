"""What other tools mean by a network's columns, against optima that were worked out by hand.

In each case, a cheap unit at bus 1 (10 $/MWh) and an expensive one at bus 2 (50 $/MWh) meet 100 MW.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
import yaml

from tests.config.folders import assert_reads_back
from tests.inputs.saving import saved
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError
from wtuc_cli.model.checker import check
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.solver.solve import solve

UNITS = "name,bus,p_min_mw,p_max_mw,cost_linear\nAsh,1,0,400,10\nElm,2,0,400,50\n"
BUSES = "name,load_share\n1,0\n2,1\n"
LINE = "from,to,x,limit\n1,2,0.1,30\n"
BUS_HEADINGS = "bus_i type Pd Qd Gs Bs"
BRANCH_HEADINGS = "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax"
BUS_ROWS = ("1 3 0 0 0 0", "2 1 100 0 0 0")
MW_PER_DEGREE = 100 * math.radians(1) / 0.1


def source_of(folder, load="100", options=None, **network):
    """Each table is given as its text, and `options` are those of the last one."""
    saved(folder, UNITS, "units.csv")
    saved(folder, f"load_mw\n{load}\n", "load.csv")
    for key, text in list(network.items()):
        if key == "matpower":
            network[key] = str(saved(folder, text, "case.m"))
        elif key != "outages":
            last = network[key] = {"file": str(saved(folder, text, f"{key}.csv"))}
    if options:
        last.update(options)
    config = {"system": {"units": "units.csv", "load": "load.csv", "reserve": 0}}
    path = saved(folder, yaml.safe_dump(config | {"network": network}), "study.yaml")
    return load_problem(path, notes=[]).source


def cost_with(flow_mw):
    return pytest.approx(10 * flow_mw + 50 * (100 - flow_mw))


def as_file(buses, branches):
    matrices = f"mpc.bus = [{';'.join(buses)}];\nmpc.branch = [{';'.join(branches)}];\n"
    return {"matpower": f"mpc.baseMVA = 100;\n{matrices}"}


def as_tables(buses, branches):
    tables = {"buses": (BUS_HEADINGS, *buses), "branches": (BRANCH_HEADINGS, *branches)}
    return {key: "\n".join(rows).replace(" ", ",") for key, rows in tables.items()}


def branch(rate_a=0, rate_c=0, ratio=0, angle=0, status=1, angles="-360 360"):
    return f"1 2 0.01 0.1 0.02 {rate_a} 5 {rate_c} {ratio} {angle} {status} {angles}"


@pytest.mark.parametrize("written", [as_file, as_tables])
@pytest.mark.parametrize(
    ("branches", "outages", "flow_mw"),
    [
        ([branch()], "none", 100),
        ([branch(70), branch(70)], "all", 70),
        ([branch(70, 80), branch(70, 80)], "all", 80),
        ([branch(300, angles="-2 2")], "none", 2 * MW_PER_DEGREE),
        ([branch(20, angles="-2 30")], "none", 20),
        ([branch(60, angles="0 0")], "none", 60),
        ([branch(60), branch(60, angle=2)], "none", 120 - 2 * MW_PER_DEGREE),
        ([branch(40), branch(40, ratio=2)], "none", 60),
        ([branch(40), branch(40, status=-1), branch(40, status=0)], "none", 40),
    ],
)
def test_matpowers_branches(tmp_path, written, branches, outages, flow_mw):
    source = source_of(tmp_path, outages=outages, **written(BUS_ROWS, branches))
    assert solve(source.problem).cost == cost_with(flow_mw)


@pytest.mark.parametrize("written", [as_file, as_tables])
def test_limits_on_the_angle_that_differ_by_direction_are_refused(tmp_path, written):
    with pytest.raises(InputError, match=r"angle of 1-2 allow -17.4533 to 60 MW"):
        source_of(tmp_path, **written(BUS_ROWS, [branch(60, angles="-1 30")]))


@pytest.mark.parametrize("written", [as_file, as_tables])
def test_a_shunt_is_a_constant_part_of_the_load(tmp_path, written):
    network = written(("1 3 120 0 0 0", "2 1 40 0 40 0"), [branch(50)])
    source = source_of(tmp_path, "200\n120", **network)
    assert source.problem.bus_load_mw == pytest.approx(np.array([[120, 60], [80, 60]]))
    assert_reads_back(source, tmp_path)
    with pytest.raises(InputError, match=r"take 40 MW.* hour 2 is only 30 MW"):
        source_of(tmp_path, "200\n30", **network)


def test_a_shift_is_not_ignored_unless_another_takes_its_place(tmp_path):
    network = as_tables(BUS_ROWS, [branch(60), branch(60, angle=2)])
    options = {"ignore": ["r", "b", "rateB", "ratio", "angle"]}
    with pytest.raises(InputError, match=r"'angle'.* take it out of `ignore`"):
        source_of(tmp_path, options=options, **network)
    source = source_of(tmp_path, options=options | {"values": {"shift_deg": 0}}, **network)
    assert solve(source.problem).cost == cost_with(100)


@pytest.mark.parametrize("options", [{}, {"ignore": "rest"}])
@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("branches", "from,to,x,Winter rating\n1,2,1,30", "limit_mw: Winter rating"),
        ("branches", "from,to,x,LineStatus\n1,2,1,0", "in_service: LineStatus"),
        ("branches", "from,to,x,Tap\n1,2,1,1.05", "tap_ratio: Tap"),
        ("branches", "from,to,x,Phase shift\n1,2,1,3", "shift_deg: Phase shift"),
        ("branches", "bus0,bus1,x,s_nom,s_nom_extendable\n1,2,1,9,True", "optimiser chooses"),
        ("branches", "bus0,bus1,x\n1,2,1", "PyPSA's default is 0 MW"),
        ("links", "bus0,bus1,p_nom,efficiency\n1,2,9,0.9", "efficiency under 1"),
        ("links", "bus0,bus1,p_nom,marginal_cost\n1,2,9,2", "price on the flow"),
        ("links", "bus0,bus1,p_nom,p_min_pu\n1,2,9,0.5", "least flow"),
        ("buses", "bus_i,type,Pd\n1,3,0\n2,4,1", "isolated bus"),
    ],
)
def test_a_column_that_matters_is_never_passed_over(tmp_path, options, kind, text, cause):
    others = {key: it for key, it in {"buses": BUSES, "branches": LINE}.items() if key != kind}
    with pytest.raises(InputError, match=cause) as refusal:
        source_of(tmp_path, options=options, **others, **{kind: text})
    assert "ignore:" not in str(refusal.value)


@pytest.mark.parametrize(
    ("branches", "flow_mw"),
    [
        ("from,to,susceptance,limit\n1,2,20,40\n1,2,10,40", 60),
        ("from,to,x,susceptance,limit\n1,2,0.1,20,40\n1,2,0.1,10,40", 80),
        ("from,to,x,limit,Tap,Paint\n1,2,0.1,40,1,red", 40),
        ("name,bus0,bus1,x,r,s_nom\nac,1,2,10,1,30", 30),
        ("name,bus0,bus1,x,s_nom,s_max_pu,s_nom_extendable\nac,1,2,10,30,0.7,False", 21),
    ],
)
def test_other_tables_of_branches(tmp_path, branches, flow_mw):
    source = source_of(tmp_path, options={"ignore": "rest"}, buses=BUSES, branches=branches)
    assert solve(source.problem).cost == cost_with(flow_mw)


@pytest.mark.parametrize(
    ("links", "flow_mw"),
    [
        ("from,to,limit\n2,1,50", 50),
        ("from,to,limit,reverse_mw\n2,1,50,20", 20),
        ("from,to,limit,reverse_mw\n2,1,50,\n2,1,5,0", 50),
        ("name,bus0,bus1,p_nom\ndc,2,1,50", 0),
        ("name,bus0,bus1,p_nom,p_max_pu,efficiency\ndc,1,2,50,0.8,1", 40),
        ("name,bus0,bus1,p_nom,p_max_pu,p_min_pu\ndc,2,1,50,0.8,-0.5", 25),
    ],
)
def test_a_link_has_a_limit_in_each_direction(tmp_path, links, flow_mw):
    source = source_of(tmp_path, buses=BUSES, branches=LINE, links=links)
    assert solve(source.problem).cost == cost_with(30 + flow_mw)
    assert_reads_back(source, tmp_path)


def test_the_checker_and_the_fingerprint_know_the_reverse_limit(tmp_path):
    links = "from,to,limit\n2,1,50"
    both_ways = source_of(tmp_path, buses=BUSES, branches=LINE, links=links).problem
    (link,) = both_ways.network.links

    def with_reverse(mw):
        network = replace(both_ways.network, links=(replace(link, reverse_mw=mw),))
        return replace(both_ways, network=network)

    assert fingerprint(with_reverse(50)) == fingerprint(both_ways) != fingerprint(with_reverse(20))
    (broken,) = check(with_reverse(20), solve(both_ways).schedule).violations
    assert (broken.rule, broken.limit) == ("link_limit", 20)


def test_pypsas_limits_by_the_hour_are_refused(tmp_path):
    saved(tmp_path, ",dc\n0,0.5\n", "links-p_max_pu.csv")
    with pytest.raises(InputError, match="gives p_max_pu by the hour"):
        source_of(tmp_path, buses=BUSES, branches=LINE, links="bus0,bus1,p_nom\n1,2,5")


def test_links_alone_may_join_the_buses(tmp_path):
    source = source_of(tmp_path, buses=BUSES, links="from,to,limit\n1,2,60")
    assert solve(source.problem).cost == cost_with(60)
    assert_reads_back(source, tmp_path)
